"""The REST routes of audit packs."""

from rest_framework import serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.register.api.answers import JobData, describe_job
from budgets.web.api.bodies import IdField, StrictSerializer, body_of
from budgets.web.api.operations import Answer, operation
from budgets.web.api.views import ApiView
from reports.models import Pack
from reports.pack import services
from reports.pack.views import find_pack


class PackBody(StrictSerializer):
    procedures = serializers.ListField(child=IdField(queryset=Procedure.objects.all()), allow_empty=False)


class PackData(TypedDict):
    """An audit pack. It has a size and a hash once its job is done."""

    id: int
    procedures: list[int]
    size: int | None
    sha256: str | None
    job: JobData


def _describe(pack: Pack) -> PackData:
    return {
        "id": pack.pk,
        "procedures": list(pack.procedures.values_list("pk", flat=True)),
        "size": pack.size,
        "sha256": pack.sha256 or None,
        "job": describe_job(pack.job),
    }


class Packs(ApiView):
    ability = Ability.READ

    @operation("Ask for an audit pack", body=PackBody, example={"procedures": [1]}, statuses=(202,))
    def post(self, request: Request) -> Answer[PackData]:
        return Answer(_describe(services.request_pack(**body_of(request, PackBody), actor=actor_of(request))), 202)


class PackDetail(ApiView):
    @operation("Its progress")
    def get(self, request: Request, pk: int) -> Answer[PackData]:
        return Answer(_describe(find_pack(pk)))
