"""Shapes by kind, in a file that is mapped into memory, so that a tile reads only those that it shows.

Positions are in Web Mercator, from (0, 0) in the north-west to (1, 1) in the south-east.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import shapely

Box = tuple[float, float, float, float]  # left, top, right, bottom
_EDGES = ("left", "top", "right", "bottom")
_POLE = 85.0511  # the latitude at which the projection is square


class Features(NamedTuple):
    """Geometries of one kind, in degrees. Only towns have names and populations."""

    kind: str
    geometries: np.ndarray
    names: Sequence[str] = ()
    populations: Sequence[int] = ()


def project(lon_lat: np.ndarray) -> np.ndarray:
    north = np.radians(lon_lat[:, 1].clip(-_POLE, _POLE))
    return np.column_stack([lon_lat[:, 0] / 360 + 0.5, 0.5 - np.arcsinh(np.tan(north)) / (2 * np.pi)])


def write_shapes(all_features: Iterable[Features], file: Path) -> None:
    batches = defaultdict(list)
    for features in all_features:
        if len(features.geometries):
            batches[features.kind].append(_batch(features))
    fields = dict.fromkeys((*_EDGES, "weight"), pa.float32()) | {"name": pa.string(), "wkb": pa.large_binary()}
    schema = pa.schema(fields, {"kinds": " ".join(batches)})
    with file.open("wb") as sink, pa.ipc.new_file(sink, schema) as writer:
        for own in batches.values():
            table = pa.concat_tables(pa.table(columns, schema) for columns in own)
            writer.write_table(table.combine_chunks())


def _batch(features: Features) -> dict[str, Iterable[object]]:
    geometries = shapely.transform(features.geometries, project)
    edges = shapely.bounds(geometries).astype(np.float32).T
    weight = features.populations or np.hypot(edges[2] - edges[0], edges[3] - edges[1])
    return {
        **dict(zip(_EDGES, edges, strict=True)),
        "weight": np.asarray(weight, np.float32),
        "name": features.names or [""] * len(geometries),
        "wkb": shapely.to_wkb(geometries),
    }


class Found(NamedTuple):
    geometries: np.ndarray
    names: list[str]
    weights: np.ndarray  # a town's population, or else the size of the shape


class Shapes:
    """Raises `OSError` or `ValueError` if the file is missing or damaged."""

    def __init__(self, file: Path) -> None:
        # Windows could not delete a mapped file, as when its map is removed.
        reader = pa.ipc.open_file(file.read_bytes() if sys.platform == "win32" else pa.memory_map(str(file)))
        kinds = reader.schema.metadata[b"kinds"].decode().split()
        self._batches = {kind: reader.get_batch(position) for position, kind in enumerate(kinds)}
        for batch in self._batches.values():
            batch.validate(full=True)

    def find(self, kind: str, box: Box, most: int, least_weight: float = 0) -> Found:
        """The weightiest shapes that may touch the box, first to last."""
        if (batch := self._batches.get(kind)) is None:
            return Found(np.empty(0, object), [], np.empty(0))
        left, top, right, bottom, weight = (batch[name].to_numpy() for name in (*_EDGES, "weight"))
        touches = (left <= box[2]) & (right >= box[0]) & (top <= box[3]) & (bottom >= box[1])
        rows = np.flatnonzero(touches & (weight >= least_weight))
        rows = rows[np.argsort(-weight[rows], kind="stable")[:most]]
        geometries = shapely.from_wkb(batch["wkb"].take(rows).to_numpy(zero_copy_only=False), on_invalid="ignore")
        return Found(geometries, batch["name"].take(rows).to_pylist(), weight[rows])


def polygons_of(geometries: np.ndarray) -> np.ndarray:
    """Valid single polygons, since no others can be clipped."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(geometries)))
    return parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)]
