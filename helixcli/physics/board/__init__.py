"""A board of finite size in free space, flat or bent: a sheet of metal with thin layers on it (eqs. E58 to
E62).

The sheet is cut into a lattice of equal cells. Every reaction then depends only on the offset between two
cells, and so comes from a table.
"""
