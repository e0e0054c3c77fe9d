from django.db import models
from django.utils.translation import gettext_lazy as _

PROCEDURE_FIELDS = ("code", "name", "standard", "object", "range", "area", "empirical", "includes_sampling")


class Procedure(models.Model):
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

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.code
