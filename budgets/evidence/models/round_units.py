"""Bringing proficiency rounds that were reported in different units to one."""

from budgets.engine import DocumentError
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.studies.scales import is_interval_scale
from budgets.engine.units.between import Conversion

# A round's figures, by their keys in a study.
RoundFigures = dict[str, float]


def in_one_unit(rounds: list[tuple[str, RoundFigures]], scale: Json) -> tuple[dict[str, str], list[RoundFigures]]:
    """The study's own keys, and each round's figures in the unit of the last round that has one."""
    units = [unit for unit, _figures in rounds if unit]
    if not units:
        return {}, [figures for _unit, figures in rounds]
    try:
        return {"unit": units[-1]}, [_converted(figures, unit, units[-1]) for unit, figures in rounds]
    except DocumentError:
        # Only biases in per cent can be taken together then.
        if scale == "absolute" or any(is_interval_scale(unit) or figures["assigned"] <= 0 for unit, figures in rounds):
            message = _(
                "These rounds are in units that do not convert to each other ({units}), "
                "so their differences cannot be taken together.",
                units=excerpt(", ".join(dict.fromkeys(units))),
            )
            raise DocumentError.of("dimension", message) from None
    return {"scale": "relative"}, [figures for _unit, figures in rounds]


def _converted(figures: RoundFigures, unit: str, target: str) -> RoundFigures:
    conversion = Conversion.between(unit, target)
    if conversion == Conversion():
        return figures
    converted = dict(figures)
    for key in figures.keys() - {"participants"}:
        shift = conversion.shift if key in ("result", "assigned") else 0
        converted[key] = float(f"{figures[key] * conversion.factor + shift:.15g}")
    return converted
