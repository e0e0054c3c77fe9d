from django.core.wsgi import get_wsgi_application
from django.urls import reverse

application = get_wsgi_application()
# Loads every view now, so that the first visitor does not wait for it.
reverse("home")
