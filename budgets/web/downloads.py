"""Files that a browser saves."""

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from budgets.tables.writing import Export

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_TYPES = {"xlsx": XLSX, "csv": "text/csv; charset=utf-8", "pdf": PDF}


def as_download(content: bytes, name: str, extension: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{extension}")}
    return HttpResponse(content, content_type=_TYPES[extension], headers=headers)


def table_download(table: Export, name: str, extension: str) -> HttpResponse:
    if extension not in ("xlsx", "csv"):
        raise Http404
    return as_download(table.xlsx() if extension == "xlsx" else table.csv(), name, extension)
