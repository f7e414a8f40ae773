// A shift that is replanned every 20 minutes, on static buffers: a rush order, a cancellation, a
// breakdown and an overrun. It runs on a desktop and on a Cortex-M4, so it prints through board.h.
#include <shoptune.h>

#include "../cortex-m/board.h"

enum { SAW, BOOTH, PACKING, MACHINES };
enum { WHITE, RED, BLACK, COLOURS };
enum { MOST_ORDERS = 8, MOST_OPERATIONS = MOST_ORDERS * MACHINES };

// Every order is sawn, sprayed and packed. The MES knows it by its number.
typedef struct {
    uint32_t number, colour;
    int32_t due, minutes[MACHINES];
} order;

static order orders[MOST_ORDERS] = {
    {4711, WHITE, 150, {20, 40, 10}}, {4712, BLACK, 420, {35, 50, 15}}, {4713, RED, 260, {25, 30, 10}},
    {4714, WHITE, 200, {30, 45, 20}}, {4715, BLACK, 460, {15, 35, 10}}, {4716, RED, 330, {40, 40, 15}},
};
static uint32_t order_count = 6, breakdown_count, report_count;
static shoptune_window breakdowns[1];
static shoptune_report reports[1];

// The plan in force. It outlives the solver, and a replanning that fails leaves it as it is.
static shoptune_plan_entry plan[MOST_OPERATIONS + MACHINES];
static size_t plan_length;
static unsigned char workspace[24 * 1024];
static shoptune_error error;

// The orders as they now stand. Nothing here says what has started.
static shoptune_problem todays_problem(uint32_t *ids) {
    static const uint32_t setup_table[MACHINES] = {SHOPTUNE_NO_SETUP, 0, SHOPTUNE_NO_SETUP};
    static const int32_t first[COLOURS] = {30, 30, 30}, after[COLOURS][COLOURS] = {{0, 10, 10}, {30, 0, 10}, {45, 30, 0}};
    static uint32_t first_operation[MOST_ORDERS + 1], machines[MOST_OPERATIONS], colours[MOST_ORDERS];
    static int32_t times[MOST_OPERATIONS], due[MOST_ORDERS];
    for (uint32_t job = 0; job < order_count; job++) {
        ids[job] = orders[job].number, colours[job] = orders[job].colour, due[job] = orders[job].due;
        first_operation[job + 1] = (job + 1) * MACHINES;
        for (uint32_t step = 0; step < MACHINES; step++)
            machines[job * MACHINES + step] = step, times[job * MACHINES + step] = orders[job].minutes[step];
    }
    shoptune_problem problem = shoptune_job_shop(order_count, MACHINES, first_operation, machines, times);
    problem.due = due, problem.families = COLOURS, problem.family = colours;
    problem.setup_tables = 1, problem.setup_table = setup_table, problem.setup_first = first, problem.setup_after = after[0];
    problem.down_count = breakdown_count, problem.down = breakdowns;
    return problem;
}

static shoptune_status replan(int32_t now) {
    static const shoptune_options options = {.size = sizeof options, .compact = 1, .work_limit = 200000,
                                             .objectives = {SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS}};
    uint32_t ids[MOST_ORDERS];
    const shoptune_problem problem = todays_problem(ids);
    shoptune_replanning replanning = shoptune_replanning_at(now);
    replanning.frozen = 2;  // The search may take that long.
    replanning.plan = plan, replanning.plan_length = plan_length, replanning.job_ids = ids;
    replanning.reports = reports, replanning.report_count = report_count;
    shoptune_solver *solver;
    shoptune_progress progress = {0};
    shoptune_status status = shoptune_replan(workspace, sizeof workspace, &problem, &options, &replanning, &solver, &error);
    while (!status && !progress.finished) status = shoptune_step(solver, 5000, &progress);
    return status ? status : shoptune_solution_entries(solver, 0, plan, sizeof plan / sizeof *plan, &plan_length);
}

// What the floor tells the MES. Returns its name, if anything has happened.
static const char *happen(int32_t now) {
    report_count = 0;
    if (now == 60) {
        orders[order_count++] = (order){9001, RED, 190, {15, 25, 10}};
        return " rush order";
    } else if (now == 120) {
        orders[1] = orders[--order_count];
        return " cancellation";
    } else if (now == 180) {
        breakdowns[breakdown_count++] = (shoptune_window){BOOTH, 175, 215, 0};
        return " breakdown";
    }
    for (size_t at = 0; now == 260 && at < plan_length; at++) {
        if (plan[at].state != SHOPTUNE_ENTRY_KEPT_SETUP && plan[at].start < now && now < plan[at].end) {
            reports[report_count++] = shoptune_report_ends(plan[at].job, plan[at].index, plan[at].end + 25);
            return " overrun";
        }
    }
    return 0;
}

int main(void) {
    for (int32_t now = 0, end = 1; now < end; now += 20) {
        const char *event = now ? happen(now) : " first plan";
        if (replan(now)) return board_print(error.message), 1;
        uint32_t changed = 0;
        for (size_t at = end = 0; at < plan_length; at++) {
            changed += plan[at].change >= SHOPTUNE_CHANGE_REORDERED;
            if (plan[at].end > end) end = plan[at].end;
        }
        if (!event) continue;
        board_print_number("result at ", (uint32_t)now);
        board_print(event);
        board_print_number(": operations new or put elsewhere ", changed);
        board_print_number(", the last ends at ", (uint32_t)end);
        board_print("\n");
    }
    return 0;
}
