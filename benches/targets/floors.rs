//! What floors cost: the same halls above each other, and side by side.

use throng::{Gpu, Scenario};

use super::{CYCLE, at_most, in_turn, stepper};

/// Ten halls of 100 x 100 m with 10,000 people each. Four passages, 5 m wide and 8 m long, lead from
/// each to the one before it, and all leave by the west side of the first.
fn halls(are_stacked: bool, model: &str) -> Scenario {
    let (mut floors, mut walls, mut groups) = (String::new(), Vec::new(), String::new());
    for hall in 0..10 {
        let name = |hall: u32| if hall == 0 { "ground".into() } else { format!("hall {hall}") };
        let (west, floor) = if are_stacked { (0, name(hall)) } else { (108 * hall, name(0)) };
        groups += &format!(
            "[[groups]]\ncount = '10k'\nstart = {{ rect = [{west}, 0, {}, 100], floor = '{floor}' }}\ngoal.rect = [0, 0, 0.5, 100]\n",
            west + 100
        );
        if hall > 0 && are_stacked {
            floors += &format!(
                "[[floors]]\nname = '{floor}'\nheight = {}\nsize = [100, 100]\n",
                4 * hall
            );
            // They begin at the east wall and at the west in turn, so that everyone crosses each hall.
            let (below, above) = if hall % 2 == 1 { (90, 98) } else { (10, 2) };
            for south in [10, 35, 60, 85] {
                let line = |x| format!("line = [{x}, {south}, {x}, {}]", south + 5);
                floors += &format!(
                    "[[stairs]]\nfrom = {{ floor = '{}', {} }}\nto = {{ floor = '{floor}', {} }}\n",
                    name(hall - 1),
                    line(below),
                    line(above)
                );
            }
        } else if hall > 0 {
            let wall =
                |(south, north)| format!("{{ rect = [{}, {south}, {west}, {north}] }}", west - 8);
            walls.extend([(0, 10), (15, 35), (40, 60), (65, 85), (90, 100)].map(wall));
        }
    }
    let (width, walls) = (if are_stacked { 100 } else { 1072 }, walls.join(", "));
    let world = format!("world = {{ size = [{width}, 100], obstacles = [{walls}] }}");
    Scenario::from_toml(&format!("version = 1\nmodel = '{model}'\n{world}\n{floors}{groups}"))
        .unwrap()
}

pub fn targets(gpu: &Gpu) {
    for model in ["biocrowds", "social-force"] {
        let [flat, stacked] =
            &mut [false, true].map(|stacked| stepper(gpu, &halls(stacked, model), CYCLE));
        let [flat, stacked] = in_turn(5, [flat, stacked]);
        at_most(
            &format!("{model}, a step of 100,000 on ten floors over the same laid flat"),
            stacked / flat,
            1.3,
        );
    }
}
