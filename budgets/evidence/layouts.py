"""The columns of a table of QC results or of proficiency rounds."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from budgets.display.studies.kinds import proficiency
from budgets.tables.layouts import ANY_ENDING, DATE, FIRST, LEFT_OUT, REQUIRED_DATE, SECOND, VALUE, Layout, text_column

_OPERATOR = text_column(
    "operator", _("Operator"), rf"(operator|analyst|оператор|исполнител|аналитик|лаборант|орындаушы){ANY_ENDING}"
)
_LOT = text_column("lot", _("Lot"), rf"((no|номер) )?(lot|batch|парти|лот|серия){ANY_ENDING}")

QC_RESULTS = Layout((REQUIRED_DATE, _LOT, _OPERATOR, LEFT_OUT, VALUE))
QC_PAIRS = Layout((REQUIRED_DATE, _LOT, _OPERATOR, LEFT_OUT, FIRST, SECOND))
# As a study's rounds, but each needs its date.
DATED_ROUNDS = replace(
    proficiency.LAYOUT,
    columns=tuple(REQUIRED_DATE if column is DATE else column for column in proficiency.LAYOUT.columns),
)
