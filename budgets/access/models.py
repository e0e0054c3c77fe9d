from typing import Any, ClassVar, NoReturn, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.access.roles import Ability, Role
from budgets.engine.json_data import Json
from budgets.web.refusals import ForbiddenError

REPORT_LANGUAGES = ("ru", "kk", "en")
SERVICE_ROLES = (Role.ANALYST, Role.AUDITOR)

# Django asks the model for an administrator, but only a service may add a user. It has `user` and `password`.
administrator_requested = Signal()


class Laboratory(models.Model):
    """There is one row, with id 1."""

    name = models.CharField(_("Laboratory"), max_length=300)
    accreditation_number = models.CharField(_("Accreditation number"), max_length=100, blank=True)
    address = models.CharField(_("Address"), max_length=300, blank=True)
    uncertainty_procedure = models.CharField(
        _("Procedure for evaluating uncertainty"),
        max_length=300,
        blank=True,
        help_text=_("The laboratory's own document that each report names as followed."),
    )
    # Codes with spaces between. The first is the one given when none is asked for.
    report_languages = models.CharField(max_length=20, default="ru")
    logo = models.ForeignKey("Logo", models.PROTECT, null=True, blank=True, related_name="+")
    closing_sentence = models.TextField(
        _("Closing sentence of a report in Russian"),
        max_length=2000,
        blank=True,
        help_text=_("Leave empty for the standard one. {k} and {P} stand for the coverage factor and probability."),
    )
    closing_sentence_kk = models.TextField(_("The same in Kazakh"), max_length=2000, blank=True)
    closing_sentence_en = models.TextField(_("The same in English"), max_length=2000, blank=True)
    is_demo = models.BooleanField(default=False, editable=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> Self:
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class UserManager(BaseUserManager["User"]):
    def create_superuser(self, username: str, password: str | None, full_name: str = "") -> "User":
        """Serves `manage createsuperuser`, the way back in when no administrator can sign in."""
        user = User(username=username, full_name=full_name, role=Role.ADMINISTRATOR)
        administrator_requested.send(User, user=user, password=password)
        return user


class User(AbstractBaseUser):
    username = models.CharField(
        _("User name"),
        max_length=150,
        unique=True,
        validators=[UnicodeUsernameValidator()],
        error_messages={"unique": _("Another account has this user name.")},
    )
    full_name = models.CharField(_("Full name"), max_length=200, help_text=_("As it is to stand in reports."))
    role = models.CharField(_("Role"), max_length=20, choices=Role.choices)
    is_active = models.BooleanField(_("May sign in"), default=True)
    valid_until = models.DateField(
        _("May sign in until"), null=True, blank=True, help_text=_("Such as for a visiting auditor.")
    )
    email = models.EmailField(_("E-mail"), blank=True, help_text=_("For a daily digest of what waits."))
    is_demo = models.BooleanField(default=False, editable=False)
    # Empty until they choose one.
    language = models.CharField(max_length=10, blank=True, editable=False)
    # A program's account: it has tokens, and no password.
    is_service = models.BooleanField(default=False, editable=False)
    wrong_passwords = models.PositiveSmallIntegerField(default=0, editable=False)
    locked_until = models.DateTimeField(null=True, editable=False)

    SEALED = ("username", "full_name", "role", "is_active", "valid_until", "is_service")

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ("full_name", "username")

    def __str__(self) -> str:
        return self.full_name or self.username

    def delete(self, using: str | None = None, keep_parents: bool = False) -> NoReturn:
        raise TypeError("A user is deactivated, never deleted")

    def clean(self) -> None:
        super().clean()
        if self.valid_until and self.role == Role.ADMINISTRATOR:
            raise ValidationError({"valid_until": gettext("An administrator's account cannot have an end date.")})
        if self.is_service and self.role not in SERVICE_ROLES:
            raise ValidationError({"role": gettext("A service account is an analyst or an auditor.")})

    @property
    def has_access(self) -> bool:
        return self.is_active and (not self.valid_until or timezone.localdate() <= self.valid_until)

    @property
    def is_locked_out(self) -> bool:
        return bool(self.locked_until and timezone.now() < self.locked_until)

    def can(self, ability: Ability) -> bool:
        return self.has_access and self.role in ability.value

    def require(self, ability: Ability) -> None:
        if not self.can(ability):
            raise ForbiddenError(gettext("Your role (%(role)s) does not allow this.") % {"role": Role(self.role).label})

    @property
    def may(self) -> dict[str, bool]:
        """For templates: `user.may.write`."""
        return {ability.name.lower(): self.can(ability) for ability in Ability}


class TokenTerms(models.Model):
    token = models.OneToOneField("knox.AuthToken", models.CASCADE, primary_key=True, related_name="terms")
    name = models.CharField(max_length=100, blank=True)
    read_only = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name


class KeptAnswer(models.Model):
    """What a request with an `Idempotency-Key` was answered, for its retries."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    request = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    answer = ExactJSONField[Json]()
    at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "key"), name="one_answer_for_a_key"),)

    def __str__(self) -> str:
        return self.key


class SetupLink(models.Model):
    """The hash of the one-time link that sets up an empty register."""

    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest[:8]


class BackupNote(models.Model):
    """That a backup was written. It is no entry of the trail, so a register and its backup end on the same hash."""

    at = models.DateTimeField(default=timezone.now)
    place = models.TextField()
    size = models.BigIntegerField()

    def __str__(self) -> str:
        return self.place


class WrittenOnce(models.Model):
    """A row that is never changed or deleted. The database's triggers hold that too."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A {type(self).__name__} is written once")
        super().save(*args, **kwargs)

    def delete(self, using: str | None = None, keep_parents: bool = False) -> NoReturn:
        raise TypeError(f"A {type(self).__name__} is never deleted")


class Logo(WrittenOnce):
    """An approval names the one that stood then, so a new logo never replaces an old one."""

    png = models.BinaryField()

    def __str__(self) -> str:
        return f"logo {self.pk}"


class AuditEntry(WrittenOnce):
    at = models.DateTimeField(default=timezone.now, db_index=True)
    # Empty where a job or a command acted.
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=50)
    subject_type = models.CharField(max_length=50)
    subject_id = models.CharField(max_length=40)
    subject_name = models.TextField()
    # {path: [before, after]}
    changes = ExactJSONField[dict[str, list[Json]]]()
    reason = models.TextField(blank=True)
    # The hash of the entry before it, and that of all its own content and seals. Unique, so the chain cannot fork.
    previous = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ("-id",)
        indexes = (models.Index(fields=("subject_type", "subject_id")),)

    def __str__(self) -> str:
        return f"{self.action} {self.subject_name}"


class Seal(WrittenOnce):
    """The digest of a row's `SEALED` fields, as an entry left them."""

    entry = models.ForeignKey(AuditEntry, models.PROTECT, related_name="seals")
    subject_type = models.CharField(max_length=50)
    subject_id = models.BigIntegerField()
    digest = models.CharField(max_length=64)

    class Meta:
        indexes = (models.Index(fields=("subject_type", "subject_id", "id")),)

    def __str__(self) -> str:
        return f"{self.subject_type} {self.subject_id}"
