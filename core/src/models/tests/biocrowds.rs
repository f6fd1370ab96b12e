use glam::{DVec2, IVec2};
use proptest::prelude::*;

use super::pedestrian::Ahead;
use crate::{
    models::biocrowds::lattice,
    render::tests::{all_dots, reasoning::Drawn},
    scenario::Values,
    sim::tests::{Body, Ground, Tick, assert_near, lists, start},
};

/// Markers nearer than this to a tie, in metres, may go either way.
const TIE: f64 = 2e-4;

/// The markers round a point, and some more. Only fixed ones repeat across a seam.
fn markers(tick: &Tick, centre: DVec2) -> Vec<DVec2> {
    let (simulation, salt) = (&tick.simulation, tick.clock.salt);
    let (lattice, world) = (lattice(simulation.scenario()), &simulation.scenario().world);
    let stir = |value: u32| (value ^ (value >> 15)).wrapping_mul(0x846c_a68b);
    let share = |bits: u32| f64::from(bits >> 8) / 16_777_216.0;
    let angle = std::f64::consts::TAU * (share(salt) - 0.5) * f64::from(lattice.moves);
    let (axis, spacing) = (DVec2::from_angle(angle), lattice.spacing.as_dvec2());
    let marker = |cell: IVec2| {
        let repeats = world.wrap.map(|wraps| wraps && lattice.moves == 0).into();
        let key =
            IVec2::select(repeats, cell.rem_euclid(lattice.counts.as_ivec2()), cell).as_uvec2();
        let seed = stir(stir(
            key.y.wrapping_mul(0x7feb_352d).wrapping_add(tick.world.seed ^ (salt * lattice.moves)),
        ));
        let along = share(stir(key.x.wrapping_mul(0x9e37_79b9).wrapping_add(stir(seed))));
        world.bounds.low + axis.rotate((cell.as_dvec2() + DVec2::new(along, share(seed))) * spacing)
    };
    let [low, high] = [-1.1, 1.1].map(|side| {
        let place = DVec2::from_angle(-angle).rotate(centre - world.bounds.low);
        ((place + side * f64::from(lattice.radius)) / spacing).floor().as_ivec2()
    });
    (low.y..=high.y)
        .flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)))
        .map(marker)
        .collect()
}

/// By how many metres an agent wins a marker; negative if it does not.
fn lead(ground: &Ground, bodies: &[Body], own: &Body, marker: DVec2, radius: f64) -> f64 {
    let offset = marker - own.position;
    if offset.length() > radius + TIE || !ground.sees(own.position, offset) {
        return -1.0;
    }
    let rivals = bodies.iter().filter(|other| {
        other.position != own.position
            && ground.sees(own.position, ground.offset(own.position, other.position))
    });
    rivals.map(|other| ground.offset(other.position, marker).length()).fold(radius, f64::min)
        - offset.length()
}

/// The weight of each marker, and their weighted mean.
fn weigh(markers: &[DVec2], ahead: &Ahead, params: &Values) -> (Vec<f64>, DVec2) {
    let goal = ahead.direction(2.0 * params["radius"]);
    let weight = |offset: &DVec2| {
        (1.0 + offset.normalize().dot(goal)).max(0.0).powf(params["focus"])
            / (1.0 + offset.length())
    };
    let weights: Vec<_> = markers.iter().map(weight).collect();
    let sum: DVec2 = markers.iter().zip(&weights).map(|(offset, weight)| *offset * *weight).sum();
    let mean = sum / weights.iter().sum::<f64>().max(1e-20);
    (weights, mean)
}

/// From the offsets of the markers that an agent owns, and of its neighbours.
fn decision(own: &Body, markers: &[DVec2], near: &[(DVec2, Body)], params: &Values) -> DVec2 {
    let ahead = Ahead::new(own, near, params);
    let mean = weigh(markers, &ahead, params).1;
    let speed = ((mean.length() - params["margin"]).max(params["creep"] * mean.length())
        / params["response"])
        .min(own.speed);
    ahead.behind_leader(mean.normalize_or_zero() * ahead.urged(speed))
}

