"""The moment method's third basis: triangles, for copper of any shape (eqs. E48 to E54)."""
