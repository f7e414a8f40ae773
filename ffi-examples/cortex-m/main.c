// Firmware with no heap: the problems stay in flash, the workspace is static, and the search gets
// the smallest step there is in each turn of the control loop.
//
// KINDS is how many of the six problems to solve. With CHECKPOINTS it also saves each search.
#include "board.h"
#include "problems.h"

static const char *const names[] = {"flow-shop", "no-wait", "job-shop", "parallel", "lot-sizing", "plant"};

static unsigned char workspace[32 * 1024];
static shoptune_error error;
static shoptune_progress progress;
// The options are needed only until the solver is set up, and the results only after that.
static union {
    shoptune_options options;
    shoptune_operation rows[100];
    shoptune_lot lots[20];
    unsigned char checkpoint[16 * 1024];
} scratch;

static uint32_t digest(size_t bytes) {
    uint32_t sum = 0;
    for (size_t i = 0; i < bytes; i++) sum = sum * 31 + scratch.checkpoint[i];
    return sum;
}

static int report(const shoptune_solver *solver, uint32_t kind) {
    int64_t value;
    size_t count;
    if (shoptune_solution_values(solver, 0, &value, 1, NULL)) return 1;
    board_print("result ");
    board_print(names[kind]);
    board_print_number(" value ", (uint32_t)value);
    board_print_number(" work ", (uint32_t)progress.work);
    board_print_number(" evaluations ", (uint32_t)progress.evaluations);
    if (KINDS > SHOPTUNE_KIND_LOT_SIZING && kind == SHOPTUNE_KIND_LOT_SIZING) {
        if (shoptune_solution_lots(solver, 0, scratch.lots, 20, &count)) return 1;
        board_print_number(" lots ", digest(count * sizeof *scratch.lots));
    } else {
        if (shoptune_solution_operations(solver, 0, scratch.rows, 100, &count)) return 1;
        board_print_number(" rows ", digest(count * sizeof *scratch.rows));
    }
#ifdef CHECKPOINTS
    if (shoptune_checkpoint_save(solver, scratch.checkpoint, sizeof scratch.checkpoint, &count)) return 1;
    board_print_number(" checkpoint ", digest(count));
#endif
    board_print("\n");
    return 0;
}

static int solve(uint32_t kind) {
    shoptune_solver *solver;
    size_t bytes;
    scratch.options = (shoptune_options){.size = sizeof scratch.options, .compact = 1, .work_limit = 400000};
    if (shoptune_workspace_size(problems[kind], &scratch.options, &bytes, &error) ||
        shoptune_init(workspace, sizeof workspace, problems[kind], &scratch.options, &solver, &error)) {
        board_print(error.message);
        return 1;
    }

    uint32_t worst_step = 0;
    do {
        // Sensors and actuators get their turn here.
        board_start_count();
        if (shoptune_step(solver, 1, &progress)) return 1;
        const uint32_t instructions = board_count();
        if (instructions > worst_step) worst_step = instructions;
    } while (!progress.finished);

    if (report(solver, kind)) return 1;
    board_print("cost ");
    board_print(names[kind]);
    board_print_number(" workspace ", (uint32_t)bytes);
    board_print_number(" stack ", board_stack_mark());
    board_print_number(" step ", worst_step);
    board_print("\n");
    return 0;
}

int main(void) {
    for (uint32_t kind = 0; kind < KINDS; kind++)
        if (solve(kind)) return 1;
    return 0;
}
