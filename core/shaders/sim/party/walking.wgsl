// How the planner and the choice of routes heed an agent's party.
#import shared/priority
#import sim/journey
#import sim/party/company
#import sim/stages/movement

var companies: Table;

fn company_of(walker: Walker) -> Company {
    if !PARTIES || walker.party_size == 1u {
        return alone_at(walker.speed);
    }
    return company_in(texel_in(companies, walker.slot));
}

// For someone whom nothing else holds up. Nobody waits or dawdles at a crossing, which is the road of a signal
// and the ground in sight of its kerb. That would hold others back on the road.
fn in_company(usual: Movement, company: Company, is_at_crossing: bool) -> Movement {
    var movement = usual;
    let strays = (company.flags & SEES_LEADER_LEAVE) != 0u && dot(usual.direction, company.heading) < 0.0;
    if strays || (company.flags & IN_FORMATION) != 0u {
        movement.direction = company.heading;
    }
    movement.speed *= max(company.haste, f32(is_at_crossing));
    if (company.flags & SHOULD_WAIT) != 0u && !strays && !is_at_crossing {
        movement.stands = true;
        movement.rank = IDLE;
    }
    return movement;
}
