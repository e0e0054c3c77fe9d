"""Templates for a calibration laboratory: an instrument's error against a standard. Their figures are made up."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.authoring.templates.parts import (
    Keys,
    Template,
    budget,
    certified,
    last_digit,
    neutral,
    quantity,
    readings,
    within,
)

_SOURCE = gettext_lazy("RI 03-07.13, 5.1 and appendix Г")


def _comparison(unit: str, shown: list[float], step: float, standard: tuple[float, float], *effects: Keys) -> Keys:
    """`standard` is its value and its U. The instrument's own scatter and resolution are no part of a CMC."""
    value, expanded = standard
    return budget(
        *("E", unit, _("Error of the instrument")),
        " + ".join(["E = X - X_0", *(own["symbol"] for own in effects)]),
        quantity("X", None, unit, _("Reading"), readings(*shown, of_item=True), last_digit(step, of_item=True)),
        quantity(
            "X_0",
            value,
            unit,
            _("Value of the standard"),
            certified(expanded),
            within(_("Drift of the standard"), expanded / 2),
        ),
        *effects,
    )


def _effect(symbol: str, unit: str, name: str, half_width: float, category: str) -> Keys:
    return neutral(symbol, 0, unit, name, within(name, half_width, category))


def _balance() -> Keys:
    unit = _("g")
    return _comparison(
        *(unit, [100.0002, 100.0001, 100.0003, 100.0002, 100.0002], 0.0001, (100, 0.00016)),
        _effect("δ_e", unit, _("Load off centre"), 0.0001, "object"),
        _effect("δ_b", unit, _("Buoyancy of air"), 0.00012, "environment"),
    )


def _thermometer() -> Keys:
    return _comparison(
        *("°C", [50.1, 50.2, 50.1, 50.1, 50.2], 0.1, (50.02, 0.04)),
        _effect("δ_u", "°C", _("Uniformity of the bath"), 0.03, "equipment"),
        _effect("δ_s", "°C", _("Stability of the bath"), 0.02, "equipment"),
    )


def _pressure_gauge() -> Keys:
    unit = _("kPa")
    return _comparison(
        *(unit, [501.0, 502.0, 501.0, 500.0, 502.0], 1, (500, 0.2)),
        _effect("δ_h", unit, _("Hysteresis"), 0.5, "object"),
        _effect("δ_t", unit, _("Effect of temperature"), 0.3, "environment"),
    )


def _ammeter() -> Keys:
    unit = _("mA")
    return _comparison(
        *(unit, [100.04, 100.05, 100.03, 100.05, 100.04], 0.01, (100, 0.012)),
        _effect("δ_t", unit, _("Effect of temperature"), 0.01, "environment"),
    )


CALIBRATING = {
    "balance": Template(gettext_lazy("Calibrating a balance"), _SOURCE, _balance),
    "thermometer": Template(gettext_lazy("Calibrating a thermometer"), _SOURCE, _thermometer),
    "pressure-gauge": Template(gettext_lazy("Calibrating a pressure gauge"), _SOURCE, _pressure_gauge),
    "ammeter": Template(gettext_lazy("Calibrating an ammeter"), _SOURCE, _ammeter),
}
