// Takes the place of behaviour/neighbours in a pass whose calls ask for none, and so saves the search.

fn find_neighbours(own: Member) {}

fn contract_neighbour_count(agent: user_Agent) -> u32 {
    return 0u;
}

fn contract_neighbour(agent: user_Agent, place: u32) -> user_Neighbour {
    return user_Neighbour();
}
