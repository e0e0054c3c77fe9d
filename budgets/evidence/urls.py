from django.urls import path

from budgets.catalog.records.api import RecordAction, record_routes
from budgets.catalog.records.views import correction_of, record_pages
from budgets.evidence import api, forms
from budgets.evidence.models import Result, Round, Series, Study
from budgets.evidence.services import qc as qc_services
from budgets.evidence.services import studies as study_services
from budgets.evidence.views import proficiency, qc, studies
from budgets.web.api.operations import Operation
from budgets.web.api.views import Download
from budgets.web.downloads import XLSX

_PROCEDURE = "procedures/<int:pk>/"
_EXPORTS = {
    "export-study": ("studies/<int:pk>/table.<str:extension>", studies.export),
    "export-qc": ("qc/<int:pk>/table.<str:extension>", qc.export),
    "export-rounds": (_PROCEDURE + "rounds/table.<str:extension>", proficiency.export),
}

pages = [
    path(_PROCEDURE + "studies/new/", studies.choose_kind, name="choose-study"),
    path(_PROCEDURE + "studies/new/<slug:kind>/", studies.new_study, name="new-study"),
    *record_pages("studies", Study, studies.study_page, studies.correct_study),
    path("studies/<int:pk>/rows/<int:row>/", studies.leave_out, name="leave-out"),
    path("qc/", qc.overview, name="qc-overview"),
    path(_PROCEDURE + "qc/new/", qc.new_series, name="new-qc"),
    *record_pages("qc", Series, qc.series_page, correction_of(forms.SeriesForm)),
    path("qc/<int:pk>/limits/", qc.set_limits, name="qc-limits"),
    path("qc-limits/<int:pk>/correct/", qc.correct_limits, name="correct-qc-limits"),
    path("qc/<int:pk>/import/", qc.import_results, name="import-qc"),
    *record_pages(
        "qc-results",
        Result,
        qc.result_page,
        correction_of(forms.ResultForm, correct=qc_services.correct_result),
        qc_services.retire_result,
    ),
    path(_PROCEDURE + "rounds/", proficiency.rounds, name="rounds"),
    path(_PROCEDURE + "rounds/new/", proficiency.new_round, name="new-round"),
    path(_PROCEDURE + "rounds/import/", proficiency.import_rounds, name="import-rounds"),
    *record_pages("rounds", Round, proficiency.one_round, correction_of(forms.RoundForm)),
    path("rounds/<int:pk>/all/", proficiency.rounds_beside, name="rounds-beside"),
    *(path(route, view, name=name) for name, (route, view) in _EXPORTS.items()),
]

_EXPORT = Operation("Its table, as xlsx or csv", files=(XLSX, "text/csv"))
_action = RecordAction.as_view
routes = [
    *record_routes("studies", api.StudySerializer, create=study_services.add_study),
    path(
        "studies/<int:pk>/leave-out/",
        _action(
            serializer_class=api.StudySerializer,
            service=study_services.leave_out,
            body=api.LeaveOutBody,
            summary="Leave out a row",
        ),
        name="leave-out",
    ),
    path("tables/<slug:kind>/", api.StudyTable.as_view(), name="table"),
    *record_routes("qc", api.SeriesSerializer),
    path(
        "qc/<int:pk>/limits/",
        _action(
            serializer_class=api.SeriesSerializer,
            service=qc_services.set_limits,
            body=api.LimitsBody,
            summary="Set control limits",
            example={"centre": 3000, "sigma": 110, "reason": "Entered by mistake"},
        ),
        name="qc-limits",
    ),
    path("qc/<int:pk>/import/", api.ResultsImport.as_view(), name="import-qc"),
    path("qc-results/bulk/", api.Bulk.as_view(), name="qc-bulk"),
    *record_routes(
        "qc-results",
        api.ResultSerializer,
        create=qc_services.add_result,
        correct=qc_services.correct_result,
        retire=qc_services.retire_result,
    ),
    path(
        "qc-results/<int:pk>/notes/",
        _action(
            serializer_class=api.ResultSerializer,
            service=qc_services.note_signal,
            body=api.NoteSerializer,
            summary="Comment on a signal",
        ),
        name="note-signal",
    ),
    *record_routes("rounds", api.RoundSerializer),
    path(_PROCEDURE + "rounds/", api.Proficiency.as_view(), name="rounds"),
    path(_PROCEDURE + "rounds/import/", api.RoundsImport.as_view(), name="import-rounds"),
    *(
        path(route, Download.as_view(source=view, file_operation=_EXPORT), name=name)
        for name, (route, view) in _EXPORTS.items()
    ),
]
