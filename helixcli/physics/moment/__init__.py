"""A spectral-domain Galerkin moment method for copper on a layered cylinder (eqs. E11 to E32, E42, E43).

The unknowns: `basis` says what a set of them must offer. `rectangle` and `probe` are a probe-fed patch's.
`intervals`, `tiles`, `etched` and `deembedding` build those of a line-fed patch or a closed band.

The matrix: `kernel` is the Green's function, and `window` splits its spectrum. `low_spectrum` (with `paths`
and `chebyshev`) and `high_spectrum` integrate the two parts, which `panels` sums. `body_coupling` adds a
finite body.

The solution: `interpolant` makes the matrix a polynomial in frequency, `reduced` shrinks it for sweeps and
for `poles`, and `currents` radiates the result. `strip` solves an endless line.
"""
