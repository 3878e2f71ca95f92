"""Arrays of equal patches for 5.8 GHz, drawn as a user would draw them, for the benchmark of large copper."""

import shapely

import helixcli

WIDTH, LENGTH, PITCH = 16.9, 12.9, 32.0  # mm
FEED = 4.2  # mm from a patch's lower edge to its probe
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


def _tree(x, y, side):
    """The copper of a square of `side` by `side` patches about (x, y), whose network meets at that point."""
    step, shapes = side * PITCH / 4, []
    shapes.append(_track((x - step, y), (x + step, y)))
    for across in (x - step, x + step):
        if side > 2:
            shapes.append(_track((across, y - step), (across, y + step)))
            shapes += [shape for along in (y - step, y + step) for shape in _tree(across, along, side // 2)]
    if side == 2:  # each patch is fed at its lower edge, from a line that runs between the two columns
        shapes = [_track((x, y - step - LENGTH), (x, y + step - LENGTH))]
        for along in (y - step - LENGTH, y + step - LENGTH):
            shapes.append(
                _track((x - step, along + 5), (x - step, along), (x + step, along), (x + step, along + 5))
            )
            shapes += [_patch(across, along + 5) for across in (x - step, x + step)]
    return shapes


def square(side):
    """A flat array of `side` by `side` patches, with a corporate network that a probe feeds at its middle."""
    shapes = _tree(0, 0, side)
    middle = (0, -LENGTH) if side == 2 else (0, 0)
    return _case(shapes, probes=[middle])
