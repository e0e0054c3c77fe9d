"""What an installation takes from its environment and keeps in its data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

ROOT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    folder = Path(os.environ.get("LABUNCERT_DATA") or ROOT / "data").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.access(folder, os.W_OK):
            raise PermissionError(0, "it is read-only")
    except OSError as error:
        message = f"The data folder {folder} cannot be used: {error.strerror}. Name another in LABUNCERT_DATA."
        raise ImproperlyConfigured(message) from None
    return folder


def port() -> int:
    text = os.environ.get("LABUNCERT_PORT") or "8000"
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise ImproperlyConfigured(f"LABUNCERT_PORT must be a number from 1 to 65535, not {text!r}.")
    return int(text)


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        # Written aside and then put in place, so that no other process reads half a key.
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        with suppress(OSError):
            os.link(draft.name, path)
        if not path.exists():
            os.replace(draft.name, path)
        Path(draft.name).unlink(missing_ok=True)
    return path.read_text().strip()
