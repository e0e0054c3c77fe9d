"""Which fields the editor has. Every key of a budget has its place here, so an uploaded document loses nothing."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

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
            Field("symbol", _("Symbol"), 3, required=True),
            Number("value", _("Value"), 5),
            Field("unit", _("Unit"), 4),
            Field("name", _("Definition or description")),
        ),
        (
            Picker(
                "from_budget.id",
                _("Take it from another budget"),
                source="budget",
                help=_("That budget then gives the value and its uncertainty."),
            ),
            SOURCE,
            Number(
                "sensitivity",
                _("Sensitivity coefficient found by experiment"),
                help=_("Only for a quantity that the equations do not use."),
            ),
        ),
        lists=(_COMPONENTS,),
    )
}

_NEGLIGIBLE = Kind(
    _("A negligible source"),
    (
        Field("name", _("Name"), 6),
        Choice("category", _("Source of uncertainty"), 6, required=True, choices=terms.CATEGORIES),
        Paragraph(
            "reason",
            _("Reason"),
            required=True,
            help=_("Such as: under a third of the largest contribution (QUAM 7.2.2)."),
        ),
    ),
)
_ACCEPTED = Kind(
    _("An accepted warning"),
    (
        Hidden("code", _("Warning"), required=True),
        Paragraph("reason", _("Why it may stand"), required=True, help=_("The approver and the report show this.")),
    ),
)

_HOW_FOUND = Paragraph("source", _("How it was found"))
CORRELATIONS = {
    "stated": Kind(
        _("Known coefficient r"),
        (
            Symbols("between", _("Symbols of the two inputs"), 8, required=True, placeholder="a; b"),
            Number("r", _("r, from −1 to 1"), 4, required=True, help=_("1, if one error moves both alike (RI 5.3)")),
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
        Field("symbol", _("Symbol"), 3, required=True),
        Number("value", _("Value"), 9, help=_("Components that you add here replace all of the quantity's own.")),
    ),
    (Emptied("components", _("No uncertainty at this point")),),
    lists=(_COMPONENTS,),
)
_POINT = Kind(
    _("Point of the range"),
    (Field("label", _("Name of the point")),),
    lists=(Items("replacements", "inputs", _("Change a quantity"), {"replacement": _REPLACEMENT}, keyed_by="symbol"),),
)

_WAYS = {"constant": _("the same U"), "relative": _("the same U in per cent")}
_ALL_WAYS: dict[str, StrOrPromise] = {
    "": "—",
    "recalculate": _("its own U: the budget is calculated again at its level"),
    **_WAYS,
    "level": _("U by level, fitted to the points"),
    "ranges": _("by parts of the range"),
    "model": _("calculated from the day's readings"),
}
_RANGE = Ends("range", _("From; to"), 4, placeholder="0,1; 10")
_SUBRANGE = Kind(
    _("Part of the range"),
    (
        replace(_RANGE, required=True),
        Choice("apply", _("Each result gets"), 4, choices={"": _WAYS["constant"], "relative": _WAYS["relative"]}),
        Field("point", _("Name of the point"), 4, required=True),
    ),
)


def _with_default(choices: Mapping[str, StrOrPromise]) -> dict[str, StrOrPromise]:
    """The first choice is the format's default, which needs no key."""
    return {key if place else "": label for place, (key, label) in enumerate(choices.items())}


def _conformity(prefix: str) -> tuple[Field, ...]:
    return (
        Number(f"{prefix}limits.lower", _("Lower limit of the specification"), 4),
        Number(f"{prefix}limits.upper", _("Upper limit of the specification"), 4),
        Number(f"{prefix}guard", _("Guard band, in units of U"), 4, placeholder="1"),
        Flag(f"{prefix}limits.strict", _("A result on the limit does not conform")),
        Choice(f"{prefix}rule", _("Decision rule"), choices=_with_default(terms.DECISION_RULES)),
        Number(f"{prefix}bounds.lower", _("Natural lower bound"), 6, help=_("Such as 0 for a concentration")),
        Number(f"{prefix}bounds.upper", _("Natural upper bound"), 6, help=_("Such as 100 for a purity in %")),
        Choice(f"{prefix}bounds.approach", _("Interval near a bound"), choices=_with_default(terms.APPROACHES)),
    )


_RULES = {
    "": _("choose automatically"),
    "normal": _("normal distribution"),
    "student": _("Student's t distribution"),
    "rectangular": _("rectangular distribution"),
    "monte_carlo": _("from Monte Carlo"),
    "fixed": _("fixed k"),
}
_DIGITS = {"": _("two"), "1": _("one"), "gost": _("by GOST: two if U begins with 1, 2 or 3")}
_ROUNDING = (
    Choice("rounding.digits", _("Significant digits of U"), 6, choices=_DIGITS, help=_("Usually two (RI 5.8.3)")),
    Flag("rounding.up", _("Always round U up"), 6),
)
_UNITS = {"": _("are labels: numbers go in as typed"), "convert": _("are converted: write no factors such as 1000")}
_SAMPLING = {"": _("random"), "sobol": _("Sobol points")}

