// Moves each agent along its journey, retires those who are done, and says where the rest head.
// One thread takes one slot. An agent is counted as arrived once, however often it comes back.
#import agent
#import polygon
#import routes
#import skirt
#import tallies

var<storage, read_write> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;
var<storage, read_write> aims: array<Aim>;
var<storage, read_write> skirts: array<Skirt>;

fn chosen_stop(leg: Leg, leg_index: u32, id: u32) -> u32 {
    var chosen = 0u;
    if CHOICES && leg.visit != NONE {
        // The visit-th card of a shuffled deck: undo the shuffle's swaps, last first.
        chosen = leg.visit;
        for (var turn = i32(leg.visit); turn >= 0; turn--) {
            let swap = u32(turn);
            let partner = swap + min(
                u32(own_random(id, 1000u + swap) * f32(leg.stop_count - swap)),
                leg.stop_count - swap - 1u,
            );
            chosen = select(select(chosen, swap, chosen == partner), partner, chosen == swap);
        }
    } else if CHOICES {
        let share = own_random(id, 2000u + leg_index);
        while chosen + 1u < leg.stop_count && load_Stop(leg.stops + chosen * Stop_WORDS).share <= share {
            chosen++;
        }
    }
    return chosen;
}

fn straight_to(offset: vec2f, reach: f32) -> Course {
    let distance = length(offset);
    return Course(unit(offset), distance, max(distance - 0.9 * reach, 0.0), vec3u(0u));
}

fn straight_course(stop: Stop, position: vec2f, start: vec2f, reach: f32) -> Course {
    if stop.kind == DIRECTION {
        // Whoever is ahead has less way left. It stays positive in the largest world.
        let way_left = length(world.size) - dot(position, stop.aim_low);
        return Course(stop.aim_low, way_left, way_left, vec3u(0u));
    }
    let centre = shortest(0.5 * (stop.aim_low + stop.aim_high) + stop.own_factor * start - position);
    let half = 0.5 * (stop.aim_high - stop.aim_low);
    var offset = clamp(vec2f(0.0), centre - half, centre + half);
    if POLYGON_GOALS && stop.core_edges != 0u {
        offset = offset_to_polygon(stop.core_edges, position);
    }
    return straight_to(offset, select(reach, 0.0, stop.kind == REGION));
}

fn is_within(stop: Stop, position: vec2f) -> bool {
    var inside = all(position >= stop.low) && all(position <= stop.high);
    if POLYGON_GOALS && inside && stop.edges != 0u {
        inside = polygon_holds(stop.edges, position);
    }
    return inside;
}

// Those who stay walk on to a place of their own within the goal, to leave its entrance free.
fn seat_in(stop: Stop, id: u32, position: vec2f) -> vec2f {
    let shares = vec2f(own_random(id, 5000u), own_random(id, 5001u));
    let in_region = mix(stop.aim_low, stop.aim_high, shares);
    let in_disc = stop.aim_low + stop.radius * (shares - 0.5) * 1.3;
    let has_room = select(stop.radius > 0.0, is_within(stop, in_region), stop.kind == REGION);
    return select(position, select(in_disc, in_region, stop.kind == REGION), has_room);
}

// With the doors as they are, or else as if all were open, so that people gather at a closed one.
fn routed_course(
    group: Group,
    stop: Stop,
    own_index: u32,
    place: ptr<function, u32>,
    position: vec2f,
    straight: Course,
) -> Course {
    for (var attempt = 0; attempt < select(1, 2, CLOSED_DOORS); attempt++) {
        var route = select(stop.open_route, stop.route, attempt == 0);
        if OWN_ROUTES && stop.own_factor != 0.0 {
            route = plan_word(route + own_index);
        }
        if WAYPOINTS && route >= IS_WAYPOINTS {
            return follow_waypoints(route - IS_WAYPOINTS, place, position, straight);
        } else if route != 0u {
            // The two meshes number their triangles apart, so the place tells which it is in.
            let base = u32(attempt) << 30u;
            let footing = locate(
                load_Mesh(select(group.open_mesh, group.mesh, attempt == 0)),
                position,
                *place - base - 1u,
            );
            let course = follow_field(route, footing, position);
            if course.way_left < FAR {
                *place = footing.triangle + base + 1u;
                return course;
            }
        }
    }
    return straight;
}