/// Without lists: checks who owns each marker, each agent's decision, and how that is drawn. Gives the
/// markers owned.
fn check(text: &str) -> Vec<DVec2> {
    let mut simulation = start(text);
    simulation.set("biocrowds.all_neighbours", true).unwrap();
    simulation.advance(5).unwrap();
    let claims = all_dots(&simulation);
    let (ground, params) = (Ground::of(&simulation), simulation.scenario().params.clone());
    let radius = f64::from(lattice(simulation.scenario()).radius);
    let mut tick = Tick::begin(&mut simulation);
    let (before, drawn) = (tick.through("arrange"), Drawn::in_tick(&tick));
    let after = tick.decisions_of("biocrowds");

    for (slot, (own, decided)) in (0..).zip(before.iter().zip(after)) {
        let leads: Vec<_> = markers(&tick, own.position)
            .iter()
            .map(|&marker| (marker, lead(&ground, &before, own, marker, radius)))
            .filter(|(_, lead)| *lead > -TIE)
            .collect();
        let claimed: Vec<_> =
            claims.iter().filter(|(_, owner)| *owner == slot).map(|(marker, _)| *marker).collect();
        let is_at = |a: DVec2, b: DVec2| ground.offset(a, b).length() < 1e-4;
        assert!(
            claimed.iter().all(|&found| leads.iter().any(|(marker, _)| is_at(*marker, found))),
            "agent {slot} owns a marker of another's"
        );
        let found = |marker| claimed.iter().filter(|&&found| is_at(marker, found)).count();
        assert!(
            leads.iter().all(|&(marker, lead)| lead < TIE || found(marker) >= 1),
            "agent {slot} misses a marker"
        );
        assert!(claimed.len() <= leads.len(), "agent {slot} owns a marker twice");

        let offsets: Vec<_> =
            claimed.iter().map(|&marker| ground.offset(own.position, marker)).collect();
        let near = ground.neighbours(&before, own, 2.0 * radius);
        let expected = decision(own, &offsets, &near, &params);
        assert_near(decided, expected, 0.02);

        let (weights, mean) = weigh(&offsets, &Ahead::new(own, &near, &params), &params);
        drawn.assert_arrows(slot as usize, &[("velocity", expected), ("their mean", mean)], 0.02);
        let lines = drawn.marks(slot as usize, "its markers, by weight");
        assert!(lines.len() <= offsets.len(), "agent {slot} has a line to no marker");
        for (offset, weight) in offsets.into_iter().zip(weights) {
            let line = lines.iter().find(|line| is_at(line.vector.as_dvec2(), offset));
            let shade = line.map_or(0.0, |line| f64::from(line.value));
            assert!((shade - weight / params["focus"].exp2()).abs() < 0.01, "agent {slot}");
        }
    }
    claims.into_iter().map(|(marker, _)| marker).collect()
}

/// With lists, at the decision that comes after so many steps. Each agent must decide as if it owned those
/// markers of its true Voronoi cell that lie in its smaller circle, so none can have two owners. Gives the
/// share of agents whose next step is over 1 mm from the one that all neighbours would give.
fn check_listed(text: &str, steps: u64) -> f64 {
    let mut simulation = start(text);
    simulation.advance(steps).unwrap();
    let (ground, params) = (Ground::of(&simulation), simulation.scenario().params.clone());
    let mut tick = Tick::as_scheduled(&mut simulation);
    let (before, decisions) = (tick.through("list"), tick.decisions_of("biocrowds"));
    let mut differing = 0;
    for ((own, list), decided) in before.iter().zip(lists(tick.simulation)).zip(decisions) {
        let near = ground.neighbours(&before, own, 2.0);
        let rivals: Vec<_> = near.iter().map(|(_, other)| *other).collect();
        let leads = |radius| {
            let with_lead =
                |marker| (marker - own.position, lead(&ground, &rivals, own, marker, radius));
            markers(&tick, own.position).into_iter().map(with_lead).collect::<Vec<_>>()
        };
        let owned = |leads: &[(DVec2, f64)]| {
            leads
                .iter()
                .filter(|(_, lead)| *lead > 0.0)
                .map(|(offset, _)| *offset)
                .collect::<Vec<_>>()
        };
        let within = leads(0.5 * list.reach - f64::from(tick.clock.drift));
        if within.iter().all(|(_, lead)| lead.abs() > TIE) {
            let listed: Vec<_> = list.slots.iter().map(|&slot| before[slot]).collect();
            let expected =
                decision(own, &owned(&within), &ground.neighbours(&listed, own, 2.0), &params);
            assert_near(decided, expected, 0.02);
        }
        let error = decided.distance(decision(own, &owned(&leads(1.0)), &near, &params));
        differing += usize::from(error * f64::from(tick.world.approach * tick.world.dt) > 1e-3);
    }
    differing as f64 / before.len() as f64
}

