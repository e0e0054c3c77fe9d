from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from budgets.access import services, tokens
from budgets.access.audit import Action, action_name, last_hash
from budgets.access.forms import (
    LaboratoryForm,
    NewPasswordForm,
    NewUserForm,
    OwnPasswordForm,
    ServiceAccountForm,
    SetupForm,
    TokenForm,
    UserForm,
)
from budgets.access.models import AuditEntry, Laboratory, User
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability, Role
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import Listing


def _entry_lines(entry: AuditEntry) -> list[list[str]]:
    when = entry.at.isoformat(" ", "seconds")
    return [[when, str(entry.actor or ""), entry.subject_name, action_name(entry.action), entry.reason]]


USERS = Listing[User](
    "users",
    ("username", "full_name", "email"),
    {"name": (gettext_lazy("Full name"), "full_name"), "role": (gettext_lazy("Role"), "role")},
    (gettext_lazy("Full name"), gettext_lazy("User name"), gettext_lazy("Role"), gettext_lazy("May sign in")),
    lambda user: [[user.full_name, user.username, user.get_role_display(), user.has_access]],
    {role.value: (role.label, Q(role=role)) for role in Role},
)
TRAIL = Listing[AuditEntry](
    "trail",
    ("subject_name", "actor__full_name", "reason"),
    {"new": (gettext_lazy("Newest first"), "-pk"), "old": (gettext_lazy("When"), "pk")},
    (gettext_lazy("When"), gettext_lazy("Who"), gettext_lazy("Record"), gettext_lazy("Event"), gettext_lazy("Reason")),
    _entry_lines,
    {action.name.lower(): (action.value, Q(action=action.name.lower())) for action in Action},
)


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not services.is_setup_token(token):
        raise Http404
    form = SetupForm(request.POST or None)

    def set_up(data: dict[str, Any]) -> User:
        laboratory = {name: data[name] for name in ("name", "accreditation_number")}
        return services.set_up(token, laboratory, form.user(), data["password"])

    if administrator := carry_out(form, set_up):
        login(request, administrator)
        messages.success(request, _("The laboratory is set up. Now add an analyst and a quality manager."))
        return redirect("users")
    return form_page(request, _("Set up the laboratory and its administrator"), form)


@needs(Ability.ADMINISTER)
def laboratory(request: SignedInRequest) -> HttpResponse:
    form = LaboratoryForm(request.POST or None, request.FILES or None, instance=Laboratory.current())
    if carry_out(form, lambda _data: services.change_laboratory(form.changes(), actor=request.user)):
        messages.success(request, _("Saved."))
        return redirect("laboratory")
    return form_page(request, _("Laboratory"), form)


@needs(Ability.ADMINISTER)
def users(request: SignedInRequest) -> HttpResponse:
    return USERS.answer(request, User.objects.all(), "access/users.html")


@needs(Ability.ADMINISTER)
def new_user(request: SignedInRequest) -> HttpResponse:
    form = NewUserForm(request.POST or None)
    if carry_out(form, lambda data: services.add_user(form.user(), data["password"], actor=request.user)):
        return redirect("users")
    return form_page(request, _("New user"), form)


@needs(Ability.ADMINISTER)
def new_service_account(request: SignedInRequest) -> HttpResponse:
    form = ServiceAccountForm(request.POST or None)
    if user := carry_out(form, lambda data: services.add_user(User(**data, is_service=True), None, actor=request.user)):
        return redirect("account", user.pk)
    return form_page(
        request,
        _("New service account"),
        form,
        lead=_("For a program such as a LIMS. It has tokens, and cannot sign in."),
    )


@needs(Ability.ADMINISTER)
def edit_user(request: SignedInRequest, pk: int) -> HttpResponse:
    form = UserForm(request.POST or None, instance=get_object_or_404(User, pk=pk))
    title = str(form.instance)
    if carry_out(form, lambda data: services.change_user(pk, data, actor=request.user)):
        messages.success(request, _("Saved."))
        return redirect("home" if pk == request.user.pk else "users")
    return form_page(request, title, form)


def password(request: SignedInRequest, pk: int) -> HttpResponse:
    user = _self_or_managed(request, pk)
    data = request.POST or None
    form = OwnPasswordForm(user, data) if user == request.user else NewPasswordForm(data)
    if carry_out(form, lambda data: services.set_password(user, data["password"], actor=request.user)):
        if user == request.user:
            update_session_auth_hash(request, user)
        messages.success(request, _("The password is changed."))
        return redirect("account", pk)
    return form_page(request, _("New password for %(user)s") % {"user": user}, form)


@never_cache
def account(request: SignedInRequest, pk: int) -> HttpResponse:
    user = _self_or_managed(request, pk)
    form = TokenForm(request.POST if "issue" in request.POST else None)
    if key := request.POST.get("revoke"):
        tokens.revoke_token(user, key, actor=request.user)
        return redirect("account", pk)
    if token := carry_out(form, lambda data: tokens.issue_token(user, **data, actor=request.user)):
        form = TokenForm()
    context = {"account": user, "tokens": tokens.tokens_of(user), "new_token": token, "form": form}
    return render(request, "access/account.html", context)


def _self_or_managed(request: SignedInRequest, pk: int) -> User:
    if pk != request.user.pk:
        request.user.require(Ability.ADMINISTER)
    return get_object_or_404(User, pk=pk)


def audit_trail(request: SignedInRequest) -> HttpResponse:
    return TRAIL.answer(request, AuditEntry.objects.select_related("actor"), "access/audit.html", last_hash=last_hash())


@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    """The choice is kept in a cookie, and with the user, whom it then follows to any browser."""
    code = request.POST.get("language")
    if request.user.is_authenticated and code in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=code)
    return set_language(request)
