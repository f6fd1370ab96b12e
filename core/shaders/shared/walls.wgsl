// The walls near a point. A wall has the walkable ground on its left, and does nothing from
// behind: whoever a door closes on can walk out of it.
#import shared/texels
#import shared/world

// For each cell a word that says at which texel its list begins; then the lists, a texel a wall.
var walls: Table;

fn list_start(cell: u32) -> u32 {
    return word_in(texel_in(walls, cell / 4u), cell);
}

// Both ends, as seen from the point.
struct Wall {
    a: vec2f,
    b: vec2f,
}

// A list to go through with `has_wall` and `take_wall`; copy it to go through it again.
struct Walls {
    centre: vec2f,
    first: u32,
    // Which of the list's first 32 face the point within reach. Any later ones are all taken.
    wanted: u32,
    later: u32,
    end: u32,
    // The offset to the nearest point of any wall in reach, and its length or else FAR.
    nearest: vec2f,
    distance: f32,
}

fn wall_at(entry: u32, centre: vec2f) -> Wall {
    if BOXED {
        // South, east, north and west, each reaching well past its corners.
        let along = vec2f(vec2(entry == 0u, entry == 1u)) - vec2f(vec2(entry == 2u, entry == 3u));
        let foot = abs(left_of(along)) * (world.low - centre + world.size * f32(entry == 1u || entry == 2u));
        return Wall(foot - 64.0 * along, foot + 64.0 * along);
    }
    let ends = bitcast<vec4f>(texel_in(walls, entry));
    return Wall(ends.xy - centre, ends.zw - centre);
}

fn faces(wall: Wall) -> bool {
    return cross2(wall.a, wall.b - wall.a) > 0.0;
}

// A bare rectangle needs no lists.
fn sides_near(centre: vec2f, reach: f32) -> Walls {
    let inside = centre - world.low;
    let gaps = select(
        vec4f(inside.y, world.size - inside, inside.x),
        vec4f(FAR),
        vec4(WRAP_Y, WRAP_X, WRAP_Y, WRAP_X),
    );
    let bits = select(vec4u(0u), vec4u(1u, 2u, 4u, 8u), gaps < vec4f(reach));
    let across = vec2f(select(gaps.y, -gaps.w, gaps.w < gaps.y), select(gaps.z, -gaps.x, gaps.x < gaps.z));
    let nearest = select(vec2f(0.0, across.y), vec2f(across.x, 0.0), abs(across.x) < abs(across.y));
    let distance = abs(nearest.x + nearest.y);
    return Walls(
        centre,
        0u,
        bits.x | bits.y | bits.z | bits.w,
        0u,
        0u,
        select(vec2f(0.0), nearest, distance < reach),
        select(FAR, distance, distance < reach),
    );
}

fn walls_near(centre: vec2f, reach: f32) -> Walls {
    if BOXED {
        return sides_near(centre, reach);
    }
    let cell = clamp(vec2i((centre - world.low) * world.wall_scale), vec2i(0), world.wall_counts - 1);
    let index = u32(cell.y * world.wall_counts.x + cell.x);
    let first = list_start(index);
    var near = Walls(centre, first, 0u, first + 32u, list_start(index + 1u), vec2f(0.0), FAR);
    var entry = first;
    loop {
        let wall = wall_at(entry, centre);
        let point = nearest_to_zero(wall.a, wall.b);
        let distance = length(point);
        if entry < near.end && distance < reach && faces(wall) {
            near.wanted |= select(0u, 1u << ((entry - first) & 31u), entry < near.later);
            near.nearest = select(near.nearest, point, distance < near.distance);
            near.distance = min(near.distance, distance);
        }
        entry++;
        if entry >= near.end {
            break;
        }
    }
    return near;
}

fn has_wall(list: Walls) -> bool {
    return list.wanted != 0u || list.later < list.end;
}

// The caller must still ask whether it `faces`.
fn take_wall(list: ptr<function, Walls>) -> Wall {
    let entry = select(list.first + firstTrailingBit(list.wanted), list.later, list.wanted == 0u);
    list.later += u32(list.wanted == 0u);
    list.wanted &= list.wanted - 1u;
    return wall_at(entry, list.centre);
}

// Four offsets from the point.
struct Offsets {
    x: vec4f,
    y: vec4f,
}

fn are_behind(wall: Wall, offsets: Offsets) -> vec4<bool> {
    let along = wall.b - wall.a;
    return vec4(faces(wall))
        & (wall.a.x * offsets.y - wall.a.y * offsets.x >= vec4f(0.0))
        & (offsets.x * wall.b.y - offsets.y * wall.b.x >= vec4f(0.0))
        & (along.x * (offsets.y - wall.a.y) - along.y * (offsets.x - wall.a.x) < vec4f(0.0));
}

// Whether no wall stands between the point and an offset from it, within the list's reach.
fn sees(near: Walls, offset: vec2f) -> bool {
    if !OCCLUDED {
        return true;
    }
    var list = near;
    var hiding = 0u;
    let may_be_hidden = has_wall(list) & (dot(offset, offset) > near.distance * near.distance);
    loop {
        hiding += u32(may_be_hidden & are_behind(take_wall(&list), Offsets(offset.xxxx, offset.yyyy)).x);
        if !(may_be_hidden & (hiding == 0u) & has_wall(list)) {
            break;
        }
    }
    return hiding == 0u;
}

// Whether a body stands right before a wall, and heads into it.
fn faces_wall(position: vec2f, radius: f32, direction: vec2f) -> bool {
    return dot(unit(walls_near(position, radius + AT_DOOR_GAP).nearest), direction) > FACING_DOOR;
}

// Metres to the nearest wall on the other side from the nearest of all, or FAR. The cosine between the ways to
// the two is under `-opposition`.
fn distance_across(near: Walls, opposition: f32) -> f32 {
    var list = near;
    var least = FAR;
    while has_wall(list) {
        let wall = take_wall(&list);
        let point = nearest_to_zero(wall.a, wall.b);
        let is_across = faces(wall) && dot(unit(point), unit(near.nearest)) < -opposition;
        least = min(least, select(FAR, length(point), is_across));
    }
    return least;
}
