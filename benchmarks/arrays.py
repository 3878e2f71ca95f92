"""Arrays of equal patches for 5.8 GHz, drawn as a user would draw them, for the benchmark of large copper."""

import shapely

import helixcli

WIDTH, LENGTH, PITCH = 16.9, 12.9, 32.0  # mm
FEED = 4.2  # mm from a patch's lower edge to its probe
DROP = 5.0  # mm of line below each patch
LINE = 0.9  # mm; about 70 ohm


def _case(shapes, radius="flat", **ports):
    pieces = shapely.get_parts(shapely.union_all(shapes))
    return helixcli.Case(
        model="fullwave",
        target_frequency=5.8e9,
        radius=radius,
        material="RO4350B",
        thickness=0.762e-3,
        drawing_unit="mm",
        copper=[piece.exterior.coords[:-1] for piece in pieces],
        **ports,
    )


def _patch(x, y):
    """A patch whose lower edge has its middle at (x, y)."""
    return shapely.box(x - WIDTH / 2, y, x + WIDTH / 2, y + LENGTH)


def _track(*points):
    return shapely.LineString(points).buffer(LINE / 2, cap_style="square", join_style="mitre")


def row(count, radius="flat"):
    """Patches in a line along the axis, each with a probe of its own."""
    edges = [PITCH * number for number in range(count)]
    return _case([_patch(0, y) for y in edges], radius, probes=[(0, y + FEED) for y in edges])


def square(side):
    """A flat array of `side` by `side` patches on one network, which a probe feeds at its middle.

    Each pair of columns hangs on a line that runs between the two. The network is a load for the solver, and
    is not matched.
    """
    places = [PITCH * (number - (side - 1) / 2) for number in range(side)]
    rows, spines = [y - LENGTH for y in places], [x + PITCH / 2 for x in places[::2]]
    shapes = [_patch(x, y + DROP) for x in places for y in rows]
    for x in spines:
        left, right = x - PITCH / 2, x + PITCH / 2
        shapes.append(_track((x, rows[0]), (x, rows[-1])))
        shapes += [_track((left, y + DROP), (left, y), (right, y), (right, y + DROP)) for y in rows]
    if len(spines) > 1:
        shapes.append(_track((spines[0], 0), (spines[-1], 0)))
    return _case(shapes, probes=[(0, 0)])
