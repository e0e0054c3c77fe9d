"""Shortcuts: the form asks for what an analyst holds, and fills in the components and their source."""

from budgets.authoring.editor.shortcuts import instruments, methods, substances

SHORTCUTS = {
    "from_certificate": instruments.certificate,
    "tolerance": instruments.tolerance,
    "last_digit": instruments.last_digit,
    "accuracy_class": instruments.accuracy_class,
    "reading_and_digits": instruments.reading_and_digits,
    "glassware": instruments.glassware,
    "weighing": instruments.weighing,
    "purity": substances.purity,
    "molar_mass": substances.molar_mass,
    "repeatability_limit": methods.repeatability_limit,
    "reproducibility_limit": methods.reproducibility_limit,
    "error_bound": methods.error_bound,
}
