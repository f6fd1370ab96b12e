// What an agent learns from its neighbours in the flock.
struct Flocking {
    // Separation and the neighbours' mean heading, each with its weight.
    x: f32,
    y: f32,
    // A unit vector to the neighbours' centre, as 16-bit fractions; zero if there are none.
    to_centre: u32,
}
