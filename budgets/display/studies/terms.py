"""The names of studies, of their keys, and of the choices in them."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

KINDS = {
    "replicates": _("Replicates"),
    "duplicates": _("Duplicates"),
    "anova": _("Results in groups (ANOVA)"),
    "control": _("Control sample"),
    "collaborative": _("Collaborative study"),
    "level": _("Uncertainty against level"),
    "recovery": _("Recovery"),
    "reference_material": _("Reference material"),
    "comparison": _("Comparison of two series"),
    "proficiency": _("Proficiency testing"),
    "calibration": _("Calibration line"),
    "sampling": _("Duplicate sampling"),
    "inhomogeneity": _("Inhomogeneity"),
    "gy": _("Sampling of particles (Gy)"),
    "variogram": _("Variogram"),
}
# What a person has to have, and how its table looks.
HINTS = {
    "replicates": _("Repeated results on one material: one column."),
    "duplicates": _("Two results for each of many samples: two columns."),
    "anova": _("Results by day, analyst or matrix: a column for the group and one for the result."),
    "control": _("Results of a control sample in their order: one column."),
    "collaborative": _("The reproducibility that a standard method states."),
    "level": _("Standard deviations at several levels: two columns."),
    "recovery": _("Recoveries of a spike, as fractions or in per cent: one column."),
    "reference_material": _("Results on a certified material: one column."),
    "comparison": _("Two methods, or two settings of one factor: a column for each, with the reference last."),
    "proficiency": _("Rounds with their results and assigned values: a row for each."),
    "calibration": _("Standards and their signals: columns x and y. A third may name several calibrations."),
    "sampling": _("Two samples of each target, each analysed twice: four columns."),
    "inhomogeneity": _("A sample made of portions at two levels (QUAM A4.6)."),
    "gy": _("The size, shape and density of the particles."),
    "variogram": _("Results of evenly spaced samples of a stream: one column."),
}
CONDITIONS = {"repeatability": _("one run (repeatability)"), "intermediate": _("between runs (intermediate precision)")}
ABOUT = {
    "dates": _("Dates"),
    "operator": _("Operator"),
    "matrix": _("Matrix"),
    "level": _("Level"),
    "notes": _("Notes"),
}

KEYS: dict[str, StrOrPromise] = {
    "mean": _("Mean"),
    "s": _("Standard deviation"),
    "n": _("Number of results"),
    "mean_of": _("Results averaged in routine work"),
    "relative": _("Relative: u is a fraction of the value"),
    "part": _("Which part gives u"),
    "include_bias": _("Include the bias in u, and do not correct for it"),
    "u_reference": _("u of the reference series' own value"),
    "certified": _("Certified value"),
    "u_certified": _("Its standard uncertainty, U/k"),
    "s_R": _("Reproducibility standard deviation s_R"),
    "s_r": _("Repeatability standard deviation s_r"),
    "s_lab": _("The laboratory's own repeatability"),
    "n_lab": _("Number of its results"),
    "portions": _("Portions in a test sample"),
    "fraction": _("Fraction of them at level 1"),
    "level_1": _("Level 1"),
    "level_2": _("Level 2"),
    "line": _("Line"),
    "weights": _("Weights"),
    "approach": _("Approach"),
    "u_x": _("u of a standard"),
    "u_x_relative": _("Relative u of a standard"),
    "u_y": _("u of a signal"),
    "u_y_relative": _("Relative u of a signal"),
    "max_deviation": _("Permitted relative deviation λ"),
    "signals": _("Signals of the sample"),
    "at": _("Level at which u is wanted"),
    "standard_additions": _("Standard additions"),
    "estimate": _("Estimates"),
    "shape": _("Shape factor"),
    "size_distribution": _("Size distribution factor"),
    "liberation": _("Liberation factor"),
    "diameter": _("Largest particle, cm"),
    "content": _("Content in the lot, as a fraction"),
    "content_in_particles": _("Content in the analyte's particles, as a fraction"),
    "density_particles": _("Density of those particles, g/cm³"),
    "density_matrix": _("Density of the matrix, g/cm³"),
    "sample_mass": _("Mass of the sample, g"),
    "lot_mass": _("Mass of the lot, g"),
    "centre": _("Centre line"),
    "sigma": _("σ of the limits"),
    "form": _("Form of the dependence"),
    "scale": _("Biases are taken as"),
}
CHOICES: dict[str, StrOrPromise] = {
    "total": _("within and between groups"),
    "within": _("within groups"),
    "between": _("between groups (a matrix effect)"),
    "measurement": _("sampling and analysis"),
    "sampling": _("sampling alone"),
    "classical": _("classical"),
    "robust": _("robust"),
    "differences": _("from the scatter of the differences"),
    "pooled": _("pooled: the order within a pair does not matter"),
    "mean": _("the mean recovery holds for every sample (QUAM A4)"),
    "rms": _("each matrix has its own recovery: root mean square (Nordtest)"),
    "relative": _("relative: a fraction of the assigned value"),
    "absolute": _("absolute: in the unit of the results"),
    "linear": "y = a + b·x",
    "proportional": "y = k·x",
    "none": _("none"),
    "1/sqrt(x)": "1/√x",
    "1/x": "1/x",
    "1/x^1.5": "1/(x·√x)",
    "1/x^2": "1/x²",
    "experimental": _("experimental: from the scatter of the points"),
    "combined": _("combined: the scatter and the standards' u"),
    "calculated": _("calculated: from the known u of signals and standards"),
    "normative": _("normative: from the permitted deviation"),
}
FORMS = {"quadrature": "u = √(s₀² + (s₁·x)²)", "linear": "u = s₀ + s₁·x"}
SIGNALS = {
    "beyond_3s": _("beyond the action limit"),
    "two_of_three": _("two of three beyond a warning limit"),
    "trend": _("six in a row rising or falling"),
    "shift": _("nine in a row on one side"),
}
TREATMENTS = {
    "correct": _("results are corrected for it"),
    "neglect": _("it is neglected"),
    "include": _("it is included in the uncertainty"),
    "report": _("it is reported beside the result"),
}


def choice(key: str, value: str) -> str:
    return str(FORMS[value] if key == "form" else CHOICES[value])
