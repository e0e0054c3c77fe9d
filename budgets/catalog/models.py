import datetime

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.catalog.records.models import Record
from budgets.engine.document import evidence
from budgets.engine.document.validation import validate
from budgets.engine.json_data import JsonDict

PROCEDURE_FIELDS = (
    "code",
    "name",
    "standard",
    "object",
    "range",
    "area",
    "empirical",
    "includes_sampling",
    "review_months",
)


class Procedure(models.Model):
    SEALED = (*PROCEDURE_FIELDS, "cmc")

    code = models.CharField(
        _("Code"), max_length=60, unique=True, error_messages={"unique": _("Another procedure has this code.")}
    )
    name = models.CharField(_("Name"), max_length=400)
    standard = models.CharField(_("Standard"), max_length=400, blank=True)
    object = models.CharField(_("Object of measurement"), max_length=400, blank=True)
    range = models.CharField(_("Range"), max_length=200, blank=True)
    area = models.CharField(_("Laboratory area"), max_length=200, blank=True)
    empirical = models.BooleanField(
        _("Empirical method"), default=False, help_text=_("The method itself defines the measurand (QUAM 5.4).")
    )
    includes_sampling = models.BooleanField(_("Includes sampling"), default=False)
    review_months = models.PositiveSmallIntegerField(
        _("Months between reviews"), default=12, validators=[MinValueValidator(1), MaxValueValidator(120)]
    )
    # For a calibration procedure: as a budget's `cmc`.
    cmc = ExactJSONField[JsonDict | None](null=True, editable=False)

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("procedure", args=[self.pk])


class Item(Record):
    class Kind(models.TextChoices):
        EQUIPMENT = "equipment", _("Equipment")
        MATERIAL = "reference_material", _("Reference material")

    ROUTE = "item"
    FIELDS = ("kind", "name", "identifier", "maker", "notes")

    kind = models.CharField(_("What it is"), max_length=20, choices=Kind.choices, default=Kind.EQUIPMENT)
    name = models.CharField(_("Name"), max_length=300)
    identifier = models.CharField(_("Serial or lot number"), max_length=100, blank=True)
    maker = models.CharField(_("Maker"), max_length=200, blank=True)
    notes = models.TextField(_("Notes"), max_length=4000, blank=True)

    class Meta:
        ordering = ("kind", "name", "pk")

    def __str__(self) -> str:
        return f"{self.name} ({self.identifier})" if self.identifier else self.name


class Certificate(Record):
    ROUTE = "certificate"
    OWNERS = ("item",)
    FIELDS = ("number", "issuer", "issued_on", "valid_until", "value", "unit", "entries")

    item = models.ForeignKey(Item, models.PROTECT, related_name="certificates")
    number = models.CharField(_("Number"), max_length=100)
    issuer = models.CharField(_("Issued by"), max_length=300)
    issued_on = models.DateField(_("Date of issue"))
    valid_until = models.DateField(_("Valid until"), null=True, blank=True)
    value = models.FloatField(_("Certified value"), null=True, blank=True, help_text=_("For a reference material."))
    unit = models.CharField(_("Unit"), max_length=60, blank=True)
    # As in a component's `certificate`.
    entries = ExactJSONField[list[dict[str, float]]](editable=False)

    class Meta:
        ordering = ("-issued_on", "-pk")

    def __str__(self) -> str:
        return f"{self.item}, № {self.number}"

    @property
    def document(self) -> JsonDict:
        return {"unit": self.unit, "entries": self.entries}

    @property
    def successor(self) -> "Certificate | None":
        """The newest certificate of its item that is in use, if that is a later one."""
        return self.item.certificates.filter(retired_at=None, issued_on__gt=self.issued_on).first()

    @property
    def has_expired(self) -> bool:
        return (self.valid_until or datetime.date.max) < timezone.localdate()

    def check_content(self) -> None:
        self.refuse_future("issued_on")
        self.refuse_order("issued_on", "valid_until")
        certificate = validate(evidence.Certificate, self.document)
        self.entries = [entry.model_dump(exclude_defaults=True) for entry in certificate.entries]
