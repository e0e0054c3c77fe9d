"""Templates for a calibration laboratory: an instrument's error against a standard. Their figures are made up."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.authoring.templates.parts import (
    BudgetTemplate,
    budget,
    certified,
    last_digit,
    measurand,
    neutral,
    quantity,
    readings,
    within,
)
from budgets.engine.json_data import JsonDict

_SOURCE = gettext_lazy("RI 03-07.13, 5.1 and appendix Г")


def _comparison(
    unit: str, *, indications: list[float], step: float, standard: float, expanded: float, effects: list[JsonDict]
) -> JsonDict:
    """The standard's value comes with its U. The instrument's own scatter and resolution are no part of a CMC."""
    return budget(
        measurand("E", unit, _("Error of the instrument")),
        " + ".join(["E = X - X_0", *(str(effect["symbol"]) for effect in effects)]),
        quantity("X", None, unit, _("Reading"), readings(*indications, of_item=True), last_digit(step, of_item=True)),
        quantity(
            "X_0",
            standard,
            unit,
            _("Value of the standard"),
            certified(expanded),
            within(_("Drift of the standard"), expanded / 2),
        ),
        *effects,
    )


def _effect(symbol: str, unit: str, name: str, half_width: float, category: str) -> JsonDict:
    return neutral(symbol, 0, unit, name, within(name, half_width, category))


def _balance() -> JsonDict:
    unit = _("g")
    return _comparison(
        unit,
        indications=[100.0002, 100.0001, 100.0003, 100.0002, 100.0002],
        step=0.0001,
        standard=100,
        expanded=0.00016,
        effects=[
            _effect("δ_e", unit, _("Load off centre"), 0.0001, "object"),
            _effect("δ_b", unit, _("Buoyancy of air"), 0.00012, "environment"),
        ],
    )


def _thermometer() -> JsonDict:
    return _comparison(
        "°C",
        indications=[50.1, 50.2, 50.1, 50.1, 50.2],
        step=0.1,
        standard=50.02,
        expanded=0.04,
        effects=[
            _effect("δ_u", "°C", _("Uniformity of the bath"), 0.03, "equipment"),
            _effect("δ_s", "°C", _("Stability of the bath"), 0.02, "equipment"),
        ],
    )


def _pressure_gauge() -> JsonDict:
    unit = _("kPa")
    return _comparison(
        unit,
        indications=[501.0, 502.0, 501.0, 500.0, 502.0],
        step=1,
        standard=500,
        expanded=0.2,
        effects=[
            _effect("δ_h", unit, _("Hysteresis"), 0.5, "object"),
            _effect("δ_t", unit, _("Effect of temperature"), 0.3, "environment"),
        ],
    )


def _ammeter() -> JsonDict:
    unit = _("mA")
    return _comparison(
        unit,
        indications=[100.04, 100.05, 100.03, 100.05, 100.04],
        step=0.01,
        standard=100,
        expanded=0.012,
        effects=[
            _effect("δ_t", unit, _("Effect of temperature"), 0.01, "environment"),
        ],
    )


CALIBRATING = {
    "balance": BudgetTemplate(gettext_lazy("Calibrating a balance"), _SOURCE, _balance),
    "thermometer": BudgetTemplate(gettext_lazy("Calibrating a thermometer"), _SOURCE, _thermometer),
    "pressure-gauge": BudgetTemplate(gettext_lazy("Calibrating a pressure gauge"), _SOURCE, _pressure_gauge),
    "ammeter": BudgetTemplate(gettext_lazy("Calibrating an ammeter"), _SOURCE, _ammeter),
}
