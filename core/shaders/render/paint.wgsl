// An agent's colour, by whatever COLOURING asks for.
#import render/view
#import shared/density
#import shared/level_of_service

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage> progress: array<Progress>;
var behaviour_colours: WordTable;
var<uniform> group_colours: array<vec4u, MOST_GROUPS / 4u>;

// What birds have for clothes: dark feathers, or pale ones at night.
const PLUMAGE = select(vec3f(0.2, 0.18, 0.2), vec3f(0.75), LIGHT == NIGHT);

// `place` runs from 0 to 8, where the palette begins again.
fn palette_at(place: f32) -> vec3f {
    return mix(camera.palette[u32(place) % 8u].rgb, camera.palette[(u32(place) + 1u) % 8u].rgb, fract(place));
}

fn colour_of(slot: u32, position: vec2f) -> vec3f {
    if COLOURING == BY_GROUP {
        let group = group_of(traits[slot]);
        return unpack4x8unorm(word_in(group_colours[group / 4u], group)).rgb;
    } else if COLOURING == BY_SPEED {
        return palette_at(7.0 * saturate(length(velocity_of(motions[slot])) / camera.ramp_top));
    } else if COLOURING == BY_DENSITY {
        return palette_at(7.0 * saturate(density_at(position) / camera.ramp_top));
    } else if COLOURING == BY_SERVICE {
        return camera.palette[level_of_service(as_on_walkway(density_at(position), position, activity_in(progress[slot].journey)))].rgb;
    } else if COLOURING == BY_BEHAVIOUR {
        return unpack4x8unorm(word_at(behaviour_colours, slot)).rgb;
    } else if COLOURING == BY_CLOTHES && BIRDS && SKY {
        return PLUMAGE * (0.7 + 0.6 * share_of(scramble(traits[slot].id)));
    } else if COLOURING == BY_CLOTHES {
        let picks = unpack4x8unorm(scramble(traits[slot].id));
        return mix(camera.palette[u32(7.99 * picks.x)].rgb, camera.palette[u32(7.99 * picks.y)].rgb, 0.35 * picks.z * picks.z);
    } else if COLOURING == BY_HEADING {
        let heading = heading_of(motions[slot]);
        return palette_at(8.0 * fract(atan2(heading.y, heading.x + 1e-9) / TAU));
    }
    return camera.palette[scramble(traits[slot].id) % 8u].rgb;
}
