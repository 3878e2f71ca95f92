"""The ink on a board: an arrow to the nose, and each port's number. Sizes are in millimetres."""

from helixcli.drawing import Point, Polygon, polygons

HEIGHT = 2.0  # of a letter
CLEAR = 0.6  # from copper and from the board's edge
# Each sign as strokes through the points of a grid that is two wide and three high, numbered row by row
# upwards.
_STROKES = {
    **{"N": "0415", "O": "01540", "S": "013245", "E": "1045 23"},
    **{"0": "015405", "1": "15", "2": "453201", "3": "4510 23", "4": "423 15"},
    **{"5": "013245", "6": "540132", "7": "451", "8": "01540 23", "9": "015423"},
}


def _lettered(text: str) -> list[list[Point]]:
    return [
        [(HEIGHT * (0.8 * place + 0.5 * (int(node) % 2)), HEIGHT / 2 * (int(node) // 2)) for node in stroke]
        for place, sign in enumerate(text)
        for stroke in _STROKES[sign].split()
    ]


def _placed(
    strokes: list[list[Point]], near: Point, profile: Polygon, copper: list[Polygon]
) -> list[list[Point]]:
    """At the nearest place to a point that is on the board and off the copper; nowhere, if there is none."""
    left, bottom, right, top = polygons.bounds(strokes)
    steps = [step * size for size in (*range(15), 20, 30, 45, 70, 100) for step in (1.5, -1.5)][1:]
    for dx, dy in sorted(((dx, dy) for dx in steps for dy in steps), key=lambda d: d[0] ** 2 + d[1] ** 2):
        x, y = near[0] + dx - (left + right) / 2, near[1] + dy - (bottom + top) / 2
        room = polygons.box(x + left - CLEAR, y + bottom - CLEAR, x + right + CLEAR, y + top + CLEAR)
        sides = zip(profile, profile[1:] + profile[:1], strict=True)
        inside = all(
            (b[0] - a[0]) * (v - a[1]) > (b[1] - a[1]) * (u - a[0]) for a, b in sides for u, v in room
        )
        if inside and all(polygons.gap(room, other) for other in copper):
            return [[(x + u, y + v) for u, v in stroke] for stroke in strokes]
    return []


def of(profile: Polygon, copper: list[Polygon], ports: list[Point], nose: bool) -> list[list[Point]]:
    """The strokes. Ports are numbered only if there are several."""
    arrow = [[(-1.5, -0.5), (-1.5, 2.5)], [(-2.3, 1.3), (-1.5, 2.5), (-0.7, 1.3)]]
    marks = [(arrow + _lettered("NOSE"), profile[-1])] * nose
    if 1 < len(ports) < 100:
        marks += [(_lettered(str(number)), port) for number, port in enumerate(ports, 1)]
    ink: list[list[Point]] = []
    for strokes, near in marks:
        ink += (placed := _placed(strokes, near, profile, copper))
        copper = [*copper, polygons.box(*polygons.bounds(placed))] if placed else copper
    return ink
