// Taking turns in a passage that is too narrow for two. When two people have blocked each other head-on, the one
// without priority turns round and walks back, and so does everyone whom it then meets. They go on for as long
// as the other follows. Now and then the roles are reversed, in case those who should back out have nowhere to go.
#import shared/intent
#import shared/world

// Whether a neighbour in the direction `toward` makes an agent turn round, or keep going back.
fn forces_back(own: Intent, theirs: Intent, toward: vec2f) -> bool {
    let route = direction_of(own) * select(1.0, -1.0, is_backing_out(own));
    let faces = dot(route, toward) > 0.0 && dot(direction_of(theirs), toward) < -IN_FRONT && !is_standing(theirs.priority);
    let is_reversed = fract(clock.time / REVERSAL_INTERVAL) > 1.0 - BACKING_PATIENCE / REVERSAL_INTERVAL;
    let turns_round = is_blocked(theirs) && (theirs.priority < own.priority) != is_reversed;
    let gives_up = is_blocked(theirs) && share_of(hash(own.priority, clock.salt)) < planning_time() / BACKING_PATIENCE;
    let may_turn = world.give_way > 0.0 && (is_blocked(own) || is_backing_out(own));
    return may_turn && faces && (is_backing_out(theirs) || select(turns_round, !gives_up, is_backing_out(own)));
}
