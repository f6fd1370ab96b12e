"""Prints stadium.toml, or with the argument `wave` wave.toml. Their bowl has too many corners to
write by hand.

Lengths are those of the bowl at its smallest, for 3,000 people; at 60,000 they are 4.5 times these.
"""

import cmath
import math
import sys
from collections.abc import Iterable

# Half the straight sides of the bowl, the radius of its corners, and half the width of an aisle.
STRAIGHT = 9 + 5j
CORNER = 5.0
HALF_AISLE = 0.5
# Each floor: its name, its height, and how far its two edges lie out from the pitch.
FLOORS = [
    ("pitch side", 0.25, -1.3, 0.0),
    ("lower gangway", 2.0, 4.0, 5.6),
    ("upper gangway", 4.3, 9.8, 11.2),
    ("rim", 6.9, 15.4, 16.0),
]
# The tier behind each floor, and the colour of its seats.
TIERS = [("lower", "#2f62a8"), ("middle", "#b8372f"), ("upper", "#2f62a8")]
FENCE = 21.5
HALF_GATE = 0.8
STONE = "#cfcac0"
PALE = "#e8e6e0"
STEEL = "#8d96a3"
# The roof: how far its two edges lie out from the pitch, and the height of its underside.
ROOF = (11.6, 16.7, 8.6)

HEAD = """\
# scenarios/stadium.py writes this file. Its lengths are for 3,000 people; `agents` stretches them.
version = 1
description = "A full stadium empties by aisles, stairs and gates, for the four stations round it"
elastic = "grow"
agents = 60000
duration = 7200
"""

WAVE_HEAD = """\
# scenarios/stadium.py writes this file. Its lengths are for 3,000 people; `agents` stretches them.
version = 1
description = "A wave runs round a full stadium"
model = "custom"
elastic = "grow"
agents = 60000
duration = 120
"""

WAVE_TAIL = '''
[[groups]]
name = "spectators"
count = 3000
start = { rect = [-31, -31, 31, 31], floor = "* block *" }
speed = 0

[view]
look_at = [0, -1]
height = 2
span = 48
yaw = 24
pitch = 38

[behaviour]
parameters.lap = { value = 20, min = 4, max = 60, unit = "s", help = "The time for one round" }
parameters.keenness = { value = 6, min = 0.2, max = 20, unit = "/s", help = "How soon they rise" }
wgsl = """
// state.x: from 1 as the agent jumps up, to 0 once it sits again.
fn update(agent: Agent) -> vec4f {
    let place = atan2(agent.position.y, agent.position.x) / radians(360.0);
    let is_passing = fract(agent.time / params.lap + place) < 0.04;
    if is_passing && random(agent, 0u) < params.keenness * agent.dt {
        return vec4f(1.0, 0.0, 0.0, 0.0);
    }
    return max(agent.state - agent.dt / 1.5, vec4f(0.0));
}

fn colour(agent: Agent) -> vec3f {
    return mix(vec3f(0.12, 0.2, 0.45), vec3f(1.0, 0.85, 0.2), agent.state.x);
}
"""
'''

TAIL = """
[measure]
stuck = 60

[view]
colour = "clothes"
layers = []
sliders = ["crowd_aversion", "informed"]
look_at = [0, -1]
height = 2
span = 42
yaw = 24
pitch = 27
path = [
    { time = 20, look_at = [4, 10], height = 3, span = 22, yaw = 8, pitch = 19 },
    { time = 50, look_at = [4.5, 15], height = 2.4, distance = 22, yaw = -25, pitch = 12 },
    { time = 75, look_at = [6, 14], span = 20, yaw = -50, pitch = 22 },
    { time = 130, look_at = [0, 0], height = 0, span = 70, yaw = -120, pitch = 36 },
    { time = 400, span = 85, yaw = -200, pitch = 30 },
]
"""

Axis = tuple[complex, complex]


def axes() -> list[Axis]:
    """The lines of the aisles, anticlockwise: where each leaves the pitch, and its direction."""
    found: list[Axis] = []
    centres = [STRAIGHT, -STRAIGHT.conjugate(), -STRAIGHT, STRAIGHT.conjugate()]
    for quarter, centre in enumerate(centres):
        ways = [cmath.rect(1, (quarter + step / 4) * math.pi / 2) for step in range(5)]
        found += [(centre + CORNER * way, way) for way in ways]
        parts = 3 if quarter % 2 else 4
        side = (centres[(quarter + 1) % 4] - centre) / parts
        found += [(centre + CORNER * ways[4] + part * side, ways[4]) for part in range(1, parts)]
    return found


AXES = axes()
SECTORS = range(len(AXES))


