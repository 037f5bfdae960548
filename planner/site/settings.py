"""All settings. docs/operations.md lists the environment variables."""

from datetime import timedelta
from typing import Any

import dj_database_url
from csp.constants import NONE, SELF, UNSAFE_INLINE

from planner.site import environment

DATA_DIR = environment.data_dir()
BACKUP_DIR = environment.folder("CASTPLAN_BACKUP_DIR", default=DATA_DIR / "backups")
SECRET_KEY = environment.secret_key()
DEBUG = False
PUBLIC_HOSTS = environment.hosts("CASTPLAN_HOSTS")
ALLOWED_HOSTS = [*PUBLIC_HOSTS, "localhost", "127.0.0.1", "[::1]"]

# On when a proxy in front of Castplan speaks HTTPS to the browsers.
HTTPS = environment.flag("CASTPLAN_HTTPS")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

DATABASES: dict[str, Any]
if database_url := environment.url("DATABASE_URL", "postgresql", "postgres"):
    DATABASES = {
        "default": dj_database_url.parse(database_url, conn_max_age=300, conn_health_checks=True)
    }
    DATABASES["default"]["ENGINE"] = "planner.site.postgresql"
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 3)
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / environment.DATABASE_FILE,
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A deferred transaction that turns into a writer fails at once, timeout or not.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = environment.redis_url("REDIS_URL")
BROKER_FILE = DATA_DIR / "broker.sqlite3"

# How often workers report, and how long one may be silent before its plan goes to another.
PULSE_SECONDS = environment.seconds("CASTPLAN_PULSE_SECONDS", default=2, least=0.1)
SILENCE_SECONDS = environment.seconds(
    "CASTPLAN_SILENCE_SECONDS", default=15, least=max(3, 4 * PULSE_SECONDS)
)

INSTALLED_APPS = [
    "planner.site",
    "planner.floor",
    "planner.plans",
    "planner.production",
    "planner.plant",
    "orders",
    "planner.common",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "planner.site.web.middleware.GateMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "planner.site.urls"
CSRF_FAILURE_VIEW = "planner.site.web.errors.expired"
# The planning page sends a field for each order, form and day.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.i18n",
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "planner.site.troubles.for_pages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "planner.common.templatetags.castplan",
                "planner.site.web.links",
            ],
        },
    }
]
FORM_RENDERER = "planner.site.web.form_renderer.FormRenderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [environment.ASSETS / "static"]
STATIC_ROOT = DATA_DIR / "static"
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "whitenoise.storage.CompressedManifestStaticFilesStorage"},
}

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "style-src": [SELF, UNSAFE_INLINE],  # Plotly styles its charts inline
        "img-src": [SELF, "data:", "blob:"],  # and exports pictures through these
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

AUTH_USER_MODEL = "site.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "floor:today"
# By name and address together: one tablet's typing errors must not lock the factory out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "site/locked_out.html"
AXES_VERBOSE = False

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pt-br", "Português (Brasil)")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [environment.PACKAGE / "locale"]
TIME_ZONE = "UTC"  # each request switches to the factory's

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        # A 503 says that a part is down, and that needs no traceback.
        "django.request": {"filters": [lambda record: getattr(record, "status_code", 0) != 503]},
        "waitress.queue": {"level": "ERROR"},
    },
}
