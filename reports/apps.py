from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from budgets.register.jobs import lifecycle
        from budgets.register.models import Job
        from reports import services
        from reports.pack import services as packs

        lifecycle.HANDLERS[Job.Kind.REPORT] = services.issue
        lifecycle.HANDLERS[Job.Kind.PACK] = packs.make
