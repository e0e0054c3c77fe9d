"""Scrambled Sobol points as normal scores.

SciPy gives the direction numbers. They are scrambled here (Matoušek's random linear scramble, and a digital shift),
since SciPy takes longer to set up one scramble than a draft's whole check may take.
"""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.streams import Singles, Stream

Words = NDArray[np.uint32]

_BITS = 32
_CELLS, _EXACT_CELLS = 2**16, 16
_SCORE_BYTES = 4 * 2**20


class Scrambles:
    """Independent scrambles of the first `count` points, made a block at a time and side by side.

    `axes` says, for each row of scores, which coordinate of the sequence it is.
    """

    def __init__(self, axes: NDArray[np.intp], scrambles: int, count: int, most_at_once: int, stream: Stream) -> None:
        depth = (count - 1).bit_length()
        at_once = min(most_at_once, _SCORE_BYTES // (4 * len(axes)))
        self._block_depth = min(depth, max(at_once // scrambles, 32).bit_length() - 1)
        self.block, self.count = 2**self._block_depth, count
        self._first_row = int(np.argmin(axes))
        words = stream.generator.integers(2**_BITS, size=(len(axes), scrambles, depth + 1), dtype=np.uint32)
        self._directions = _scrambled(_direction_numbers(len(axes), depth)[axes], words[..., 1:])
        self._points = np.empty((len(axes), scrambles, self.block), dtype=np.uint32)
        self._points[..., 0] = words[..., 0]
        for bit in range(self._block_depth):
            half = 2**bit
            np.bitwise_xor(
                self._points[..., :half], self._directions[..., bit, None], out=self._points[..., half : 2 * half]
            )

    @property
    def starts(self) -> range:
        return range(0, self.count, self.block)

    def scores(self, start: int) -> Singles:
        """A row for each axis, which holds the block of each scramble in turn."""
        bits = [bit for bit in range(self._block_depth, start.bit_length()) if start >> bit & 1]
        offsets = np.bitwise_xor.reduce(self._directions[..., bits], axis=2, keepdims=True)
        points: Words = np.bitwise_xor(self._points[..., : self.count - start], offsets).reshape(len(offsets), -1)
        # Exact in the first coordinate, which carries the result, and in the far tails; from a table elsewhere.
        scores = np.empty(points.shape, dtype=np.float32)
        table = _cell_scores()
        cells = np.empty(points.shape[1], dtype=np.intp)
        for row, coordinates in enumerate(points):
            if row == self._first_row:
                scores[row] = _exact_scores(coordinates)
            else:
                table.take(np.right_shift(coordinates, _BITS // 2, out=cells), mode="clip", out=scores[row])
        far = np.flatnonzero(np.isnan(scores))
        scores.put(far, _exact_scores(points.take(far)))
        return scores


@lru_cache(maxsize=32)
def _direction_numbers(dimensions: int, depth: int) -> Words:
    # Imported here: scipy.stats takes half a second to load.
    from scipy.stats import qmc

    if dimensions > qmc.Sobol.MAXDIM:
        message = _("This budget has too many components for Sobol points.")
        raise DocumentError.of("limit", message, "monte_carlo")
    sequence = qmc.Sobol(dimensions, scramble=False, bits=_BITS)
    numbers = np.empty((dimensions, depth), np.uint32)
    for bit in range(depth):
        # In SciPy's Gray-code order, the point before each power of two is a direction number itself.
        sequence.fast_forward(2 ** (bit + 1) - 1 - sequence.num_generated)
        numbers[:, bit] = sequence.random(1)[0] * 2.0**_BITS
    return numbers


def _scrambled(directions: Words, random: Words) -> Words:
    """Each times a random lower triangular matrix of bits. The n-th direction number has only n leading bits."""
    diagonal = (2 ** (_BITS - 1) >> np.arange(directions.shape[1])).astype(np.uint32)
    columns = diagonal | random & (diagonal - 1)
    has_bit = directions[:, None, :, None] & diagonal != 0
    return np.bitwise_xor.reduce(columns[:, :, None, :] * has_bit, axis=3)


def _exact_scores(points: Words) -> NDArray[np.float64]:
    return special.ndtri((points + 0.5) * 2.0**-_BITS)


@cache
def _cell_scores() -> Singles:
    """The normal score in the middle of each cell; NaN in the outermost, where the score changes too fast."""
    scores = special.ndtri((np.arange(_CELLS) + 0.5) / _CELLS).astype(np.float32)
    scores[:_EXACT_CELLS] = scores[-_EXACT_CELLS:] = np.nan
    return scores
