"""The numerical core: arrays in, arrays out, in SI units and radians. Time goes as exp(+jwt).

"Eq. E7" is in docs/equations.md, which also defines the symbols (eqs. E1 to E3 fix the conventions). "Eq.
3.13" is in the 1990 thesis. Read `helix` for the geometry, `cylinder` for the Green's function, and then
`moment` for the full-wave solver. `body` is the finite tube, `cavity` the thesis's model, and `special` the
mathematical functions.
"""
