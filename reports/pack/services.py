"""Asking for an audit pack, and the job that makes it."""

import datetime
import hashlib
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import IO

from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import Laboratory, User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.register.accreditation import claims_of
from budgets.register.jobs import lifecycle
from budgets.register.models import Job
from reports.models import Pack, PackPart
from reports.pack.contents import Contents, File

KEPT = datetime.timedelta(days=14)
_PART_BYTES = 4 * 2**20


@audit.change()
def request_pack(procedures: Iterable[Procedure], *, actor: User) -> Pack:
    actor.require(Ability.READ)
    if not (chosen := list(procedures)):
        raise ValidationError({"procedures": _("At least one item is needed.")})
    Pack.objects.filter(requested_at__lt=timezone.now() - KEPT).delete()
    pack = Pack.objects.create(
        job=lifecycle.start(Job.Kind.PACK), by=actor, language=translation.get_language() or "ru"
    )
    pack.procedures.set(chosen)
    audit.record(actor, audit.Action.CREATED, pack, after={"procedures": [procedure.code for procedure in chosen]})
    return pack


def make(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    pack = Pack.objects.get(job=job)
    digest = hashlib.sha256()
    with translation.override(pack.language), tempfile.TemporaryFile() as file:
        _write(pack, file, progress)
        size = file.tell()
        file.seek(0)
        # Part by part, and outside the last transaction, which all other changes would have to wait for.
        while content := file.read(_PART_BYTES):
            digest.update(content)
            PackPart.objects.create(pack=pack, attempt=job.attempt, content=content)

    def store() -> None:
        pack.parts.exclude(attempt=job.attempt).delete()
        pack.size, pack.sha256 = size, digest.hexdigest()
        pack.save()
        audit.record(None, audit.Action.PACKED, pack, after={"sha256": pack.sha256})

    return store


def _write(pack: Pack, target: IO[bytes], progress: Callable[[float], None]) -> None:
    procedures = list(pack.procedures.all())
    contents = Contents()
    sums = []
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(files: Iterable[File], share: float) -> list[tuple[str, str]]:
            """Writes the files, and gives the lines that the index has for them."""
            listed = []
            for path, about, content in files:
                archive.writestr(path, content)
                sums.append(f"{hashlib.sha256(content).hexdigest()}  {path}\n")
                listed.append((path, about))
                progress(share)
            return listed

        sections = [
            (procedure, claims, add(contents.of_procedure(procedure), 0.9 * place / len(procedures)))
            for place, (procedure, claims) in enumerate(claims_of(procedures, None))
        ]
        context = {"pack": pack, "laboratory": Laboratory.current(), "sections": sections}
        context |= {"trail": add(contents.trail(), 0.9), "last_hash": audit.last_hash()}
        add([File("index.html", "", render_to_string("reports/pack_index.html", context).encode())], 0.95)
        archive.writestr("SHA256SUMS", "".join(sums))


def parts_of(pack: Pack) -> Iterator[bytes]:
    for pk in list(pack.parts.filter(attempt=pack.job.attempt).order_by("pk").values_list("pk", flat=True)):
        yield bytes(PackPart.objects.get(pk=pk).content)
