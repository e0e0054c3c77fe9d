"""Kombu's filesystem transport, with messages that appear whole.

Kombu creates a message's file and then fills it, so a worker that polls between the two reads
an empty message and stops.
"""

import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        Path(self.data_folder_out).mkdir(exist_ok=True)

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}"
        draft.write_text(dumps(payload), "utf-8")
        draft.replace(f"{draft}.{queue}.msg")


class Transport(filesystem.Transport):
    Channel = Channel
