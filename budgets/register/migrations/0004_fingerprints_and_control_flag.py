from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from budgets.register.models.fingerprints import fingerprints_of


def fill(apps: Any, _editor: Any) -> None:
    fingerprints, revisions = (apps.get_model("register", name) for name in ("Fingerprint", "Revision"))
    known: set[str] = set()
    for revision in revisions.objects.order_by("pk").only("document").prefetch_related("authors").iterator(100):
        new = fingerprints_of(revision.document) - known
        known |= new
        fingerprints.objects.bulk_create(
            fingerprints(digest=digest, author=author) for digest in new for author in revision.authors.all()
        )


class Migration(migrations.Migration):

    dependencies = [
        ('register', '0003_names'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name='flag',
            name='cause',
            field=models.CharField(choices=[('certificate_expiring', 'The certificate “{name}” expires on {date}.'), ('certificate_expired', 'The certificate “{name}” expired on {date}.'), ('certificate_replaced', 'The certificate “{name}” was replaced by No. {number}.'), ('evidence_corrected', '“{name}” was corrected after this budget was submitted.'), ('evidence_retired', '“{name}” was retired.'), ('budget_revised', 'The budget “{name}”, which this one uses, has a new revision.'), ('budget_withdrawn', 'The budget “{name}”, which this one uses, was withdrawn.'), ('qc_scatter', 'The last {count} results of “{name}” have s = {s}, where this budget claims {u}.'), ('qc_out_of_control', '“{name}” was out of control on {date}, and no corrective action is recorded.'), ('round_not_borne_out', "The round “{name}” has En = {en} with this budget's U."), ('review_due', 'Its review was due on {date}.'), ('engine_changed', 'Version {version} of the engine gives another result for its document.'), ('cmc_changed', "The procedure's CMC has changed.")], max_length=30),
        ),
        migrations.CreateModel(
            name='Fingerprint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(max_length=64)),
                ('author', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('digest', 'author'), name='an_author_once_for_a_digest')],
            },
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
