"""Where the register is reached, and what makes that safe."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from labuncert import environment

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
# What `check --deploy` asks of a key.
_KEY_LENGTH, _KEY_SIGNS = 50, 5


@dataclass(frozen=True)
class Network:
    listens_on: str
    address: str
    host: str
    is_https: bool


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def read_network(secret_key: str) -> Network:
    listens_on = environment.text("LABUNCERT_HOST", "127.0.0.1")
    given = environment.text("LABUNCERT_ADDRESS")
    address = given.rstrip("/") or f"http://127.0.0.1:{environment.port()}"
    try:
        parts = urlsplit(address)
        is_sound = parts.scheme in ("http", "https") and (parts.port or 1) and "@" not in parts.netloc
    except ValueError:
        is_sound = False
    host = parts.hostname if is_sound else None
    if not host or "*" in host or address != f"{parts.scheme}://{parts.netloc}":
        raise ImproperlyConfigured("LABUNCERT_ADDRESS must be like https://register.example.org, with no path.")
    if parts.scheme == "http" and not _is_loopback(host):
        raise ImproperlyConfigured(
            "LABUNCERT_ADDRESS begins with http://, so passwords would cross the network unencrypted. "
            "Put an HTTPS proxy in front, and give its https:// address."
        )
    if not given and not _is_loopback(listens_on):
        raise ImproperlyConfigured(
            "LABUNCERT_HOST opens the register to the network, where passwords would travel unencrypted. "
            "Put an HTTPS proxy in front, and give its https:// address in LABUNCERT_ADDRESS."
        )
    is_weak = len(secret_key) < _KEY_LENGTH or len(set(secret_key)) < _KEY_SIGNS
    is_exposed = parts.scheme == "https" or not _is_loopback(listens_on)
    if is_exposed and (is_weak or secret_key.startswith("django-insecure-")):
        raise ImproperlyConfigured(
            f"LABUNCERT_SECRET_KEY is too easy to guess for a network. Give {_KEY_LENGTH} random characters or more, "
            "or leave it unset, and one is made."
        )
    return Network(listens_on, address, f"[{host}]" if ":" in host else host, parts.scheme == "https")
