"""Showing a figure beside its goal."""

import math


def show(label: str, seconds: float, note: str = "") -> None:
    print(f"  {label:<34}{1000 * seconds:>10.1f} ms   {note}".rstrip(), flush=True)


def verdict(figure: float, unit: str, at_least: float = 0, at_most: float = math.inf) -> str:
    goal = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    if isinstance(figure, int):
        digits = 0
    elif figure < 2:
        digits = 2
    else:
        digits = 1
    is_met = at_least <= figure <= at_most
    return f"{figure:.{digits}f} {unit} (goal: {goal}; {'met' if is_met else 'MISSED'})"
