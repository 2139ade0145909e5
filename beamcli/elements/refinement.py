"""How finely the inside of each member must be described, given how fast the answer varies along it.

Under an axial force, or in vibration, a member's strain is made of waves and of decaying layers with
a wavenumber κ. On a piece of width h, the Legendre coefficient n of either is about zⁿ/(2n - 1)!!
with z = κh/2. So the pieces and the terms that an accuracy takes are known beforehand.
"""

import numpy as np

from beamcli.elements.polynomials import Segments
from beamcli.numeric import Array, expand

_WIDEST = 4.0  # the most that κh may be: beyond it, powers of t lose digits
_TERMS = np.arange(4, 21, 2)


def cuts_for(segments: Segments, waves: Array, layers: Array | None = None) -> tuple[Array, Array]:
    """The members and the positions to cut at, given wavenumbers for each segment.

    Waves take equal pieces. Layers, which a strong tension leaves at both ends of a segment, take
    pieces that double in width toward its middle.
    """
    pieces = np.maximum(np.ceil(waves * segments.width / _WIDEST), 1).astype(int)
    segment, step = expand(np.zeros(len(segments), int), pieces)
    offset = step / pieces[segment] * segments.width[segment]
    if layers is not None:
        doublings = np.ceil(np.log2(np.maximum(layers * segments.width / _WIDEST, 1))).astype(int)
        steep, level = expand(np.ones(len(segments), int), np.minimum(doublings, 30))
        near = segments.width[steep] / 2.0**level
        segment = np.concatenate([segment, steep, steep])
        offset = np.concatenate([offset, near, segments.width[steep] - near])
    return segments.member[segment], segments.start[segment] + offset


def terms_for(segments: Segments, wavenumber: Array, accuracy: float) -> Array:
    """The number of Legendre terms that each member needs on each of its pieces."""
    double_factorials = np.cumprod(np.arange(1.0, 2 * _TERMS[-1], 2))[_TERMS - 1]
    reach = (accuracy * double_factorials) ** (1 / _TERMS)
    z = np.maximum.reduceat(np.minimum(wavenumber * segments.width, _WIDEST) / 2, segments.first)
    return _TERMS[np.searchsorted(reach, z)]
