import io

import numpy as np
import pytest
import trimesh

from spacerisk.geometry.decimate import decimate
from spacerisk.geometry.export import to_glb, to_vtk
from spacerisk.geometry.mesh import areas
from spacerisk.geometry.primitives import Box, Sphere
from spacerisk.geometry.scene import Scene

SCENE = Scene.of({"tank": Sphere(2).mesh(), "<b>chip": Box(0.01, 0.01, 0.01).mesh().placed((0.3, 0, 0))})


def test_a_mesh_that_fits_is_kept_whole():
    vertices, faces, source = decimate(SCENE.triangles, SCENE.part, 5000)
    assert np.array_equal(vertices[faces], SCENE.triangles[source])
    assert len(vertices) == 642 + 8


def test_a_decimated_mesh_keeps_its_shape_and_its_small_parts():
    vertices, faces, source = decimate(SCENE.triangles, SCENE.part, 500)
    assert len(faces) <= 500
    assert np.bincount(SCENE.part[source], areas(vertices[faces])) == pytest.approx([4 * np.pi, 6e-4], rel=0.15)


def test_trimesh_reads_the_gltf_back():
    colours = np.where(SCENE.part[:, None], (255, 0, 0), (0, 0, 255))
    loaded = trimesh.load_scene(io.BytesIO(to_glb(SCENE.triangles, SCENE.part, SCENE.names, colours)), "glb")
    assert loaded.geometry["<b>chip"].triangles == pytest.approx(SCENE.triangles_of(1), abs=1e-7)
    assert loaded.geometry["tank"].visual.vertex_attributes["color"][0].tolist() == [0, 0, 65535, 65535]


def test_the_vtk_file_holds_the_triangles_and_their_values():
    file = io.BytesIO(to_vtk(SCENE.triangles, {"area m2": SCENE.areas_m2}))

    def block(heading, kind, count):
        while not file.readline().startswith(heading):
            assert file.tell() < len(file.getvalue())
        return np.frombuffer(file.read(4 * count), kind)

    points = block(b"POINTS 650 float", ">f4", 3 * 650).reshape(-1, 3)
    cells = block(b"CELLS 1292 5168", ">i4", 5168).reshape(-1, 4)
    assert points[cells[:, 1:]] == pytest.approx(SCENE.triangles, abs=1e-6)
    assert block(b"LOOKUP_TABLE", ">f4", 1292) == pytest.approx(SCENE.areas_m2)
