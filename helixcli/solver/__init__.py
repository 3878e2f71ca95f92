"""The moment method, from a drawing to its impedances, resonances, fields and powers.

One of the `bases` solves a drawing over a span of frequency, and gives a `solution`. `copper` keeps the
solutions of one drawing, refined and on their ground. The `driver` feeds them through the ring's lines.
Nothing here knows of a case, and all that a user should be told leaves as data, in `findings`.
"""
