// Choosing the place within the street. The agent compares its way with dog-legs: some metres along
// one of a fan of rays, and from there on toward the goal. Each is timed up to the same progress.
#import sim/quickest/choice
#import sim/quickest/sides

// The rays to each side. The outermost is the widest veer.
const RAYS = 4.0;
const REACHES = vec3f(SHORT_DOG_LEG, MIDDLE_DOG_LEG, LONG_DOG_LEG);

// For each metre at some offset from the agent. It does not go round a gathering that it is going to join.
fn delay_at(offset: vec2f, view: Viewpoint) -> f32 {
    let there = crowd_in(view.room, view.position + offset);
    return select(delay_in(there), 0.0, view.joins_gathering && has_gathered(there));
}

fn delay_at_progress(along: f32, start: vec2f, path: Path, view: Viewpoint) -> f32 {
    return delay_at(stretch_at(along, start, path).point, view);
}

// The delay on a way from `start`, between two degrees of progress, by five samples.
fn delay_between(first: f32, last: f32, start: vec2f, path: Path, view: Viewpoint) -> f32 {
    let spacing = max(min(last, path.bends.z) - first, 0.0) / 5.0;
    return spacing * (
        delay_at_progress(first + 0.5 * spacing, start, path, view)
        + delay_at_progress(first + 1.5 * spacing, start, path, view)
        + delay_at_progress(first + 2.5 * spacing, start, path, view)
        + delay_at_progress(first + 3.5 * spacing, start, path, view)
        + delay_at_progress(first + 4.5 * spacing, start, path, view)
    );
}

// The delay between two distances along a ray, by three samples.
fn delay_on_ray(first: f32, last: f32, direction: vec2f, view: Viewpoint) -> f32 {
    let spacing = (last - first) / 3.0;
    return spacing * (
        delay_at(direction * (first + 0.5 * spacing), view)
        + delay_at(direction * (first + 1.5 * spacing), view)
        + delay_at(direction * (first + 2.5 * spacing), view)
    );
}

// The metres that each of the three dog-legs on a ray loses, to the crowd and by being longer.
fn losses_on(direction: vec2f, view: Viewpoint, path: Path) -> vec3f {
    let room = min(room_toward(view, direction, REACHES.z), path.bends.z);
    var losses = vec3f(FAR);
    var walked = 0.0;
    var delay = 0.0;
    var leg = 0;
    loop {
        let is_leg = vec3i(leg) == vec3i(0, 1, 2);
        let reach = dot(REACHES, vec3f(is_leg));
        delay += delay_on_ray(walked, min(reach, room), direction, view);
        walked = min(reach, room);
        let onward = path_from(direction * walked, path);
        let progress = progress_at(direction * walked, onward);
        let rest = delay_between(progress, DOG_LEG_WINDOW * reach, direction * walked, onward, view);
        let loss = (walked - progress) / NEAR_DELAY_WEIGHT + delay + rest;
        // With its goal straight ahead it must get nearer, or it would circle a crowd that stands there.
        let is_of_use = walked > LEAST_DOG_LEG_ROOM * reach && (progress > 0.0 || path.bends.x < path.bends.z);
        losses = select(losses, vec3f(loss), is_leg & vec3(is_of_use));
        leg++;
        if leg == 3 {
            break;
        }
    }
    return losses;
}

// Radians to the left.
fn chosen_veer(view: Viewpoint, route: Route, own: RouteMemory) -> f32 {
    let path = path_ahead(view, route, own);
    let ends = DOG_LEG_WINDOW * REACHES;
    var delays = vec3f(delay_between(0.0, ends.x, vec2f(0.0), path, view));
    delays += vec3f(0.0, 1.0, 1.0) * delay_between(ends.x, ends.y, vec2f(0.0), path, view);
    delays.z += delay_between(ends.y, ends.z, vec2f(0.0), path, view);
    var best = 0.0;
    var most = LEAST_VEER_GAIN;
    let is_crowded = NEAR_DELAY_WEIGHT * delays.z > LEAST_SAVING;
    // Nobody veers toward the denser flank. A gap far ahead moves on with the crowd, and a stream
    // that made for it would wind from wall to wall.
    let flank = left_of(unit(path.a)) * FIELD_CELL;
    let open_side = crowd_at(view.position - flank).density - crowd_at(view.position + flank).density;
    let last_ray = select(RAYS, -1.0, open_side < 0.0);
    var ray = select(-RAYS, 1.0, open_side > 0.0);
    loop {
        let angle = ray * (WIDEST_VEER / RAYS);
        let direction = rotated(unit(path.a), angle);
        let gains = delays * (1.0 - VEER_MARGIN) - losses_on(direction, view, path);
        let gain = max(max(gains.x, gains.y), gains.z);
        let reach = select(select(REACHES.z, REACHES.y, gain == gains.y), REACHES.x, gain == gains.x);
        let via = direction * room_toward(view, direction, min(reach, path.bends.z));
        if gain > most && is_crowded && leads_on(via, path_from(via, path).a, DOG_LEG_WINDOW * reach, view) {
            most = gain;
            best = angle;
        }
        ray += select(1.0, 2.0, ray == -1.0);
        if ray > last_ray || !is_crowded {
            break;
        }
    }
    return kept_to_side(best, view, path);
}
