"""The REST routes of the laboratory, its users and tokens, and the trail."""

from typing import Any

from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access import services, tokens
from budgets.access.api_policy import actor_of
from budgets.access.logo import as_png
from budgets.access.models import REPORT_LANGUAGES, AuditEntry, Laboratory, User
from budgets.access.roles import Ability
from budgets.access.signing_in import check_password
from budgets.web.api.bodies import StrictSerializer, body_of
from budgets.web.api.filters import Id, Moment, filter_set
from budgets.web.api.views import ApiView, FileView


class Languages(serializers.ListField):
    child = serializers.ChoiceField(REPORT_LANGUAGES)

    def to_representation(self, data: Any) -> Any:
        return data.split()

    def run_validation(self, data: Any = serializers.empty) -> Any:
        chosen = super().run_validation(data)
        return " ".join(own for own in REPORT_LANGUAGES if own in chosen)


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

    def state(self) -> Any:
        return list(Laboratory.objects.values_list())

    def get(self, request: Request) -> Response:
        return Response(LaboratorySerializer(Laboratory.current()).data)

    def patch(self, request: Request) -> Response:
        services.change_laboratory(body_of(request, LaboratorySerializer, partial=True), actor=actor_of(request))
        return Response(LaboratorySerializer(Laboratory.current()).data)


class Logo(FileView):
    ability = Ability.ADMINISTER

    def post(self, request: Request) -> Response:
        return self._change(as_png(self.file()[1]))

    def delete(self, request: Request) -> Response:
        return self._change(None)

    def _change(self, png: bytes | None) -> Response:
        return Response(
            LaboratorySerializer(services.change_laboratory({"logo": png}, actor=actor_of(self.request))).data
        )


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
    current_password = serializers.CharField(default="", trim_whitespace=False, help_text="For one's own.")


class TokenBody(StrictSerializer):
    name = serializers.CharField(max_length=100, default="", allow_blank=True)
    valid_until = serializers.DateField(default=None, allow_null=True)
    read_only = serializers.BooleanField(default=False)  # type: ignore[assignment]


class Users(ApiView):
    ability = Ability.ADMINISTER
    queryset = User.objects.order_by("pk")
    filterset_class = filter_set(User, ["username"], role=filters.CharFilter(), username=filters.CharFilter())

    def get(self, request: Request) -> Response:
        actor_of(request).require(Ability.ADMINISTER)
        return self.listed(lambda user: UserSerializer(user).data)

    def post(self, request: Request) -> Response:
        password = (fields := body_of(request, NewUserBody)).pop("password", None)
        if (user := User(**fields)).is_service == bool(password):
            raise ValidationError({"password": _("A person needs a password, and a service account has none.")})
        services.add_user(user, password and _strong(password, user), actor=actor_of(request))
        return Response(UserSerializer(user).data, 201)


class Me(ApiView):
    def get(self, request: Request) -> Response:
        return Response(UserSerializer(actor_of(request)).data)


class _OfUser(ApiView):
    """For that user, or an administrator."""

    ability = Ability.READ

    @property
    def user(self) -> User:
        if self.kwargs["pk"] != (actor := actor_of(self.request)).pk:
            actor.require(Ability.ADMINISTER)
        return get_object_or_404(User, pk=self.kwargs["pk"])


class UserDetail(_OfUser):
    ability = Ability.ADMINISTER

    def state(self) -> Any:
        return UserSerializer(self.user).data

    def get(self, request: Request, pk: int) -> Response:
        return Response(UserSerializer(self.user).data)

    def patch(self, request: Request, pk: int) -> Response:
        changes = body_of(request, UserSerializer, instance=self.user, partial=True)
        return Response(UserSerializer(services.change_user(pk, changes, actor=actor_of(request))).data)


class Password(_OfUser):
    def post(self, request: Request, pk: int) -> Response:
        user, body = self.user, body_of(request, PasswordBody)
        if user == actor_of(request):
            check_password(user, body["current_password"])
        services.set_password(user, _strong(body["password"], user), actor=actor_of(request))
        return Response(UserSerializer(user).data)


class Tokens(_OfUser):
    """Only an administrator issues one here: else a token that expires could make itself one that does not."""

    ability, secret_fields = Ability.ADMINISTER, ("token",)

    def get(self, request: Request, pk: int) -> Response:
        return Response(tokens.listed(self.user))

    def post(self, request: Request, pk: int) -> Response:
        token = tokens.issue_token(self.user, **body_of(request, TokenBody), actor=actor_of(request))
        return Response(
            {**next(own for own in tokens.listed(self.user) if token.startswith(own["key"])), "token": token}, 201
        )


class RevokeToken(_OfUser):
    def post(self, request: Request, pk: int, key: str) -> Response:
        return Response({"revoked": tokens.revoke_token(self.user, key, actor=actor_of(request))})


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

    def get(self, request: Request) -> Response:
        return self.listed(EntrySerializer().to_representation)
