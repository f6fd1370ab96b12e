// Reading the notices of the lifts and the trains.
#import shared/atlas
#import sim/carriers/notice

var notices: Table;

fn car_notice(carrier: u32) -> CarNotice {
    let first = texel_in(notices, 2u * carrier);
    return CarNotice(bitcast<vec3f>(first.xyz), first.w, texel_in(notices, 2u * carrier + 1u).x);
}

fn landing_notice(landing: u32) -> LandingNotice {
    let texel = texel_in(notices, notice_of_landing(landing));
    return LandingNotice(texel.x, bitcast<f32>(texel.y), bitcast<f32>(texel.z), unpack2x16float(texel.w));
}

fn height_of_lift(index: u32, time: f32) -> f32 {
    let lift = carrier_at(index);
    let trip = car_notice(index).trip;
    return landing_at(lift.home).height + trip.x + travelled(lift, trip.y - trip.x, time - trip.z);
}

// Such a rider is on no floor, and so is left out of what is measured there.
fn is_between_floors(position: vec2f) -> bool {
    return LIFTS && abs(rise_at(position, clock.time)) > 0.01;
}

// Metres above its floor at which someone is. That is zero, except within a lift.
fn rise_at(position: vec2f, time: f32) -> f32 {
    var rise = 0.0;
    for (var index = 0u; LIFTS && index < world.lift_count; index++) {
        let lift = carrier_at(index);
        let tile = tile_at(position);
        let height = load_Chart(tile.chart).heights;
        let lowest = landing_at(lift.first_landing).height;
        let highest = landing_at(lift.first_landing + lift.landing_count - 1u).height;
        if height.x == height.y && height.x >= lowest && height.x <= highest && car_holds(lift, position - tile.shift) {
            rise = height_of_lift(index, time) - height.x;
        }
    }
    return rise;
}
