from django.apps import AppConfig


class RegisterConfig(AppConfig):
    name = "budgets.register"

    def ready(self) -> None:
        from budgets.register import jobs, simulation
        from budgets.register.models import Job

        jobs.HANDLERS[Job.Kind.MONTE_CARLO] = simulation.simulate
