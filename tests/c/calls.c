// Every function of the C ABI, from C: each kind with each method, and bad arguments to each call.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../ffi-examples/cortex-m/problems.h"

#define CHECK(holds) check(holds, __LINE__)
#define OK(call) CHECK((call) == SHOPTUNE_OK)
#define INVALID(call) CHECK((call) == SHOPTUNE_INVALID_ARGUMENT)
#define SHORT(call) CHECK((call) == SHOPTUNE_SHORT_BUFFER)

static shoptune_error error;
static shoptune_progress progress;
static size_t count;
static uint32_t jobs[20], number;
static int64_t values[4], scratch[256];
static shoptune_operation rows[100];
static shoptune_lot lots[20];
static shoptune_setup_state states[10];

static void check(int holds, int line) {
    if (holds) return;
    fprintf(stderr, "calls.c:%d fails; the last error was: %s\n", line, error.message);
    exit(1);
}

// A buffer of exactly the size asked for, at an odd address, so that valgrind sees any overrun.
typedef struct {
    unsigned char *block;
    size_t bytes;
    shoptune_solver *solver;
} search;

static search start(const shoptune_problem *problem, const shoptune_options *options) {
    search made;
    OK(shoptune_workspace_size(problem, options, &made.bytes, &error));
    made.block = malloc(made.bytes + 1);
    OK(shoptune_init(made.block + 1, made.bytes, problem, options, &made.solver, &error));
    return made;
}

static void end(search done) {
    OK(shoptune_solver_release(done.solver));
    INVALID(shoptune_step(done.solver, 1, NULL));
    free(done.block);
}

static shoptune_options limited(uint32_t method) {
    shoptune_options options = shoptune_default_options();
    options.method = method;
    options.work_limit = 300000;
    return options;
}

static int64_t best(const shoptune_solver *solver) {
    OK(shoptune_solution_values(solver, 0, values, 4, NULL));
    return values[0];
}

// Holds the first solution to the checker, and gives it to `heir` as a warm start.
static void check_and_hand_on(const shoptune_problem *problem, const shoptune_solver *solver, shoptune_solver *heir) {
    size_t length, sequence = 0;
    if (problem->kind == SHOPTUNE_KIND_LOT_SIZING) {
        shoptune_plan_cost claimed, found;
        OK(shoptune_solution_stock(solver, 0, scratch, 256, &count));
        CHECK(count == 4 * 5);
        OK(shoptune_solution_lots(solver, 0, lots, 20, &count));
        OK(shoptune_solution_setup_states(solver, 0, states, 10, NULL));
        OK(shoptune_solution_plan_cost(solver, 0, &claimed));
        OK(shoptune_check_scratch_length(problem, 0, &length, &error));
        OK(shoptune_check_plan(problem, lots, count, states, 10, scratch, length, &found, &error));
        CHECK(!memcmp(&claimed, &found, sizeof found) && best(solver) == found.total);
        CHECK(found.total == found.holding + found.production + found.idle);
        OK(shoptune_warm_start_plan(heir, lots, count, states, 10, &number, &error));
        CHECK(number == 1);
        CHECK(shoptune_check_plan(problem, lots, 0, states, 10, scratch, length, NULL, &error) == SHOPTUNE_BROKEN_RULE);
    } else {
        shoptune_measures measures;
        if (problem->kind <= SHOPTUNE_KIND_NO_WAIT) OK(shoptune_solution_sequence(solver, 0, 0, jobs, 20, &sequence));
        OK(shoptune_solution_operations(solver, 0, rows, 100, &count));
        OK(shoptune_check_scratch_length(problem, count, &length, &error));
        OK(shoptune_check_schedule(problem, jobs, sequence, rows, count, scratch, length, &measures, &error));
        CHECK(best(solver) == measures.of[SHOPTUNE_OBJECTIVE_MAKESPAN]);
        if (sequence) OK(shoptune_warm_start_sequence(heir, jobs, sequence, &error));
        else OK(shoptune_warm_start(heir, rows, count, &error));
        rows[3].end++;
        CHECK(shoptune_check_schedule(problem, jobs, sequence, rows, count, scratch, length, NULL, &error) == SHOPTUNE_BROKEN_RULE);
        CHECK(error.job == rows[3].job && error.operation == rows[3].index);
    }
    CHECK(best(heir) <= best(solver));
}

