"""The REST routes of the laboratory, its users and tokens, and the trail."""

from typing import Any

from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access import services, tokens
from budgets.access.api_policy import actor_of
from budgets.access.logo import as_png
from budgets.access.models import REPORT_LANGUAGES, AuditEntry, Laboratory, User
from budgets.access.roles import Ability
from budgets.access.signing_in import check_password
from budgets.web.api.bodies import StrictSerializer, body_of
from budgets.web.api.filters import Id, Moment, filter_set
from budgets.web.api.operations import Answer, Page, Upload, operation
from budgets.web.api.views import ApiView, FileView


class Languages(serializers.ListField):
    child = serializers.ChoiceField(REPORT_LANGUAGES)

    def to_representation(self, data: Any) -> list[str]:
        return data.split()

    def run_validation(self, data: Any = serializers.empty) -> str:
        chosen = super().run_validation(data)
        return " ".join(language for language in REPORT_LANGUAGES if language in chosen)


class LaboratorySerializer(StrictSerializer, serializers.ModelSerializer[Laboratory]):
    report_languages = Languages(allow_empty=False)
    has_logo = serializers.SerializerMethodField()

    class Meta:
        model = Laboratory
        exclude = ("id", "logo", "is_demo")

    def get_has_logo(self, laboratory: Laboratory) -> bool:
        return bool(laboratory.logo_id)


class LaboratoryDetail(ApiView):
    ability = Ability.ADMINISTER

    def state(self) -> str:
        return repr(list(Laboratory.objects.values_list()))

    @operation("The laboratory")
    def get(self, request: Request) -> Answer[LaboratorySerializer]:
        return Answer(LaboratorySerializer(Laboratory.current()))

    @operation("Change it", body=LaboratorySerializer, example={"report_languages": ["ru", "kk"]})
    def patch(self, request: Request) -> Answer[LaboratorySerializer]:
        services.change_laboratory(body_of(request, LaboratorySerializer, partial=True), actor=actor_of(request))
        return Answer(LaboratorySerializer(Laboratory.current()))


class Logo(FileView):
    ability = Ability.ADMINISTER

    @operation("Set its logo", body=Upload)
    def post(self, request: Request) -> Answer[LaboratorySerializer]:
        return self._change(as_png(self.file()[1]))

    @operation("Remove its logo")
    def delete(self, request: Request) -> Answer[LaboratorySerializer]:
        return self._change(None)

    def _change(self, png: bytes | None) -> Answer[LaboratorySerializer]:
        return Answer(LaboratorySerializer(services.change_laboratory({"logo": png}, actor=actor_of(self.request))))


def _strong(password: str, user: User) -> str:
    try:
        password_validation.validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from None
    return password


