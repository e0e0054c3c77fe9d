from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from budgets.register import jobs
        from budgets.register.models import Job
        from reports import services
        from reports.pack import services as packs

        jobs.HANDLERS[Job.Kind.REPORT] = services.issue
        jobs.HANDLERS[Job.Kind.PACK] = packs.make
