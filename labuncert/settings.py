"""Settings. The environment variables are listed in docs/running.md."""

import gc
import hashlib
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from labuncert import environment
from labuncert.environment import ROOT
from labuncert.operations.network import LOOPBACK, read_network
from labuncert.translations import compile_stale

# At Python 3.11's threshold, starting up and large batches both set off many full collections.
gc.set_threshold(20_000)
# Lets Django's classes take the type arguments that the type checker wants.
django_stubs_ext.monkeypatch()

DATA_FOLDER = environment.data_folder()
BACKUP_FOLDER = Path(environment.text("LABUNCERT_BACKUPS") or DATA_FOLDER / "backups").expanduser().resolve()
BACKUPS_KEPT = environment.number("LABUNCERT_BACKUPS_KEPT", 14, 0, 10_000)
SIMULATION_THREADS = environment.number("LABUNCERT_THREADS", 0, 0, 256) or None
SECRET_KEY = environment.text("LABUNCERT_SECRET_KEY") or environment.secret_key(DATA_FOLDER)
DEBUG = False

NETWORK = read_network(SECRET_KEY)
SITE_ADDRESS = NETWORK.address
ALLOWED_HOSTS = [NETWORK.host, *LOOPBACK]
CSRF_TRUSTED_ORIGINS = [SITE_ADDRESS]
if NETWORK.is_https:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(SITE_ADDRESS).netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ROOT_URLCONF = "labuncert.urls"

INSTALLED_APPS = [
    "labuncert.apps.WiringConfig",
    "budgets.access",
    "budgets.catalog",
    "budgets.evidence",
    "budgets.register",
    "reports",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "bootstrap",
    "django_htmx",
    "drf_spectacular_sidecar",
    "knox",
]

MIDDLEWARE = [
    "labuncert.operations.logs.request_id_middleware",
    "labuncert.operations.health.healthz_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "budgets.web.middleware.FinalSlashMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "budgets.access.middleware.OwnLanguageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "budgets.access.middleware.IdleSignOutMiddleware",
    "budgets.web.middleware.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "budgets.web.middleware.RefusalMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "budgets.access.middleware.laboratory",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "budgets.display.filters"],
        },
    }
]

DATABASES: dict[str, dict[str, Any]]
if database_url := environment.url("DATABASE_URL", ("postgres", "postgresql", "sqlite"), "DATABASE_PASSWORD_FILE"):
    DATABASES = {"default": environ.Env.db_url_config(database_url)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "register.sqlite3"}}
if DATABASES["default"].get("ENGINE") == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # SQLite has no row locks: taking the write lock as a transaction begins does their work.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"]["OPTIONS"] = {"connect_timeout": 5, **DATABASES["default"].get("OPTIONS", {})}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "access.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["budgets.access.signing_in.Backend"]
SESSION_COOKIE_AGE = 3600
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors", "object-src")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "connect-src", "form-action")},
        # Bootstrap draws its ticks and arrows as data addresses.
        "img-src": ["'self'", "data:"],
    }
}
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "budgets.web.error_pages.stale_form"

LANGUAGE_CODE = "ru"
LANGUAGES = [("ru", "Русский"), ("kk", "Қазақша"), ("en", "English")]
FORMAT_MODULE_PATH = "labuncert.formats"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
# A laboratory's own corrections come first.
LOCALE_PATHS = [DATA_FOLDER / "locale", ROOT / "locale"]
for _folder in LOCALE_PATHS[: 1 if environment.IS_INSTALLED else 2]:
    compile_stale(_folder)
TIME_ZONE = environment.time_zone()

# Mail is sent only where it is set up.
if MAIL_URL := environment.url("LABUNCERT_MAIL_URL", ("smtp+tls", "smtp+ssl", "smtps", "smtp")):
    vars().update(environ.Env.email_url_config(MAIL_URL))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text("LABUNCERT_MAIL_FROM", "labuncert@localhost")

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static"]
WHITENOISE_USE_FINDERS = True

# The editor posts a whole budget, and percent-encoding triples its Cyrillic text.
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["budgets.access.api_policy.Tokens"],
    "DEFAULT_PERMISSION_CLASSES": ["budgets.access.api_policy.HasAbility"],
    "DEFAULT_PARSER_CLASSES": ["budgets.web.api.policy.DocumentParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "budgets.web.api.policy.OneFormat",
    "DEFAULT_PAGINATION_CLASS": "budgets.web.api.policy.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_THROTTLE_CLASSES": ["budgets.access.api_policy.PerToken"],
    "DEFAULT_THROTTLE_RATES": {"token": f"{environment.number('LABUNCERT_API_RATE', 12_000, 1, 10**9)}/minute"},
    "DATE_INPUT_FORMATS": ["iso-8601", "%d.%m.%Y"],
    "DEFAULT_SCHEMA_CLASS": "labuncert.openapi.inspector.OperationSchema",
    "EXCEPTION_HANDLER": "budgets.web.api.errors.error_response",
}
API_ANSWER_STORE = "budgets.access.kept_answers.KeptAnswers"
SPECTACULAR_SETTINGS = {
    "TITLE": "labuncert",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}
KNOX_TOKEN_MODEL = "knox.AuthToken"  # noqa: S105 it names a model
REST_KNOX = {"TOKEN_TTL": None}

if REDIS_URL := environment.url("REDIS_URL", ("redis", "rediss"), "REDIS_PASSWORD_FILE"):
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
        "max_retries": 0,
    }
    # Registers that share one Redis must not take each other's jobs.
    CELERY_TASK_DEFAULT_QUEUE = "jobs-" + hashlib.sha256(str(DATABASES["default"]["NAME"]).encode()).hexdigest()[:12]
else:
    CELERY_BROKER_URL = "filesystem://"
    CELERY_BROKER_TRANSPORT = "labuncert.operations.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_FOLDER / "queue"),
        "data_folder_out": str(DATA_FOLDER / "queue"),
        "control_folder": str(DATA_FOLDER / "queue-control"),
        "polling_interval": 0.1,
    }
    CELERY_TASK_DEFAULT_QUEUE = "jobs"
REPORT_QUEUE = f"{CELERY_TASK_DEFAULT_QUEUE}-reports"
CELERY_TASK_QUEUES: dict[str, Any] = {CELERY_TASK_DEFAULT_QUEUE: {}, REPORT_QUEUE: {"routing_key": REPORT_QUEUE}}
# A busy worker must not hold a job that an idle one could take.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# Each task does a day's work when it first runs on that day. So beat keeps no state, and a missed day is caught up.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {name: {"task": f"labuncert.{name}", "schedule": 600} for name in ("backup", "daily")}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False

if (_level := environment.text("LABUNCERT_LOG", "faults")) not in ("faults", "requests"):
    raise ImproperlyConfigured(f"LABUNCERT_LOG must be faults or requests, not {_level!r}.")
_passwords = [unquote(urlsplit(url).password or "") for url in (database_url, REDIS_URL, MAIL_URL)]
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "labuncert.operations.logs.Formatter", "hidden": [SECRET_KEY, *_passwords]}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        # These warn of what needs no action: a 404, SVG styles that CSS does not know, a broker with no host.
        **{name: {"level": "ERROR"} for name in ("django", "fontTools", "kombu", "matplotlib", "pypdf", "weasyprint")},
        "labuncert.requests": {"level": "INFO" if _level == "requests" else "WARNING"},
        # Its own handler would print the address of a failed request as it is.
        "gunicorn.error": {"handlers": ["stderr"], "level": "WARNING", "propagate": False},
    },
}
