"""Kombu's filesystem transport, with messages that appear whole and are taken once.

Kombu creates a message's file and then fills it, so a worker that polls between the two reads
an empty message and stops. It also takes a message by a move that is not atomic, so two workers can collide.
"""

import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

from budgets.engine.json_data import JsonDict


class Channel(filesystem.Channel):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        Path(self.data_folder_out).mkdir(exist_ok=True)

    def _put(self, queue: str, payload: JsonDict, **kwargs: Any) -> None:
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}"
        try:
            draft.write_text(dumps(payload), "utf-8")
            draft.replace(f"{draft}.{queue}.msg")
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str) -> JsonDict:
        for message in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            # Only one worker can delete it. A power cut can leave it empty; its job is then sent again.
            with suppress(FileNotFoundError, ValueError):
                content = message.read_bytes()
                message.unlink()
                return loads(content)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
