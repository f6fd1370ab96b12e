"""Steers a crowd from a loop: when one door is jammed, a steward sends the last to the other."""

import numpy as np

import throng

NEAR, FAR = (21, 3), (21, 17)
hall = {
    "world": {
        "size": [22, 20],
        "obstacles": [
            {"rect": [18, y0, 18.3, y1]} for y0, y1 in [(0, 2.5), (3.5, 16.5), (17.5, 20)]
        ],
    },
    "routing": "shortest",
    "groups": [{"count": 200, "start": {"rect": [1, 1, 12, 9]}, "goal": {"point": NEAR}}],
    "arrival_radius": 1.5,
    "measure": {"areas": [{"name": "door", "rect": [15, 1, 18, 5]}]},
}
sim = throng.Simulation(hall)
start = sim.save()
alone = sim.run().summary["cleared_at"]

sim.restore(start)
sent, seen = np.empty(0, int), sim.measurements()
while len(agents := sim.agents()):
    if (seen["door.density"] or 0) > 2:
        waiting = (agents.position[:, 0] < 16) & ~np.isin(agents.id, sent)
        last = agents.id[waiting][np.argsort(agents.position[waiting, 0])[:5]]
        sim.set_goal(last, FAR)
        sent = np.append(sent, last)
    sim.advance(20)
    seen = sim.measurements(since=seen)

steered = sim.summary()["cleared_at"]
print(f"empty after {alone:.0f} s alone, and after {steered:.0f} s with {len(sent)} sent round")
