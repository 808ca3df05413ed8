"""What can be hit: shapes, some of which turn to the Sun, flat surfaces, and the sphere that stands in for shapes."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.geometry.crossings import Crossings, contact_m
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.thickness import SolidBodies
from spacerisk.geometry.tracking import Tracker
from spacerisk.impact.arrays import offsets_of, row_of

FACES = ("+x", "-x", "+y", "-y", "+z", "-z")
_FINDING_BODIES = threading.Lock()


@dataclass(frozen=True)
class Surface:
    """A one-sided flat plate that shadows nothing. `normal` is a unit vector in the axes of its `frame`."""

    area_m2: float
    normal: tuple[float, float, float]
    frame: Literal["body", "earth", "sun", "inertial"] = "body"


@dataclass(frozen=True, eq=False)
class Body:
    """Parts that move as one. A ray is turned into the body's frame, so its scene is built once."""

    scene: Scene
    triangles: Integers
    """The index of each of its triangles in the whole scene."""
    tracker: Tracker | None

    def turn(self, vectors: Floats, angle_rad: Floats) -> Floats:
        """Vectors turned about the body's axis."""
        if self.tracker is None:
            return vectors
        along = np.outer(self.tracker.axis, self.tracker.axis)
        # Rodrigues' three terms, each with its axes first, so that numpy's loops run over the vectors.
        terms = np.vstack([along, np.eye(3) - along, np.cross(np.eye(3), self.tracker.axis)]) @ vectors.T
        turned = terms[:3] + terms[3:6] * np.cos(angle_rad) + terms[6:] * np.sin(angle_rad)
        return np.ascontiguousarray(turned.T)

    def carry(self, points: Floats, angle_rad: Floats) -> Floats:
        """Points carried round the body's pivot."""
        if self.tracker is None:
            return points
        return self.turn(points - self.tracker.pivot, angle_rad) + self.tracker.pivot


class Target:
    """Everything that particles can hit, as numbered components and facets.

    Components are the scene's parts, then the surfaces, then the sphere.
    Facets are the scene's triangles, then one for each surface, then one for the sphere.
    """

    def __init__(
        self,
        scene: Scene | None = None,
        trackers: Sequence[Tracker] = (),
        surfaces: Sequence[Surface] = (),
        cross_section_m2: float | None = None,
    ) -> None:
        self.scene, self.surfaces = scene, tuple(surfaces)
        self.sphere_m2 = cross_section_m2 if scene is None else None
        self.parts, self.triangles = (len(scene.names), len(scene.part)) if scene else (0, 0)
        self.components = self.parts + len(surfaces) + 1
        loose = np.arange(self.parts, self.components)
        self.component = np.append(scene.part if scene else loose[:0], loose).astype(np.int32)
        self.closed = np.append(scene.closed if scene else np.empty(0, bool), np.zeros(len(loose), bool))
        flat = np.array([*(surface.normal for surface in surfaces), (1.0, 0.0, 0.0)])
        self.normals = np.vstack([scene.normals, flat]) if scene else flat
        axis = np.abs(self.normals).argmax(axis=1)
        self.face = (2 * axis + (self.normals[np.arange(len(axis)), axis] < 0)).astype(np.int8)

        # Hits on the spacecraft are those on its shapes, or else its sphere, or else its surfaces.
        self.outline = np.zeros(self.components, bool)
        self.outline[slice(self.parts) if scene else slice(-1, None) if self.sphere_m2 else slice(-1)] = True

        self.body_of: Integers
        self.bodies, self.body_of = _bodies(scene, trackers) if scene else ([], np.empty(0, np.int64))
        self.contact_m = contact_m(scene.bounds) if scene else 0.0
        self._solid_bodies: dict[tuple[int, ...], SolidBodies] = {}
        self.reach_m = 0.0
        """A ray that starts this far before any point of the spacecraft starts outside it, in every pose."""
        if scene:
            pivots = np.array([tracker.pivot for tracker in trackers]).reshape(-1, 3)
            points = np.vstack([scene.bounds.reshape(-1, 3), pivots])
            self.reach_m = float(np.linalg.norm(np.ptp(points, axis=0))) * (3.5 if trackers else 1.1)

    def angles(self, sun: Floats) -> Floats:
        """Shape (bodies, n): how far each body has turned, for each direction to the Sun."""
        return np.array([body.tracker.angle(sun) if body.tracker else np.zeros(len(sun)) for body in self.bodies])

    def cast(self, origins: Floats, directions: Floats, angles: Floats, as_drawn: Floats | None = None) -> Crossings:
        """Every crossing of each ray with the shapes, each ray seeing its own pose.

        `as_drawn` holds the directions in each body's own axes, if the caller has them.
        """
        found = [
            body.scene.cast(
                body.carry(origins, -angle), body.turn(directions, -angle) if as_drawn is None else as_drawn[index]
            )
            for index, (body, angle) in enumerate(zip(self.bodies, angles, strict=True))
        ]
        if len(found) == 1:
            return found[0]
        ray = np.concatenate([row_of(each.offsets) for each in found])
        triangle = np.concatenate(
            [body.triangles[each.triangle] for body, each in zip(self.bodies, found, strict=True)]
        )
        distance = np.concatenate([each.distance for each in found])
        cosine = np.concatenate([each.cosine for each in found])
        order = _merged(ray, distance - self.contact_m * np.sign(cosine) * self.closed[triangle], found)
        offsets = np.asarray(offsets_of(np.bincount(ray, minlength=len(origins))), np.int64)
        triangle = triangle[order].astype(np.int32)
        return Crossings(offsets, distance[order], triangle, self.component[triangle], cosine[order])

    def thickness_m(self, points: Floats, triangle: Integers, solids: tuple[int, ...]) -> Floats:
        """How deep the parts `solids` run along the inward normal, from points on them as drawn."""
        assert self.scene is not None
        with _FINDING_BODIES:
            if solids not in self._solid_bodies:
                self._solid_bodies[solids] = SolidBodies.of(self.scene, np.array(solids))
        return self._solid_bodies[solids].depth_m(points, triangle)


def _merged(ray: Integers, place: Floats, found: Sequence[Crossings]) -> Integers:
    """The order of all bodies' crossings by ray and then by place, which keeps each body's own order."""
    # With a million rays, one number still tells places apart far more finely than solids are taken to touch.
    keys = ray * (2 * (place.max(initial=1e-300) - place.min(initial=0.0))) + place
    for span in np.split(keys, np.cumsum([len(each.distance) for each in found[:-1]])):
        np.maximum.accumulate(span, out=span)
    return np.argsort(keys, kind="stable")


def _bodies(scene: Scene, trackers: Sequence[Tracker]) -> tuple[list[Body], Integers]:
    """Parts grouped by how they move, and each part's body."""
    if not trackers:
        return [Body(scene, np.arange(len(scene.part)), None)], np.zeros(len(scene.names), np.int64)
    moving = {tracker.part: tracker for tracker in trackers}
    together: dict[tuple[float, ...], list[int]] = {}
    for part in range(len(scene.names)):
        tracker = moving.get(part)
        # The moment names the axis's line, wherever on it the pivot lies.
        motion = (*tracker.axis, *tracker.face, *np.cross(tracker.pivot, tracker.axis).round(12)) if tracker else ()
        together.setdefault(motion, []).append(part)
    body_of = np.empty(len(scene.names), np.int64)
    for index, parts in enumerate(together.values()):
        body_of[parts] = index
    return [Body(*scene.only(parts), moving.get(parts[0])) for parts in together.values()], body_of
