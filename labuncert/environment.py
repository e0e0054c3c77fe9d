"""What an installation takes from its environment and keeps in its data folder."""

import fcntl
import os
import secrets
import tempfile
import zoneinfo
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlsplit

import platformdirs
import tzlocal
from django.core.exceptions import ImproperlyConfigured

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates, static files and translations inside the package.
IS_INSTALLED = (_PACKAGE / "templates").is_dir()
ROOT = _PACKAGE if IS_INSTALLED else _PACKAGE.parent
COMMAND = "labuncert" if IS_INSTALLED else "./run"


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int, least: int, most: int) -> int:
    given = text(name, str(default))
    if not (given.isascii() and given.isdecimal() and least <= int(given) <= most):
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} to {most}, not {given!r}.")
    return int(given)


def port() -> int:
    return number("LABUNCERT_PORT", 8000, 1, 65535)


def time_zone() -> str:
    try:
        name = text("LABUNCERT_TIME_ZONE") or tzlocal.get_localzone_name() or "UTC"
        return zoneinfo.ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ImproperlyConfigured("LABUNCERT_TIME_ZONE must name a time zone, such as Asia/Almaty.") from None


def url(name: str, schemes: tuple[str, ...], password_file: str = "") -> str:
    """With the password from the file that a second variable names, if it does. No error repeats a password."""
    if not (given := text(name)):
        return ""
    try:
        parts = urlsplit(given)
        is_sound = parts.scheme in schemes and (parts.port or 1)
    except ValueError:
        is_sound = False
    if not is_sound:
        message = f"{name} must be like {schemes[0]}://user:password@host:port, with signs in the password %-encoded."
        raise ImproperlyConfigured(message)
    if not (file := text(password_file)):
        return given
    try:
        password = Path(file).read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"{password_file}: {file} cannot be read: {error.strerror}.") from None
    place = parts.netloc.rpartition("@")[2]
    return parts._replace(netloc=f"{parts.username or ''}:{quote(password, safe='')}@{place}").geturl()


@contextmanager
def hold(folder: Path, alone: bool) -> Iterator[bool]:
    """Servers share the data folder, and a restore has it alone. Gives whether it could be had."""
    with (folder / "lock").open("a") as lock:
        try:
            fcntl.flock(lock, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
            is_held = True
        except BlockingIOError:
            is_held = False
        yield is_held


def data_folder() -> Path:
    usual = platformdirs.user_data_path("labuncert") if IS_INSTALLED else ROOT / "data"
    folder = Path(text("LABUNCERT_DATA") or usual).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.access(folder, os.W_OK):
            raise PermissionError(0, "it is read-only")
    except OSError as error:
        message = f"The data folder {folder} cannot be used: {error.strerror}. Name another in LABUNCERT_DATA."
        raise ImproperlyConfigured(message) from None
    return folder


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
