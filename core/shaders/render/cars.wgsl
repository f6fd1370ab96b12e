// Where the lifts and the trains are drawn.
#import render/view
#import shared/doorways

// m/s² at which a train is drawn to brake and to leave, and the seconds for which it is then in sight.
const TRAIN_ACCELERATION = 1.0;
const TRAIN_IN_SIGHT = 20.0;

// As `footing_of`. If the scenery is MOVING, the alpha of a corner is the number of its car.
fn footing_of_corner(corner: Painted) -> vec4f {
    let footing = footing_of(vec2f(corner.x, corner.y));
    if !MOVING {
        return footing;
    }
    let index = corner.colour >> 24u;
    let carrier = carrier_at(index);
    if is_lift(carrier) {
        let height = height_of_lift(index, camera.time);
        return vec4f(footing.xy, height * camera.lift, f32(height <= camera.ceiling + 1.0));
    }
    let times = car_notice(index).trip;
    let since = select(FAR, max(camera.time - times.x, 0.0), times.x > 0.0);
    let until = select(FAR, max(times.y - camera.time, 0.0), times.y > 0.0);
    let seconds = select(select(-until, since, since < until), 0.0, times.z == 1.0);
    let door = load_Doorway(landing_at(carrier.first_landing).doorway);
    let is_in_sight = abs(seconds) < TRAIN_IN_SIGHT;
    let way = unit(door.a - door.b) * select(0.0, 0.5 * TRAIN_ACCELERATION * seconds * abs(seconds), is_in_sight);
    return vec4f(footing.xy + way, footing.z, footing.w * f32(is_in_sight));
}
