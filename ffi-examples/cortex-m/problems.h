// A small problem of each kind. Everything is const, so it stays in flash.
// The checkpoints in tests/c/format-1 belong to these problems, so they must not change.
#include <shoptune.h>

// [20 jobs][5 machines]
static const int32_t line_times[] = {
    67, 68, 19, 43, 70, 95, 58, 74, 38, 23, 77, 32, 55, 83, 68,  1, 16, 11, 14, 94,
    80, 19, 32, 13, 50, 96, 30,  3, 29, 59, 17, 95, 26, 33, 36, 95, 29, 93, 68, 64,
    14, 45, 95, 68, 29, 62, 67, 44, 72, 80, 36, 50, 98, 67, 63, 48, 61, 90, 48, 89,
    47, 65, 83, 72, 95, 19, 68, 24, 11, 36, 87, 24, 78, 81, 92,  7, 43, 59, 48, 13,
    39, 81, 63, 37, 49, 24, 82, 10, 14, 31, 97, 60, 93, 80, 33, 88, 98, 98, 13,  7,
};

static const shoptune_problem flow_shop = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_FLOW_SHOP,
    .jobs = 20, .machines = 5, .times = line_times,
};

static const shoptune_problem no_wait = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_NO_WAIT,
    .jobs = 20, .machines = 5, .times = line_times,
};

// Eight jobs, each of which visits all five machines.
static const uint32_t route_starts[] = {0, 5, 10, 15, 20, 25, 30, 35, 40};
static const uint32_t route_machines[] = {
    2, 1, 3, 0, 4, 4, 0, 1, 3, 2,
    0, 4, 1, 2, 3, 1, 0, 2, 4, 3,
    4, 0, 3, 2, 1, 0, 1, 4, 2, 3,
    3, 1, 2, 0, 4, 4, 1, 0, 2, 3,
};

static const shoptune_problem job_shop = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_JOB_SHOP,
    .jobs = 8, .machines = 5, .times = line_times,
    .first_operation = route_starts, .mode_machine = route_machines,
};

// Twelve jobs of three families on three machines, which share a crew of three.
static const uint32_t families[] = {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2};
static const int32_t changeovers[] = {0, 12, 20, 25, 0, 9, 30, 14, 0};
static const int32_t crew[] = {3};
static const int32_t crew_needs[] = {1, 2, 1, 1, 0, 2, 1, 2, 1, 1, 2, 0};

static const shoptune_problem parallel = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_PARALLEL,
    .jobs = 12, .machines = 3, .times = line_times,
    .families = 3, .family = families, .setup_tables = 1, .setup_after = changeovers,
    .resources = 1, .resource_capacity = crew, .job_needs = crew_needs,
};

// Two products of two operations, on two machines over five periods.
static const uint32_t item_starts[] = {0, 2, 4};
static const uint32_t mode_starts[] = {0, 2, 3, 4, 6};
static const uint32_t mode_machines[] = {0, 1, 1, 0, 0, 1};
static const int32_t unit_times[] = {2, 3, 2, 1, 3, 2};
static const int32_t unit_costs[] = {30, 20, 50, 25, 35, 45};
static const int32_t capacities[] = {60, 60, 60, 60, 60, 50, 50, 50, 50, 50};
static const int32_t demands[] = {0, 0, 8, 0, 12, 0, 0, 0, 10, 9};
static const int32_t holding_costs[] = {4, 4, 4, 4, 4, 9, 9, 9, 9, 9, 3, 3, 3, 3, 3, 7, 7, 7, 7, 7};

static const shoptune_problem lot_sizing = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_LOT_SIZING,
    .jobs = 2, .machines = 2, .periods = 5, .times = unit_times, .mode_cost = unit_costs,
    .first_operation = item_starts, .first_mode = mode_starts, .mode_machine = mode_machines,
    .capacity = capacities, .demand = demands, .holding = holding_costs,
};

// The job shop again, with three operators, two assemblies, a most time and a deadline.
static const int32_t operators[] = {3}, one_each[] = {1, 1, 1, 1, 1, 1, 1, 1};
static const int32_t deadlines[] = {9999, 9999, 9999, 9999, 9999, 9999, 9999, 600};
static const shoptune_link links[] = {{.from = 4, .to = 8, .min = 10}, {.from = 14, .to = 19}, {.from = 20, .to = 21, .has_max = 1, .max = 15}};

static const shoptune_problem plant = {
    .size = sizeof(shoptune_problem), .kind = SHOPTUNE_KIND_JOB_SHOP,
    .jobs = 8, .machines = 5, .times = line_times,
    .first_operation = route_starts, .mode_machine = route_machines,
    .resources = 1, .resource_capacity = operators, .job_needs = one_each,
    .link_count = 3, .links = links, .deadline = deadlines,
};

// Indexed by shoptune_kind, and then the plant.
static const shoptune_problem *const problems[] = {&flow_shop, &no_wait, &job_shop, &parallel, &lot_sizing, &plant};
