"""What templates are made of. Every figure in one is marked as an example."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

Keys = dict[str, Any]


class Template(NamedTuple):
    title: StrOrPromise
    # Where its model comes from.
    source: StrOrPromise
    keys: Callable[[], Keys]

    def document(self) -> Keys:
        """In the reader's language."""
        method = _("The model follows %(source)s.") % {"source": self.source}
        head = {"format": "labuncert/1", "kind": "budget", "title": str(self.title)}
        return {**head, "description": {"method": method}, **self.keys()}


def budget(symbol: str, unit: str, name: str, model: str | list[str], *inputs: Keys, **keys: Any) -> Keys:
    measurand = {"symbol": symbol, "unit": unit, "name": name}
    return {
        "measurand": measurand,
        "model": [model] if isinstance(model, str) else model,
        "inputs": list(inputs),
        **keys,
    }


def following(symbol: str) -> Keys:
    """A scope that works U out at each result, by this input."""
    return {"apply": "recalculate", "varies": symbol}


def quantity(symbol: str, value: float | None, unit: str, name: str, *components: Keys) -> Keys:
    given = {} if value is None else {"value": value, "example": True}
    return {"symbol": symbol, **given, **({"unit": unit} if unit else {}), "name": name, "components": list(components)}


def neutral(symbol: str, value: int, unit: str, name: str, *components: Keys) -> Keys:
    """A correction of 0 or a factor of 1, which is no example."""
    return {key: own for key, own in quantity(symbol, value, unit, name, *components).items() if key != "example"}


def _component(name: str, category: str, **keys: Any) -> Keys:
    return {"name": name, **keys, "category": category, "example": True}


def within(name: str, half_width: float | str, category: str = "equipment", shape: str = "rectangular") -> Keys:
    return _component(name, category, distribution=shape, half_width=half_width)


def known(name: str, u: float, category: str = "method", **keys: Any) -> Keys:
    return _component(name, category, distribution="normal", u=u, **keys)


def scatter(name: str, s: float, count: int, category: str = "method") -> Keys:
    """The standard deviation of so many results."""
    return known(name, s, category, type="A", dof=count - 1)


def on_line(points: list[list[float]], weights: str) -> Keys:
    """At the input's value, for a sample that is read twice."""
    study = {"kind": "calibration", "points": points, "weights": weights, "at_value": True, "mean_of": 2}
    return _component(_("Calibration line"), "method", study=study)


def certified(expanded: float) -> Keys:
    return _component(_("Certificate"), "equipment", distribution="normal", expanded=expanded, k=2)


def readings(*values: float, **keys: Any) -> Keys:
    return _component(_("Repeatability"), "method", observations=list(values), **keys)


def last_digit(step: float, **keys: Any) -> Keys:
    return _component(_("Resolution of a display"), "equipment", resolution=step, **keys)


def volume(symbol: str, value: float, name: str, tolerance: float, filling: float = 0) -> Keys:
    """Of water, in a room within 3 °C of the glassware's calibration."""
    return quantity(
        symbol,
        value,
        _("mL"),
        name,
        within(_("Tolerance of the glassware"), tolerance, shape="triangular"),
        *([scatter(_("Filling to the mark"), filling, 10, "operator")] if filling else []),
        within(_("Temperature"), f"{symbol}*3*2.1e-4", "environment"),
    )


def weighed(symbol: str, value: float, name: str) -> Keys:
    return quantity(symbol, value, _("g"), name, within(_("Linearity of the balance"), 0.0002))


def repeatability(share: float) -> Keys:
    return neutral("f_r", 1, "", _("Repeatability"), scatter(_("Repeatability"), share, 10))
