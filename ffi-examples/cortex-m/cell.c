// Firmware for a cell of 20 orders on 6 machines, with breaks, a maintenance stop, setups and due dates, which is
// replanned at once and then every four hours. It prints each plan's tardiness, and the most that any of them took.
#include <shoptune.h>

#include "board.h"

enum { JOBS = 20, MACHINES = 6, OPERATIONS = JOBS * MACHINES, FAMILIES = 3 };

static uint32_t first_operation[JOBS + 1], machines[OPERATIONS], families[JOBS];
static int32_t times[OPERATIONS], due[JOBS];
static shoptune_window breaks[MACHINES];
static const shoptune_window maintenance = {2, 600, 690, 0};
static const int32_t changeovers[FAMILIES * FAMILIES] = {0, 10, 10, 30, 0, 10, 45, 30, 0};

static shoptune_plan_entry plan[OPERATIONS + MACHINES];
static unsigned char workspace[48 * 1024];
static shoptune_problem problem;
static shoptune_options options;
static shoptune_replanning replanning;
static shoptune_error error;

static void describe_cell(void) {
    for (uint32_t job = 0; job < JOBS; job++)
        first_operation[job + 1] = (job + 1) * MACHINES, families[job] = job % FAMILIES, due[job] = (int32_t)(400 + job * 37 % 900);
    for (uint32_t at = 0; at < OPERATIONS; at++)
        machines[at] = (at / MACHINES + at * (at / MACHINES % 2 ? 1 : 5)) % MACHINES, times[at] = (int32_t)(10 + at * at % 61);
    for (uint32_t machine = 0; machine < MACHINES; machine++) breaks[machine] = (shoptune_window){machine, 240, 270, 480};
    problem = shoptune_job_shop(JOBS, MACHINES, first_operation, machines, times);
    problem.due = due, problem.families = FAMILIES, problem.family = families;
    problem.setup_tables = 1, problem.setup_after = changeovers;
    problem.break_count = MACHINES, problem.breaks = breaks, problem.down_count = 1, problem.down = &maintenance;
    options.size = sizeof options, options.compact = 1, options.work_limit = 400000;
    options.objectives[0] = SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS;
    replanning.size = sizeof replanning, replanning.plan = plan, replanning.frozen = 2;
}

int main(void) {
    size_t bytes = 0;
    uint32_t worst_step = 0;
    for (describe_cell(); replanning.now < 1700; replanning.now += replanning.now ? 240 : 1) {
        // Only to measure it, the buffer is offered at the least length that was ever enough.
        shoptune_solver *solver;
        while (shoptune_replan(workspace, bytes, &problem, &options, &replanning, &solver, &error)) {
            if (error.status != SHOPTUNE_SHORT_BUFFER || (size_t)error.limit > sizeof workspace) return board_print(error.message), 1;
            bytes = (size_t)error.limit;
        }
        static shoptune_progress progress;
        do {
            board_start_count();
            if (shoptune_step(solver, 1, &progress)) return 1;
            const uint32_t instructions = board_count();
            if (instructions > worst_step) worst_step = instructions;
        } while (!progress.finished);

        int64_t tardiness;
        if (shoptune_solution_values(solver, 0, &tardiness, 1, NULL) ||
            shoptune_solution_entries(solver, 0, plan, OPERATIONS + MACHINES, &replanning.plan_length))
            return 1;
        board_print_number("result ", (uint32_t)tardiness);
        board_print("\n");
    }
    board_print_number("cost cell workspace ", (uint32_t)bytes);
    board_print_number(" stack ", board_stack_mark());
    board_print_number(" step ", worst_step);
    board_print("\n");
    return 0;
}
