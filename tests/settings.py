"""The product's settings, on a scratch data folder. DATABASE_URL runs the suite on PostgreSQL."""

import atexit
import gc
import os
import shutil
import sys
import tempfile

# At the default of 700, walking the imported libraries again and again takes a tenth of a run.
gc.set_threshold(50_000)
sys.dont_write_bytecode = False  # or every process of every run compiles all the tests again

os.environ["CASTPLAN_DATA_DIR"] = tempfile.mkdtemp(prefix="castplan-tests-")
atexit.register(shutil.rmtree, os.environ["CASTPLAN_DATA_DIR"], ignore_errors=True)
# Tests never touch a broker that a factory may be using.
os.environ.pop("REDIS_URL", None)
os.environ.pop("CASTPLAN_HTTPS", None)

from planner.site.settings import *  # noqa: E402, F403
from planner.site.settings import DATA_DIR, DATABASES, STATIC_ROOT, STORAGES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads and worker processes can share it.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "castplan.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"castplan_tests_{os.getpid()}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
STATIC_ROOT.mkdir()
STORAGES["staticfiles"] = {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}
WHITENOISE_USE_FINDERS = WHITENOISE_AUTOREFRESH = True
