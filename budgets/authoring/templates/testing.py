"""Templates for a testing laboratory. Their figures are made up."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.authoring.templates.parts import (
    BudgetTemplate,
    budget,
    certified,
    following,
    known,
    last_digit,
    measurand,
    neutral,
    on_line,
    quantity,
    readings,
    repeatability,
    scatter,
    volume,
    weighed,
    within,
)
from budgets.engine.json_data import JsonDict

# Of a line's standards, by level: each is made twice.
_SIGNALS = {
    0.1: (0.022, 0.019),
    0.2: (0.039, 0.043),
    0.5: (0.103, 0.098),
    1: (0.197, 0.204),
    1.5: (0.305, 0.297),
    2: (0.396, 0.406),
}


def _purity() -> JsonDict:
    return quantity("P", 0.999, "", _("Purity, as a fraction"), within(_("Purity"), 0.001, "object"))


def _titration() -> JsonDict:
    return budget(
        measurand("c", _("mol/L"), _("Concentration")),
        "c = c_T*V_T/V_s*f_r",
        quantity("c_T", 0.1002, _("mol/L"), _("Concentration of the titrant"), certified(0.0002)),
        volume("V_T", 12.45, _("Volume of the titrant"), 0.03),
        volume("V_s", 10, _("Volume of the aliquot"), 0.02),
        repeatability(0.001),
        scope=following("V_T"),
    )


def _titrant() -> JsonDict:
    return budget(
        measurand("c", _("mol/L"), _("Concentration of the titrant")),
        ["c = 1000*m*P*f_r/(M*V)", "m = m_1 - m_2"],
        weighed("m_1", 50.4102, _("Mass of the vessel with the substance")),
        weighed("m_2", 50.0017, _("Mass of the empty vessel")),
        _purity(),
        quantity("M", 204.22, _("g/mol"), _("Molar mass"), known(_("Molar mass"), 0.004)),
        volume("V", 19.95, _("Volume of the titrant"), 0.03),
        repeatability(0.0005),
    )


def _standard_solution() -> JsonDict:
    return budget(
        measurand("c", _("mg/L"), _("Concentration")),
        "c = 1000*m*P/V",
        quantity("m", 250.4, _("mg"), _("Mass of the substance"), known(_("Weighing"), 0.1, "equipment")),
        _purity(),
        volume("V", 250, _("Volume of a flask"), 0.15, 0.03),
    )


def _dilution() -> JsonDict:
    return budget(
        measurand("c", _("mg/L"), _("Concentration")),
        "c = c_0*V_a/V",
        quantity("c_0", 1000, _("mg/L"), _("Concentration of the stock solution"), certified(5)),
        volume("V_a", 10, _("Volume of the aliquot"), 0.02, 0.008),
        volume("V", 100, _("Volume of a flask"), 0.1, 0.02),
    )


def _moisture() -> JsonDict:
    return budget(
        measurand("w", "%", _("Loss on drying")),
        "w = 100*(m_1 - m_2)/(m_1 - m_0)*f_r",
        weighed("m_0", 25.1034, _("Mass of the empty vessel")),
        weighed("m_1", 30.1172, _("Mass of the vessel with the substance")),
        quantity(
            "m_2",
            29.4851,
            _("g"),
            _("Mass after drying"),
            within(_("Linearity of the balance"), 0.0002),
            within(_("Drying to constant mass"), 0.001, "method"),
        ),
        repeatability(0.01),
        scope=following("m_2"),
    )


def _read_from_line(unit: str) -> JsonDict:
    points = [[level, signal] for level, pair in _SIGNALS.items() for signal in pair]
    return quantity("c_0", 0.52, unit, _("Concentration read from the line"), on_line(points, "1/x"))


def _line_factors() -> list[JsonDict]:
    """The line has the scatter of reading the sample, so the factor of repeatability has only what comes before."""
    preparing = _("Preparing the sample")
    return [
        neutral("f_st", 1, "", _("Standards of the calibration"), certified(0.01)),
        neutral("f_r", 1, "", preparing, scatter(preparing, 0.02, 10)),
    ]


def _photometry() -> JsonDict:
    unit = _("mg/dm³")
    return budget(
        measurand("c", unit, _("Concentration")),
        "c = c_0*V/V_s*f_st*f_r",
        _read_from_line(unit),
        volume("V", 50, _("Volume of a flask"), 0.06, 0.01),
        volume("V_s", 50, _("Volume of the aliquot"), 0.05, 0.01),
        *_line_factors(),
        scope={**following("c_0"), "range": [min(_SIGNALS), max(_SIGNALS)]},
    )


def _calibration_line() -> JsonDict:
    return budget(
        measurand("w", _("mg/kg"), _("Mass fraction")),
        "w = c_0*V/m*f_st*f_r",
        _read_from_line(_("mg/L")),
        volume("V", 50, _("Volume of a flask"), 0.06, 0.01),
        weighed("m", 2.0013, _("Mass of the substance")),
        *_line_factors(),
    )


def _ph() -> JsonDict:
    return budget(
        measurand("pH", "", "pH"),
        "pH = E + δ_m + δ_t + δ_b",
        quantity("E", None, "", _("Reading"), readings(7.02, 7.04, 7.01, 7.03, 7.03)),
        neutral("δ_m", 0, "", _("Error of the instrument"), within(_("Tolerance"), 0.02)),
        neutral("δ_t", 0, "", _("Effect of temperature"), within(_("Temperature"), 0.01, "environment")),
        neutral("δ_b", 0, "", _("Buffer solutions"), within(_("Tolerance"), 0.03, shape="triangular")),
        scope=following("E"),
    )


def _direct_reading() -> JsonDict:
    return budget(
        measurand("y", "", _("Result")),
        "y = x + δ",
        quantity("x", None, "", _("Reading"), readings(10.1, 10.3, 10.2, 10.2, 10.4), last_digit(0.1)),
        neutral("δ", 0, "", _("Error of the instrument"), within(_("Tolerance"), 0.2)),
        scope=following("x"),
    )


def _top_down() -> JsonDict:
    precision = scatter(_("QC: better, pick a period of your series"), 0.04, 30)
    bias = known(_("Bias: better, pick your rounds or your study"), 0.03)
    return budget(
        measurand("y", _("mg/kg"), _("Mass fraction")),
        "y = x*f_R*f_b",
        quantity("x", 10, _("mg/kg"), _("A typical result")),
        neutral("f_R", 1, "", _("Precision"), precision),
        neutral("f_b", 1, "", _("Bias"), bias),
        scope=following("x"),
    )


TESTING = {
    "titration": BudgetTemplate(gettext_lazy("Titration"), "QUAM A3", _titration),
    "titrant": BudgetTemplate(gettext_lazy("Standardising a titrant"), "QUAM A2", _titrant),
    "standard-solution": BudgetTemplate(gettext_lazy("A standard solution"), "QUAM A1", _standard_solution),
    "dilution": BudgetTemplate(gettext_lazy("Dilution"), "QUAM A1, A3", _dilution),
    "moisture": BudgetTemplate(gettext_lazy("Gravimetry and moisture"), "QUAM A6", _moisture),
    "photometry": BudgetTemplate(gettext_lazy("Photometry of water"), "QUAM A5, E.4", _photometry),
    "calibration-line": BudgetTemplate(gettext_lazy("Photometry or chromatography"), "QUAM A5, E.4", _calibration_line),
    "ph": BudgetTemplate(
        "pH", gettext_lazy("Yu. V. Grachyova's paper on error and uncertainty in pH measurement"), _ph
    ),
    "direct-reading": BudgetTemplate(
        gettext_lazy("A direct reading"), gettext_lazy("RI 03-07.13, 5.1 and appendix Г"), _direct_reading
    ),
    "top-down": BudgetTemplate(gettext_lazy("Top-down, from QC"), "QUAM 7.7, A4", _top_down),
}
