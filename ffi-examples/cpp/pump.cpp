// Builds the three pumps of examples/pump.json, and shows what faster coating buys. See docs/plant.md.
#include <cstdio>
#include <shoptune.hpp>

namespace {

enum Material : uint32_t { IRON, BRONZE, STEEL, MATERIALS };
enum Station : uint32_t { LATHE, MILL, OVEN, BENCH, TEST_RIG, STATIONS };
enum Resource : uint32_t { OPERATORS, SETTER };
// The jobs of one order.
enum Part : uint32_t { HOUSING, IMPELLER, SHAFT, PUMP, PARTS };
const char *const station_names[] = {"lathe", "mill", "oven", "bench", "test rig"};
const char *const part_names[] = {"housing", "impeller", "shaft", "pump"};

const std::vector<int32_t> nobody{0, 0}, one_operator{1, 0}, both_operators{2, 0}, the_setter{0, 1};

// Minutes on the lathe and on the mill.
struct Machining {
    int32_t lathe, mill;
};

shoptune::Problem workshop() {
    shoptune::Problem problem(SHOPTUNE_KIND_JOB_SHOP);
    problem.families = MATERIALS;
    problem.resources = {2, 1};
    problem.resource_pauses = {1, 1};
    // One operator is away for an hour.
    problem.reduced.push_back({OPERATORS, 420, 480, 0, 1});

    problem.machines.resize(STATIONS);
    for (Station manned : {LATHE, MILL, BENCH}) problem.machines[manned].breaks.push_back({240, 270});
    shoptune::Machine &lathe = problem.machines[LATHE], &mill = problem.machines[MILL];
    lathe.setup_first = {15, 15, 15};
    lathe.setup_after = {{0, 25, 20}, {10, 0, 20}, {10, 15, 0}};
    mill.setup_first = {20, 20, 20};
    // Iron dust would spoil the bronze.
    mill.setup_after = {{0, SHOPTUNE_FORBIDDEN, 15}, {10, 0, 15}, {10, 10, 0}};
    lathe.setup_needs = mill.setup_needs = the_setter;

    problem.transport.assign(STATIONS, std::vector<int32_t>(STATIONS));
    problem.transport[LATHE][BENCH] = problem.transport[MILL][BENCH] = 10;
    return problem;
}

// Returns the pump's own job, which is valid until the next is added.
shoptune::Job &add_order(shoptune::Problem &problem, Machining body, Machining wheel, Machining axle) {
    const auto first = static_cast<uint32_t>(problem.jobs.size());
    problem.jobs.resize(first + PARTS);
    shoptune::Job &housing = problem.jobs[first + HOUSING], &impeller = problem.jobs[first + IMPELLER];
    shoptune::Job &shaft = problem.jobs[first + SHAFT], &pump = problem.jobs[first + PUMP];
    housing.needs = impeller.needs = shaft.needs = one_operator;

    housing.add(LATHE, body.lathe);
    housing.add(MILL, body.mill);
    // The coater's usual service, or the express one.
    housing.add({{SHOPTUNE_NONE, 240, 40}, {SHOPTUNE_NONE, 120, 90}}).needs = nobody;

    impeller.family = BRONZE;
    impeller.add(LATHE, wheel.lathe);
    impeller.add(MILL, wheel.mill);

    shaft.family = STEEL;
    shaft.add({{LATHE, axle.lathe}, {MILL, axle.mill}});

    // The impeller goes on the shaft within 5 minutes of the oven, and then cools for 20.
    shoptune::Link while_hot, once_cool;
    while_hot.max = 5;
    once_cool.min = 20;
    pump.add(OVEN, 30).after = {{first + IMPELLER}};
    pump.add({{BENCH, 15, 0, both_operators}}).after = {while_hot, {first + SHAFT}};
    pump.add({{BENCH, 45, 0, one_operator}}).after = {once_cool, {first + HOUSING}};
    pump.add(TEST_RIG, 40);
    return pump;
}

shoptune::Problem pumps() {
    shoptune::Problem problem = workshop();
    shoptune::Job &urgent = add_order(problem, {40, 30}, {25, 45}, {20, 30});
    urgent.due = 420;
    urgent.weight = 2;
    shoptune::Job &shipped = add_order(problem, {55, 35}, {30, 50}, {25, 35});
    shipped.due = 540;
    shipped.deadline = 600;
    shoptune::Job &witnessed = add_order(problem, {40, 30}, {25, 45}, {20, 30});
    witnessed.due = 640;
    witnessed.operations.back().pinned_start = 600;
    return problem;
}

}  // namespace

int main() try {
    shoptune::Options options;
    options.minimise({SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS, SHOPTUNE_OBJECTIVE_COST});
    options.work_limit = 100'000'000;
    shoptune::Solver solver(pumps(), options);
    while (!solver.step(1'000'000).finished) {}

    if (const auto broken = solver.violation()) {
        std::printf("no plan: job %u, operation %u breaks rule %u by %ld\n", broken->job, broken->index, broken->rule, long(broken->amount));
        return 1;
    }
    for (size_t point = 0; point < solver.progress().solutions; point++)
        std::printf("tardiness %ld, cost %ld\n", long(solver.values(point)[0]), long(solver.values(point)[1]));

    const std::vector<shoptune_operation> rows = solver.operations();
    const std::vector<uint32_t> modes = solver.modes();
    for (size_t at = 0; at < rows.size(); at++) {
        const shoptune_operation &row = rows[at];
        const char *place = row.machine != SHOPTUNE_NONE ? station_names[row.machine] : modes[at] ? "express coating" : "coating";
        std::printf("%s %c, %s: %d to %d\n", part_names[row.job % PARTS], char('A' + row.job / PARTS), place, row.start, row.end);
    }
} catch (const shoptune::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
