//! What holds whatever a behaviour's code does.

use proptest::prelude::*;

use crate::{
    behaviours::{ALL_MODELS, CROWD, state_of, steer, table, update},
    support::{run_for, seeded, start},
};

const HOSTILE: [&str; 6] = [
    "return 1e30 * vec2f(random(agent, 0u) - 0.3, random(agent, 1u) - 0.5);",
    "return 99.0 * (neighbour(agent, 0u).offset + vec2f(0.1, -0.02));",
    "let zero = agent.dt - agent.dt; return select(vec2f(80.0, 0.0), vec2f(zero, 1.0) / zero, agent.id % 3u == 0u);",
    "return bitcast<vec2f>(vec2u(u32(random(agent, 0u) * 4e9), ~agent.id << 22u));",
    "var v = vec2f(1.0, -0.1); loop { loop { v *= 1.001; } } return v;",
    "return 50.0 * (vec2f(9.0, 2.0) - agent.position);",
];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_code_makes_bodies_overlap_or_pass_a_wall_or_a_run_differ(
        model in prop::sample::select(&ALL_MODELS[..]),
        code in prop::sample::select(&HOSTILE[..]),
        limit in prop::sample::select(&[2.4, 30.0][..]),
        seed in 0..1000,
    ) {
        let text = format!(
            "model = '{model}'\nsolid = true\nseed = {seed}\nmeasure.closest = true\n{}{}",
            CROWD.replace("9.05, 9]", "9.05, 12]").replace("[19, 0, 20, 12]", "[0, 0, 1, 1], on_arrival = 'stay'"),
            table(&format!("speed_limit = {limit}"), &(steer(code) + &update("return vec4f(steer(agent, vec2f()), 0.0, 0.0);"))),
        );
        let [mut first, mut second] = [(); 2].map(|()| start(&text));
        for _ in 0..20 {
            for agent in run_for(&mut first, 0.1) {
                let [x, y] = agent.position;
                prop_assert!((0.197..8.803).contains(&x) && (0.197..11.803).contains(&y), "{agent:?}");
                prop_assert!(agent.velocity.iter().chain(&agent.heading).chain(&state_of(&agent)).all(|it| it.is_finite()));
            }
        }
        second.advance(first.steps()).unwrap();
        prop_assert!(first.summary().unwrap().closest_gap.unwrap() > -0.002);
        prop_assert_eq!(first.state_hash().unwrap(), second.state_hash().unwrap());
    }
}

#[test]
fn loops_end_at_the_stated_limit_and_the_summary_says_what_was_cut() {
    for (code, state, warning) in [
        (
            update("var n = 0.0; for (var i = 0; i < 4000; i++) { n += 1.0; } return vec4f(n);"),
            4000.0,
            None,
        ),
        (
            update("var n = 0.0; loop { n += 1.0; } return vec4f(n);"),
            4096.0,
            Some("limit of 4096 iterations"),
        ),
        (
            update("var n = 0.0; loop { n += count(); } return vec4f(n);")
                + "fn count() -> f32 { var n = 0.0; while true { n += 1.0; } return n; }",
            4095.0,
            Some("iterations"),
        ),
        (update("return vec4f(log(agent.dt - 1.0));"), 0.0, Some("NaN")),
        (steer("return vec2f(9.0, 0.0);"), 0.0, Some("behaviour.speed_limit")),
    ] {
        let mut simulation = start(&format!("model = 'custom'\n{CROWD}{}", table("", &code)));
        assert_eq!(run_for(&mut simulation, 0.1)[7].state, [state; 4], "{code}");
        let said = simulation.summary().unwrap().behaviour_warnings;
        assert!(
            warning.map_or(said.is_empty(), |words| said.len() == 1 && said[0].contains(words)),
            "{code}: {said:?}"
        );
        simulation.set("behaviour.wgsl", update("return agent.state;")).unwrap();
        assert!(
            simulation
                .step()
                .and_then(|()| simulation.summary())
                .unwrap()
                .behaviour_warnings
                .is_empty()
        );
    }
}

#[test]
fn the_users_names_may_be_any_that_the_engine_has() {
    let code = "struct World { dt: f32 } struct Member { slot: World } const FAR = 3.0; var<private> positions = 2.0;
        fn main() -> f32 { let contract_pointer = 1.0; let user_params = modf(1.5).fract; return contract_pointer + user_params; }
        fn user_steer_() -> f32 { return Member(World(FAR)).slot.dt; }\n"
        .to_owned()
        + &update("return vec4f(main(), user_steer_(), positions, params.radius);")
        + &steer("return proposed;");
    let mut simulation = start(&format!("model = 'steering'\n{CROWD}{}", table("", &code)));
    assert_eq!(run_for(&mut simulation, 0.05)[0].state, [1.5, 3.0, 2.0, 2.0]);
}
