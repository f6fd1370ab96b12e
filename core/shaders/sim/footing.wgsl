// How fast the ground lets someone walk: stairs and ramps by direction, and the zones that slow.
#import shared/nav_mesh

// For one who would walk at `speed` on the level. `last` is the triangle that it was last in.
fn speed_on_ground(speed: f32, group: Group, position: vec2f, direction: vec2f, last: u32) -> f32 {
    var own = speed;
    if ZONES {
        let mesh = mesh_at(group.route_mesh, position);
        let triangle = locate(mesh, position, last).triangle;
        if triangle != NONE {
            own *= load_Patch(triangle_from(mesh, triangle, position).part).pace;
        }
    }
    if FLOORS {
        let chart = load_Chart(tile_at(position).chart);
        own = select(own * pace_on(chart, direction), chart.belt, chart.belt > 0.0);
    }
    return own;
}

fn is_on_escalator(position: vec2f) -> bool {
    return FLOORS && load_Chart(tile_at(position).chart).belt > 0.0;
}

// On a flight, or just off it and walking away.
fn is_leaving_flight(position: vec2f, direction: vec2f) -> bool {
    let tile = tile_at(position);
    let near = join_in_reach(tile.joins, position, LEAVING_DISTANCE);
    let join = load_Join(near);
    let walks_away = near != 0u && dot(nearest_to_zero(join.a - position, join.b - position), direction) < 0.0;
    return FLOORS && (any(load_Chart(tile.chart).axis != vec2f(0.0)) || walks_away);
}
