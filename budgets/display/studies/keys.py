"""How a key of a study is named and typed in, and the keys that several kinds have."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

# A fraction may have a per cent sign. Numbers are split by semicolons. A deviation is either, or g + d*x.
TypedAs = Literal["number", "fraction", "fraction_if_relative", "numbers", "deviation"]


@dataclass(frozen=True)
class Key:
    """A key that a person sees. Its type in the engine says whether its field is a tick, a choice or a number."""

    label: StrOrPromise
    help: StrOrPromise = ""
    # The words for each value, where it is a choice.
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)
    typed_as: TypedAs = "number"
    # In a relative study, 1 or more is refused as a per cent that lacks its sign.
    is_below_one_if_relative: bool = False
    # Whether the study's form has a field for it.
    is_in_form: bool = True
    # Whether it is listed above the working. One that the working itself shows is not.
    is_listed: bool = True


FRACTION_HELP = _("A fraction, or with a per cent sign.")

# They stand in place of a table.
SUMMARY = {
    "mean": Key(_("Mean"), _("With s and n, in place of a table."), is_listed=False),
    "s": Key(_("Standard deviation"), is_listed=False),
    "n": Key(_("Number of results"), is_listed=False),
}
MEAN_OF = Key(
    _("Results averaged in routine work"), _("If empty: all of a series, or one result of a group."), is_listed=False
)
RELATIVE = Key(_("Relative: u is a fraction of the value"), is_listed=False)
# In a register, each budget says for itself how it treats a bias.
INCLUDE_BIAS = Key(_("Include the bias in u, and do not correct for it"), is_in_form=False)
AT = Key(_("Level at which u is wanted"))


def fraction(label: StrOrPromise) -> Key:
    return Key(label, FRACTION_HELP, typed_as="fraction")
