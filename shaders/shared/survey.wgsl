// The walk of `neighbours`, shaped for the passes that spend their time in it. The shader that
// imports this declares `struct Survey` and
//
//     fn meet(survey: ptr<function, Survey>, other: u32, spot: Spot, weight: f32)
//
// which is called for each candidate with its position as an offset, and the number of agents that
// it stands for: 0 if it is not there. Both loops test at their foot, because a software driver
// runs a body once more after a test at its head fails.
#import neighbours

fn survey_round(survey: ptr<function, Survey>, centre: vec2f, reach: f32) {
    var search = search_round(centre, reach);
    loop {
        read_run(&search);
        var other = search.first;
        let weight = f32(i32(search.stride));
        loop {
            let spot = spot_at(other);
            meet(survey, other, Spot(spot.position - search.origin, spot.velocity, spot.body), weight);
            continuing {
                other += search.stride;
                break if other >= search.end;
            }
        }
        continuing {
            break if is_done(search);
        }
    }
}
