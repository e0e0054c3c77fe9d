"""The stored data of a study, a QC series or a procedure's rounds, as a table."""

from budgets.catalog.models import Procedure
from budgets.display.studies.registry import TABLES
from budgets.evidence import layouts
from budgets.evidence.models import Series, Study
from budgets.tables.layouts import Layout
from budgets.tables.writing import Export, Rows


def of_study(study: Study) -> Export:
    return Export(TABLES[study.kind].columns(study.rows), study.rows, study.unit)


def layout_of(series: Series) -> Layout:
    return layouts.QC_PAIRS if series.has_pairs else layouts.QC_RESULTS


def of_series(series: Series) -> Export:
    keys = ("date", "first" if series.has_pairs else "value", "second", "lot", "operator", "left_out")
    results = series.results.values_list("date", "value", "second", "lot", "operator", "retired_because").iterator()
    return Export(layout_of(series).labels, (dict(zip(keys, result, strict=True)) for result in results), series.unit)


def of_rounds(procedure: Procedure) -> Export:
    rows: Rows = [
        {
            "date": pt_round.date,
            "provider": pt_round.provider,
            "label": pt_round.name,
            **pt_round.figures,
            "left_out": pt_round.retired_because,
        }
        for pt_round in procedure.rounds.all()
    ]
    return Export(layouts.DATED_ROUNDS.labels, rows)
