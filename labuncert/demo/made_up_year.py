"""A year of quality control and proficiency rounds. All of it is made up, and each record says so."""

import datetime

import numpy as np
from django.utils import timezone

from budgets.access.models import User
from budgets.catalog.models import Certificate, Item, Procedure
from budgets.catalog.records import services as records
from budgets.evidence.models import Round, Series
from budgets.evidence.services import qc
from budgets.tables.rows import Row

_MARK = "вымышленные данные"
_ISSUER = "Вымышленная калибровочная лаборатория"
_PROVIDER = "Вымышленный провайдер"
_CENTRE, _SIGMA = 3000, 105


def add_made_up_year(procedure: Procedure, actor: User) -> None:
    today = timezone.localdate()
    random = np.random.default_rng(4)
    days = [today - datetime.timedelta(days=ago) for ago in range(364, 0, -3)]
    instrument = records.create(Item, {"name": f"Спектрофотометр ({_MARK})", "identifier": "DEMO-01"}, actor=actor)
    entries = [{"low": 0, "high": 1, "expanded": 0.004, "k": 2}, {"low": 1, "high": 2, "expanded": 0.008, "k": 2}]
    dates = {"issued_on": days[20], "valid_until": days[20] + datetime.timedelta(days=730)}
    certificate = {
        "item": instrument,
        "number": "DEMO-0001",
        "issuer": _ISSUER,
        "entries": entries,
    }
    records.create(Certificate, certificate | dates, actor=actor)
    shared = {"procedure": procedure, "unit": "мг/кг", "instrument": instrument}

    control = records.create(
        Series, {**shared, "material": f"Контрольный образец ({_MARK})", "level": f"{_CENTRE} мг/кг"}, actor=actor
    )
    values = random.normal(_CENTRE, _SIGMA, len(days)).round()
    values[90] = _CENTRE + 4 * _SIGMA
    rows: list[Row] = [
        {"date": str(day), "value": float(x), "lot": "A" if day < days[60] else "B"}
        for day, x in zip(days, values, strict=True)
    ]
    qc.import_results(control, rows[:60], actor=actor)
    qc.set_limits(control, until=days[29], starts_on=days[30], actor=actor)
    qc.set_limits(control, starts_on=days[60], reason="Плановый пересмотр по 60 результатам.", actor=actor)
    qc.import_results(control, rows[60:], actor=actor)
    qc.note_signal(
        control.results.get(date=days[90]),
        "Истек срок годности реактива.",
        "Реактив заменен, серия повторена.",
        actor=actor,
    )

    routine = records.create(
        Series, {**shared, "material": f"Рабочие пробы ({_MARK})", "chart": Series.Chart.RELATIVE_RANGES}, actor=actor
    )
    pairs = (random.uniform(1000, 7000, (len(days), 1)) * random.normal(1, 0.025, (len(days), 2))).round().tolist()
    qc.import_results(
        routine,
        [{"date": str(day), "first": a, "second": b} for day, (a, b) in zip(days, pairs, strict=True)],
        actor=actor,
    )
    qc.set_limits(routine, until=days[39], starts_on=days[40], actor=actor)

    for number, day in enumerate(days[10::20], 1):
        assigned = float(random.uniform(1500, 6000) // 10 * 10)
        figures = {"result": round(assigned * random.normal(1.01, 0.035)), "assigned": assigned}
        sizes = {
            key: round(share * assigned) for key, share in (("u_assigned", 0.015), ("sigma_pt", 0.08), ("u_lab", 0.05))
        }
        texts = {"provider": _PROVIDER, "name": f"№ {number}", "unit": "мг/кг", "notes": _MARK}
        records.create(Round, {"procedure": procedure, "date": day, **texts, **figures, **sizes}, actor=actor)


def add_expiring_certificate(actor: User) -> Certificate:
    until = timezone.localdate() + datetime.timedelta(days=20)
    item = records.create(Item, {"name": f"Дозатор ({_MARK})", "identifier": "DEMO-02"}, actor=actor)
    texts = {"number": "DEMO-0002", "issuer": _ISSUER, "unit": "см³", "entries": [{"expanded": 0.012, "k": 2}]}
    dates = {"issued_on": until - datetime.timedelta(days=365), "valid_until": until}
    return records.create(Certificate, {"item": item, **texts, **dates}, actor=actor)


def add_missed_round(procedure: Procedure, actor: User) -> None:
    figures = {"result": 3900, "assigned": 3100, "u_assigned": 45, "sigma_pt": 250, "u_lab": 155}
    texts = {"provider": _PROVIDER, "name": "№ 7", "unit": "мг/кг", "notes": _MARK}
    records.create(Round, {"procedure": procedure, "date": timezone.localdate(), **texts, **figures}, actor=actor)
