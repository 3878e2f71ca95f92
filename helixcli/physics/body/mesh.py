"""The mesh for eq. E37: the outline of a body of revolution, as straight segments from tail to nose."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.helix import BodyShape

GROWTH = 1.6  # in length from one segment to the next, away from a corner or the aperture
CORNER = 1 / 12  # the segment at a corner, over the usual one: the current is singular there


class OutlineMesh(NamedTuple):
    """The nodes of the outline. The aperture is the belt of the tube on which the patch's field acts."""

    rho: Reals  # of each node, m
    z: Reals
    aperture: Integers  # the indices of the nodes that may carry an impressed field

    @property
    def closed(self) -> bool:
        return bool(self.rho[0] == self.rho[-1] == 0)


def _graded(length: float, first: float, last: float, longest: float) -> Reals:
    """The nodes' distances along a side, without 0, with segments that grow from `first` and from `last`.

    Most segments are `longest`, so that they share their integrals.
    """
    ramps: list[list[float]] = [[], []]
    sizes = [first, last]
    while min(sizes) < longest and sum(map(sum, ramps)) + 2 * min(sizes) < length:
        end = int(sizes[1] < sizes[0])
        ramps[end].append(sizes[end])
        sizes[end] *= GROWTH
    rest = length - sum(map(sum, ramps))
    usual = min(longest, *sizes)
    whole = max(int(rest / usual) - 2, 0)
    odd = math.ceil(rest / usual - whole - 1e-9)
    return np.cumsum([*ramps[0], *[usual] * whole, *[(rest - whole * usual) / odd] * odd, *ramps[1][::-1]])


def divided(shape: BodyShape, longest: float, step: float, half: int) -> OutlineMesh:
    """Mesh a body with segments up to `longest`, in metres, graded towards its corners.

    The aperture's nodes are at z = step x (-half .. half), as far as they lie clear of the tube's ends.
    """
    corner = CORNER * min(longest, shape.radius)
    index = np.arange(-half - 1, half + 2)  # and one more on each side, where the field has fallen to zero
    level = step * index[(step * index > step / 2 - shape.rear) & (step * index < shape.front - step / 2)]
    rear = _graded(shape.rear + level[0], corner, step, longest)[:-1] - shape.rear
    z: list[Reals] = [
        np.array([-shape.rear]),
        rear,
        level,
        level[-1] + _graded(shape.front - level[-1], step, corner, longest),
    ]
    tube = np.column_stack([np.full(sum(map(len, z)), shape.radius), np.concatenate(z)])

    def cap(start: Reals, tip: float) -> Reals:
        run = np.array([0.0, tip]) - start
        length = float(np.hypot(*run))
        usual = min(longest, length / 4)
        points: Reals = start + np.outer(_graded(length, corner, usual / 2, usual) / length, run)
        points[-1, 0] = 0.0
        return points

    tail = cap(tube[0], -shape.rear)[::-1] if shape.closed else tube[:0]
    nose = cap(tube[-1], shape.front + shape.nose) if shape.closed or shape.nose else tube[:0]
    rho, height = np.vstack([tail, tube, nose]).T
    return OutlineMesh(rho, height, len(tail) + 1 + rear.size + np.arange(1, level.size - 1))
