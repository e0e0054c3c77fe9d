from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.db.models.signals import post_migrate, pre_migrate


class AccessConfig(AppConfig):
    name = "budgets.access"

    def ready(self) -> None:
        from budgets.access import services, signing_in, triggers
        from budgets.access.models import administrator_requested

        administrator_requested.connect(services.add_administrator)
        user_logged_in.connect(signing_in.record_sign_in)
        user_logged_out.connect(signing_in.record_sign_out)
        pre_migrate.connect(triggers.drop_before_migrations, self)
        post_migrate.connect(triggers.install, self)
