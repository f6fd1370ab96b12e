// Which exit someone has arrived at. src/scenario/exits.rs numbers and names them.
#import shared/polygon

// A part of a goal: its bounds, and its edges unless it is just a box.
struct Exit {
    low: vec2f,
    high: vec2f,
    edges: u32,
    number: u32,
}
#record Exit

// The number of the goal's nearest part, or NONE.
fn exit_at(goal: Goal, position: vec2f) -> u32 {
    var nearest = NONE;
    var least = FAR;
    for (var part = 0u; goal.exits != 0u && part < plan_word(goal.exits); part++) {
        let exit = load_Exit(goal.exits + 4u + part * Exit_WORDS);
        var apart = distance(position, clamp(position, exit.low, exit.high));
        if POLYGON_GOALS && exit.edges != 0u {
            apart = select(length(offset_to_polygon(exit.edges, position)), 0.0, polygon_holds(exit.edges, position));
        }
        nearest = select(nearest, exit.number, apart < least);
        least = min(least, apart);
    }
    return nearest;
}
