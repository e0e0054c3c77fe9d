"""Random numbers for one block of trials.

Standardised draws are made in single precision, where NumPy's vector instructions do twice as many at once.
A draw is then good to 10⁻⁷ of its u. It is scaled and added to its input's value in double precision.
"""

import math

import numpy as np
from numpy.random import SFC64, Generator, SeedSequence
from numpy.typing import NDArray

Singles = NDArray[np.float32]


class Stream:
    """Depends on the seed and the key alone, so it does not matter which thread takes which block."""

    def __init__(self, seed: int, *key: int) -> None:
        self.bits = SFC64(SeedSequence(seed, spawn_key=key))
        self.generator = Generator(self.bits)

    def _words(self, count: int) -> NDArray[np.int32]:
        return self.bits.random_raw((count + 1) // 2).view(np.int32)[:count]

    def uniform(self, count: int, half_width: float) -> Singles:
        draws = self._words(count).astype(np.float32)
        draws *= half_width / 2**31
        return draws

    def normal(self, count: int) -> Singles:
        """By Box and Muller (JCGM 101 C.4). It reaches 6.6σ, which one trial in 2·10¹⁰ would pass."""
        half = (count + 1) // 2
        draws = self._words(2 * half).astype(np.float32)
        radius, angle = draws[:half], draws[half:]
        np.abs(radius, out=radius)
        radius += 0.5
        radius *= 2.0**-31
        np.log(radius, out=radius)
        radius *= -2
        np.sqrt(radius, out=radius)
        angle *= math.pi / 2**31
        cosine = np.cos(angle)
        np.sin(angle, out=angle)
        angle *= radius
        radius *= cosine
        return draws[:count]
