// Usage: rvo2 AGENTS STEPS. Prints RVO2's agent-steps a second on the field that `throng bench` times:
// one agent a square metre, all walking east, each seeing up to ten others within 2 m.
#include <chrono>
#include <cmath>
#include <iostream>
#include <random>
#include <string>

#include "RVO.h"

int main(int count, char** words) {
    if (count != 3) {
        return 2;
    }
    const long agents = std::stol(words[1]);
    const long steps = std::stol(words[2]);
    const float time_step = 0.05F, reach = 2.0F, horizon = 2.0F, radius = 0.2F, top_speed = 2.0F;
    RVO::RVOSimulator crowd(time_step, reach, 10, horizon, horizon, radius, top_speed);

    std::default_random_engine seeded(7);
    std::uniform_real_distribution<float> within_cell(0.25F, 0.75F);
    std::normal_distribution<float> desired(1.34F, 0.2F);
    const auto columns = static_cast<long>(std::ceil(std::sqrt(agents)));
    for (long index = 0; index < agents; ++index) {
        const float x = static_cast<float>(index % columns) + within_cell(seeded);
        const float y = static_cast<float>(index / columns) + within_cell(seeded);
        crowd.setAgentPrefVelocity(crowd.addAgent({x, y}), {desired(seeded), 0.0F});
    }

    using Clock = std::chrono::steady_clock;
    crowd.doStep();
    const Clock::time_point start = Clock::now();
    for (long taken = 0; taken < steps; ++taken) {
        crowd.doStep();
    }
    const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
    std::cout << static_cast<double>(agents * steps) / seconds << '\n';
}
