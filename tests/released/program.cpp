// A small MES loop: build a problem from orders, search within each frame's spare time, show the
// trade-offs, and pick a schedule.
#include <chrono>
#include <cstdio>
#include <shoptune.hpp>

namespace {

enum Colour : uint32_t { WHITE, RED, BLACK, COLOURS };
enum Station : uint32_t { SAW, BOOTH_1, BOOTH_2, PACKING, STATIONS };
const char *const station_names[] = {"saw", "booth 1", "booth 2", "packing"};

struct Order {
    const char *name;
    Colour colour;
    int32_t pieces, due;
};

const Order orders[] = {
    {"A-17", BLACK, 12, 110}, {"A-18", WHITE, 8, 100},  {"B-02", RED, 15, 200}, {"B-03", WHITE, 10, 240},
    {"C-40", BLACK, 6, 260},  {"C-41", RED, 9, 120},    {"D-11", WHITE, 14, 300}, {"D-12", BLACK, 7, 180},
};

shoptune::Problem plant() {
    shoptune::Problem problem(SHOPTUNE_KIND_JOB_SHOP);
    problem.families = COLOURS;
    problem.machines.resize(STATIONS);
    for (Station booth : {BOOTH_1, BOOTH_2})
        problem.machines[booth].setup_after = {{0, 10, 10}, {30, 0, 10}, {45, 30, 0}};
    problem.machines[SAW].breaks.push_back({120, 135});
    for (const Order &order : orders) {
        shoptune::Job &job = problem.jobs.emplace_back();
        job.family = order.colour;
        job.due = order.due;
        job.add(SAW, 2 * order.pieces);
        job.add({{BOOTH_1, 4 * order.pieces}, {BOOTH_2, 5 * order.pieces}});
        job.add(PACKING, order.pieces);
    }
    return problem;
}

}  // namespace

int main() try {
    shoptune::Options options;
    options.minimise({SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS, SHOPTUNE_OBJECTIVE_TOTAL_SETUP});
    options.work_limit = 20'000'000;
    shoptune::Solver solver(plant(), options);

    using Clock = std::chrono::steady_clock;
    while (!solver.progress().finished) {
        const auto frame_end = Clock::now() + std::chrono::milliseconds(4);
        while (Clock::now() < frame_end && !solver.step(50'000).finished) {}
        // The screen and the shop floor get the rest of the frame.
    }

    // The planner's rule: a minute of changeover is as bad as three minutes late.
    const auto regret = [&](size_t point) { return solver.values(point)[0] + 3 * solver.values(point)[1]; };
    size_t picked = 0;
    for (size_t point = 0; point < solver.progress().solutions; point++) {
        const std::vector<int64_t> values = solver.values(point);
        std::printf("%zu: %ld minutes late, %ld of changeover\n", point, long(values[0]), long(values[1]));
        if (regret(point) < regret(picked)) picked = point;
    }
    std::printf("picked %zu\n", picked);
    for (const shoptune_operation &row : solver.operations(picked))
        std::printf("%s on %s: %d to %d\n", orders[row.job].name, station_names[row.machine], row.start, row.end);
} catch (const shoptune::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
