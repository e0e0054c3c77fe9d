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
from budgets.engine.studies.kinds import calibration

_SIZE_HELP = _("A number, or a formula such as V*3*2.1e-4")
_U = Formula("u", width=6, required=True, help=_SIZE_HELP)
_EXPANDED = Formula("expanded", width=6, required=True, help=_SIZE_HELP)
_HALF_WIDTH = Formula("half_width", width=6, required=True, help=_SIZE_HELP)
EXAMPLE = Example("example")
SOURCE = Paragraph("source")
_CATEGORY = Choice("category", width=6)
_COMPONENT_EXTRAS = (
    Field("id", width=6, help=_("Components with one shared name are fully correlated.")),
    Flag("negative", width=6),
    Flag("of_item", width=6),
    Flag("relative", width=6),
)
_TYPE = Choice("type", width=3)
_DOF = Number("dof", width=3, help=_("n − 1, if it comes from n results (RI appendix В)"))

_RESULT_COUNT = ResultCount("dof", _("Number of results n"), 3, help=_("If u is a standard deviation of n results"))


def _component(label: StrOrPromise, distribution: str, *fields: Field, hint: StrOrPromise = "") -> Kind:
    keys = {field.key for field in fields}
    return Kind(
        label,
        (EXAMPLE, *fields, Field("name", _("Name of the component"), 6), _CATEGORY, replace(SOURCE, width=6)),
        (*(field for field in (_TYPE, _DOF) if field.key not in keys), *_COMPONENT_EXTRAS),
        {"distribution": distribution} if distribution else {},
        hint=hint,
    )


def _linked(label: StrOrPromise, kind: str, hint: StrOrPromise, *fields: Field, extras: tuple[Field, ...] = ()) -> Kind:
    plain = _component(label, "", *fields, hint=hint)
    usual_extras = [field for field in plain.extras if kind != "certificate" or field.key != "relative"]
    return replace(plain, extras=(*extras, *usual_extras), fixed={"evidence.kind": kind})


_BIAS = (Choice("bias.treatment", width=6), Field("bias.reason", width=6))
_SCALE = Switch("evidence.set.relative", width=6)
_STUDY_USES = (
    _SCALE,
    Choice("evidence.set.part", width=6),
    Choice("evidence.set.estimate", width=6),
    Ends("evidence.set.signals", width=6, help=_("For a calibration. Split by semicolons.")),
    Formula("evidence.set.at", width=6),
)

_LINE = _component(
    _("Calibration line"),
    "",
    Points(
        "study.points",
        width=6,
        required=True,
        help=_("Paste two columns from a spreadsheet, with the levels in this quantity's unit."),
    ),
    Number(
        "study.mean_of",
        width=6,
        help=_("For one result. Give 0 if another component holds the scatter of its readings."),
    ),
    Choice("study.line", width=6),
    Choice("study.weights", width=6),
    hint=_("Standards and their signals: u follows the value"),
)

COMPONENTS = {
    "linked_study": _linked(
        _("Study"),
        "study",
        _("Precision, bias, calibration or sampling"),
        Picker("evidence.id", required=True, source="study"),
        Number(
            "evidence.set.mean_of",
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
        Day("evidence.since", width=6),
        Day("evidence.until", width=6),
    ),
    "linked_rounds": _linked(
        _("Proficiency rounds"),
        "rounds",
        _("The root mean square of their biases"),
        Pickers("evidence.ids", required=True, source="rounds"),
        extras=(Choice("evidence.set.scale", width=6),),
    ),
    "linked_certificate": _linked(
        _("From the catalogue"),
        "certificate",
        _("An instrument's or a material's U and k"),
        Picker("evidence.id", _("Certificate"), required=True, source="certificate"),
        Formula("evidence.set.at", _("Reading"), 6, help=_("A number or a symbol. If empty, this quantity's value.")),
    ),
    "study": _component(_("Study"), "", Embedded("study", required=True), *_BIAS),
    "line": replace(_LINE, fixed={"study.kind": calibration.KIND.name, "study.at_value": True}, part_of="study"),
    "certified": _component(_("Certificate"), "", Embedded("certificate", required=True)),
    "observations": _component(
        _("Series of observations"),
        "",
        Readings("observations", width=6, required=True, help=_("Paste a column or a row from a spreadsheet.")),
        Number("mean_of", width=6, help=_("Leave empty if the result is the mean of all.")),
        hint=_("Repeated readings: type A"),
    ),
    "certificate": _component(_("Certificate: U and k"), "normal", _EXPANDED, Number("k", width=6, required=True)),
    "interval": _component(
        _("Interval with a probability"),
        "normal",
        _EXPANDED,
        Number("probability", width=6, required=True, help=_("Such as 0.95")),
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
    "resolution": _component(_("Resolution of a display"), "", Formula("resolution", width=6, required=True)),
    "arcsine": _component(
        _("Limits ±a: U-shaped"), "arcsine", _HALF_WIDTH, hint=_("The value swings between them: a/√2")
    ),
    "trapezoidal": _component(
        _("Limits ±a: trapezoidal"),
        "trapezoidal",
        _HALF_WIDTH,
        Number("beta", width=6, required=True, help=_("From 0 to 1")),
    ),
    "curvilinear": _component(
        _("Limits ±a that are inexact"), "curvilinear", _HALF_WIDTH, Formula("limit_half_width", width=6, required=True)
    ),
    "t": _component(_("Student's distribution"), "t", _U, Number("dof", width=6, required=True)),
    "lognormal": _component(_("Lognormal distribution"), "lognormal", _U),
    "gamma": _component(_("Gamma distribution"), "gamma", _U),
    "rectangular_u": _component(_("Rectangular distribution with a known u"), "rectangular", _U),
    "triangular_u": _component(_("Triangular distribution with a known u"), "triangular", _U),
    "arcsine_u": _component(_("U-shaped distribution with a known u"), "arcsine", _U),
}