class UserSerializer(StrictSerializer, serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ("id", *services.USER_FIELDS, "is_service")


class NewUserBody(UserSerializer):
    is_service = serializers.BooleanField(default=False)
    password = serializers.CharField(required=False, trim_whitespace=False, max_length=1000)

    class Meta(UserSerializer.Meta):
        fields = (*services.USER_FIELDS, "is_service", "password")


class PasswordBody(StrictSerializer):
    password = serializers.CharField(trim_whitespace=False, max_length=1000)
    current_password = serializers.CharField(
        default="", allow_blank=True, trim_whitespace=False, help_text="For one's own."
    )


class TokenBody(StrictSerializer):
    name = serializers.CharField(max_length=100, default="", allow_blank=True)
    valid_until = serializers.DateField(default=None, allow_null=True)
    read_only = serializers.BooleanField(default=False)  # type: ignore[assignment]


class Users(ApiView):
    ability = Ability.ADMINISTER
    queryset = User.objects.order_by("pk")
    filterset_class = filter_set(User, ["username"], role=filters.CharFilter(), username=filters.CharFilter())

    @operation("Users")
    def get(self, request: Request) -> Page[UserSerializer]:
        actor_of(request).require(Ability.ADMINISTER)
        return self.serialized(UserSerializer)

    @operation(
        "Add a user or a service account",
        body=NewUserBody,
        example={"username": "lims", "full_name": "LIMS", "role": "auditor", "is_service": True},
        statuses=(201,),
    )
    def post(self, request: Request) -> Answer[UserSerializer]:
        fields = body_of(request, NewUserBody)
        password = fields.pop("password", None)
        user = User(**fields)
        if user.is_service == bool(password):
            raise ValidationError({"password": _("A person needs a password, and a service account has none.")})
        services.add_user(user, password and _strong(password, user), actor=actor_of(request))
        return Answer(UserSerializer(user), 201)


class Me(ApiView):
    @operation("Whose token this is")
    def get(self, request: Request) -> Answer[UserSerializer]:
        return Answer(UserSerializer(actor_of(request)))


class _UserView(ApiView):
    """For that user, or an administrator."""

    ability = Ability.READ

    @property
    def user(self) -> User:
        actor = actor_of(self.request)
        if self.kwargs["pk"] != actor.pk:
            actor.require(Ability.ADMINISTER)
        return get_object_or_404(User, pk=self.kwargs["pk"])


class UserDetail(_UserView):
    ability = Ability.ADMINISTER

    def state(self) -> str:
        return repr(UserSerializer(self.user).data)

    @operation("A user")
    def get(self, request: Request, pk: int) -> Answer[UserSerializer]:
        return Answer(UserSerializer(self.user))

    @operation("Change a user", body=UserSerializer)
    def patch(self, request: Request, pk: int) -> Answer[UserSerializer]:
        changes = body_of(request, UserSerializer, instance=self.user, partial=True)
        return Answer(UserSerializer(services.change_user(pk, changes, actor=actor_of(request))))


class Password(_UserView):
    @operation("Set a password", body=PasswordBody)
    def post(self, request: Request, pk: int) -> Answer[UserSerializer]:
        user = self.user
        body = body_of(request, PasswordBody)
        if user == actor_of(request):
            check_password(user, body["current_password"])
        services.set_password(user, _strong(body["password"], user), actor=actor_of(request))
        return Answer(UserSerializer(user))


class Tokens(_UserView):
    """Only an administrator issues one here: else a token that expires could make itself one that does not."""

    ability = Ability.ADMINISTER
    secret_fields = ("token",)

    @operation("A user's tokens")
    def get(self, request: Request, pk: int) -> Answer[list[tokens.TokenData]]:
        return Answer(tokens.tokens_of(self.user))

    @operation("Issue a token", body=TokenBody, example={"name": "LIMS", "read_only": True}, statuses=(201,))
    def post(self, request: Request, pk: int) -> Answer[tokens.TokenData]:
        token = tokens.issue_token(self.user, **body_of(request, TokenBody), actor=actor_of(request))
        issued = next(listed for listed in tokens.tokens_of(self.user) if token.startswith(listed["key"]))
        issued["token"] = token
        return Answer(issued, 201)


class RevokedData(TypedDict):
    """Whether there was such a token."""

    revoked: bool


class RevokeToken(_UserView):
    @operation("Revoke a token")
    def post(self, request: Request, pk: int, key: str) -> Answer[RevokedData]:
        return Answer({"revoked": tokens.revoke_token(self.user, key, actor=actor_of(request))})


class EntrySerializer(serializers.ModelSerializer[AuditEntry]):
    by = serializers.CharField(source="actor", allow_null=True)
    changes = serializers.JSONField()

    class Meta:
        model = AuditEntry
        fields = "__all__"


class Trail(ApiView):
    queryset = AuditEntry.objects.select_related("actor")
    filterset_class = filter_set(
        AuditEntry,
        (),
        actor=Id("actor"),
        since=Moment("at", "gte"),
        until=Moment("at", "lte"),
        **{name: filters.CharFilter() for name in ("action", "subject_type", "subject_id")},
    )

    @operation("The audit trail")
    def get(self, request: Request) -> Page[EntrySerializer]:
        return self.serialized(EntrySerializer)
