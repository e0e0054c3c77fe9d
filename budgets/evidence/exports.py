"""The stored data of a study, a QC series or a procedure's rounds, as a table."""

from budgets.catalog.models import Procedure
from budgets.evidence.models import Series, Study
from budgets.tables import layouts
from budgets.tables.studies import TABLES
from budgets.tables.writing import Export


def of_study(study: Study) -> Export:
    return Export(TABLES[study.kind].columns(study.rows), study.rows, study.unit)


def layout_of(of: Series) -> layouts.Layout:
    return layouts.QC_PAIRS if of.has_pairs else layouts.QC_RESULTS


def of_series(series: Series) -> Export:
    keys = ("date", "first" if series.has_pairs else "value", "second", "lot", "operator", "left_out")
    stored = series.results.values_list("date", "value", "second", "lot", "operator", "retired_because").iterator()
    return Export(layout_of(series).shown, (dict(zip(keys, own, strict=True)) for own in stored), series.unit)


def of_rounds(procedure: Procedure) -> Export:
    rows = [
        {"date": own.date, "provider": own.provider, "label": own.name, **own.figures, "left_out": own.retired_because}
        for own in procedure.rounds.all()
    ]
    return Export(layouts.DATED_ROUNDS.shown, rows)
