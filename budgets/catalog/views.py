from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.access import audit
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog import services
from budgets.catalog.forms import CapabilityForm, CertificateForm, EntryForms, ItemForm, ProcedureForm, times_ten_to
from budgets.catalog.models import Certificate, Item, Procedure
from budgets.catalog.records import services as records
from budgets.catalog.records.views import record_form, record_page, store
from budgets.display.capability import lines_of
from budgets.tables.writing import Writable
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import Listing


@needs(Ability.WRITE)
def new_procedure(request: SignedInRequest) -> HttpResponse:
    form = ProcedureForm(request.POST or None)
    if procedure := carry_out(form, lambda data: services.create_procedure(data, actor=request.user)):
        return redirect("procedure", procedure.pk)
    return form_page(request, _("New procedure"), form)


@needs(Ability.WRITE)
def edit_procedure(request: SignedInRequest, pk: int) -> HttpResponse:
    form = ProcedureForm(request.POST or None, instance=get_object_or_404(Procedure, pk=pk))
    if carry_out(form, lambda data: services.change_procedure(pk, data, actor=request.user)):
        return redirect("procedure", pk)
    return form_page(request, _("Change the procedure"), form)


@needs(Ability.DECIDE)
def capability(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    initial = {"cmc": "\n".join(lines_of(procedure.cmc)), "unit": (procedure.cmc or {}).get("unit")}
    form = CapabilityForm(request.POST or None, initial=initial)

    def save(data: dict[str, Any]) -> Procedure:
        cmc = data["cmc"] and {"unit": data["unit"], **data["cmc"]}
        return services.set_capability(procedure, cmc, data["reason"], actor=request.user)

    if carry_out(form, save):
        return redirect("procedure", pk)
    lead = _(
        "For a calibration procedure: no smaller U is ever stated. "
        "It can also be calculated on the page of a budget in force."
    )
    return form_page(request, f"{procedure.code}: CMC", form, lead=lead)


def _item_lines(item: Item) -> list[list[Writable]]:
    about: list[Writable] = [item.name, item.identifier, item.get_kind_display()]
    lines = [[*about, certificate.number, certificate.valid_until] for certificate in item.certificates.all()]
    return lines or [about]


CATALOGUE = Listing(
    "catalogue",
    (
        "name",
        "identifier",
        "maker",
        lambda pattern: Q(pk__in=Certificate.objects.filter(number__regex=pattern).values("item")),
    ),
    {"name": (gettext_lazy("Name"), "name"), "new": (gettext_lazy("Newest first"), "-pk")},
    [
        gettext_lazy("Name"),
        gettext_lazy("Serial or lot number"),
        gettext_lazy("What it is"),
        gettext_lazy("Certificate"),
        gettext_lazy("Valid until"),
    ],
    _item_lines,
    {kind.value: (kind.label, Q(kind=kind)) for kind in Item.Kind},
)


def catalogue(request: SignedInRequest) -> HttpResponse:
    return CATALOGUE.answer(request, Item.objects.prefetch_related("certificates"), "catalog/catalogue.html")


@needs(Ability.WRITE)
def new_item(request: SignedInRequest) -> HttpResponse:
    return record_form(request, ItemForm(request.POST or None), _("New equipment or reference material"))


def item(request: SignedInRequest, pk: int) -> HttpResponse:
    return record_page(request, "catalog/item.html", get_object_or_404(Item, pk=pk))


def certificate(request: SignedInRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Certificate, pk=pk)
    return record_page(request, "catalog/certificate.html", record, entries=_as_typed(record.entries))


@needs(Ability.WRITE)
def new_certificate(request: SignedInRequest, pk: int) -> HttpResponse:
    return _certificate_form(request, Certificate(item=get_object_or_404(Item, pk=pk), entries=[]))


@needs(Ability.WRITE)
def correct_certificate(request: SignedInRequest, pk: int) -> HttpResponse:
    return _certificate_form(request, get_object_or_404(Certificate, pk=pk))


def _as_typed(entries: list[dict[str, float]]) -> list[dict[str, float]]:
    """A certificate's entries as the rows of its form, where a relative U is in per cent."""
    rows = []
    for entry in entries:
        is_relative = entry.get("relative", False)
        expanded = times_ten_to(2 if is_relative else 0, entry["expanded"])
        rows.append({**entry, "expanded": expanded, "per_cent": is_relative})
    return rows


def _as_entry(row: dict[str, Any]) -> dict[str, float | None]:
    expanded = times_ten_to(-2 if row["per_cent"] else 0, row["expanded"])
    return {"low": row["low"], "high": row["high"], "expanded": expanded, "k": row["k"], "relative": row["per_cent"]}


def _certificate_form(request: SignedInRequest, instance: Certificate) -> HttpResponse:
    form = CertificateForm(request.POST or None, request.FILES or None, instance=instance)
    # A row that is emptied is taken away, so a posted row is never compared with a stored one.
    rows = (
        EntryForms(request.POST, prefix="entries", form_kwargs={"empty_permitted": True})
        if request.POST
        else EntryForms(initial=_as_typed(instance.entries), prefix="entries")
    )

    @audit.change()
    def save(data: dict[str, Any]) -> Certificate:
        entries = [_as_entry(row) for row in rows.cleaned_data if row]
        stored = store(form, request.user, entries=entries, item=instance.item)
        if data["file"]:
            records.attach(stored, data["file"].name, data["file"].read(), actor=request.user)
        return stored

    stored = carry_out(form, save) if rows.is_valid() else None
    if stored:
        return redirect(stored)
    return render(request, "catalog/certificate_form.html", {"form": form, "rows": rows, "item": instance.item})
