"""The thesis's cavity model: `modes` (eqs. 3.12 to 3.50), and its far field from the `walls` (eq. E44).

`thesis_fields` has the far field as the 1990 programs computed it. The errata are in docs/errata.md.
"""