static void each_kind_is_solved_by_each_of_its_methods(void) {
    // A bit for each kind, by shoptune_method.
    static const unsigned kinds_of[] = {31, 31, 3, 3, 8, 4, 16, 3};
    for (uint32_t method = 0; method <= SHOPTUNE_METHOD_EXACT; method++) {
        for (uint32_t kind = 0; kind <= SHOPTUNE_KIND_LOT_SIZING; kind++) {
            shoptune_problem problem = *problems[kind];
            const shoptune_options options = limited(method);
            if (!(kinds_of[method] >> kind & 1)) {
                CHECK(shoptune_workspace_size(&problem, &options, &count, &error) == SHOPTUNE_UNSUPPORTED);
                continue;
            }
            if (method == SHOPTUNE_METHOD_EXACT) problem.jobs = 7;
            search first = start(&problem, &options), second = start(&problem, &options), heir = start(&problem, &options);
            OK(shoptune_step(first.solver, 50000, &progress));
            SHORT(shoptune_checkpoint_save(first.solver, NULL, 0, &count));
            void *bytes = malloc(count);
            OK(shoptune_checkpoint_save(first.solver, bytes, count, NULL));
            CHECK(shoptune_checkpoint_restore(second.solver, bytes, count - 1, NULL, &error) == SHOPTUNE_BAD_CHECKPOINT);
            OK(shoptune_checkpoint_restore(second.solver, bytes, count, &number, &error));
            free(bytes);
            shoptune_progress resumed;
            OK(shoptune_step(second.solver, UINT64_MAX, &resumed));
            while (!progress.finished) OK(shoptune_step(first.solver, 1000, &progress));
            CHECK(number == 1 && !memcmp(&progress, &resumed, sizeof progress));
            check_and_hand_on(&problem, first.solver, heir.solver);
            end(first), end(second), end(heir);
        }
    }
}

// The first release wrote these files. They, and the problems that they belong to, never change.
static void checkpoints_of_format_1_give_their_solutions(void) {
    static const char *const names[] = {"flow-shop", "no-wait", "job-shop", "parallel", "lot-sizing"};
    static const int64_t saved_values[] = {1273, 1513, 534, 135, 2558};
    static char bytes[16384];
    for (uint32_t kind = 0; kind <= SHOPTUNE_KIND_LOT_SIZING; kind++) {
        sprintf(bytes, "tests/c/format-1/%s.checkpoint", names[kind]);
        FILE *file = fopen(bytes, "rb");
        CHECK(file != NULL);
        const size_t length = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        const shoptune_options options = limited(0);
        search later = start(problems[kind], &options);
        OK(shoptune_checkpoint_restore(later.solver, bytes, length, &number, &error));
        CHECK(number == 0 && best(later.solver) == saved_values[kind]);
        end(later);
    }
}

static void all_settings_can_be_listed_and_set_at_once_within_their_ranges(void) {
    shoptune_setting_info all[SHOPTUNE_MAX_SETTINGS];
    for (uint32_t method = 0; method < SHOPTUNE_METHOD_EXACT; method++) {
        shoptune_options options = limited(method);
        OK(shoptune_method_settings(method, all, SHOPTUNE_MAX_SETTINGS, &count));
        CHECK(count > 0);
        for (size_t at = 0; at < count; at++) {
            CHECK(shoptune_options_set(&options, all[at].name, all[at].most + 1, &error) == SHOPTUNE_INVALID_OPTIONS);
            OK(shoptune_options_set(&options, all[at].name, all[at].most, &error));
            const uint32_t expected = (uint32_t)(all[at].is_whole ? all[at].most : all[at].most * 1e6 + 0.5);
            const shoptune_setting last = options.settings[at];
            CHECK(options.setting_count == at + 1 && last.key == all[at].key && last.value == expected);
        }
        CHECK(shoptune_options_set(&options, "no-such-setting", 1, &error) == SHOPTUNE_INVALID_OPTIONS);
    }
}

static void structs_of_older_and_newer_releases_are_understood(void) {
    shoptune_problem *older = malloc(offsetof(shoptune_problem, first_operation));
    shoptune_options *fewer = malloc(offsetof(shoptune_options, evaluation_limit));
    struct { shoptune_options known; uint64_t unknown; } newer = {limited(0), 0};
    shoptune_problem problem = flow_shop;
    shoptune_options options = limited(0);
    search usual = start(&problem, &options);
    problem.size = offsetof(shoptune_problem, first_operation);
    options.size = offsetof(shoptune_options, evaluation_limit);
    search old = start(memcpy(older, &problem, problem.size), memcpy(fewer, &options, options.size));
    SHORT(shoptune_options_set(fewer, "memory-size", 2, &error));
    free(older), free(fewer);
    newer.known.size = sizeof newer;
    search later = start(&flow_shop, &newer.known);
    shoptune_progress expected;
    OK(shoptune_step(usual.solver, UINT64_MAX, &expected));
    OK(shoptune_step(old.solver, UINT64_MAX, &progress));
    CHECK(!memcmp(&progress, &expected, sizeof progress) && later.bytes == usual.bytes);
    newer.unknown = 1;
    CHECK(shoptune_workspace_size(&flow_shop, &newer.known, &count, &error) == SHOPTUNE_UNSUPPORTED);
    end(usual), end(old), end(later);
}

