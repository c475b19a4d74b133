"""Vessel files for `hullwatch hydro`, and a box in several forms."""

import json

import numpy as np

from monitor.formats.hydro.imports import import_condition
from monitor.formats.vessel_file import read_vessel

UPRIGHT = ["forward", "port", "up"]


def toml(value):
    if isinstance(value, dict):
        return (
            "{ "
            + ", ".join(f"{key} = {toml(item)}" for key, item in value.items() if item is not None)
            + " }"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, default=str)


def write_ship(folder, size=(100, 20, 10), draft=5, hull=(), tables=(), **condition):
    """A vessel with the condition `full` and the section `middle`."""
    length, breadth, depth = size
    content = {
        "id": "ship",
        "hull": {"length": length, "breadth": breadth, "depth": depth, "roll_damping": 0.0, **dict(hull)},
        "mooring": {"kind": "spread", "heading": 0},
        "raos": {"file": "raos.npz"},
        "loading_conditions": {"full": {"draft": draft, "occurrence": 1, **condition}},
        "sections": {
            "middle": {
                "x": length / 2,
                "neutral_axis": depth / 2,
                "inertia_vertical": 20,
                "inertia_horizontal": 60,
            }
        },
        **dict(tables),
    }
    (folder / "ship.toml").write_text("\n".join(f"{key} = {toml(value)}" for key, value in content.items()))
    return folder / "ship.toml"


def imported(folder, files, *arguments, **keys):
    path = write_ship(folder, *arguments, rao_files=files if isinstance(files, list) else [files], **keys)
    return import_condition(folder, read_vessel(path), "full")


def box_faces(length=100, breadth=20, depth=10):
    """Six quadrilaterals that face outwards, in vessel axes."""
    corners = np.array(
        [(x, y, z) for x in (0, length) for y in (-breadth / 2, breadth / 2) for z in (0, depth)]
    )
    return corners[[[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]]


def write_gdf(path, faces, symmetry="0 0"):
    np.savetxt(path, faces.reshape(-1, 3), header=f"box\n1 9.81\n{symmetry}\n{len(faces)}", comments="")


def write_stl(path, faces):
    triangles = faces[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    facets = (
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {x} {y} {z}\n" for x, y, z in each)
        + "endloop\nendfacet\n"
        for each in triangles
    )
    path.write_text("solid box\n" + "".join(facets) + "endsolid box\n")
