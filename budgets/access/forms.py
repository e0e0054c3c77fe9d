from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from budgets.access.logo import LOGO_BYTES, as_png
from budgets.access.models import REPORT_LANGUAGES, SERVICE_ROLES, Laboratory, User
from budgets.access.services import USER_FIELDS
from budgets.access.signing_in import check_password
from budgets.web.forms import DayField, password_field
from budgets.web.refusals import ForbiddenError

_CLOSING_SENTENCES = ("closing_sentence", "closing_sentence_kk", "closing_sentence_en")


class LaboratoryForm(forms.ModelForm[Laboratory]):
    languages = forms.MultipleChoiceField(
        label=_("Languages of reports"), choices=settings.LANGUAGES, widget=forms.CheckboxSelectMultiple
    )
    new_logo = forms.FileField(
        label=_("Logo"), required=False, widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"}), help_text="PNG, JPEG"
    )
    no_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)
    field_order = ("name", "accreditation_number", "address", "new_logo", "no_logo", "languages")

    class Meta:
        model = Laboratory
        fields = ("name", "accreditation_number", "address", "uncertainty_procedure", *_CLOSING_SENTENCES)
        widgets = {name: forms.Textarea({"rows": 2}) for name in _CLOSING_SENTENCES}  # noqa: RUF012

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["languages"] = self.instance.report_languages.split()
        if not self.instance.logo_id:
            del self.fields["no_logo"]

    def clean_new_logo(self) -> bytes | None:
        file = self.cleaned_data["new_logo"]
        return as_png(file.read(LOGO_BYTES + 1)) if file else None

    def changes(self) -> dict[str, str | bytes | None]:
        data = self.cleaned_data
        changes = {name: data[name] for name in self.Meta.fields}
        changes["report_languages"] = " ".join(code for code in REPORT_LANGUAGES if code in data["languages"])
        if data["new_logo"] or data.get("no_logo"):
            changes["logo"] = data["new_logo"]
        return changes


class UserForm(forms.ModelForm[User]):
    valid_until = User._meta.get_field("valid_until").formfield(form_class=DayField)

    class Meta:
        model = User
        fields = USER_FIELDS


class NewPasswordForm(forms.Form):
    password = password_field(_("Password"))
    password_again = password_field(_("Password again"))

    def clean(self) -> dict[str, Any]:
        super().clean()
        if password := self.cleaned_data.get("password"):
            if password != self.cleaned_data.get("password_again", password):
                self.add_error("password_again", _("The two passwords differ."))
            try:
                password_validation.validate_password(password, User(username=self.cleaned_data.get("username", "")))
            except ValidationError as error:
                self.add_error("password", error)
        return self.cleaned_data


class OwnPasswordForm(NewPasswordForm):
    current_password = password_field(_("Current password"), "current-password")
    field_order = ("current_password",)

    def __init__(self, user: User, data: QueryDict | None) -> None:
        super().__init__(data)
        self.user = user

    def clean_current_password(self) -> str:
        try:
            check_password(self.user, self.cleaned_data["current_password"])
        except ForbiddenError as error:
            raise ValidationError(str(error)) from None
        return ""


class NewUserForm(NewPasswordForm):
    username = User._meta.get_field("username").formfield(validators=User._meta.get_field("username").validators)
    full_name = User._meta.get_field("full_name").formfield()
    role = User._meta.get_field("role").formfield()
    email = User._meta.get_field("email").formfield()
    valid_until = User._meta.get_field("valid_until").formfield(form_class=DayField)
    field_order: tuple[str, ...] = ("username", "full_name", "role", "email", "valid_until")

    def user(self) -> User:
        return User(**{name: self.cleaned_data[name] for name in USER_FIELDS if name in self.cleaned_data})


class SetupForm(NewUserForm):
    name = Laboratory._meta.get_field("name").formfield()
    accreditation_number = Laboratory._meta.get_field("accreditation_number").formfield()
    role = email = valid_until = None
    field_order = ("name", "accreditation_number", "username", "full_name")


class ServiceAccountForm(forms.ModelForm[User]):
    role = forms.ChoiceField(
        label=_("Role"),
        choices=[(role.value, role.label) for role in SERVICE_ROLES],
        help_text=_("An analyst's may also enter QC results and drafts. Either may ask for statements."),
    )

    class Meta:
        model = User
        fields = ("username", "full_name", "role")
        labels = {"full_name": _("Name")}  # noqa: RUF012


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100, required=False)
    valid_until = DayField(label=_("Valid until"), required=False)
    read_only = forms.BooleanField(label=_("Read only"), required=False)