#define PROBLEM_REFUSED(name, value, expected, at_fault) do { \
        shoptune_problem changed = flow_shop; \
        changed.name = value; \
        CHECK(shoptune_problem_validate(&changed, &error) == expected && error.status == expected && !strcmp(error.field, at_fault)); \
    } while (0)
#define OPTIONS_REFUSED(name, value, expected) do { \
        shoptune_options changed = limited(0); \
        changed.name = value; \
        CHECK(shoptune_workspace_size(&flow_shop, &changed, &count, &error) == expected); \
    } while (0)

static void fields_out_of_range_are_refused_by_name(void) {
    PROBLEM_REFUSED(size, 0, SHOPTUNE_INVALID_ARGUMENT, "problem");
    PROBLEM_REFUSED(size, 51, SHOPTUNE_INVALID_ARGUMENT, "problem");
    PROBLEM_REFUSED(kind, 5, SHOPTUNE_INVALID_ARGUMENT, "kind");
    PROBLEM_REFUSED(jobs, 0, SHOPTUNE_INVALID_PROBLEM, "jobs");
    PROBLEM_REFUSED(jobs, 4000000000u, SHOPTUNE_TOO_LARGE, "jobs");
    CHECK(error.limit == SHOPTUNE_MAX_JOBS);
    PROBLEM_REFUSED(times, NULL, SHOPTUNE_INVALID_PROBLEM, "times");
    PROBLEM_REFUSED(times, (const int32_t *)((uintptr_t)line_times + 1), SHOPTUNE_INVALID_ARGUMENT, "times");
    PROBLEM_REFUSED(down_count, 1, SHOPTUNE_INVALID_ARGUMENT, "down");
    PROBLEM_REFUSED(setup_after, changeovers, SHOPTUNE_INVALID_PROBLEM, "setup_after");
    PROBLEM_REFUSED(kind, SHOPTUNE_KIND_JOB_SHOP, SHOPTUNE_INVALID_PROBLEM, "first_operation");
    OPTIONS_REFUSED(size, 1u << 31, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(method, 8, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(objectives[2], 10, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(objectives[0], SHOPTUNE_OBJECTIVE_COST, SHOPTUNE_INVALID_OPTIONS);
    OPTIONS_REFUSED(back_end, 5, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(compact, 2, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(setting_count, SHOPTUNE_MAX_SETTINGS + 1, SHOPTUNE_INVALID_ARGUMENT);
    OPTIONS_REFUSED(setting_count, 1, SHOPTUNE_INVALID_OPTIONS);
    CHECK(!strcmp(shoptune_status_name(SHOPTUNE_TOO_LARGE), "too large") && !strcmp(shoptune_status_name(10), "unknown"));
    CHECK(!strcmp(shoptune_stop_name(SHOPTUNE_STOP_CANCELLED), "cancelled") && !strcmp(shoptune_stop_name(8), "unknown"));
    CHECK(strchr(shoptune_version(), '.') != NULL);
}

static void every_call_refuses_what_is_no_solver(shoptune_solver *solver) {
    const shoptune_run_options run = shoptune_default_run_options();
    shoptune_plan_cost cost;
    shoptune_shortage shortage;
    uint64_t work;
    INVALID(shoptune_step(solver, 1, &progress));
    INVALID(shoptune_solver_piece_work(solver, &work));
    INVALID(shoptune_solver_back_end(solver, &number));
    INVALID(shoptune_solver_objectives(solver, jobs, 4, &count));
    INVALID(shoptune_solver_bounds(solver, values, 4, &count));
    INVALID(shoptune_solver_shortage(solver, &shortage));
    INVALID(shoptune_solver_allow_growth(solver));
    INVALID(shoptune_solver_release(solver));
    INVALID(shoptune_solution_values(solver, 0, values, 4, &count));
    INVALID(shoptune_solution_operations(solver, 0, rows, 100, &count));
    INVALID(shoptune_solution_sequence(solver, 0, 0, jobs, 20, &count));
    INVALID(shoptune_solution_equivalents(solver, 0, &count));
    INVALID(shoptune_solution_lots(solver, 0, lots, 20, &count));
    INVALID(shoptune_solution_setup_states(solver, 0, states, 10, &count));
    INVALID(shoptune_solution_stock(solver, 0, scratch, 256, &count));
    INVALID(shoptune_solution_plan_cost(solver, 0, &cost));
    INVALID(shoptune_warm_start(solver, rows, 1, &error));
    INVALID(shoptune_warm_start_sequence(solver, jobs, 1, &error));
    INVALID(shoptune_warm_start_plan(solver, lots, 1, states, 10, NULL, &error));
    INVALID(shoptune_checkpoint_save(solver, scratch, sizeof scratch, &count));
    INVALID(shoptune_checkpoint_restore(solver, scratch, sizeof scratch, NULL, &error));
    INVALID(shoptune_run(solver, &run, NULL, &error));
}

// A read into an array that is NULL, or short, and of a solution that does not exist.
#define READ_REFUSES(function, solver, array, needed) do { \
        INVALID(function(solver, 0, NULL, needed, &count)); \
        INVALID(function(solver, SIZE_MAX, array, needed, &count)); \
        INVALID(function(solver, 0, array, SIZE_MAX, &count)); \
        SHORT(function(solver, 0, array, needed - 1, &count)); \
        CHECK(count == needed); \
    } while (0)

static void null_short_and_unknown_arguments_are_refused(void) {
    shoptune_options options = limited(0);
    search flow = start(&flow_shop, &options), plan = start(&lot_sizing, &options);
    shoptune_solver *solver = NULL;
    INVALID(shoptune_solution_values(flow.solver, 0, values, 4, NULL));
    OK(shoptune_step(flow.solver, UINT64_MAX, NULL));
    OK(shoptune_step(plan.solver, UINT64_MAX, NULL));
    every_call_refuses_what_is_no_solver(NULL);
    unsigned char *copy = memcpy(malloc(flow.bytes + 1), flow.block, flow.bytes + 1);
    every_call_refuses_what_is_no_solver((shoptune_solver *)(copy + ((unsigned char *)flow.solver - flow.block)));

    INVALID(shoptune_problem_validate(NULL, NULL));
    INVALID(shoptune_method_settings(8, NULL, 0, &count));
    INVALID(shoptune_method_settings(0, NULL, 9, &count));
    SHORT(shoptune_method_settings(0, NULL, 0, &count));
    INVALID(shoptune_options_set(NULL, "batch", 1, &error));
    INVALID(shoptune_options_set(&options, NULL, 1, &error));
    INVALID(shoptune_workspace_size(NULL, &options, &count, &error));
    INVALID(shoptune_workspace_size(&flow_shop, NULL, &count, &error));
    INVALID(shoptune_workspace_size(&flow_shop, &options, NULL, &error));
    INVALID(shoptune_init(NULL, flow.bytes, &flow_shop, &options, &solver, &error));
    INVALID(shoptune_init(copy, flow.bytes, NULL, &options, &solver, &error));
    INVALID(shoptune_init(copy, flow.bytes, &flow_shop, NULL, &solver, &error));
    INVALID(shoptune_init(copy, flow.bytes, &flow_shop, &options, NULL, &error));
    SHORT(shoptune_init(copy, flow.bytes - 1, &flow_shop, &options, &solver, &error));
    CHECK(solver == NULL && error.limit == (int64_t)flow.bytes);
    free(copy);

    READ_REFUSES(shoptune_solution_values, flow.solver, values, 1);
    READ_REFUSES(shoptune_solution_operations, flow.solver, rows, 100);
    READ_REFUSES(shoptune_solution_setup_states, plan.solver, states, 10);
    READ_REFUSES(shoptune_solution_stock, plan.solver, scratch, 20);
    size_t lot_count;
    OK(shoptune_solution_lots(plan.solver, 0, lots, 20, &lot_count));
    READ_REFUSES(shoptune_solution_lots, plan.solver, lots, lot_count);
    INVALID(shoptune_solution_sequence(flow.solver, 0, 1, jobs, 20, &count));
    INVALID(shoptune_solution_sequence(flow.solver, 0, 0, NULL, 20, &count));
    SHORT(shoptune_solution_sequence(flow.solver, 0, 0, jobs, 19, &count));
    INVALID(shoptune_solution_equivalents(flow.solver, 0, NULL));
    INVALID(shoptune_solution_plan_cost(plan.solver, 0, NULL));
    CHECK(shoptune_solution_lots(flow.solver, 0, lots, 20, &count) == SHOPTUNE_UNSUPPORTED);
    CHECK(shoptune_solution_operations(plan.solver, 0, rows, 100, &count) == SHOPTUNE_UNSUPPORTED);
    INVALID(shoptune_solver_piece_work(flow.solver, NULL));
    INVALID(shoptune_solver_back_end(flow.solver, NULL));
    INVALID(shoptune_solver_shortage(plan.solver, NULL));
    INVALID(shoptune_solver_bounds(flow.solver, NULL, 1, &count));
    SHORT(shoptune_solver_bounds(flow.solver, values, 0, &count));
    INVALID(shoptune_solver_objectives(flow.solver, NULL, 1, &count));
    SHORT(shoptune_solver_objectives(flow.solver, jobs, 0, &count));
    INVALID(shoptune_warm_start(flow.solver, NULL, 1, &error));
    INVALID(shoptune_warm_start_sequence(flow.solver, NULL, 1, &error));
    INVALID(shoptune_warm_start_plan(plan.solver, NULL, 1, states, 10, NULL, &error));
    INVALID(shoptune_warm_start_plan(plan.solver, lots, 1, states, 9, NULL, &error));
    INVALID(shoptune_checkpoint_save(flow.solver, NULL, 9, &count));
    INVALID(shoptune_checkpoint_restore(flow.solver, NULL, 9, NULL, &error));
    INVALID(shoptune_check_scratch_length(NULL, 1, &count, &error));
    INVALID(shoptune_check_scratch_length(&flow_shop, 1, NULL, &error));
    INVALID(shoptune_check_schedule(NULL, jobs, 20, rows, 100, scratch, 256, NULL, &error));
    INVALID(shoptune_check_schedule(&flow_shop, NULL, 20, rows, 100, scratch, 256, NULL, &error));
    INVALID(shoptune_check_schedule(&flow_shop, jobs, 20, NULL, 100, scratch, 256, NULL, &error));
    INVALID(shoptune_check_schedule(&flow_shop, jobs, 20, rows, 100, NULL, 256, NULL, &error));
    SHORT(shoptune_check_schedule(&flow_shop, jobs, 20, rows, 100, scratch, 1, NULL, &error));
    INVALID(shoptune_check_plan(NULL, lots, 1, states, 10, scratch, 256, NULL, &error));
    INVALID(shoptune_check_plan(&lot_sizing, NULL, 1, states, 10, scratch, 256, NULL, &error));
    INVALID(shoptune_check_plan(&lot_sizing, lots, 1, NULL, 10, scratch, 256, NULL, &error));
    SHORT(shoptune_check_plan(&lot_sizing, lots, 1, states, 10, scratch, 1, NULL, &error));
    INVALID(shoptune_run(flow.solver, NULL, NULL, &error));
    end(flow), end(plan);
}

static void the_sequencer_refuses_bad_arguments_and_keeps_the_best_told(void) {
    static unsigned char buffer[8192];
    shoptune_sequencer_options options = shoptune_sequencer_options_for(3, 5);
    shoptune_sequencer *sequencer;
    CHECK(shoptune_sequencer_workspace_size(&options, &count, &error) == SHOPTUNE_INVALID_OPTIONS);
    options.objectives = 1;
    INVALID(shoptune_sequencer_workspace_size(NULL, &count, &error));
    INVALID(shoptune_sequencer_workspace_size(&options, NULL, &error));
    OK(shoptune_sequencer_workspace_size(&options, &count, &error));
    INVALID(shoptune_sequencer_init(NULL, count, &options, &sequencer, &error));
    INVALID(shoptune_sequencer_init(buffer, count, NULL, &sequencer, &error));
    INVALID(shoptune_sequencer_init(buffer, count, &options, NULL, &error));
    SHORT(shoptune_sequencer_init(buffer, count - 1, &options, &sequencer, &error));
    OK(shoptune_sequencer_init(buffer, count, &options, &sequencer, &error));
    INVALID(shoptune_sequencer_ask(NULL, jobs, 3, NULL));
    INVALID(shoptune_sequencer_ask(sequencer, NULL, 3, NULL));
    SHORT(shoptune_sequencer_ask(sequencer, jobs, 2, NULL));
    for (int turn = 0; turn < 30; turn++) {
        OK(shoptune_sequencer_ask(sequencer, jobs, 3, NULL));
        values[0] = (int64_t)jobs[2] - jobs[0];
        OK(shoptune_sequencer_tell(sequencer, jobs, 3, values, 1, &error));
    }
    INVALID(shoptune_sequencer_tell(NULL, jobs, 3, values, 1, &error));
    INVALID(shoptune_sequencer_tell(sequencer, NULL, 3, values, 1, &error));
    INVALID(shoptune_sequencer_tell(sequencer, jobs, 3, NULL, 1, &error));
    INVALID(shoptune_sequencer_tell(sequencer, jobs, 2, values, 1, &error));
    INVALID(shoptune_sequencer_solutions(NULL, &count));
    INVALID(shoptune_sequencer_solutions(sequencer, NULL));
    INVALID(shoptune_sequencer_values(NULL, 0, values, 1, NULL));
    INVALID(shoptune_sequencer_sequence(NULL, 0, jobs, 3, NULL));
    READ_REFUSES(shoptune_sequencer_values, sequencer, values, 1);
    READ_REFUSES(shoptune_sequencer_sequence, sequencer, jobs, 3);
    OK(shoptune_sequencer_sequence(sequencer, 0, jobs, 3, NULL));
    CHECK(jobs[0] == 2 && jobs[2] == 0);
}

static int SHOPTUNE_CALL read_then_cancel(void *context, const shoptune_solver *solver, const shoptune_progress *now) {
    if (now->solutions) CHECK(best(solver) > 0);
    SHORT(shoptune_checkpoint_save(solver, NULL, 0, &count));
    INVALID(shoptune_step((shoptune_solver *)solver, 1, NULL));
    INVALID(shoptune_solver_release((shoptune_solver *)solver));
    return ++*(int *)context >= 2;
}

static void a_run_ends_by_its_callback_its_flag_or_its_time_limit(void) {
    shoptune_options options = shoptune_default_options();
    options.method = SHOPTUNE_METHOD_HS;
    options.objectives[0] = SHOPTUNE_OBJECTIVE_MAKESPAN;
    options.objectives[1] = SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME;
    options.front_capacity = 2;
    search endless = start(&flow_shop, &options);
    OK(shoptune_solver_allow_growth(endless.solver));
    shoptune_run_options run = shoptune_default_run_options();
    shoptune_flag cancel = 0;
    int calls = 0;
    run.threads = 2, run.cancel = &cancel, run.on_progress = read_then_cancel, run.context = &calls;
    OK(shoptune_run(endless.solver, &run, &progress, &error));
    CHECK(progress.stop == SHOPTUNE_STOP_CANCELLED && calls >= 2 && progress.dropped == 0);
    run.on_progress = NULL, run.time_limit = 0.002, run.threads = SHOPTUNE_ALL_CORES;
    OK(shoptune_run(endless.solver, &run, &progress, &error));
    CHECK(progress.stop == SHOPTUNE_STOP_TIME_LIMIT);
    run.time_limit = 0;
    OK(shoptune_flag_set(&cancel, 7));
    INVALID(shoptune_flag_set(NULL, 7));
    OK(shoptune_run(endless.solver, &run, &progress, &error));
    CHECK(progress.stop == SHOPTUNE_STOP_CANCELLED);
    run.time_limit = -1;
    INVALID(shoptune_run(endless.solver, &run, &progress, &error));
    run.time_limit = 1, run.threads = 100000;
    CHECK(shoptune_run(endless.solver, &run, &progress, &error) == SHOPTUNE_TOO_LARGE);
    end(endless);
}

// Two parts share one operator, and the second may go outside. The third job joins them.
static void a_plants_rules_travel_in_further_arrays(void) {
    const uint32_t first_operation[] = {0, 1, 2, 3}, first_mode[] = {0, 1, 3, 4};
    const uint32_t machines[] = {0, 1, SHOPTUNE_NONE, 0};
    const int32_t times[] = {4, 3, 5, 2}, needs[] = {1, 1, 0, 0}, operators[] = {1}, deadlines[] = {9, 9, 6};
    shoptune_link links[] = {{0, 2, SHOPTUNE_END_START, 0, 0, 0}, {1, 2, SHOPTUNE_END_START, 1, 0, 0}};
    shoptune_problem problem = shoptune_job_shop(3, 2, first_operation, machines, times);
    problem.first_mode = first_mode, problem.link_count = 2, problem.links = links;
    problem.resources = 1, problem.resource_capacity = operators, problem.mode_needs = needs;
    shoptune_options options = limited(0);
    search first = start(&problem, &options), second = start(&problem, &options);
    uint32_t modes[3];
    int32_t leave_times[3];
    shoptune_measures measures;
    shoptune_violation violation;
    OK(shoptune_step(first.solver, UINT64_MAX, NULL));
    OK(shoptune_solution_operations(first.solver, 0, rows, 3, NULL));
    OK(shoptune_solution_modes(first.solver, 0, modes, 3, NULL));
    OK(shoptune_solution_leave_times(first.solver, 0, leave_times, 3, NULL));
    SHORT(shoptune_solution_modes(first.solver, 0, modes, 2, &count));
    CHECK(best(first.solver) == 8 && rows[1].machine == SHOPTUNE_NONE && modes[1] == 1 && leave_times[2] == 8);
    OK(shoptune_check_detailed_schedule(&problem, NULL, 0, rows, modes, leave_times, 3, scratch, 256, &measures, &error));
    OK(shoptune_warm_start_with_modes(second.solver, rows, modes, 3, &error));
    OK(shoptune_solver_violation(second.solver, &violation));
    CHECK(best(second.solver) == 8 && violation.rule == SHOPTUNE_RULE_NONE);
    end(first), end(second);

    problem.deadline = deadlines;
    CHECK(shoptune_check_schedule(&problem, NULL, 0, rows, 3, scratch, 256, &measures, &error) == SHOPTUNE_BROKEN_RULE);
    first = start(&problem, &options);
    OK(shoptune_step(first.solver, UINT64_MAX, &progress));
    OK(shoptune_solver_violation(first.solver, &violation));
    CHECK(!progress.solutions && violation.rule == SHOPTUNE_RULE_DEADLINE && violation.job == 2 && violation.amount == 2);
    INVALID(shoptune_solver_violation(first.solver, NULL));
    end(first);

    links[1].from = 2, links[1].to = 0;
    OK(shoptune_check_cycle(&problem, scratch, 256, jobs, 20, &count));
    CHECK(count == 2 && jobs[0] == 0 && jobs[1] == 2);
}

static void a_plan_is_replanned_checked_and_taken_up_in_steps(void) {
    static unsigned char buffer[1 << 20];
    static shoptune_plan_entry plan[50];
    shoptune_options options = limited(0);
    shoptune_replanning replanning = shoptune_replanning_at(0);
    shoptune_solver *solver;
    SHORT(shoptune_replan(buffer, 100, &job_shop, &options, &replanning, &solver, &error));
    INVALID(shoptune_replan(buffer, sizeof buffer, &job_shop, &options, NULL, &solver, &error));
    OK(shoptune_replan(buffer, sizeof buffer, &job_shop, &options, &replanning, &solver, &error));
    OK(shoptune_step(solver, UINT64_MAX, NULL));
    SHORT(shoptune_solution_entries(solver, 0, plan, 39, &count));
    OK(shoptune_solution_entries(solver, 0, plan, 50, &replanning.plan_length));
    const int64_t first = best(solver);

    const shoptune_report reports[] = {shoptune_report_ends(plan[0].job, plan[0].index, 900),
                                       shoptune_report_not_started(plan[0].job, plan[0].index)};
    replanning.now = plan[0].start + 1, replanning.plan = plan, replanning.reports = reports, replanning.report_count = 2;
    CHECK(shoptune_replan(buffer, sizeof buffer, &job_shop, &options, &replanning, &solver, &error) == SHOPTUNE_INVALID_PROBLEM);
    replanning.report_count = 1;
    OK(shoptune_replan(buffer, sizeof buffer, &job_shop, &options, &replanning, &solver, &error));
    OK(shoptune_step(solver, UINT64_MAX, NULL));
    OK(shoptune_solver_dropped_rules(solver, NULL, 0, &count));
    CHECK(count == 0 && best(solver) > 900 && first < 900);
    shoptune_problem derived = job_shop;
    shoptune_measures measures;
    OK(shoptune_solver_problem(solver, &derived));
    OK(shoptune_solution_operations(solver, 0, rows, 100, &count));
    static int64_t room[1024];
    OK(shoptune_check_schedule(&derived, NULL, 0, rows, count, room, 1024, &measures, &error));
    CHECK(derived.now == replanning.now && derived.started && measures.of[SHOPTUNE_OBJECTIVE_MAKESPAN] == best(solver));
    derived.size = offsetof(shoptune_problem, started);
    CHECK(shoptune_solver_problem(solver, &derived) == SHOPTUNE_UNSUPPORTED);

    search warm = start(&job_shop, &options);
    shoptune_warm_start_progress taken = {0};
    uint64_t piece, before = 0;
    OK(shoptune_warm_start_piece_work(warm.solver, &piece));
    while (!taken.finished) {
        OK(shoptune_warm_start_step(warm.solver, rows, NULL, 35, 1, &taken, &error));
        OK(shoptune_step(warm.solver, 0, &progress));
        CHECK(progress.work > before && progress.work <= before + piece);
        before = progress.work;
    }
    CHECK(progress.solutions == 1);
    INVALID(shoptune_warm_start_step(warm.solver, rows, NULL, 35, 1, NULL, &error));
    end(warm);
}

static void a_capacity_holds_a_front_from_which_a_point_is_chosen(void) {
    shoptune_capacity most = shoptune_capacity_of(SHOPTUNE_KIND_FLOW_SHOP, 30, 5);
    shoptune_options options = limited(0);
    options.objectives[0] = SHOPTUNE_OBJECTIVE_MAKESPAN, options.objectives[1] = SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME;
    most.points = options.front_capacity = 16;
    OK(shoptune_capacity_workspace_size(&most, &count, &error));
    options.workspace_limit = count;
    most.plant = 2;
    INVALID(shoptune_capacity_workspace_size(&most, &count, &error));
    search made = start(&flow_shop, &options);
    OK(shoptune_solver_front(made.solver, NULL, 0, &count));
    CHECK(made.bytes <= options.workspace_limit && count == 0);
    OK(shoptune_step(made.solver, UINT64_MAX, &progress));
    SHORT(shoptune_solver_front(made.solver, scratch, 1, &count));
    OK(shoptune_solver_front(made.solver, scratch, 256, &count));
    CHECK(count == 2 * progress.solutions && count > 2 && scratch[0] == best(made.solver));
    const double only_flowtime[] = {0, 1}, corner[] = {10, 10};
    OK(shoptune_front_compromise(scratch, count / 2, 2, only_flowtime, &count, &error));
    CHECK(count == progress.solutions - 1);
    end(made);

    const int64_t front[] = {0, 8, 6, 0};
    double measured;
    OK(shoptune_front_hypervolume(front, 2, 2, corner, jobs, &measured, &error));
    CHECK(measured == 10 * 2 + 4 * 8);
    OK(shoptune_front_d1r(front, 1, 2, front, 2, &measured, &error));
    CHECK(measured > 70.71 && measured < 70.72);
    OK(shoptune_front_esbensen(front, 1, 2, &measured, &error));
    CHECK(measured > -4.1 && measured < -3.9);
    INVALID(shoptune_front_esbensen(front, 0, 2, &measured, &error));
    INVALID(shoptune_front_hypervolume(front, 2, 2, corner, NULL, &measured, &error));
}

static void each_kind_is_dumped_read_solved_and_reported(void) {
    static char text[1 << 17];
    shoptune_options options = limited(0);
    shoptune_document *own, *read;
    for (int kind = 0; kind < 6; kind++) {
        OK(shoptune_document_new(problems[kind], NULL, &own, &error));
        SHORT(shoptune_document_to_json(own, NULL, 0, &count));
        OK(shoptune_document_to_json(own, text, count, NULL));
        CHECK(strlen(text) + 1 == count);
        OK(shoptune_document_from_json(text, count - 1, &read, &error));
        shoptune_problem problem = flow_shop;
        OK(shoptune_document_problem(read, &problem));
        search first = start(problems[kind], &options), second = start(&problem, &options);
        INVALID(shoptune_document_result(own, first.solver, 0, 0, text, sizeof text, &count, &error));
        OK(shoptune_step(first.solver, UINT64_MAX, NULL));
        for (uint32_t format = 4; format--;) {
            OK(shoptune_document_result(own, first.solver, format, 0, text, sizeof text, &count, &error));
            CHECK(text[0] == "{<<j"[format] && strstr(text, "M2"));
        }
        OK(shoptune_document_warm_start(read, second.solver, text, count - 1, &error));
        CHECK(best(second.solver) == best(first.solver));
        INVALID(shoptune_document_warm_start(read, second.solver, text, 9, &error));
        INVALID(shoptune_document_result(own, first.solver, 4, 0, text, sizeof text, &count, &error));
        OK(shoptune_document_name(read, SHOPTUNE_SUBJECT_JOB, 1, text, sizeof text, NULL));
        CHECK(!strcmp(text, "J2"));
        INVALID(shoptune_document_name(read, SHOPTUNE_SUBJECT_JOB, 99, text, sizeof text, NULL));
        end(first), end(second);
        OK(shoptune_document_release(own));
        OK(shoptune_document_release(read));
    }
    CHECK(shoptune_document_from_json("{\n\"kind\": 3}", 12, &read, &error) == SHOPTUNE_INVALID_PROBLEM && strstr(error.message, "line 2"));
    shoptune_labels labels = shoptune_default_labels();
    const char *names[] = {"Saw", "\xff"};
    labels.machines = names;
    INVALID(shoptune_document_new(&lot_sizing, &labels, &own, &error));
    names[1] = NULL;
    INVALID(shoptune_document_new(&lot_sizing, &labels, &own, &error));
    INVALID(shoptune_document_release(NULL));
}

int main(void) {
    a_capacity_holds_a_front_from_which_a_point_is_chosen();
    each_kind_is_dumped_read_solved_and_reported();
    each_kind_is_solved_by_each_of_its_methods();
    a_plants_rules_travel_in_further_arrays();
    a_plan_is_replanned_checked_and_taken_up_in_steps();
    checkpoints_of_format_1_give_their_solutions();
    all_settings_can_be_listed_and_set_at_once_within_their_ranges();
    structs_of_older_and_newer_releases_are_understood();
    fields_out_of_range_are_refused_by_name();
    null_short_and_unknown_arguments_are_refused();
    the_sequencer_refuses_bad_arguments_and_keeps_the_best_told();
    a_run_ends_by_its_callback_its_flag_or_its_time_limit();
    return 0;
}
