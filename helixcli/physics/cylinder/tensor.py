"""Tangential vectors and 2 x 2 matrices with arrays for entries: the algebra of eqs. E5 to E11."""

from typing import NamedTuple

from helixcli.physics.arrays import Numbers

Pair = tuple[Numbers, Numbers]  # (s, z)


class Tensor(NamedTuple):
    """A 2 x 2 matrix in the (s, z) axes."""

    ss: Numbers
    sz: Numbers
    zs: Numbers
    zz: Numbers

    def apply(self, s: Numbers | float, z: Numbers | float) -> Pair:
        return self.ss * s + self.sz * z, self.zs * s + self.zz * z

    def determinant(self) -> Numbers:
        value: Numbers = self.ss * self.zz - self.sz * self.zs
        return value

    def inverse(self) -> "Tensor":
        """The inverse. The matrix must be symmetric."""
        scale = 1 / self.determinant()
        off = -self.sz * scale
        return Tensor(self.zz * scale, off, off, self.ss * scale)

    def transposed(self) -> "Tensor":
        return Tensor(self.ss, self.zs, self.sz, self.zz)

    def plus(self, other: "Tensor") -> "Tensor":
        """The sum. Both matrices must be symmetric."""
        off = self.sz + other.sz
        return Tensor(self.ss + other.ss, off, off, self.zz + other.zz)

    def times(self, other: "Tensor") -> "Tensor":
        (ss, zs), (sz, zz) = self.apply(other.ss, other.zs), self.apply(other.sz, other.zz)
        return Tensor(ss, sz, zs, zz)
