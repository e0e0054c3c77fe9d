"""Which fields the editor has. Every key of a budget has its place here, so an uploaded document loses nothing."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.components import COMPONENTS, EXAMPLE, SOURCE
from budgets.authoring.editor.fields import (
    Choice,
    Emptied,
    Ends,
    Equations,
    Field,
    Flag,
    Hidden,
    Number,
    Paragraph,
    Percent,
    Picker,
    Readings,
    Symbols,
    Trials,
)
from budgets.authoring.editor.kinds import Items, Kind
from budgets.authoring.editor.shortcuts import SHORTCUTS
from budgets.display import terms
from budgets.display.document_fields import LABELS, SHORT_NAMES

_ANSWERS = (
    (_("I have a certificate"), "from_certificate linked_certificate purity interval"),
    (_("I know a tolerance"), "tolerance glassware weighing last_digit accuracy_class reading_and_digits molar_mass"),
    (_("I have readings"), "observations normal line"),
    (_("I have a study, QC or rounds"), "linked_study linked_qc linked_rounds"),
    (_("The procedure's text gives a figure"), "repeatability_limit reproducibility_limit error_bound"),
    (_("I know the distribution"), "rectangular triangular arcsine trapezoidal curvilinear t lognormal gamma"),
)
_COMPONENTS = Items(
    "components", "components", _("What do you know about this quantity?"), {**SHORTCUTS, **COMPONENTS}, menu=_ANSWERS
)

INPUTS = {
    "input": Kind(
        _("Input quantity"),
        (
            EXAMPLE,
            Field("symbol", width=3, required=True),
            Number("value", width=5),
            Field("unit", width=4),
            Field("name", _("Definition or description")),
        ),
        (
            Picker("from_budget.id", source="budget", help=_("That budget then gives the value and its uncertainty.")),
            SOURCE,
            Number("sensitivity", help=_("Only for a quantity that the equations do not use.")),
        ),
        lists=(_COMPONENTS,),
    )
}

_NEGLIGIBLE = Kind(
    _("A negligible source"),
    (
        Field("name", width=6),
        Choice("category", width=6, required=True, choices=terms.CATEGORIES),
        Paragraph("reason", required=True, help=_("Such as: under a third of the largest contribution (QUAM 7.2.2).")),
    ),
)
_ACCEPTED = Kind(
    SHORT_NAMES["accepted"],
    (
        Hidden("code", required=True),
        Paragraph("reason", _("Why it may stand"), required=True, help=_("The approver and the report show this.")),
    ),
)

_HOW_FOUND = Paragraph("source", _("How it was found"))
CORRELATIONS = {
    "stated": Kind(
        _("Known coefficient r"),
        (
            Symbols("between", width=8, required=True, placeholder="a; b"),
            Number("r", width=4, required=True, help=_("1, if one error moves both alike (RI 5.3)")),
            _HOW_FOUND,
        ),
    ),
    "paired": Kind(
        _("From paired observations"),
        (
            Symbols("between", _("Symbols of the inputs that were read together"), required=True, placeholder="a; b"),
            _HOW_FOUND,
        ),
        fixed={"from": "observations"},
    ),
}

_REPLACEMENT = Kind(
    _("At this point"),
    (
        Field("symbol", width=3, required=True),
        Number("value", width=9, help=_("Components that you add here replace all of the quantity's own.")),
    ),
    (Emptied("components"),),
    lists=(_COMPONENTS,),
)
_POINT = Kind(
    _("Point of the range"),
    (Field("label"),),
    lists=(Items("replacements", "inputs", _("Change a quantity"), {"replacement": _REPLACEMENT}, keyed_by="symbol"),),
)

_RANGE = Ends("range", width=4, placeholder="0,1; 10")
_SUBRANGE = Kind(
    _("Part of the range"),
    (replace(_RANGE, required=True), Choice("apply", width=4), Field("point", width=4, required=True)),
)


_CONFORMITY = (
    Number("conformity.limits.lower", width=4),
    Number("conformity.limits.upper", width=4),
    Number("conformity.guard", width=4, placeholder="1"),
    Flag("conformity.limits.strict"),
    Choice("conformity.rule"),
    Number("conformity.bounds.lower", width=6, help=_("Such as 0 for a concentration")),
    Number("conformity.bounds.upper", width=6, help=_("Such as 100 for a purity in %")),
    Choice("conformity.bounds.approach"),
)
_ROUNDING = (Choice("rounding.digits", width=6, help=_("Usually two (RI 5.8.3)")), Flag("rounding.up", width=6))

# The parts of the page. A key with a dot lies in a section of the document.
SECTIONS = {
    "task": Kind(
        fields=(
            Field("title"),
            Field("measurand.name", width=6, help=_("What is measured, and in what (RI 5.1)")),
            Field("measurand.symbol", width=3, required=True),
            Field("measurand.unit", width=3),
            Paragraph("description.method"),
        ),
        extras=(
            Paragraph("description.scheme", width=6),
            Paragraph("description.equipment", width=6),
            Paragraph("description.conditions", width=6),
            Paragraph("description.sampling", width=6),
            Paragraph("description.not_covered"),
        ),
        fixed={"format": "labuncert/1", "kind": "budget"},
    ),
    "model": Kind(
        fields=(
            Equations(
                "model",
                required=True,
                help=_("Use + − * / ^ and functions such as sqrt(x) or ln(x). Write an index after _, as in m_1."),
                placeholder="c = 1000*m*P/V",
            ),
            Choice("units"),
        )
    ),
    "inputs": Kind(lists=(Items("inputs", "inputs", _("Add a quantity"), INPUTS),)),
    "negligible": Kind(
        lists=(Items("negligible", "negligible", _("Add a negligible source"), {"source": _NEGLIGIBLE}),)
    ),
    "correlations": Kind(
        fields=(Paragraph("description.independence"),),
        lists=(Items("correlations", "correlations", _("Add a correlation"), CORRELATIONS),),
    ),
    "stating": Kind(
        fields=(
            Number("coverage.probability", width=4, help=_("0.9545 unless you give another")),
            Choice("coverage.rule", width=5, help=_("If unsure, leave it automatic (RI 5.7).")),
            Number("coverage.k", width=3),
            *_ROUNDING,
        ),
        extras=(
            Trials(
                "monte_carlo.trials",
                width=4,
                placeholder="1 000 000",
                help=_("A count, or “auto” to run until the figures settle"),
            ),
            Number("monte_carlo.seed", width=4, help=_("Chosen at submission if empty")),
            Number("monte_carlo.digits", width=4, placeholder="1"),
            Choice("monte_carlo.sampling", width=4, help=_("A submitted budget always gets random draws.")),
            Flag("monte_carlo.indices", width=8),
        ),
    ),
    "points": Kind(
        fields=(Flag("error_bounds"),), lists=(Items("points", "points", _("Add a point"), {"point": _POINT}),)
    ),
    "scope": Kind(
        fields=(
            replace(_RANGE, key="scope.range"),
            Choice("scope.apply", width=8, help=_("A LIMS gets its U by this (QUAM E.5).")),
            Field(
                "scope.varies",
                help=_(
                    "The symbol of what differs from sample to sample, such as the concentration read from the line."
                ),
            ),
            Field("scope.matrix", width=4),
            Number("scope.reporting_limit", width=4),
            Field("scope.reading", width=4),
        ),
        lists=(Items("ranges", "scope.ranges", _("Add a part of the range"), {"subrange": _SUBRANGE}),),
    ),
    "improvement": Kind(
        fields=(
            Number("target.expanded", width=6),
            Percent("target.expanded_relative", width=6),
            Readings("replicates", help=_("Their scatter is held against the type A components.")),
        )
    ),
    "conformity": Kind(fields=_CONFORMITY),
    # Only a warning's own button adds one.
    "accepted": Kind(lists=(Items("accepted", "accepted", "", {"warning": _ACCEPTED}),)),
}

SINGLE_RESULT = Kind(
    fields=(
        Number("value", _("Measured value"), 4, required=True),
        Number("u", width=5, required=True, help=_("If you have U, divide it by its k.")),
        Field("unit", width=3),
        *(replace(field, key=field.key.removeprefix("conformity.")) for field in _CONFORMITY),
    ),
    extras=(
        Number("probability", LABELS["coverage.probability"], 4, help=_("0.9545 unless you give another")),
        Number("dof", width=4),
        Number("k", LABELS["coverage.k"], 4),
        *_ROUNDING,
    ),
    fixed={"format": "labuncert/1", "kind": "result"},
)
