"""What budget templates are made of. Every figure in one is marked as an example."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from budgets.engine.json_data import Json, JsonDict
from budgets.engine.studies.kinds import calibration


class BudgetTemplate(NamedTuple):
    """A budget to start from."""

    title: StrOrPromise
    # Where its model comes from.
    source: StrOrPromise
    # Its keys from the measurand on. A function, since their texts are translated.
    build: Callable[[], JsonDict]

    def document(self) -> JsonDict:
        """In the reader's language."""
        method = _("The model follows %(source)s.") % {"source": self.source}
        head = {"format": "labuncert/1", "kind": "budget", "title": str(self.title)}
        return {**head, "description": {"method": method}, **self.build()}


def measurand(symbol: str, unit: str, name: str) -> JsonDict:
    return {"symbol": symbol, "unit": unit, "name": name}


def budget(measurand: JsonDict, model: str | list[str], *inputs: JsonDict, **keys: Json) -> JsonDict:
    return {
        "measurand": measurand,
        "model": [model] if isinstance(model, str) else model,
        "inputs": list(inputs),
        **keys,
    }


def following(symbol: str) -> JsonDict:
    """A scope that works U out at each result, by this input."""
    return {"apply": "recalculate", "varies": symbol}


def quantity(symbol: str, value: float | None, unit: str, name: str, *components: JsonDict) -> JsonDict:
    keys: JsonDict = {"symbol": symbol}
    if value is not None:
        keys |= {"value": value, "example": True}
    if unit:
        keys["unit"] = unit
    return {**keys, "name": name, "components": list(components)}


def neutral(symbol: str, value: int, unit: str, name: str, *components: JsonDict) -> JsonDict:
    """A correction of 0 or a factor of 1, which is no example."""
    keys = quantity(symbol, value, unit, name, *components)
    del keys["example"]
    return keys


def _component(name: str, category: str, **keys: Json) -> JsonDict:
    return {"name": name, **keys, "category": category, "example": True}


def within(name: str, half_width: float | str, category: str = "equipment", shape: str = "rectangular") -> JsonDict:
    return _component(name, category, distribution=shape, half_width=half_width)


def known(name: str, u: float, category: str = "method", **keys: Json) -> JsonDict:
    return _component(name, category, distribution="normal", u=u, **keys)


def scatter(name: str, s: float, count: int, category: str = "method") -> JsonDict:
    """The standard deviation of so many results."""
    return known(name, s, category, type="A", dof=count - 1)


def on_line(points: list[list[float]], weights: str) -> JsonDict:
    """At the input's value, for a sample that is read twice."""
    study: JsonDict = {
        "kind": calibration.KIND.name,
        "points": points,
        "weights": weights,
        "at_value": True,
        "mean_of": 2,
    }
    return _component(_("Calibration line"), "method", study=study)


def certified(expanded: float) -> JsonDict:
    return _component(_("Certificate"), "equipment", distribution="normal", expanded=expanded, k=2)


def readings(*values: float, **keys: Json) -> JsonDict:
    return _component(_("Repeatability"), "method", observations=list(values), **keys)


def last_digit(step: float, **keys: Json) -> JsonDict:
    return _component(_("Resolution of a display"), "equipment", resolution=step, **keys)


def volume(symbol: str, value: float, name: str, tolerance: float, filling: float = 0) -> JsonDict:
    """Of water, in a room within 3 °C of the glassware's calibration."""
    components = [within(_("Tolerance of the glassware"), tolerance, shape="triangular")]
    if filling:
        components.append(scatter(_("Filling to the mark"), filling, 10, "operator"))
    components.append(within(_("Temperature"), f"{symbol}*3*2.1e-4", "environment"))
    return quantity(symbol, value, _("mL"), name, *components)


def weighed(symbol: str, value: float, name: str) -> JsonDict:
    return quantity(symbol, value, _("g"), name, within(_("Linearity of the balance"), 0.0002))


def repeatability(share: float) -> JsonDict:
    return neutral("f_r", 1, "", _("Repeatability"), scatter(_("Repeatability"), share, 10))
