// The lines that count crossings, and then the areas that are measured.
#import shared/polygon

struct Probe {
    // A line's ends, or an area's bounds.
    a: vec2f,
    b: vec2f,
    // The area's polygon, unless it is just the box.
    edges: u32,
}
#record Probe

fn probe_at(index: u32) -> Probe {
    return load_Probe(world.probes + index * Probe_WORDS);
}

fn area_holds(area: Probe, position: vec2f) -> bool {
    return all(position >= area.a) && all(position <= area.b) && (area.edges == 0u || polygon_holds(area.edges, position));
}
