// Runs the lifts and the trains on what the agents have just reported, and then empties the reports. One thread
// takes one carrier. Nothing is remembered of any agent, so one who is removed holds nobody up.
#import sim/carriers/lift
#import sim/carriers/train

fn main(index: u32) {
    if index >= world.carrier_count {
        return;
    }
    let carrier = carrier_at(index);
    var car = cars[index];
    if is_lift(carrier) {
        run_lift(&car, index, carrier);
    } else {
        run_train(&car, index, carrier);
    }
    car.carried -= sum_of_reports(carrier, LOST_PLACES);
    car.waiting = sum_of_reports(carrier, READY);
    car.peak_waiting = max(car.peak_waiting, car.waiting);
    car.wait_sum += u32(f32(car.waiting) * clock.since_planning * CARRIER_WAIT_UNITS + 0.5);
    cars[index] = car;
    for (var word = 0u; word < carrier.landing_count * LANDING_WORDS; word++) {
        atomicStore(&tallies[report_of(carrier.first_landing, word)], 0u);
    }
}
