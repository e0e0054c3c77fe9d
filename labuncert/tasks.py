import logging

from celery import shared_task

from labuncert.operations.backups import automatic
from labuncert.operations.backups.tables import BackupError

logger = logging.getLogger(__name__)


@shared_task(name="labuncert.backup")
def backup() -> None:
    try:
        automatic.daily()
    except BackupError as error:
        logger.error("%s", error)
