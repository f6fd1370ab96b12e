"""USD stages, as the format's own library reads them."""

import numpy as np
import pytest
from pxr import Gf, Usd, UsdGeom, UsdShade

import throng

ODD_NAME = 'Gäste "A" \\ }\n) def Xform "evil" {\t7'


def building(east):
    def rect(x0, y0, x1, y1):
        return [east + x0, y0, east + x1, y1]

    upper = {"floor": "upper"}
    return {
        "world": {
            "walkable": {"rect": rect(0, 0, 12, 4)},
            "obstacles": [{"rect": rect(6, 3, 7, 4)}],
        },
        "floors": [{"name": "upper", "height": 3, "walkable": {"rect": rect(10, 0, 16, 4)}}],
        "stairs": [
            {"from": {"line": rect(5, 0, 5, 2)}, "to": {"line": rect(10, 0, 10, 2), **upper}}
        ],
        "doors": [{"name": ODD_NAME, "rect": rect(3, 0, 3.2, 4), "opens": 2}],
        "groups": [
            {
                "name": ODD_NAME,
                "count": 5,
                "start": {"rect": rect(0, 0, 2, 4)},
                "goal": {"point": [east + 15, 2], **upper},
            },
            {
                "name": "flow",
                "count": 30,
                "source": {"rate": 1},
                "start": {"rect": rect(0, 0, 2, 4)},
                "goal": {"rect": rect(4, 2, 5, 4)},
                "radius": {"min": 0.15, "max": 0.25},
            },
        ],
    }


@pytest.mark.parametrize("east", [0, 32_500_000])
def test_each_frame_shows_the_agents_of_the_trajectories(east):
    sim = throng.Simulation(building(east))
    table = sim.run(fps=5, out="crowd.usda").to_pandas()
    stage = Usd.Stage.Open("crowd.usda")
    crowd = UsdGeom.PointInstancer(stage.GetPrimAtPath("/throng/Crowd"))
    assert (stage.GetTimeCodesPerSecond(), UsdGeom.GetStageMetersPerUnit(stage)) == (5, 1)
    assert (stage.GetStartTimeCode(), stage.GetEndTimeCode()) == (0, table.frame.max())
    to_world = np.array(crowd.ComputeLocalToWorldTransform(0))[3, :3]
    prototypes = [stage.GetPrimAtPath(path) for path in crowd.GetPrototypesRel().GetTargets()]
    names = np.array([it.GetMetadata("displayName") for it in prototypes])
    groups = names[np.array(crowd.GetProtoIndicesAttr().Get())]
    # Those who come later take the instances of those who have left.
    assert len(groups) < 20 and table.id.nunique() == 35 and table.z.max() == 3
    for frame in range(table.frame.max() + 1):
        rows = table[table.frame == frame]
        ids = np.array(UsdGeom.PrimvarsAPI(crowd).GetPrimvar("agent_id").Get(frame))
        assert list(np.flatnonzero(ids < 0)) == list(crowd.GetInvisibleIdsAttr().Get(frame))
        shown = np.argsort(ids)[len(ids) - len(rows) :]
        assert list(ids[shown]) == list(rows.id) and (ids >= 0).sum() == len(rows)
        assert list(groups[shown]) == list(rows.group)
        positions = np.array(crowd.GetPositionsAttr().Get(frame))[shown] + to_world
        assert np.allclose(positions, rows[["x", "y", "z"]], atol=1e-3, rtol=0)


def test_bodies_face_their_way_and_have_their_size_and_their_groups_colour():
    sim = throng.Simulation(building(0))
    sim.run(duration=12, fps=1, out="crowd.usda")
    agents, stage = sim.agents(), Usd.Stage.Open("crowd.usda")
    crowd = UsdGeom.PointInstancer(stage.GetPrimAtPath("/throng/Crowd"))
    ids = [it for it in UsdGeom.PrimvarsAPI(crowd).GetPrimvar("agent_id").Get(12) if it >= 0]
    for id, transform in zip(ids, crowd.ComputeInstanceTransformsAtTime(12, 12), strict=True):
        row = list(agents.id).index(id)
        ahead = np.array(transform.TransformDir(Gf.Vec3d(0.2, 0, 0)))[:2]
        assert np.allclose(ahead, agents.heading[row] * agents.radius[row], atol=2e-3)
    colours = set()
    for path in crowd.GetPrototypesRel().GetTargets():
        body = UsdGeom.Mesh(stage.GetPrimAtPath(path))
        assert 1.6 < np.array(body.GetPointsAttr().Get())[:, 2].max() < 1.8
        material, _ = UsdShade.MaterialBindingAPI(body).ComputeBoundMaterial()
        colours.add(tuple(material.ComputeSurfaceSource()[0].GetInput("diffuseColor").Get()))
    assert len(ids) > 5 and len(colours) == 2


def test_the_scene_has_its_floors_walls_and_doors_and_names_stay_text():
    throng.Simulation(building(0)).run(duration=3, fps=10, out="crowd.usda")
    stage = Usd.Stage.Open("crowd.usda")
    meshes = {
        it.GetMetadata("displayName"): UsdGeom.Mesh(it)
        for it in stage.GetDefaultPrim().GetChildren()
        if it.IsA(UsdGeom.Mesh)
    }
    assert set(meshes) == {"Ground", "Walls", ODD_NAME}
    assert not any("evil" == it.GetName() for it in stage.TraverseAll())
    ground = np.array(meshes["Ground"].GetPointsAttr().Get())
    assert np.allclose([ground.min(axis=0), ground.max(axis=0)], [[0, 0, 0], [16, 4, 3]], atol=0.2)
    assert [meshes[ODD_NAME].ComputeVisibility(it) for it in (19, 20)] == ["inherited", "invisible"]
    for mesh in meshes.values():
        counts, indices = (
            mesh.GetFaceVertexCountsAttr().Get(),
            mesh.GetFaceVertexIndicesAttr().Get(),
        )
        assert UsdGeom.Mesh.ValidateTopology(indices, counts, len(mesh.GetPointsAttr().Get()))[0]
        assert len(mesh.GetDisplayColorAttr().Get()) == len(counts)
