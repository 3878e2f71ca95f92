"""A spectral-domain Galerkin moment method for copper on a layered cylinder.

`basis` says what a set of unknowns must offer: `rectangle` is a probe-fed patch's, and `intervals`, `tiles`
and `etched` build that of a line-fed patch or a closed band. `near`, on its `paths`, and `tail` integrate the
Green's function below and above a smooth cut in wavenumber. `band` turns both into a matrix that is a
polynomial in frequency, and `reduced` shrinks that for sweeps and for `poles`. `ends` adds a finite body, and
`currents` is the result. `strip` solves an endless line.
"""
