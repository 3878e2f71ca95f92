"""A spectral-domain Galerkin moment method for a probe-fed patch on a coated cylinder.

`basis` lists the unknowns. `near` and `tail` integrate the Green's function below and above a
smooth cut in wavenumber, `band` turns both into a matrix that is a polynomial in frequency, and
`reduced` shrinks that for sweeps and poles. `probe` is the feed and `currents` the result.
"""
