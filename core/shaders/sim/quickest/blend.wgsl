// Blends what the agents have just sensed into the crowd field, which so becomes a running mean, and
// empties their offers. One thread takes one entry. Values are rounded at random, so that the mean
// keeps changes that are smaller than a step of the format.
#import shared/texels
#import sim/quickest/field

var<storage, read_write> offers: array<u32>;
var crowd: texture_storage_2d<r32uint, read_write>;

fn main(index: u32) {
    if index >= quickest.field_size {
        return;
    }
    let offer = offers[index];
    let entry = textureLoad(crowd, texel_of(index)).x;
    if (offer | entry) == 0u {
        return;
    }
    let cell = FieldCell(index, tag_of(max(offer, entry)), true);
    let now = unpacked(offer, cell);
    let before = unpacked(entry, cell);
    let density = mix(before.density, now.density, FIELD_BLEND);
    let share = FIELD_BLEND * now.density / max(density, 1e-6);
    let mean = Crowd(
        density,
        mix(before.stream, now.stream, share),
        mix(before.pace, now.pace, share),
        mix(before.counterflow, now.counterflow, share),
    );
    let blended = packed(mean, cell, share_of(hash(index, clock.salt)));
    textureStore(crowd, texel_of(index), vec4u(select(0u, blended, blended >= 1u << DENSITY_SHIFT)));
    offers[index] = 0u;
}
