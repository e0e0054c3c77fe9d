import atexit
import os
import shutil
import tempfile

os.environ["LABUNCERT_DATA"] = tempfile.mkdtemp(prefix="labuncert-test-")
atexit.register(shutil.rmtree, os.environ["LABUNCERT_DATA"], ignore_errors=True)

from labuncert.settings import *  # noqa: E402, F403
from labuncert.settings import DATA_FOLDER, DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in real use: the in-memory database locks differently between threads.
    DATABASES["default"]["TEST"] = {"NAME": DATA_FOLDER / "test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Or every new test client reads all the static files.
WHITENOISE_AUTOREFRESH = True
# Tests in this process run jobs themselves. Those under served/ start a real worker.
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT = "memory"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
