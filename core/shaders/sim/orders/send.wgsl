// An event sends groups on to another leg of their journeys. One thread takes one slot. There is an order for
// each group, whose value is the first stage of that leg.
#import shared/navigation
#import shared/wall_following
#import sim/journey
#import sim/orders/record

var<storage> now: f32;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    let order = orders[group_of(walker.traits)];
    if order.who == 0u {
        return;
    }
    let stage = load_Stage(group_at(group_of(walker.traits)).stages + order.value * Stage_WORDS);
    var sets_out = select(0.0, walker.state.timer, activity_of(walker) == PREMOVEMENT);
    if stage.delay != 0u {
        sets_out = now + drawn(stage.delay, own_random(walker.party, FOR_REACTION + order.value));
    }
    let journey = with_stage_and_goal(walker.state.journey & LASTING_FLAGS, order.value, GOAL_NOT_CHOSEN);
    progress[slot] = Progress(with_activity(journey, select(WALKING, PREMOVEMENT, sets_out > now)), sets_out, FAR);
    forget_route(slot);
    if WALL_FOLLOWING {
        wall_followers[slot] = WallFollower();
    }
}