# The parts of the page. A key with a dot lies in a section of the document.
SECTIONS = {
    "task": Kind(
        fields=(
            Field("title", _("Title of the budget")),
            Field("measurand.name", _("Measurand"), 6, help=_("What is measured, and in what (RI 5.1)")),
            Field("measurand.symbol", _("Its symbol"), 3, required=True),
            Field("measurand.unit", _("Its unit"), 3),
            Paragraph("description.method", _("Method or procedure")),
        ),
        extras=(
            Paragraph("description.scheme", _("Scheme or plan of measurement"), 6),
            Paragraph("description.equipment", _("Equipment"), 6),
            Paragraph("description.conditions", _("Conditions of measurement"), 6),
            Paragraph("description.sampling", _("How samples are taken"), 6),
            Paragraph("description.not_covered", _("What the data leave out")),
        ),
        fixed={"format": "labuncert/1", "kind": "budget"},
    ),
    "model": Kind(
        fields=(
            Equations(
                "model",
                _("Equations, one on a line"),
                required=True,
                help=_("Use + − * / ^ and functions such as sqrt(x) or ln(x). Write an index after _, as in m_1."),
                placeholder="c = 1000*m*P/V",
            ),
            Choice("units", _("Units"), choices=_UNITS),
        )
    ),
    "inputs": Kind(lists=(Items("inputs", "inputs", _("Add a quantity"), INPUTS),)),
    "negligible": Kind(
        lists=(Items("negligible", "negligible", _("Add a negligible source"), {"source": _NEGLIGIBLE}),)
    ),
    "correlations": Kind(
        fields=(Paragraph("description.independence", _("Why the other inputs are taken as uncorrelated")),),
        lists=(Items("correlations", "correlations", _("Add a correlation"), CORRELATIONS),),
    ),
    "stating": Kind(
        fields=(
            Number("coverage.probability", _("Level of confidence P"), 4, help=_("0.9545 unless you give another")),
            Choice(
                "coverage.rule",
                _("How k is found"),
                5,
                choices=_RULES,
                help=_("If unsure, leave it automatic (RI 5.7)."),
            ),
            Number("coverage.k", _("Fixed k"), 3),
            *_ROUNDING,
        ),
        extras=(
            Trials(
                "monte_carlo.trials",
                _("Monte Carlo trials"),
                4,
                placeholder="1 000 000",
                help=_("A count, or “auto” to run until the figures settle"),
            ),
            Number("monte_carlo.seed", _("Seed"), 4, help=_("Chosen at submission if empty")),
            Number("monte_carlo.digits", _("Digits of u to confirm"), 4, placeholder="1"),
            Choice(
                "monte_carlo.sampling",
                _("Draws"),
                4,
                choices=_SAMPLING,
                help=_("A submitted budget always gets random draws."),
            ),
            Flag("monte_carlo.indices", _("Rank the inputs by Sobol indices, on submission"), 8),
        ),
    ),
    "points": Kind(
        fields=(Flag("error_bounds", _("Also give the classical error bounds")),),
        lists=(Items("points", "points", _("Add a point"), {"point": _POINT}),),
    ),
    "scope": Kind(
        fields=(
            replace(_RANGE, key="scope.range"),
            Choice(
                "scope.apply",
                _("Each result gets"),
                8,
                choices=_ALL_WAYS,
                help=_("A LIMS gets its U by this (QUAM E.5)."),
            ),
            Field(
                "scope.varies",
                _("Input that changes with the level"),
                help=_(
                    "The symbol of what differs from sample to sample, such as the concentration read from the line."
                ),
            ),
            Field("scope.matrix", _("Matrix"), 4),
            Number("scope.reporting_limit", _("Reporting limit"), 4),
            Field("scope.reading", _("Symbol of the day's reading"), 4),
        ),
        lists=(Items("ranges", "scope.ranges", _("Add a part of the range"), {"subrange": _SUBRANGE}),),
    ),
    "improvement": Kind(
        fields=(
            Number("target.expanded", _("Target U, in the measurand's unit"), 6),
            Percent("target.expanded_relative", _("Or in per cent of the result"), 6),
            Readings(
                "replicates",
                _("Replicates of the whole procedure"),
                help=_("Their scatter is held against the type A components."),
            ),
        )
    ),
    "conformity": Kind(fields=_conformity("conformity.")),
    # Only a warning's own button adds one.
    "accepted": Kind(lists=(Items("accepted", "accepted", "", {"warning": _ACCEPTED}),)),
}

SINGLE_RESULT = Kind(
    fields=(
        Number("value", _("Measured value"), 4, required=True),
        Number("u", _("Standard uncertainty u"), 5, required=True, help=_("If you have U, divide it by its k.")),
        Field("unit", _("Unit"), 3),
        *_conformity(""),
    ),
    extras=(
        Number("probability", _("Level of confidence P"), 4, help=_("0.9545 unless you give another")),
        Number("dof", _("Degrees of freedom"), 4),
        Number("k", _("Fixed k"), 4),
        *_ROUNDING,
    ),
    fixed={"format": "labuncert/1", "kind": "result"},
)
