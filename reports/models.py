from django.db import models
from django.utils import timezone

from budgets.access.models import User, WrittenOnce
from budgets.catalog.models import Procedure
from budgets.register.models import Job, Revision


class IssuedReport(WrittenOnce):
    """The PDF of an approved revision. It lives in the database, so that one backup holds everything."""

    SEALED = ("revision", "language", "key", "pdf", "sha256", "issued_at")
    SEALED_AT_ONCE = 20

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="reports")
    language = models.CharField(max_length=10)
    # In the address of its QR code, which needs no account: so it cannot be guessed.
    key = models.CharField(max_length=40, unique=True)
    pdf = models.BinaryField()
    sha256 = models.CharField(max_length=64, db_index=True)
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("revision", "language"), name="one_report_in_a_language"),)

    def __str__(self) -> str:
        return str(self.revision)


class Pack(models.Model):
    """An audit pack. It is a copy of records and not one itself, so it is deleted after a while."""

    job = models.OneToOneField(Job, models.PROTECT)
    procedures = models.ManyToManyField(Procedure, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    language = models.CharField(max_length=10)
    requested_at = models.DateTimeField(default=timezone.now)
    # Empty until it is made.
    size = models.BigIntegerField(null=True)
    sha256 = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"audit-pack-{self.pk}.zip"


class PackPart(models.Model):
    """A piece of the ZIP, so that no process needs memory for the whole."""

    pack = models.ForeignKey(Pack, models.CASCADE, related_name="parts")
    # Of its job: a worker that lost the job may still be writing.
    attempt = models.PositiveIntegerField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.pack_id}.{self.pk}"