def across(sector: int, out: float, half: float = HALF_AISLE) -> list[complex]:
    """A line across the aisle at the start of a sector."""
    start, way = AXES[sector % len(AXES)]
    return [start + way * complex(out, side) for side in (-half, half)]


def between(sector: int, out: float) -> list[complex]:
    """A line across a sector, from aisle to aisle."""
    return [across(sector, out)[1], across(sector + 1, out)[0]]


def ring(out: float) -> list[complex]:
    return [point for sector in SECTORS for point in across(sector, out)]


def block(sector: int, near: float, far: float) -> list[complex]:
    return between(sector, near) + between(sector, far)[::-1]


def number(value: float) -> str:
    return f"{round(value, 3) + 0.0:g}"


def wkt(pieces: Iterable[list[list[complex]]]) -> str:
    def outline(points: list[complex]) -> str:
        return ", ".join(f"{number(p.real)} {number(p.imag)}" for p in points + points[:1])

    polygons = ("(" + ", ".join(f"({outline(run)})" for run in piece) + ")" for piece in pieces)
    return f'wkt = "MULTIPOLYGON ({", ".join(polygons)})"'


def listed(points: Iterable[complex]) -> str:
    return "[" + ", ".join(f"{number(p.real)}, {number(p.imag)}" for p in points) + "]"


def rect(corner: complex, opposite: complex) -> str:
    return f"rect = {listed([corner, opposite])}"


def array(key: str, tables: Iterable[str]) -> str:
    return f"{key} = [\n" + "".join(f"    {{ {table} }},\n" for table in tables) + "]\n"


def flight(name: str, ends: list[tuple[str, list[complex]]], colour: str) -> str:
    start, end = (f'{{ floor = "{floor}", line = {listed(line)} }}' for floor, line in ends)
    return f'name = "{name}", from = {start}, to = {end}, colour = "{colour}"'


def flights() -> Iterable[str]:
    """Behind a gangway, every other aisle is a stair that goes down and out under the seats."""
    for level, (tier, colour) in enumerate(TIERS):
        (front, height, _, near), (back, _, far, _) = FLOORS[level : level + 2]
        for k in SECTORS:
            seats = [(front, between(k, near)), (back, between(k, far))]
            yield flight(f"{tier} block {k + 1}", seats, colour) + ", speed = 0.45, seats = true"
            if level > 0 and (k + level) % 2:
                way_out = [(front, across(k, near)), ("ground", across(k, near + 1.75 * height))]
                yield flight(f"{tier} stairs {k + 1}", way_out, STONE)
            else:
                aisle = [(front, across(k, near)), (back, across(k, far))]
                yield flight(f"{tier} aisle {k + 1}", aisle, STONE)


def floors() -> Iterable[str]:
    """A parapet stands behind each block, so that people leave it at its front."""
    for level, (name, height, near, far) in enumerate(FLOORS):
        yield f'\n[[floors]]\nname = "{name}"\nheight = {height}\n'
        yield f"walkable = {{ {wkt([[ring(far), ring(near)]])} }}\n"
        if level > 0:
            parapets = wkt([block(k, near + 0.055, near + 0.13)] for k in SECTORS)
            yield array("obstacles", [f'height = 0.22, colour = "{STONE}", {parapets}'])


def obstacles() -> Iterable[str]:
    """What the bowl stands on, its fence, the stations, and some houses."""
    lower, upper, rim = FLOORS[1:]
    yield f'height = 0.2, colour = "#97958f", {wkt([[ring(lower[3]), ring(FLOORS[0][2])]])}'
    for (_, height, near, _), far in [(lower, upper[2]), (upper, rim[2]), (rim, rim[3])]:
        walls = wkt([block(k, near, far)] for k in SECTORS)
        yield f'height = {number(height - 0.08)}, kind = "grandstand", colour = "{PALE}", {walls}'

    def fence(k: int, out: float) -> list[complex]:
        return [across(k, out, HALF_GATE)[1], *across(k + 1, out), across(k + 2, out, HALF_GATE)[0]]

    fences = wkt([fence(k, FENCE) + fence(k, FENCE + 0.1)[::-1]] for k in SECTORS[1::2])
    yield f'height = 0.5, colour = "#3d4652", {fences}'
    for _, door, way, colour in STATIONS:
        hall = rect(door + way * -6j, door + way * (5 + 6j))
        yield f'{hall}, height = 2.2, colour = "{colour}"'
    for quarter in (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j):
        for index, (low, high) in enumerate(HOUSES):
            corners = [complex(p.real * quarter.real, p.imag * quarter.imag) for p in (low, high)]
            height = 2.5 + (3 * index + int(quarter.real + 2 * quarter.imag)) % 5 * 0.8
            yield f"{rect(*corners)}, height = {number(height)}"


