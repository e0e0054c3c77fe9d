from django import template

from budgets.access.audit import action_name

register = template.Library()
register.filter("action_name", action_name)
