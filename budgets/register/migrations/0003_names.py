from typing import Any

import django.db.models.deletion
from django.db import migrations, models

from budgets.register.models.names import names_of


def fill(apps: Any, _editor: Any) -> None:
    names, revisions = (apps.get_model("register", own) for own in ("Names", "Revision"))
    searched = revisions.objects.exclude(status__in=("returned", "recalled", "superseded"))
    for pk, document in searched.values_list("pk", "document").iterator(100):
        names.objects.create(revision_id=pk, text=names_of(document))


class Migration(migrations.Migration):

    dependencies = [
        ('register', '0002_workers'),
    ]

    operations = [
        migrations.CreateModel(
            name='Names',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField()),
                ('revision', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='names', to='register.revision')),
            ],
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
