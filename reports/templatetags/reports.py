from django import template

from reports.services import languages_of

register = template.Library()
register.filter("report_languages", languages_of)
