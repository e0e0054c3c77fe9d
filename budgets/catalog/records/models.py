import datetime
import uuid
from typing import ClassVar, NoReturn, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from budgets.access.models import AuditEntry, User, WrittenOnce

R = TypeVar("R", bound="Record")


class RecordQuerySet(models.QuerySet[R]):
    def in_use(self) -> Self:
        return self.filter(retired_at=None)


class Record(models.Model):
    """Never deleted. The audit trail keeps what each correction replaced."""

    # The name of its page's route, and the fields that a person sets.
    ROUTE: ClassVar[str]
    FIELDS: ClassVar[tuple[str, ...]]
    # What it belongs to, which never changes.
    OWNERS: ClassVar[tuple[str, ...]] = ()
    SEALED: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.SEALED = (
            "uid",
            "version",
            "created_at",
            "created_by",
            "retired_at",
            "retired_because",
            *cls.OWNERS,
            *cls.FIELDS,
        )

    # Tells it from the record with the same id in another register.
    uid = models.UUIDField(default=uuid.uuid4, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    retired_at = models.DateTimeField(null=True, editable=False)
    retired_because = models.TextField(blank=True, editable=False)

    objects = RecordQuerySet.as_manager()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(self.ROUTE, args=[self.pk])

    def delete(self, using: str | None = None, keep_parents: bool = False) -> NoReturn:
        raise TypeError(f"A {type(self).__name__} is retired, never deleted")

    def check_content(self) -> None:
        """Raises ValidationError or DocumentError. Every field is valid by itself when this is called."""

    @property
    def subject(self) -> dict[str, str]:
        return {"subject_type": self._meta.label_lower, "subject_id": str(self.pk)}

    @property
    def attachments(self) -> models.QuerySet["Attachment"]:
        return Attachment.objects.filter(**self.subject).defer("content")

    @property
    def trail(self) -> models.QuerySet[AuditEntry]:
        return AuditEntry.objects.filter(**self.subject).select_related("actor")

    def refuse_future(self, *names: str) -> None:
        # The sender's clock may be a day ahead of ours.
        tomorrow = timezone.localdate() + datetime.timedelta(days=1)
        if late := [name for name in names if getattr(self, name) and getattr(self, name) > tomorrow]:
            raise ValidationError(dict.fromkeys(late, gettext("This date has not come yet.")))

    def refuse_order(self, first: str, last: str) -> None:
        if getattr(self, first) and getattr(self, last) and getattr(self, last) < getattr(self, first):
            raise ValidationError({last: gettext("This date is before the first one.")})


class Attachment(WrittenOnce):
    SEALED = ("subject_type", "subject_id", "name", "content", "sha256", "by", "at")
    SEALED_AT_ONCE = 2

    subject_type = models.CharField(max_length=50)
    subject_id = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)
        indexes = (models.Index(fields=("subject_type", "subject_id")),)

    def __str__(self) -> str:
        return self.name
