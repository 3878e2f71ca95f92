"""A template as SVG, one unit to the millimetre."""

from xml.etree import ElementTree

from helixcli.boards.outline import TEXT_HEIGHT, Template

_THIN = {"fill": "none", "stroke": "black", "stroke-width": "0.15"}
_STYLES = {
    "outline": _THIN,
    "patch": {"fill": "#d9985f", "stroke": "none"},  # a stroke would make it larger than it is
    "seam": _THIN | {"stroke": "#1f5fbf", "stroke-width": "0.3", "stroke-dasharray": "3 1.5"},
    "feed": _THIN,
    "marks": _THIN,
    "notes": _THIN | {"stroke-width": "0.25"},
}


def write(drawing: Template) -> str:
    (left, bottom), (right, top) = drawing.corners
    width, height = f"{right - left:.4f}", f"{top - bottom:.4f}"

    def place(x: float, y: float) -> tuple[str, str]:
        return f"{x - left:.4f}", f"{top - y:.4f}"  # SVG's y points down

    size = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = ElementTree.Element("svg", {"xmlns": "http://www.w3.org/2000/svg"} | size)
    layers = {
        name: ElementTree.SubElement(root, "g", {"id": name} | style) for name, style in _STYLES.items()
    }
    for layer, points, closed, cutouts in drawing.shapes:
        rings = [" ".join(",".join(place(*point)) for point in ring) for ring in (points, *cutouts)]
        if cutouts:
            steps = " ".join(f"M {ring} Z" for ring in rings)
            ElementTree.SubElement(layers[layer], "path", {"d": steps, "fill-rule": "evenodd"})
        else:
            ElementTree.SubElement(layers[layer], "polygon" if closed else "polyline", points=rings[0])
    if drawing.vias:
        layers["vias"] = ElementTree.SubElement(root, "g", {"id": "vias"} | _THIN)
    for layer, holes in (("feed", drawing.holes), ("vias", drawing.vias)):
        for centre, radius in holes:
            x, y = place(*centre)
            ElementTree.SubElement(layers[layer], "circle", cx=x, cy=y, r=f"{radius:.4f}")
    font = {"id": "labels", "font-family": "sans-serif", "font-size": f"{1.2 * TEXT_HEIGHT:g}"}
    labels = ElementTree.SubElement(root, "g", font)
    for point, text in drawing.labels:
        x, y = place(*point)
        ElementTree.SubElement(labels, "text", x=x, y=y).text = text
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
