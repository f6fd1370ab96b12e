// What its party means for an agent until the next plan. sim/party/keep_together writes it, as one texel.
#import shared/texels

struct Company {
    // The direction to its place beside the leader, or to the leader; see the flags.
    heading: vec2f,
    // The party's speed in m/s, and the share of that at which this member should go.
    pace: f32,
    haste: f32,
    flags: u32,
    // The leader's detour, as in Navigation.
    detour: u32,
}

// It walks along `heading`.
const IN_FORMATION = 1u;
// The leader is in sight and walks away from it. It follows, if its own route leads away from the leader.
const SEES_LEADER_LEAVE = 2u;
// It is far ahead, and has room to wait.
const SHOULD_WAIT = 4u;
// It has the same goal as the leader, and takes the same way.
const SHARES_ROUTE = 8u;

// The upper half of the flags says which of the nearest slots hold companions who walk beside it. They share
// their personal space, so they are left off each other's neighbour lists.
fn beside_flag(own_slot: u32, other_slot: u32) -> u32 {
    let bit = other_slot - own_slot + 8u;
    return select(0u, 0x10000u << bit, bit < 16u);
}

fn alone_at(speed: f32) -> Company {
    return Company(vec2f(0.0), speed, 1.0, 0u, 0u);
}

fn packed_company(company: Company) -> vec4u {
    return vec4u(pack2x16snorm(company.heading), pack2x16float(vec2f(company.pace, company.haste)), company.flags, company.detour);
}

fn company_in(texel: vec4u) -> Company {
    let speeds = unpack2x16float(texel.y);
    return Company(unpack2x16snorm(texel.x), speeds.x, speeds.y, texel.z, texel.w);
}