// What a steering mode aims at, where that is not the group's goal.
fn steered_course(group: Group, waypoint: ptr<function, u32>, position: vec2f, speed: f32) -> Course {
    if group.mode != FOLLOW_PATH {
        return straight_to(
            shortest(select(group.quarry_point, world.pointer, group.quarry_kind == AT_POINTER) - position),
            0.0,
        );
    }
    *waypoint = min(*waypoint, group.path_length - 1u);
    let reach = max(world.arrival_radius, 0.3 * speed);
    var course = straight_to(shortest(point_at(group.path + 2u * *waypoint) - position), reach);
    if group.looped == 1u || *waypoint + 1u < group.path_length {
        *waypoint = select(*waypoint, (*waypoint + 1u) % group.path_length, course.way_left < reach);
        // Only the last waypoint is one to slow down for.
        course.way_left += speed;
    }
    return course;
}

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    let own = traits[slot];
    let group = group_at(group_of(own));
    var state = progress[slot].state;
    var place = 0u;
    if ROUTED || STEERED {
        place = select(progress[slot].place, 0u, clock.replanned == 1u);
    }
    let stands = progress[slot].until > clock.time + 0.01 * world.dt;
    let speed = select(own.speed * world.pace, 0.0, stands);
    let is_steered = STEERED && (group.mode == FOLLOW_PATH || group.quarry_kind != AT_GOAL);
    var course = Course(vec2f(0.0), 0.5 * STANDING, 0.0, vec3u(0u));
    var drift = 0.0;
    let last_aim = aims[slot];
    let warning = warning_of(last_aim);

    if GOALS && group.legs != 0u {
        let leg_index = state & 0xffu;
        let leg = load_Leg(group.legs + leg_index * Leg_WORDS);
        if (state & STOP_NOT_CHOSEN) == STOP_NOT_CHOSEN {
            state = (state & ~STOP_NOT_CHOSEN) | (chosen_stop(leg, leg_index, own.id) << 8u);
            progress[slot].state = state;
        }
        let stop = load_Stop(leg.stops + ((state >> 8u) & 0xffu) * Stop_WORDS);
        let reach = select(stop.radius, world.arrival_radius, stop.radius < 0.0);
        var start = vec2f(0.0);
        if OWN_GOALS {
            start = vec2f(origins[slot].x, origins[slot].y);
        }
        course = straight_course(stop, position, start, reach);
        let is_there = select(
            stop.kind == POINT && course.way_left <= reach,
            is_within(stop, position),
            stop.kind == REGION,
        );
        drift = select(0.0, 0.25 * speed * world.dt, stop.kind == DIRECTION);
        if ROUTED && stop.open_route != 0u && !is_steered {
            let own_index = select(slot - group.first_slot, state >> BERTH_SHIFT, group.has_source == 1u);
            course = routed_course(group, stop, own_index, &place, position, course);
        }
        if STANDERS && (state & SETTLES) != 0u {
            course = straight_to(seat_in(stop, own.id, position) - position, 0.0);
            course.unchecked = 0.0;
            progress[slot].until = select(
                progress[slot].until,
                FAR,
                course.way_left < 0.3 || clock.time > -progress[slot].until,
            );
        } else if is_there && !stands {
            if leg.is_goal == 1u && (state & HAS_ARRIVED) == 0u {
                note_arrival(group_of(own), clock.time - origins[slot].time);
                state |= HAS_ARRIVED;
            }
            if leg.next == LEAVE {
                note_departure(LEFT, own.id, position, clock.step + 1u);
                positions[slot] = VACANT;
                return;
            } else if leg.next == STAY {
                if STANDERS {
                    progress[slot].until = -(
                        clock.time
                            + 2.0 * length(seat_in(stop, own.id, position) - position) / max(speed, 0.1)
                    );
                    state |= SETTLES;
                }
            } else {
                if WAITS {
                    progress[slot].until =
                        clock.time + drawn(leg.wait, own_random(own.id, 4000u + leg_index));
                }
                state = (state & ~0xffffu) | STOP_NOT_CHOSEN | leg.next;
                place = select(0u, place, is_steered);
            }
            progress[slot].state = state;
        }
    }
    if is_steered {
        course = steered_course(group, &place, position, speed);
        drift = select(
            0.0,
            0.25 * speed * world.dt,
            group.mode != FOLLOW_PATH && group.quarry_kind == AT_POINTER,
        );
        course.unchecked *=
            f32(group.mode != FLEE && (group.mode == FOLLOW_PATH || group.quarry_kind != AT_GROUP));
    }
    var is_on_rim = false;
    if SKIRTS && course.unchecked > 0.0 && !stands {
        var memory = skirts[slot];
        let errand = hash(own.id, state ^ (place << 20u));
        course.direction = skirted(
            &memory,
            load_Mesh(group.mesh),
            errand,
            position,
            course.direction,
            course.way_left,
            course.unchecked,
            drift,
        );
        skirts[slot] = memory;
        is_on_rim = (memory.state & FOLLOWS) != 0u;
    }
    if (ROUTED || WARNS) && !is_on_rim {
        let hindrance = saturate(2.8 - 3.0 * speed_of(last_aim) / max(speed, 1e-3));
        let manner = Cornering(own_random(own.id, 3000u), select(0.0, hindrance, SOLID), f32(warning) / 15.0);
        course.direction = past_corners(course.direction, position, course.corners, manner);
    }
    if ROUTED || STEERED {
        progress[slot].place = place;
    }
    let way_left =
        tagged(select(course.way_left, STANDING, speed == 0.0), select(own.id, group_of(own), TAGS_GROUP));
    aims[slot] = Aim(
        (pack2x16snorm(course.direction) & ~WARNING_BITS) | warning,
        way_left,
        with_speed(own.body, speed),
    );
}
