// Keeps each agent's velocity for a user's behaviour, before the model writes its proposal over it. One thread
// takes one slot.
#import shared/agent
#import shared/texels
#import shared/world

var<storage> motions: array<Motion>;
var last_velocities: texture_storage_2d<rg32uint, write>;

fn main(slot: u32) {
    if slot < world.slots {
        textureStore(last_velocities, texel_of(slot), bitcast<vec2u>(velocity_of(motions[slot])).xyxy);
    }
}