def props() -> Iterable[str]:
    """The roof, the ribs and the masts that carry it, and the floodlights along its edge."""
    near, far, level = ROOF

    def prop(pieces: Iterable[list[complex]], base: float, top: float, colour: str) -> str:
        heights = f"base = {number(base)}, height = {number(top)}"
        return f'{heights}, colour = "{colour}", {wkt([piece] for piece in pieces)}'

    def beam(k: int, start: float, end: float, half: float) -> list[complex]:
        return across(k, start, half) + across(k, end, half)[::-1]

    def panel(k: int, start: float, end: float) -> list[complex]:
        corners = [(k, start), (k, end), (k + 1, end), (k + 1, start)]
        return [across(aisle, out, 0)[0] for aisle, out in corners]

    for k in SECTORS:
        yield prop([panel(k, near, far)], level, level + 0.06, ["#f4f4f2", "#dde1e6"][k % 2])
    yield prop((beam(k, near, far + 0.2, 0.07) for k in SECTORS), level - 0.1, level + 0.3, STEEL)
    yield prop((beam(k, far - 0.75, far - 0.45, 0.1) for k in SECTORS), 6.5, level + 1.2, STEEL)
    lamps = (panel(k, near - 0.12, near) for k in SECTORS)
    yield prop(lamps, level - 0.12, level + 0.08, "#fffbe8") + ', kind = "lamp"'


STATIONS: list[tuple[str, complex, complex, str]] = [
    ("north", 50j, 1j, "#d9a23a"),
    ("east", 56, 1, "#5f9fc9"),
    ("south", -50j, -1j, "#3f9c80"),
    ("west", -56, -1, "#cfc65a"),
]
HOUSES = [(11 + 49j, 21 + 55j), (23 + 49j, 30 + 55j), (55 + 11j, 61 + 19j), (55 + 21j, 61 + 28j)]


def surfaces() -> Iterable[str]:
    yield f'kind = "park", {rect(-63 - 57j, 63 + 57j)}'
    for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1)):
        wood = [(26, 46), (33, 46), (33, 56), (62, 56), (62, 31), (52, 31), (52, 22), (44, 36)]
        yield f'kind = "wood", {wkt([[[complex(x * east, y * north) for east, north in wood]]])}'
    yield f'kind = "pavement", {wkt([[ring(FENCE + 7)]])}'
    for _, door, way, _ in STATIONS:
        approach = [way * (30 - 19j), door - way * 7j, door + way * 7j, way * (30 + 19j)]
        yield f'kind = "pavement", {wkt([[approach]])}'
    yield f'kind = "square", {wkt([[ring(FENCE)]])}'
    yield f'kind = "park", {wkt([[ring(FLOORS[0][2])]])}'
    half, line = 11 + 7j, 0.07 + 0.07j
    boxes = [(-half, half), (-half, 7j), (-11 - 4.2j, -7.6 + 4.2j), (7.6 - 4.2j, 11 + 4.2j)]
    for low, high in boxes:
        outlines = [corners_of(low, high), corners_of(low + line, high - line)]
        yield f'kind = "paint", {wkt([outlines])}'
    circles = [[cmath.rect(r, k * math.tau / 24) for k in range(24)] for r in (1.9, 1.83)]
    yield f'kind = "paint", {wkt([circles])}'


def corners_of(low: complex, high: complex) -> list[complex]:
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def groups() -> Iterable[str]:
    """Each station's travellers sit all over the half of the bowl that is nearer to it."""
    for name, door, way, _ in STATIONS:
        yield (
            f'\n[[groups]]\nname = "{name}"\ncount = 750\n'
            f'start = {{ {rect(way * -31j, way * (31 + 31j))}, floor = "* block *" }}\n'
            f"goal = {{ {rect(door + way * (-0.6 - 5.5j), door + way * 5.5j)} }}\n"
            "party = { sizes = [0.3, 0.4, 0.15, 0.15] }\n"
            "delay = { min = 0, max = 120 }\nradius = { min = 0.17, max = 0.22 }\n"
        )


if __name__ == "__main__":
    ground = f"\n[world]\nwalkable = {{ {rect(-63 - 57j, 63 + 57j)} }}\n"
    ground += array("obstacles", obstacles()) + array("props", props())
    ground += array("surfaces", surfaces())
    head, *tail = (WAVE_HEAD, WAVE_TAIL) if sys.argv[1:] == ["wave"] else (HEAD, *groups(), TAIL)
    print(head, array("stairs", flights()), ground, *floors(), *tail, sep="", end="")
