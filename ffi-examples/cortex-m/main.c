// Firmware with no heap: the problems stay in flash, the workspace is static, and the search gets
// the smallest step there is in each turn of the control loop.
//
// KINDS is how many of the six problems to solve. With CHECKPOINTS it also saves each search.
#include "board.h"
#include "problems.h"

static const char *const names[] = {"flow-shop", "no-wait", "job-shop", "parallel", "lot-sizing", "plant"};
static const shoptune_options options = {.size = sizeof options, .compact = 1, .work_limit = 400000};

static unsigned char workspace[32 * 1024];
static shoptune_error error;
static shoptune_progress progress;
static union {
    shoptune_operation rows[100];
    shoptune_lot lots[20];
    unsigned char checkpoint[16 * 1024];
} out;

static void print(const char *label, uint32_t number) {
    char digits[12] = {0}, *first = &digits[11];
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    board_print(label);
    board_print(first);
}

static uint32_t digest(size_t bytes) {
    uint32_t sum = 0;
    for (size_t i = 0; i < bytes; i++) sum = sum * 31 + out.checkpoint[i];
    return sum;
}

static int report(const shoptune_solver *solver, uint32_t kind) {
    int64_t value;
    size_t count;
    if (shoptune_solution_values(solver, 0, &value, 1, NULL)) return 1;
    board_print("result ");
    board_print(names[kind]);
    print(" value ", (uint32_t)value);
    print(" work ", (uint32_t)progress.work);
    print(" evaluations ", (uint32_t)progress.evaluations);
    if (KINDS > SHOPTUNE_KIND_LOT_SIZING && kind == SHOPTUNE_KIND_LOT_SIZING) {
        if (shoptune_solution_lots(solver, 0, out.lots, 20, &count)) return 1;
        print(" lots ", digest(count * sizeof *out.lots));
    } else {
        if (shoptune_solution_operations(solver, 0, out.rows, 100, &count)) return 1;
        print(" rows ", digest(count * sizeof *out.rows));
    }
#ifdef CHECKPOINTS
    if (shoptune_checkpoint_save(solver, out.checkpoint, sizeof out.checkpoint, &count)) return 1;
    print(" checkpoint ", digest(count));
#endif
    board_print("\n");
    return 0;
}

static int solve(uint32_t kind) {
    shoptune_solver *solver;
    size_t bytes;
    if (shoptune_workspace_size(problems[kind], &options, &bytes, &error) ||
        shoptune_init(workspace, sizeof workspace, problems[kind], &options, &solver, &error)) {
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
    print(" workspace ", (uint32_t)bytes);
    print(" stack ", board_stack_mark());
    print(" step ", worst_step);
    board_print("\n");
    return 0;
}

int main(void) {
    for (uint32_t kind = 0; kind < KINDS; kind++)
        if (solve(kind)) return 1;
    return 0;
}
