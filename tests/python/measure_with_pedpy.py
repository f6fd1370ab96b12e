"""Prints, as JSON, what PedPy measures in a trajectory file of the `bottleneck` scenario."""

import json
import sys
from pathlib import Path

import pedpy

PASSAGE = pedpy.MeasurementLine([(13.5, 5.4), (13.5, 6.6)])
FRONT = pedpy.MeasurementArea([(9.5, 5), (11.5, 5), (11.5, 7), (9.5, 7)])


def measure(path: Path) -> dict[str, float]:
    figures = {}
    if path.suffix == ".sqlite":
        trajectories = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=path)
        ground = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=path)
        if not pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=ground):
            sys.exit("an agent is outside the walkable area")
        figures["walkable_area"] = ground.area
    else:
        trajectories = pedpy.load_trajectory(trajectory_file=path)

    _, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=PASSAGE)
    times = sorted(crossings.frame / trajectories.frame_rate)
    first, last = len(times) // 5, len(times) * 4 // 5
    density = pedpy.compute_classic_density(traj_data=trajectories, measurement_area=FRONT)
    return figures | {
        "crossings": len(times),
        "steady_flow": (last - first) / (times[last] - times[first]),
        "density": density.density.mean(),
    }


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))))
