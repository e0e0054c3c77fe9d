from django.urls import path

from budgets.catalog import api, views
from budgets.catalog.forms import ItemForm
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records.api import AttachmentFile, record_routes
from budgets.catalog.records.views import correction_of, download, record_pages

pages = [
    path("procedures/new/", views.new_procedure, name="new-procedure"),
    path("procedures/<int:pk>/edit/", views.edit_procedure, name="edit-procedure"),
    path("procedures/<int:pk>/cmc/", views.capability, name="cmc"),
    path("catalogue/", views.catalogue, name="catalogue"),
    path("items/new/", views.new_item, name="new-item"),
    *record_pages("items", Item, views.item, correction_of(ItemForm)),
    path("items/<int:pk>/certificates/new/", views.new_certificate, name="new-certificate"),
    *record_pages("certificates", Certificate, views.certificate, views.correct_certificate),
    path("attachments/<int:pk>/", download, name="attachment"),
]
routes = [
    path("procedures/", api.ProcedureList.as_view(), name="procedures"),
    path("procedures/<int:pk>/", api.ProcedureDetail.as_view(), name="procedure"),
    path("procedures/<int:pk>/cmc/", api.Capability.as_view(), name="cmc"),
    *record_routes("items", api.ItemSerializer),
    *record_routes("certificates", api.CertificateSerializer),
    path("attachments/<int:pk>/", AttachmentFile.as_view(), name="attachment"),
]