/// docs/models.md has these shares.
#[test]
fn lists_give_no_marker_two_owners_and_seldom_change_a_step() {
    for (density, most) in [(1, [0.01, 0.05]), (3, [0.03, 0.06])] {
        let text = format!(
            "world = {{ size = [25, 20], wrap = true }}
             [[groups]]\ncount = {}\nstart = 'anywhere'\ngoal.direction = [1, 0]\nspeed = {{ mean = 1.34, sd = 0.2 }}",
            500 * density
        );
        // The lists are new at the first of these decisions, and 0.1 s old at the second.
        let shares = [100, 102].map(|steps| check_listed(&text, steps));
        assert!(shares[0] <= most[0] && shares[1] <= most[1], "{shares:?} at {density} persons/m²");
    }
    let world = "[world]\nsize = [12, 10]\nobstacles = [{ rect = [6, 0, 6.05, 7] }, { circle = [3, 5, 1] }]";
    check_listed(&two_ways(world, 120), 42);
}

fn two_ways(world: &str, count: u32) -> String {
    let group = |direction| {
        format!(
            "[[groups]]\ncount = {count}\nstart = 'anywhere'\ngoal.direction = [{direction}, 0]\nradius = {{ min = 0.15, max = 0.22 }}\n"
        )
    };
    format!("{world}\n{}{}", group(1), group(-1))
}

#[test]
fn each_marker_has_its_nearest_owner_and_the_sums_follow() {
    assert!(check(&two_ways("world.size = [13.3, 9.1]\nbiocrowds.radius = 0.87", 60)).len() > 1500);
}

#[test]
fn the_published_form_holds_too() {
    assert!(
        check(&two_ways("world.size = [12, 9]\nbiocrowds.preset = 'published'", 40)).len() > 900
    );
}

#[test]
fn a_spatial_hash_finds_the_same_owners() {
    assert!(check("world.size = [90, 60]\n[[groups]]\ncount = 120\nstart.rect = [40, 25, 50, 35]\ngoal.direction = [0, 1]").len() > 2000);
}

#[test]
fn wrapped_worlds_under_three_cells_wide_count_each_marker_once() {
    for (world, count) in [
        ("size = [2.6, 2.2], wrap = true", 3),
        ("size = [1.5, 5.5], wrap = 'x'", 2),
        ("size = [5.1, 4.3], wrap = true", 12),
    ] {
        let world = format!("world = {{ {world} }}\nbiocrowds.keep_right = 0");
        check(&two_ways(&world, count));
        let owned = check(&two_ways(&format!("{world}\nbiocrowds.fixed_markers = true"), count));
        assert!(
            owned.len() > 60
                && owned
                    .iter()
                    .all(|a| owned.iter().filter(|b| a.distance(**b) < 1e-6).count() == 1)
        );
    }
}

#[test]
fn no_agent_owns_nothing_and_one_agent_owns_its_circle() {
    assert!(check("world.size = [9, 9]").is_empty());
    let owned = check("world.size = [9, 9]\nbiocrowds.markers = 20\n[[groups]]\nstart.points = [[4, 4]]\ngoal.direction = [1, 0]").len();
    assert!((55..=71).contains(&owned), "{owned} in place of about 20π");
}

#[test]
fn obstacles_carry_no_markers_and_none_is_owned_through_a_wall() {
    let world = "[world]\nsize = [12, 10]\nobstacles = [{ rect = [6, 0, 6.05, 7] }, { circle = [3, 5, 1] }, { rect = [8, 3, 10, 5] }]";
    let owned = check(&two_ways(world, 50));
    assert!(
        owned.len() > 1200
            && owned.iter().all(|marker| marker.distance(DVec2::new(-3.0, 0.0)) > 0.98)
    );
}

#[test]
fn an_agent_whose_markers_all_lie_behind_it_still_heads_for_their_mean() {
    for focus in [1.0, 2.0, 4.5, 8.0] {
        // Each stands in the tip of a wedge, and wants to go on into it.
        let wedge = "POLYGON ((0 0, 6 0.9, 0 1.8, 6 2.7, 0 3.6, 6 4.5, 0 5.4, -2 5.4, -2 0, 0 0))";
        let owned = check(&format!(
            "world.walkable.wkt = '{wedge}'\nbiocrowds = {{ focus = {focus}, markers = 60, margin = 0.5 }}
             [[groups]]\nstart.points = [[5.6, 0.9], [5.6, 2.7], [5.6, 4.5]]\nradius = 0.05\ngoal.direction = [1, 0]"
        ));
        assert!(owned.len() > 20);
    }
}

proptest! {
    #![proptest_config(crate::tests::seeded(10))]

    #[test]
    fn ownership_holds_at_any_radius_density_and_focus(radius in 0.3..3.0, markers in 2.0..60.0, focus in 0.5..5.0, fixed: bool, seed in 0..1000) {
        let params = format!("radius = {radius}, markers = {markers}, focus = {focus}, fixed_markers = {fixed}");
        check(&two_ways(&format!("seed = {seed}\nworld.size = [8.3, 6.9]\nbiocrowds = {{ {params} }}"), 12));
    }
}
