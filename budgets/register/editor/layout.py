"""Which fields the editor has. Every key of a budget has its place here, so an uploaded document loses nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.display import terms
from budgets.register.editor.fields import Choice, Equations, Field, Flag, Number, Paragraph, Readings, Symbols


@dataclass(frozen=True)
class Kind:
    """A mapping in the document, as a group of fields."""

    label: StrOrPromise = ""
    fields: tuple[Field, ...] = ()
    # Folded away until the user asks for them.
    extras: tuple[Field, ...] = ()
    # Keys that the kind itself sets.
    fixed: Mapping[str, Any] = field(default_factory=dict)
    # The lists inside it, each with the kinds that its items may have.
    lists: Mapping[str, Mapping[str, "Kind"]] = field(default_factory=dict)
    hint: StrOrPromise = ""
    in_menu: bool = True


_SIZE_HELP = _("A number, or a formula such as V*3*2,1e-4")
_U = Number("u", _("Standard uncertainty u"), 6, required=True, help=_SIZE_HELP)
_EXPANDED = Number("expanded", _("Expanded uncertainty U"), 6, required=True, help=_SIZE_HELP)
_HALF_WIDTH = Number("half_width", _("Half-width ±a"), 6, required=True, help=_SIZE_HELP)
_SOURCE = Paragraph("source", _("Where the data came from, and what was assumed"))
_CATEGORY = Choice("category", _("Source of uncertainty"), 6, choices={"": "—", **terms.CATEGORIES})
_COMPONENT_EXTRAS = (
    Field("id", _("Shared name"), 6, help=_("Components with one shared name are fully correlated.")),
    Flag("relative", _("The size is a fraction of the value (0,01 for 1 %)")),
)
_TYPE = Choice("type", _("Type of evaluation"), 3, choices={"": _("usual"), **terms.TYPES})
_DOF = Number("dof", _("Degrees of freedom"), 3)


def _component(label: StrOrPromise, distribution: str, *fields: Field, hint: StrOrPromise = "", **more: Any) -> Kind:
    shown = {item.key for item in fields}
    return Kind(
        label,
        (*fields, Field("name", _("Name of the component"), 6), _CATEGORY, replace(_SOURCE, width=6)),
        (*(item for item in (_TYPE, _DOF) if item.key not in shown), *_COMPONENT_EXTRAS),
        {"distribution": distribution} if distribution else {},
        hint=hint,
        **more,
    )


COMPONENTS = {
    "observations": _component(
        _("Series of observations"),
        "",
        Readings(
            "observations", _("Observations"), 6, required=True, help=_("Paste a column or a row from a spreadsheet.")
        ),
        Number(
            "mean_of", _("Readings averaged in a result"), 6, help=_("Leave empty if the result is the mean of all.")
        ),
        hint=_("Repeated readings: type A"),
    ),
    "certificate": _component(
        _("Certificate: U and k"),
        "normal",
        _EXPANDED,
        Number("k", _("Coverage factor k"), 6, required=True),
        hint=_("Normal distribution, u = U/k"),
    ),
    "interval": _component(
        _("Interval with a probability"),
        "normal",
        _EXPANDED,
        Number("probability", _("Probability P"), 6, required=True, help=_("Such as 0,95")),
        hint=_("Normal distribution, divided by its quantile"),
    ),
    "normal": _component(
        _("Known standard uncertainty"), "normal", _U, _TYPE, _DOF, hint=_("A standard deviation that you already have")
    ),
    "rectangular": _component(
        _("Limits ±a: rectangular"), "rectangular", _HALF_WIDTH, hint=_("Any value within them is as likely: a/√3")
    ),
    "triangular": _component(
        _("Limits ±a: triangular"), "triangular", _HALF_WIDTH, hint=_("Values near the middle are likelier: a/√6")
    ),
    "resolution": _component(
        _("Resolution of a display"),
        "",
        Number("resolution", _("Step of the last digit d"), 6, required=True),
        hint=_("Rectangular distribution, d/√12"),
    ),
    "arcsine": _component(
        _("Limits ±a: U-shaped"), "arcsine", _HALF_WIDTH, hint=_("The value swings between them: a/√2")
    ),
    "trapezoidal": _component(
        _("Limits ±a: trapezoidal"),
        "trapezoidal",
        _HALF_WIDTH,
        Number("beta", _("Top over base, β"), 6, required=True, help=_("From 0 to 1")),
    ),
    "curvilinear": _component(
        _("Limits ±a that are inexact"),
        "curvilinear",
        _HALF_WIDTH,
        Number("limit_half_width", _("Inexactness of the limits ±d"), 6, required=True),
    ),
    "t": _component(_("Student's distribution"), "t", _U, Number("dof", _("Degrees of freedom"), 6, required=True)),
    "lognormal": _component(_("Lognormal distribution"), "lognormal", _U),
    "gamma": _component(_("Gamma distribution"), "gamma", _U),
    "rectangular_u": _component(_("Rectangular distribution with a known u"), "rectangular", _U, in_menu=False),
    "triangular_u": _component(_("Triangular distribution with a known u"), "triangular", _U, in_menu=False),
    "arcsine_u": _component(_("U-shaped distribution with a known u"), "arcsine", _U, in_menu=False),
}

INPUTS = {
    "input": Kind(
        _("Input quantity"),
        (
            Field("symbol", _("Symbol"), 3, required=True),
            Number("value", _("Value"), 5),
            Field("unit", _("Unit"), 4),
            Field("name", _("Definition or description")),
        ),
        (
            _SOURCE,
            Number(
                "sensitivity",
                _("Sensitivity coefficient found by experiment"),
                help=_("Only for a quantity that the equations do not use."),
            ),
        ),
        lists={"components": COMPONENTS},
    )
}

_HOW_FOUND = Paragraph("source", _("How it was found"))
CORRELATIONS = {
    "stated": Kind(
        _("Known coefficient r"),
        (
            Symbols("between", _("Symbols of the two inputs"), 8, required=True, placeholder="a; b"),
            Number("r", _("r, from −1 to 1"), 4, required=True),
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

ADD_LABELS = {"inputs": _("Add a quantity"), "components": _("Add a component"), "correlations": _("Add a correlation")}

_RULES = {
    "": _("choose automatically"),
    "normal": _("normal distribution"),
    "student": _("Student's t distribution"),
    "rectangular": _("rectangular distribution"),
    "monte_carlo": _("from Monte Carlo"),
    "fixed": _("fixed k"),
}
_DIGITS = {"": _("two"), "1": _("one"), "gost": _("by GOST: two if U begins with 1, 2 or 3")}

# The parts of the page. A key with a dot lies in a section of the document.
SECTIONS = {
    "task": Kind(
        fields=(
            Field("title", _("Title of the budget")),
            Field("measurand.name", _("Measurand"), 6),
            Field("measurand.symbol", _("Its symbol"), 3, required=True),
            Field("measurand.unit", _("Its unit"), 3),
            Paragraph("description.method", _("Method or procedure")),
            Paragraph("description.scheme", _("Scheme or plan of measurement"), 6),
            Paragraph("description.equipment", _("Equipment"), 6),
            Paragraph("description.conditions", _("Conditions of measurement"), 6),
            Paragraph("description.sampling", _("How samples are taken"), 6),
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
        )
    ),
    "inputs": Kind(lists={"inputs": INPUTS}),
    "correlations": Kind(
        fields=(Paragraph("description.independence", _("Why the other inputs are taken as uncorrelated")),),
        lists={"correlations": CORRELATIONS},
    ),
    "stating": Kind(
        fields=(
            Number("coverage.probability", _("Level of confidence P"), 4, help=_("0,9545 unless you give another")),
            Choice("coverage.rule", _("How k is found"), 5, choices=_RULES),
            Number("coverage.k", _("Fixed k"), 3),
            Choice("rounding.digits", _("Significant digits of U"), 6, choices=_DIGITS),
            Flag("rounding.up", _("Always round U up"), 6),
        ),
        extras=(
            Number("monte_carlo.trials", _("Monte Carlo trials"), 4, placeholder="1 000 000"),
            Number("monte_carlo.seed", _("Seed"), 4, help=_("Chosen at submission if empty")),
            Number("monte_carlo.digits", _("Digits of u to confirm"), 4, placeholder="1"),
        ),
    ),
}
