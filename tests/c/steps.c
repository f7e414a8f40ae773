// Takes many of the smallest steps on a shop of 200 jobs and 20 machines, and prints the work of a piece.
// scripts/check-steps counts the instructions of each.
#include <shoptune.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JOBS = 200, MACHINES = 20, FAMILIES = 5, STEPS = 300 };
static int32_t times[JOBS * MACHINES], release[JOBS], due[JOBS], setups[MACHINES * FAMILIES * FAMILIES];
static uint32_t first_operation[JOBS + 1], mode_machine[JOBS * MACHINES], family[JOBS];
static shoptune_window down[MACHINES], breaks[MACHINES];

static int32_t draw(uint32_t end) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (int32_t)((state >> 8) % end);
}

static void add_rules(shoptune_problem *problem, int32_t span) {
    for (uint32_t job = 0; job < JOBS; job++) release[job] = draw((uint32_t)span / 4), family[job] = (uint32_t)draw(FAMILIES);
    for (uint32_t at = 0; at < MACHINES * FAMILIES * FAMILIES; at++) setups[at] = draw(30);
    for (uint32_t machine = 0; machine < MACHINES; machine++) {
        int32_t from = draw((uint32_t)span);
        shoptune_window stop = {machine, from, from + 120, 0}, night = {machine, 960, 1440, 1440};
        down[machine] = stop, breaks[machine] = night;
    }
    problem->release = release, problem->family = family, problem->families = FAMILIES;
    problem->setup_after = setups, problem->setup_tables = MACHINES;
    problem->down = down, problem->down_count = MACHINES;
    problem->breaks = breaks, problem->break_count = MACHINES;
}

// The arguments are the kind, `plain`, `rules` or `tardiness`, and the work to do before the counted steps.
int main(int count, char **words) {
    if (count != 4) return 2;
    int is_parallel = strcmp(words[1], "parallel") == 0;
    int32_t span = is_parallel ? 400 : 12000;
    for (uint32_t at = 0; at < JOBS * MACHINES; at++) {
        uint32_t other = at - (uint32_t)draw(at % MACHINES + 1);
        mode_machine[at] = mode_machine[other], mode_machine[other] = at % MACHINES, times[at] = 1 + draw(99);
    }
    for (uint32_t job = 0; job < JOBS; job++) first_operation[job + 1] = (job + 1) * MACHINES, due[job] = draw((uint32_t)span / 2);
    shoptune_problem problem = shoptune_job_shop(JOBS, MACHINES, first_operation, mode_machine, times);
    if (strcmp(words[1], "flow-shop") == 0) problem = shoptune_flow_shop(JOBS, MACHINES, times);
    if (is_parallel) problem = shoptune_problem_of(SHOPTUNE_KIND_PARALLEL, JOBS, MACHINES, times);
    shoptune_options options = shoptune_default_options();
    problem.due = due;
    if (strcmp(words[2], "plain") != 0) add_rules(&problem, span);
    if (strcmp(words[2], "tardiness") == 0) options.objectives[0] = SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS;

    shoptune_solver *solver;
    shoptune_progress progress;
    size_t bytes;
    uint64_t piece;
    if (shoptune_workspace_size(&problem, &options, &bytes, NULL)) return 1;
    if (shoptune_init(malloc(bytes), bytes, &problem, &options, &solver, NULL)) return 1;
    if (shoptune_solver_piece_work(solver, &piece)) return 1;
    // The first step is not counted.
    if (shoptune_step(solver, strtoull(words[3], NULL, 10), &progress)) return 1;
    for (int step = 0; step < STEPS && !progress.finished; step++)
        if (shoptune_step(solver, 1, &progress)) return 1;
    printf("%llu\n", (unsigned long long)piece);
    return 0;
}
