"""The levels at which U may jump: where a reading passes from one entry of a certificate to the next."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from budgets.engine.claim.figures import certificates_in, ends_of, reading_of
from budgets.engine.claim.profile import Profile, Span, Variant
from budgets.engine.claim.solving import result_of
from budgets.engine.document.budget import Input
from budgets.engine.document.evidence import Certificate
from budgets.engine.errors import DocumentError

_HALVINGS = 50
_MOST_ENDS = 200


def steps_in(profile: Profile, variant: Variant, span: Span) -> Iterator[float]:
    if not (symbol := profile.varies):
        return
    for item, certificate in certificates_in(variant.budget):
        with suppress(DocumentError):
            reading = partial(_reading, variant, symbol, item, certificate)
            first, last = sorted((variant.values_at(level)[symbol] for level in span), key=reading)
            for end in [end for end in ends_of(certificate) if reading(first) < end < reading(last)][:_MOST_ENDS]:
                low, high = first, last
                for _halving in range(_HALVINGS):
                    middle = (low + high) / 2
                    low, high = (middle, high) if reading(middle) < end else (low, middle)
                yield high if profile.is_by_input else result_of(variant.model, variant.estimates | {symbol: high})


def _reading(variant: Variant, symbol: str, item: Input, certificate: Certificate, value: float) -> float:
    values = variant.estimates | {symbol: value}
    return reading_of(
        certificate, item, variant.model.linearise(values)[0] if isinstance(certificate.at, str) else values
    )
