from django.http import QueryDict

from budgets.register.editor.rendering import sections_of


def form_data(document):
    """What a browser would post from the page of this document."""
    data = QueryDict(mutable=True)

    def fill(group):
        data[f"{group.name}.kind"] = group.kind_name
        for entry in group.entries + group.extras:
            data[entry.name] = entry.text
        for inner in group.lists:
            data.setlist(inner.name, [item.name for item in inner.groups])
            for item in inner.groups:
                fill(item)

    for section in sections_of(document).values():
        fill(section)
    return data
