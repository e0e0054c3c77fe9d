"""The kinds of component, as the document has them."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.fields import (
    Choice,
    Day,
    Embedded,
    Ends,
    Example,
    Field,
    Flag,
    Formula,
    Number,
    Paragraph,
    Picker,
    Pickers,
    Points,
    Readings,
    ResultCount,
    Switch,
)
from budgets.authoring.editor.kinds import Kind
from budgets.display import terms
from budgets.display.studies import terms as study_terms
from budgets.engine.studies.line import WEIGHT_POWERS

_SIZE_HELP = _("A number, or a formula such as V*3*2.1e-4")
_U = Formula("u", _("Standard uncertainty u"), 6, required=True, help=_SIZE_HELP)
_EXPANDED = Formula("expanded", _("Expanded uncertainty U"), 6, required=True, help=_SIZE_HELP)
_HALF_WIDTH = Formula("half_width", _("Half-width ±a"), 6, required=True, help=_SIZE_HELP)
EXAMPLE = Example("example", _("Example figures"))
SOURCE = Paragraph("source", _("Where the data came from, and what was assumed"))
_CATEGORY = Choice("category", _("Source of uncertainty"), 6, choices={"": "—", **terms.CATEGORIES})
_COMPONENT_EXTRAS = (
    Field("id", _("Shared name"), 6, help=_("Components with one shared name are fully correlated.")),
    Flag("negative", _("It moves against the others with this shared name"), 6),
    Flag("of_item", _("It belongs to the calibrated item, and not to the CMC"), 6),
    Flag("relative", _("The size is a fraction of the value (0.01 for 1 %)"), 6),
)
_TYPE = Choice("type", _("Type of evaluation"), 3, choices={"": _("usual"), **terms.TYPES})
_DOF = Number("dof", _("Degrees of freedom"), 3, help=_("n − 1, if it comes from n results (RI appendix В)"))

_RESULT_COUNT = ResultCount("dof", _("Number of results n"), 3, help=_("If u is a standard deviation of n results"))
_READINGS_AVERAGED = _("Readings averaged in a result")


def _component(label: StrOrPromise, distribution: str, *fields: Field, hint: StrOrPromise = "") -> Kind:
    shown = {item.key for item in fields}
    return Kind(
        label,
        (EXAMPLE, *fields, Field("name", _("Name of the component"), 6), _CATEGORY, replace(SOURCE, width=6)),
        (*(item for item in (_TYPE, _DOF) if item.key not in shown), *_COMPONENT_EXTRAS),
        {"distribution": distribution} if distribution else {},
        hint=hint,
    )


def _linked(label: StrOrPromise, kind: str, hint: StrOrPromise, *fields: Field, extras: tuple[Field, ...] = ()) -> Kind:
    plain = _component(label, "", *fields, hint=hint)
    own = tuple(item for item in plain.extras if kind != "certificate" or item.key != "relative")
    return replace(plain, extras=(*extras, *own), fixed={"evidence.kind": kind})


def _as_recorded(*keys: str) -> dict[str, StrOrPromise]:
    return {"": _("the record says"), **{key: study_terms.CHOICES[key] for key in keys}}


def _of_line(key: str, default: str, *others: str) -> Choice:
    choices = {"": study_terms.CHOICES[default], **{other: study_terms.CHOICES[other] for other in others}}
    return Choice(f"study.{key}", study_terms.KEYS[key], 6, choices=choices)


_BIAS = (
    Choice("bias.treatment", _("If it shows a bias"), 6, choices={"": "—", **study_terms.TREATMENTS}),
    Field("bias.reason", _("Reason"), 6),
)
_SCALE = Switch(
    "evidence.set.relative",
    _("Take its u as"),
    6,
    choices={"": _("the record says"), "true": _("a fraction of the value"), "false": _("a number in its unit")},
)
_PARTS = ("total", "within", "between", "measurement", "sampling")
_STUDY_USES = (
    _SCALE,
    Choice("evidence.set.part", study_terms.KEYS["part"], 6, choices=_as_recorded(*_PARTS)),
    Choice("evidence.set.estimate", study_terms.KEYS["estimate"], 6, choices=_as_recorded("mean", "rms")),
    Ends("evidence.set.signals", study_terms.KEYS["signals"], 6, help=_("For a calibration. Split by semicolons.")),
    Formula("evidence.set.at", study_terms.KEYS["at"], 6),
)

_LINE = _component(
    _("Calibration line"),
    "",
    Points(
        "study.points",
        _("Standards: level; signal"),
        6,
        required=True,
        help=_("Paste two columns from a spreadsheet, with the levels in this quantity's unit."),
    ),
    Number(
        "study.mean_of",
        _("How many times the sample is read"),
        6,
        help=_("For one result. Give 0 if another component holds the scatter of its readings."),
    ),
    _of_line("line", "linear", "proportional"),
    _of_line("weights", *WEIGHT_POWERS),
    hint=_("Standards and their signals: u follows the value"),
)

COMPONENTS = {
    "linked_study": _linked(
        _("Study"),
        "study",
        _("Precision, bias, calibration or sampling"),
        Picker("evidence.id", _("Study"), required=True, source="study"),
        Number(
            "evidence.set.mean_of",
            _READINGS_AVERAGED,
            help=_("For a calibration: how many times the sample is read. Replicates and ANOVA take it too."),
        ),
        *_BIAS,
        extras=_STUDY_USES,
    ),
    "linked_qc": _linked(
        _("Period of quality control"),
        "qc",
        _("The scatter of a control series"),
        Picker("evidence.id", _("Control series"), 6, required=True, source="qc"),
        _SCALE,
        Day("evidence.since", _("From the date"), 6),
        Day("evidence.until", _("To the date"), 6),
    ),
    "linked_rounds": _linked(
        _("Proficiency rounds"),
        "rounds",
        _("The root mean square of their biases"),
        Pickers("evidence.ids", _("Proficiency rounds"), required=True, source="rounds"),
        extras=(
            Choice("evidence.set.scale", study_terms.KEYS["scale"], 6, choices=_as_recorded("relative", "absolute")),
        ),
    ),
    "linked_certificate": _linked(
        _("From the catalogue"),
        "certificate",
        _("An instrument's or a material's U and k"),
        Picker("evidence.id", _("Certificate"), required=True, source="certificate"),
        Formula("evidence.set.at", _("Reading"), 6, help=_("A number or a symbol. If empty, this quantity's value.")),
    ),
    "study": _component(_("Study"), "", Embedded("study", _("Its keys"), required=True), *_BIAS),
    "line": replace(_LINE, fixed={"study.kind": "calibration", "study.at_value": True}, part_of="study"),
    "certified": _component(_("Certificate"), "", Embedded("certificate", _("Its keys"), required=True)),
    "observations": _component(
        _("Series of observations"),
        "",
        Readings(
            "observations", _("Observations"), 6, required=True, help=_("Paste a column or a row from a spreadsheet.")
        ),
        Number("mean_of", _READINGS_AVERAGED, 6, help=_("Leave empty if the result is the mean of all.")),
        hint=_("Repeated readings: type A"),
    ),
    "certificate": _component(
        _("Certificate: U and k"),
        "normal",
        _EXPANDED,
        Number("k", _("Coverage factor k"), 6, required=True),
    ),
    "interval": _component(
        _("Interval with a probability"),
        "normal",
        _EXPANDED,
        Number("probability", _("Probability P"), 6, required=True, help=_("Such as 0.95")),
        hint=_("Normal distribution, divided by its quantile"),
    ),
    "normal": _component(
        _("Known standard uncertainty"),
        "normal",
        _U,
        _TYPE,
        _RESULT_COUNT,
        hint=_("A standard deviation that you already have"),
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
        Formula("resolution", _("Step of the last digit d"), 6, required=True),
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
        Formula("limit_half_width", _("Inexactness of the limits ±d"), 6, required=True),
    ),
    "t": _component(_("Student's distribution"), "t", _U, Number("dof", _("Degrees of freedom"), 6, required=True)),
    "lognormal": _component(_("Lognormal distribution"), "lognormal", _U),
    "gamma": _component(_("Gamma distribution"), "gamma", _U),
    "rectangular_u": _component(_("Rectangular distribution with a known u"), "rectangular", _U),
    "triangular_u": _component(_("Triangular distribution with a known u"), "triangular", _U),
    "arcsine_u": _component(_("U-shaped distribution with a known u"), "arcsine", _U),
}
