from django.apps import AppConfig


class RegisterConfig(AppConfig):
    name = "budgets.register"

    def ready(self) -> None:
        from budgets.catalog.records.services import changed
        from budgets.catalog.services import capability_proposed
        from budgets.register.jobs import calculations, lifecycle, recalculation, simulation
        from budgets.register.models import Job
        from budgets.register.review import services
        from budgets.register.services import capability

        lifecycle.HANDLERS[Job.Kind.MONTE_CARLO] = simulation.simulate
        lifecycle.HANDLERS[Job.Kind.CALCULATION] = calculations.calculate
        lifecycle.HANDLERS[Job.Kind.RECALCULATION] = recalculation.calculate
        changed.connect(services.on_change)
        capability_proposed.connect(capability.check_unit)
