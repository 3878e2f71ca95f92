"""Runs KiCad's own rule check on one footprint of each kind, with a ground poured under it.

Run `python -m benchmarks.kicad_rules`. It needs KiCad 6, whose `pcbnew` module is in the system's Python.
"""

import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import helixcli

FLAT = {
    "model": "fullwave",
    "radius": "flat",
    "material": "FR-4",
    "thickness": 1.6e-3,
    "target_frequency": 2.4e9,
}
PATCH = FLAT | {"length": 0.029, "width": 0.037, "helix_angle": 90, "feed_along": 0.008}
INSET = PATCH | {"feed_kind": "line", "line_width": 3e-3, "slot": 1.5e-3}
TUBE = {"radius": 0.06}
DRAWN = FLAT | {"drawing_unit": "mm", "copper": [[(-15, -15), (15, -15), (15, 15), (-15, 15)]]}
KINDS = {
    "probe": PATCH,
    "probe, with screws": PATCH | {"screws": "M3"},
    "probe, with solder mask": PATCH | {"covers": [{"material": "solder mask", "thickness": 20e-6}]},
    "probe over air": PATCH | {"spacers": [{"material": "air", "thickness": 3e-3}]},
    "edge connector": INSET,
    "tapered edge connector": INSET | {"line_width": 9e-3},
    "cable": INSET | {"connector": "cable"},
    "through": INSET | {"connector": "through"},
    "shorted": PATCH | {"patch_shape": "shorted", "pin_count": 5, "length": 0.015},
    "ring": PATCH | TUBE | {"count": 3},
    "network": INSET | TUBE | {"count": 2, "network": "corporate"},
    "closed band": PATCH | TUBE | {"width": "around", "count": 4},
    "slot and two probes": DRAWN
    | {"holes": [[(-5, 4), (5, 4), (5, 6), (-5, 6)]], "probes": [(0, -7), (-8, 0)]},
    "parasitic and two lines": DRAWN
    | {
        "copper": [
            [(-15, -15), (15, -15), (15, 15), (-15, 15)],
            [(-1.5, -30), (1.5, -30), (1.5, -14), (-1.5, -14)],
            [(14, -1.5), (30, -1.5), (30, 1.5), (14, 1.5)],
            [(-15, 17), (15, 17), (15, 25), (-15, 25)],
        ],
        "lines": [(0, -30), (30, 0)],
        "connector": "edge",
    },
}

# What a user does: place the footprint, give each pad's number a net, pour GND within the outline on B.Fab,
# and check.
CHECK = """
import sys, pcbnew
folder, name = sys.argv[1:]
board = pcbnew.NewBoard(f"{folder}/{name}.kicad_pcb")
footprint = pcbnew.FootprintLoad(folder, name)
board.Add(footprint)
nets = {}
for pad in footprint.Pads():
    if number := pad.GetNumber():
        if number not in nets:
            board.Add(nets.setdefault(number, pcbnew.NETINFO_ITEM(board, number)))
        pad.SetNet(nets[number])
corners = [item.GetStart() for item in footprint.GraphicalItems() if item.GetLayer() == pcbnew.B_Fab]
if corners:
    zone = pcbnew.ZONE(board)
    zone.SetLayer(pcbnew.B_Cu)
    zone.SetNet(nets["GND"])
    zone.Outline().NewOutline()
    for corner in corners:
        zone.Outline().Append(corner.x, corner.y)
    board.Add(zone)
    board.BuildConnectivity()
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    assert zone.GetFilledPolysList(pcbnew.B_Cu).OutlineCount(), "the pour was removed"
pcbnew.WriteDRCReport(board, f"{folder}/{name}.txt", pcbnew.EDA_UNITS_MILLIMETRES, True)
"""


def messages(values, folder, python):
    """How many of each kind of message KiCad gives for a case's footprint."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        helixcli.template(helixcli.Case(**values), folder / "antenna.kicad_mod")
    subprocess.run([python, "-c", CHECK, folder, "antenna"], check=True)
    return Counter(re.findall(r"^\[(\w+)\]", (folder / "antenna.txt").read_text(), re.MULTILINE))


def main(python="/usr/bin/python3"):
    for kind, values in KINDS.items():
        with tempfile.TemporaryDirectory(suffix=".pretty") as folder:
            found = messages(values, Path(folder), python)
        print(f"{kind}: {', '.join(f'{count} {name}' for name, count in found.items()) or 'passes'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
