"""Special functions and quadrature, for the layers (eqs. E4, E9), the bases (eq. E19) and the integrals."""
