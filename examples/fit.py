"""Fits the pace and the time gap to two measurements of a crowd in a bottleneck, with SciPy."""

from collections.abc import Sequence

from scipy.optimize import least_squares

import throng

# Persons a second through 1.2 m (Kretz 2006, Seyfried 2009 and Jülich 2006), and through 0.8 m.
MEASURED = {1.2: 2.27, 0.8: 1.35}
KEYS = ["pace", "biocrowds.time_gap"]


def bottleneck(width: float) -> throng.Simulation:
    walls = [{"rect": [12, 0, 15, 6 - width / 2]}, {"rect": [12, 6 + width / 2, 15, 12]}]
    return throng.Simulation("bottleneck", agents=100, set={"world.obstacles": walls})


runs = [(sim := bottleneck(width), sim.save(), flow) for width, flow in MEASURED.items()]


def misses(values: Sequence[float]) -> list[float]:
    found = []
    for sim, start, flow in runs:
        sim.restore(start)
        sim.set(dict(zip(KEYS, values, strict=True)))
        found.append(sim.run().summary["lines"][0]["steady_flow"] / flow - 1)
    return found


# A crowd is noisy, so the differences are taken over wide steps.
guess = [0.7, 1.4]
fit = least_squares(misses, guess, bounds=([0.5, 0.3], [1.5, 2]), diff_step=0.15, max_nfev=6)
print(", ".join(f"{key} = {value:.2f}" for key, value in zip(KEYS, fit.x, strict=True)))
print(f"off by {max(map(abs, misses(guess))):.0%} at first, and {max(abs(fit.fun)):.0%} now")
