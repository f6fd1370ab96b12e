//! The marks that the pass `gather` leaves, against a search over all pairs.

use super::{Ground, Tick, intents, read, start};
use crate::{
    sim::{
        buffers::PROGRESS,
        constants::{HAS_MET_LINE, MUST_BACK_OUT},
        records::Intent,
    },
    tuning::{BACKING_GAP, IN_FRONT, MOVING_UP_GAP, SAME_GOAL, WAITING_GAP},
};

/// The fields of shaders/shared/priority.wgsl.
struct Priority {
    stands: bool,
    is_in_line: bool,
    is_backing_out: bool,
    distance: f64,
}

fn priority(intent: Intent) -> Priority {
    let word = intent.priority;
    Priority {
        stands: word >> 31 == 1,
        is_in_line: word >> 29 & 3 == 2,
        is_backing_out: word >> 29 & 3 == 0,
        distance: f64::from(f32::from_bits(((word & 0x1fff_ff00) >> 1) + 1_f32.to_bits())) - 1.0,
    }
}

#[test]
fn those_in_line_are_marked_where_someone_nearer_to_the_front_stands_close_by() {
    let mut simulation = start(
        "world.size = [20, 6]
         signals = [{ rect = [12, 0, 15, 6], cycle = 100, green = 10, offset = 50 }]
         groups = [{ count = 80, start.rect = [0, 0, 10, 6], goal.rect = [19, 0, 20, 6] }]",
    );
    simulation.advance(40).unwrap();
    let mut tick = Tick::begin(&mut simulation);
    let all = tick.through("gather");
    let (ranks, mut marked): (Vec<_>, _) =
        (intents(&simulation).into_iter().map(priority).collect(), 0);
    for (slot, progress) in read(&simulation, PROGRESS, 80).into_iter().enumerate() {
        let (own, rank) = (all[slot], &ranks[slot]);
        let widest = WAITING_GAP + if rank.stands { MOVING_UP_GAP } else { 0.0 };
        let meets = |slack: f64| {
            all.iter().zip(&ranks).any(|(other, theirs)| {
                let (apart, lead) =
                    (own.position.distance(other.position), rank.distance - theirs.distance);
                let is_ahead =
                    theirs.stands && theirs.is_in_line && lead > 0.0 && lead < apart + SAME_GOAL;
                rank.is_in_line && is_ahead && apart - own.radius - other.radius < widest + slack
            })
        };
        let is_marked = progress.journey & HAS_MET_LINE != 0;
        assert!([meets(-1e-3), meets(1e-3)].contains(&is_marked), "slot {slot}");
        marked += u32::from(is_marked);
    }
    assert!((10..70).contains(&marked), "{marked}");
}

#[test]
fn people_turn_round_only_for_someone_close_by_and_always_for_one_who_backs_out() {
    let mut simulation = start(
        "world = { size = [14, 4], obstacles = [{ rect = [3, 0, 11, 1.7] }, { rect = [3, 2.3, 11, 4] }] }
         groups = [{ count = 5, start.rect = [0, 0, 2.5, 4], goal.rect = [13, 0, 14, 4], on_arrival = 'stay' },
                   { count = 5, start.rect = [11.5, 0, 14, 4], goal.rect = [0, 0, 1, 4], on_arrival = 'stay' }]",
    );
    let (ground, mut marked, mut followed) = (Ground::of(&simulation), 0, 0);
    for _ in 0..100 {
        simulation.advance(4).unwrap();
        let saved = simulation.save().unwrap();
        let all = Tick::begin(&mut simulation).through("gather");
        let intents = intents(&simulation);
        for (slot, progress) in read(&simulation, PROGRESS, 10).into_iter().enumerate() {
            let (own, is_backing_out) = (all[slot], priority(intents[slot]).is_backing_out);
            let route = if is_backing_out { -own.aim } else { own.aim };
            let faces = |other: usize, slack: f64| {
                let offset = all[other].position - own.position;
                let is_close =
                    offset.length() - own.radius - all[other].radius < BACKING_GAP + slack;
                let is_opposed = all[other].aim.dot(offset.normalize()) < slack - IN_FRONT;
                is_close
                    && is_opposed
                    && route.dot(offset) > -slack
                    && ground.sees(own.position, offset)
            };
            let is_held_up = is_backing_out || intents[slot].speed_and_barrier >> 31 == 1;
            let must = (0..10).any(|it| faces(it, -0.01) && priority(intents[it]).is_backing_out);
            let is_marked = progress.journey & MUST_BACK_OUT != 0;
            let goes_on = is_backing_out && own.position.x.abs() < 4.5;
            assert!(
                !is_marked || goes_on || (is_held_up && (0..10).any(|other| faces(other, 0.01)))
            );
            assert!(is_marked || !(must && is_held_up));
            marked += u32::from(is_marked);
            followed += u32::from(must && is_held_up);
        }
        simulation.restore(&saved).unwrap();
    }
    assert!(
        followed > 0 && marked > followed,
        "{marked} were marked, {followed} by others who backed out"
    );
}
