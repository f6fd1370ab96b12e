// Writes the agents in the public layout of `throng::Instance`, for another program to draw. The gait phase goes
// on from what the element held before, by the distance walked since. One thread takes one slot.
#import render/step_length
#import shared/agent
#import sim/carriers/notices

struct AgentInstance {
    position: vec2f,
    height: f32,
    radius: f32,
    heading: vec2f,
    speed: f32,
    gait_phase: f32,
    id: u32,
    group: u32,
}

struct InstanceOptions {
    // From the plan to the instances' coordinates.
    offset: vec2f,
    // Seconds before the end of the last step.
    lag: f32,
    // The simulated seconds that the instances show.
    time: f32,
}

var<uniform> instance_options: InstanceOptions;
var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage, read_write> agent_instances: array<AgentInstance>;

// Metres. Someone who only shuffles is taken to make steps of this length.
const SHORTEST_STEP = 0.1;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    var instance: AgentInstance;
    instance.id = NONE;
    if is_present(positions[slot]) {
        let velocity = velocity_of(motions[slot]);
        let own = traits[slot];
        var position = wrapped(positions[slot] - velocity * instance_options.lag);
        var is_riding = false;
        if FLOORS {
            let tile = tile_at(positions[slot]);
            let chart = load_Chart(tile.chart);
            instance.height = height_on(chart, position) + rise_at(positions[slot], instance_options.time);
            is_riding = chart.belt > 0.0;
            position -= tile.shift;
        }
        instance.position = position + instance_options.offset;
        instance.radius = radius_of(own);
        instance.heading = heading_of(motions[slot]);
        instance.speed = length(velocity);
        instance.id = own.id;
        instance.group = group_of(own);

        let before = agent_instances[slot];
        let walked = select(length(shortest(instance.position - before.position)), 0.0, is_riding);
        let phase = fract(before.gait_phase + 0.5 * walked / max(step_length(instance.speed), SHORTEST_STEP));
        instance.gait_phase = select(share_of(hash(own.id, 1u)), phase, before.id == own.id && before.radius > 0.0);
    }
    agent_instances[slot] = instance;
}
