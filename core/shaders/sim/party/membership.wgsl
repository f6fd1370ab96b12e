// Who walks with whom. The members of a party have consecutive ids, and consecutive slots in the ring of their
// group's slots. The sizes follow a pattern that repeats; see src/scenario/party.rs.
#import shared/plans

struct Parties {
    first_id: u32,
    count: u32,
    // The people in the pattern, and the offset of a word for each. From the lowest bits on, that word holds its
    // rank in its party and the party's size less one, in PARTY_BITS each, and then the party's number.
    period: u32,
    members: u32,
    // The parties in the pattern, and the offset of a word with the first person of each.
    length: u32,
    starts: u32,
    largest: u32,
}
#record Parties

struct Membership {
    rank: u32,
    size: u32,
}

fn has_parties(group: Group) -> bool {
    return PARTIES && group.parties != 0u;
}

fn member_word(parties: Parties, person: u32) -> u32 {
    return plan_word(parties.members + person % parties.period);
}

// Someone whom a program has added has an id past its group's, and is alone.
fn membership_of(id: u32, group: Group) -> Membership {
    if !has_parties(group) {
        return Membership(0u, 1u);
    }
    let parties = load_Parties(group.parties);
    let person = id - parties.first_id;
    let word = select(0u, member_word(parties, person), person < parties.count);
    let rank = extractBits(word, 0u, PARTY_BITS);
    return Membership(rank, max(min(extractBits(word, PARTY_BITS, PARTY_BITS) + 1u, parties.count - person + rank), 1u));
}

// The slot of the member whose rank is higher by `steps`, which may have wrapped below zero.
fn slot_beside(slot: u32, steps: u32, group: Group) -> u32 {
    let place = i32(slot - group.first_slot + steps);
    return slot + steps + select(0u, group.slots, place < 0) - select(0u, group.slots, place >= i32(group.slots));
}

fn largest_party(group: Group) -> u32 {
    return select(1u, load_Parties(group.parties).largest, has_parties(group));
}

// People and parties are counted within their group. Someone who walks alone is a party too.
fn party_of_person(person: u32, group: Group) -> u32 {
    if !has_parties(group) {
        return person;
    }
    let parties = load_Parties(group.parties);
    return person / parties.period * parties.length + (member_word(parties, person) >> (2u * PARTY_BITS));
}

// For a party past the last, this is the group's count.
fn first_of_party(party: u32, group: Group) -> u32 {
    if !has_parties(group) {
        return party;
    }
    let parties = load_Parties(group.parties);
    return min(party / parties.length * parties.period + plan_word(parties.starts + party % parties.length), parties.count);
}
