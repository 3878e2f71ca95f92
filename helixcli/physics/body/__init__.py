"""The finite body: a metal surface of revolution, solved one azimuthal order at a time (eqs. E37 to E41).

`mesh` divides its outline, `operators` integrates the free-space Green's function over it, and `surface`
finds the currents that a field impressed on the tube sets up, with their admittance and far field.
"""
