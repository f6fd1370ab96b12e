// One train. It opens by its timetable, and stays past its dwell for as long as someone is in a door or gets off.
#import sim/carriers/car

fn run_train(car: ptr<function, Car>, index: u32, train: Carrier) {
    if car.phase == SHUT && has_lasted(curve_at(train.timetable, f32(car.stops)), 0.0) {
        begin_phase(car, OPEN, clock.time);
    }
    let is_due = has_lasted(car.since, train.dwell);
    if car.phase == OPEN {
        note_passing(car, sum_of_reports(train, LEAVING) + sum_of_reports(train, ENTERING));
        let is_stalled = sum_of_reports(train, LEAVING) > 0u && clock.time - car.last_change > STEPPING_OUT_PATIENCE;
        car.trouble = select(0u, MAKE_WAY, is_stalled) | select(0u, TOO_LATE, has_lasted(car.since, train.dwell + LAST_CALL));
        if is_due && car.passing == 0u {
            car.left_behind += sum_of_reports(train, READY);
            begin_phase(car, SHUT, clock.time);
        }
    }
    for (var landing = train.first_landing; landing < train.first_landing + train.landing_count; landing++) {
        let boards = car.phase == OPEN && !is_due && reported(landing, LEAVING) == 0u;
        // Those who get off enter at the train's arrival, and report at the next plan.
        if boards && has_lasted(car.since, 2.0 * planning_time()) {
            _ = give_places(car, train, landing, train.capacity - min(car.boarded, train.capacity));
        }
        let has_room = boards && car.boarded < train.capacity;
        let flags = select(0u, DOOR_IS_OPEN | car.trouble | select(0u, BOARDS_UP, has_room), car.phase == OPEN);
        post_landing(landing, LandingNotice(flags, 0.0, 0.0, vec2f(0.0)));
    }
    let times = vec2f(select(0.0, car.since, car.stops > 0u), curve_at(train.timetable, f32(car.stops)));
    post_car(index, CarNotice(vec3f(times, f32(car.phase == OPEN)), 0u, train.capacity - min(car.boarded, train.capacity)));
}
