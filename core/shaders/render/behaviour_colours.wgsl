// Runs a user's `colour`, once in each frame. One thread takes one agent.
#import behaviour/calls
#import render/view

var behaviour_colours: texture_storage_2d<r32uint, write>;

fn main(thread: u32) {
    let own = member_for(thread);
    if !is_present(own.position) {
        return;
    }
    let dt = select(world.dt, world.decision_time, RELAXES);
    let colour = call_colour(begin_calls(own, own.velocity, camera.time, dt, camera.salt));
    end_calls();
    textureStore(behaviour_colours, texel_of(own.slot), vec4u(pack4x8unorm(vec4f(colour, 1.0))));
}
