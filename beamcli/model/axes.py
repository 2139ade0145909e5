"""The local axes of members."""

import numpy as np

from beamcli.numeric import Array, approx, matrices, norm, turn

VERTICAL = 0.05  # a member is vertical when the sine of its lean is below this


def plane_axes(x: Array) -> Array:
    """Rows x, y, z, (members, 3, 3), for unit vectors x in the XY plane: local z is global Z."""
    cos, sin = x[:, 0], x[:, 1]
    return matrices([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]], cos)


def default_side(x: Array, up: int) -> Array:
    """The side that local y points to: up, or for a vertical member -X going up and +X going down."""
    rise = approx(x[:, up])
    vertical = 1 - rise**2 < VERTICAL**2
    side = np.zeros(x.shape, x.dtype)
    side[~vertical, up] = 1
    side[vertical, 0] = np.where(rise[vertical] > 0, -1, 1)
    return side


def space_axes(x: Array, side: Array, roll: Array) -> Array:
    """Rows x, y, z, (members, 3, 3): y is `side` made square to x, then turned about x by `roll` radians."""
    z = cross(x, side)
    z = z / norm(z)[:, None]
    y = cross(z, x)
    if roll.any():
        cos, sin = (part[:, None] for part in turn(roll))
        y, z = cos * y + sin * z, cos * z - sin * y
    return np.stack([x, y, z], axis=1)


def cross(a: Array, b: Array) -> Array:
    """Cross products of (n, 3) vectors; several times quicker than numpy's on small arrays."""
    return a[:, _NEXT] * b[:, _LAST] - a[:, _LAST] * b[:, _NEXT]


_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])
