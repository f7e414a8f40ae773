// shoptune: production scheduling with no heap and bounded steps. MIT OR Apache-2.0.
// This file is made by cbindgen from src/ffi. It is C99 and C++17.
//
//     shoptune_problem problem = shoptune_flow_shop(jobs, machines, &times[0][0]);
//     shoptune_options options = shoptune_default_options();
//     shoptune_workspace_size(&problem, &options, &bytes, &error);
//     shoptune_init(buffer, bytes, &problem, &options, &solver, &error);
//     while (host_has_time() && shoptune_step(solver, budget, &progress) == SHOPTUNE_OK
//            && !progress.finished)
//         do_other_work();
//     shoptune_solution_operations(solver, 0, rows, capacity, &count);
//
// After the constants and types come, in this order:
//
//     shoptune_problem_*, shoptune_method_*, shoptune_options_*    describing a search
//     shoptune_workspace_size, _init, _step, shoptune_solver_*     running it
//     shoptune_solution_*                                          reading its results
//     shoptune_warm_start*, shoptune_checkpoint_*                  going on from earlier work
//     shoptune_check_*                                             checking any schedule or plan
//     shoptune_sequencer_*                                         the host's own objective
//     shoptune_run, shoptune_solver_allow_growth                   clock, threads, heap: SHOPTUNE_STD
//     shoptune_flow_shop, shoptune_default_options, ...            inline constructors
//
// Conventions
//
// - Numbers. Jobs, machines, families, periods and solutions count from 0. Times are whole ticks
//   from an origin that the host picks, and intervals are half open. A problem is refused if its
//   operations, run one after another, could end past 2^31 - 1, or an objective could pass 2^62.
// - Errors. A call returns a shoptune_status, and writes its outputs only with SHOPTUNE_OK. If it
//   takes an `error`, which may be NULL, a refusal is explained there.
// - Arrays. Results are copied to `(array, capacity, count)`. `count` may be NULL. A short array
//   gives SHOPTUNE_SHORT_BUFFER and the count needed, so `(NULL, 0, &count)` asks for it.
// - Pointers. Each is checked for NULL and alignment. It must lead to as many items as is stated,
//   and an output must not overlap any other argument. A workspace may have any alignment.
// - Releases. A program keeps working with later ones. Problems and options begin with their own
//   size, zero is each field's default, and they grow only at their end. No other struct, and no
//   number, ever changes. Expect new statuses and stops, higher limits, and uses for `reserved`.
// - Memory. Outside the SHOPTUNE_STD section nothing allocates, reads a clock or does I/O. A
//   problem's arrays are borrowed, so they can stay in flash.
// - Threads. A handle belongs to one thread at a time, also for reading. Handles share nothing.

#ifndef SHOPTUNE_H
#define SHOPTUNE_H

#include <stddef.h>
#include <stdint.h>

// Define SHOPTUNE_NO_STD when linking a library that was built without Rust's standard library.
#if !defined(SHOPTUNE_NO_STD)
#define SHOPTUNE_STD 1
// A flag that one thread, or a signal handler, sets for another.
typedef volatile int32_t shoptune_flag;
#endif

// Jobs in a problem.
#define SHOPTUNE_MAX_JOBS 50000

// Machines in a problem.
#define SHOPTUNE_MAX_MACHINES 10000

// Operations in a job shop or a lot-sizing problem.
#define SHOPTUNE_MAX_OPERATIONS 1000000

// Entries of any one array of a problem, such as its times or its setups.
#define SHOPTUNE_MAX_ENTRIES 50000000

// Shared resources.
#define SHOPTUNE_MAX_RESOURCES 256

// Downtime and break windows, over all machines.
#define SHOPTUNE_MAX_WINDOWS 1000000

// Periods of a lot-sizing problem.
#define SHOPTUNE_MAX_PERIODS 10000

// Objectives at once.
#define SHOPTUNE_MAX_OBJECTIVES 4

// Points of a front in the workspace.
#define SHOPTUNE_MAX_FRONT 100000

// Further sequences kept for each point.
#define SHOPTUNE_MAX_EQUIVALENTS 1000000

// In a `shoptune_error`: no job, operation or machine is at fault. In a `shoptune_setup_state`:
// no job.
#define SHOPTUNE_NONE 4294967295

// In `times`: the job does not use this machine.
#define SHOPTUNE_UNUSED -1

// In `due`: the job has no due date.
#define SHOPTUNE_NO_DUE 2147483647

// In `setup_table`: the machine needs no setups.
#define SHOPTUNE_NO_SETUP 4294967295

// The length of `shoptune_options.settings`. No method has more settings than this.
#define SHOPTUNE_MAX_SETTINGS 48

#if defined(SHOPTUNE_STD)
// In `shoptune_run_options.threads`: one on each core.
#define SHOPTUNE_ALL_CORES 4294967295
#endif

// What a call returns. It says nothing about the search: see `shoptune_stop`.
enum shoptune_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The call did what was asked.
    SHOPTUNE_OK = 0,
    // The problem contradicts itself or holds a value out of range.
    SHOPTUNE_INVALID_PROBLEM = 1,
    // An option or setting is out of range, or does not suit the problem.
    SHOPTUNE_INVALID_OPTIONS = 2,
    // A pointer is NULL, a handle is not live, or a number is unknown or out of range.
    SHOPTUNE_INVALID_ARGUMENT = 3,
    // The input passes one of the limits.
    SHOPTUNE_TOO_LARGE = 4,
    // This method, or this build, does not handle what was asked.
    SHOPTUNE_UNSUPPORTED = 5,
    // A buffer or array is too short.
    SHOPTUNE_SHORT_BUFFER = 6,
    // A checkpoint is damaged or belongs to another problem.
    SHOPTUNE_BAD_CHECKPOINT = 7,
    // The checker found a broken rule.
    SHOPTUNE_BROKEN_RULE = 8,
    // A check inside the library failed, which is a bug. The handle is dead from then on.
    SHOPTUNE_INTERNAL_ERROR = 9,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum shoptune_status shoptune_status;
#else
typedef uint32_t shoptune_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The shape of a problem.
typedef enum shoptune_kind {
    // Jobs visit the machines in their listed order, all in one job sequence.
    SHOPTUNE_KIND_FLOW_SHOP = 0,
    // A flow shop in which a job never waits between its operations.
    SHOPTUNE_KIND_NO_WAIT = 1,
    // Any routes, and a choice of machines for each operation.
    SHOPTUNE_KIND_JOB_SHOP = 2,
    // One operation a job, on one of several unrelated machines.
    SHOPTUNE_KIND_PARALLEL = 3,
    // Lots and setup states by period, in a flexible job shop.
    SHOPTUNE_KIND_LOT_SIZING = 4,
} shoptune_kind;

// A search method.
typedef enum shoptune_method {
    // The best search known for the kind of problem. It needs no tuning.
    SHOPTUNE_METHOD_AUTO = 0,
    // Classic harmony search, for every kind.
    SHOPTUNE_METHOD_HS = 1,
    // The published multi-objective harmony search for flow shops.
    SHOPTUNE_METHOD_MHSO = 2,
    // The published discrete harmony search for no-wait shops.
    SHOPTUNE_METHOD_EDHS = 3,
    // The published harmony search for parallel machines with setups and resources.
    SHOPTUNE_METHOD_MHS = 4,
    // The published search with four populations, for job shops.
    SHOPTUNE_METHOD_EPHS = 5,
    // The published harmony search for lot sizing.
    SHOPTUNE_METHOD_LOT_MHS = 6,
    // Enumeration, for flow and no-wait shops with few jobs.
    SHOPTUNE_METHOD_EXACT = 7,
} shoptune_method;

// Something to minimise. C is a job's end, T = max(0, C - due) its tardiness, and w its weight.
typedef enum shoptune_objective {
    // max C
    SHOPTUNE_OBJECTIVE_MAKESPAN = 1,
    // max T
    SHOPTUNE_OBJECTIVE_MAX_TARDINESS = 2,
    // The sum of w (C - release)
    SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME = 3,
    // The sum of w T
    SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS = 4,
    // The sum of w over the jobs with T > 0
    SHOPTUNE_OBJECTIVE_TARDY_JOBS = 5,
    // The sum of the setup times
    SHOPTUNE_OBJECTIVE_TOTAL_SETUP = 6,
    // Holding, production and idle cost: the one objective of lot sizing.
    SHOPTUNE_OBJECTIVE_COST = 7,
} shoptune_objective;

// A set of vector instructions. It changes the speed of a search, never its result.
typedef enum shoptune_back_end {
    // Portable code.
    SHOPTUNE_BACK_END_SCALAR = 1,
    // x86-64 with AVX2.
    SHOPTUNE_BACK_END_AVX2 = 2,
    // x86-64 with AVX-512 F and BW.
    SHOPTUNE_BACK_END_AVX512 = 3,
    // 64-bit Arm.
    SHOPTUNE_BACK_END_NEON = 4,
} shoptune_back_end;

// Why a search has ended.
typedef enum shoptune_stop {
    // It has not.
    SHOPTUNE_STOP_NONE = 0,
    // The result is proven: a true bound is met, or enumeration has ended.
    SHOPTUNE_STOP_OPTIMAL = 1,
    // It is proven that no solution exists.
    SHOPTUNE_STOP_INFEASIBLE = 2,
    // The work limit is reached.
    SHOPTUNE_STOP_WORK_LIMIT = 3,
    // The evaluation limit is reached.
    SHOPTUNE_STOP_EVALUATION_LIMIT = 4,
    // The method's own stopping rule is met. This proves nothing.
    SHOPTUNE_STOP_CONVERGED = 5,
    // The time limit of `shoptune_run` is reached.
    SHOPTUNE_STOP_TIME_LIMIT = 6,
    // The host cancelled `shoptune_run`.
    SHOPTUNE_STOP_CANCELLED = 7,
} shoptune_stop;

// A search for the best sequence of jobs, where only the host can value one. It lives in the
// caller's buffer, and may simply be forgotten.
typedef struct shoptune_sequencer shoptune_sequencer;

// A search. It lives in the caller's buffer.
typedef struct shoptune_solver shoptune_solver;

// A moment or a duration, in whole ticks from an origin that the host picks.
typedef int32_t shoptune_time;

// A half-open interval in which a machine does not work.
typedef struct shoptune_window {
    // The machine.
    uint32_t machine;
    // The first tick.
    shoptune_time from;
    // The tick after the last.
    shoptune_time to;
    // The window recurs this long after each occurrence began, for ever. 0: it happens once.
    shoptune_time every;
} shoptune_window;

// What the shop floor has already done with an operation.
typedef struct shoptune_started {
    // 1 if the operation has begun. With 0 the other fields are not read.
    uint32_t begun;
    // The machine that it runs on.
    uint32_t machine;
    // When it began.
    shoptune_time start;
    // When it ended, or is expected to.
    shoptune_time end;
} shoptune_started;

// A scheduling problem. Begin with `shoptune_flow_shop`, `shoptune_job_shop` or
// `shoptune_problem_of`, then set more fields as needed.
//
// Each array has the length given in brackets, and tables are row by row. NULL stands for the
// default. An array that has no meaning for the kind is refused, never ignored.
//
// A mode is an operation on one machine that can do it. Flow, no-wait and parallel shops have
// jobs x machines modes; the other kinds list theirs, job by job and operation by operation. In a
// flow or no-wait shop each mode is an operation; in a parallel shop each job is one.
typedef struct shoptune_problem {
    // sizeof(shoptune_problem)
    uint32_t size;
    // A `shoptune_kind`.
    uint32_t kind;
    // The number of jobs.
    uint32_t jobs;
    // The number of machines.
    uint32_t machines;
    // The number of families. With 0, each job is its own family.
    uint32_t families;
    // The number of setup tables.
    uint32_t setup_tables;
    // The length of `down`.
    uint32_t down_count;
    // The length of `breaks`.
    uint32_t break_count;
    // Parallel shop: the number of shared resources.
    uint32_t resources;
    // Lot sizing: the number of periods.
    uint32_t periods;
    // Lot sizing: 0 if an item may be used in the period that makes it, 1 if only afterwards.
    uint32_t lead;
    // Nothing begins earlier, but what is in `started`.
    int32_t now;
    // `[modes]`: processing time, for one unit in lot sizing. A jobs x machines table may hold
    // `SHOPTUNE_UNUSED`.
    const int32_t *times;
    // `[jobs + 1]`, job shop and lot sizing: where each job's operations begin, then their count.
    const uint32_t *first_operation;
    // `[operations + 1]`, job shop and lot sizing: where each operation's modes begin, then their
    // count. Default: one mode each.
    const uint32_t *first_mode;
    // `[modes]`, job shop and lot sizing: the machine.
    const uint32_t *mode_machine;
    // `[jobs]`: nothing of the job, not even a setup, begins earlier. Default 0.
    const int32_t *release;
    // `[jobs]`: the due date, which may be negative, or `SHOPTUNE_NO_DUE`, the default.
    const int32_t *due;
    // `[jobs]`: the factor on flowtime, tardiness and being tardy. Default 1.
    const int32_t *weight;
    // `[jobs]`: the family.
    const uint32_t *family;
    // `[machines]`: the machine's table, or `SHOPTUNE_NO_SETUP`. By default there is one table
    // for all machines, or one for each.
    const uint32_t *setup_table;
    // `[setup_tables][families]`: the setup before a machine's first job. Default 0.
    const int32_t *setup_first;
    // `[setup_tables][families][families]`: the changeover from one family to the next.
    const int32_t *setup_after;
    // `[machines]`: the machine does nothing earlier. Default 0.
    const int32_t *ready;
    // `[down_count]`: windows that no setup or operation overlaps, in any order.
    const struct shoptune_window *down;
    // `[break_count]`: windows in which work pauses, in any order.
    const struct shoptune_window *breaks;
    // `[operations]`: what has already begun, and stays as given.
    const struct shoptune_started *started;
    // `[resources]`: the units of each shared resource.
    const int32_t *resource_capacity;
    // `[jobs][resources]`: the units held from a job's start to its end. Default 0.
    const int32_t *job_needs;
    // `[modes][resources]`: in place of `job_needs`, where the need depends on the machine.
    const int32_t *mode_needs;
    // `[machines][periods]`: the time available.
    const int32_t *capacity;
    // `[machines][periods]`: the cost of a unit of unused capacity. Default 0.
    const int32_t *idle_cost;
    // `[jobs][periods]`: the units of the job's last item due at the period's end.
    const int32_t *demand;
    // `[operations][periods]`: the cost of a unit in stock at the period's end. Default 0.
    const int32_t *holding;
    // `[operations]`, lot sizing: the units of its item in one unit of the next. Default 1.
    const int32_t *ratio;
    // `[operations]`, lot sizing: the opening stock. Default 0.
    const int32_t *stock;
    // `[modes]`, lot sizing: the cost of making one unit. Default 0.
    const int32_t *mode_cost;
} shoptune_problem;

// Why a call was refused.
typedef struct shoptune_error {
    // What the call returned: a `shoptune_status`.
    uint32_t status;
    // The job at fault, or `SHOPTUNE_NONE`.
    uint32_t job;
    // The place within its job of the operation at fault, or `SHOPTUNE_NONE`.
    uint32_t operation;
    // The machine at fault, or `SHOPTUNE_NONE`.
    uint32_t machine;
    // The limit that the message mentions, or 0. For a short buffer, the length needed.
    int64_t limit;
    // The name of the field or argument at fault.
    char field[32];
    // One sentence that says it all.
    char message[200];
    // Zeros: room for later releases.
    uint32_t reserved[4];
} shoptune_error;

// One of a method's settings.
typedef struct shoptune_setting_info {
    // The number that stands for it. A key never changes its meaning.
    uint32_t key;
    // 1 if only whole numbers are accepted.
    uint32_t is_whole;
    // The least value accepted.
    double least;
    // The greatest value accepted.
    double most;
    // The value used when none is given, or -1 if that follows from the problem.
    double default_value;
    // The name, such as "memory-size".
    const char *name;
} shoptune_setting_info;

// A value for one of a method's settings.
typedef struct shoptune_setting {
    // The setting's key.
    uint32_t key;
    // A whole number as it is; any other in millionths.
    uint32_t value;
} shoptune_setting;

// What to search for, and how. Begin with `shoptune_default_options`.
typedef struct shoptune_options {
    // sizeof(shoptune_options)
    uint32_t size;
    // A `shoptune_method`.
    uint32_t method;
    // The seed of the random choices. Default 1.
    uint64_t seed;
    // Stop after this much work. Default: no limit.
    uint64_t work_limit;
    // Stop after this many schedules or moves have been valued. Default: no limit.
    uint64_t evaluation_limit;
    // Each a `shoptune_objective`, or 0 if unused. Several give a front. Default: the makespan, or
    // the cost in lot sizing.
    uint32_t objectives[SHOPTUNE_MAX_OBJECTIVES];
    // 1: rank the objectives strictly in their order and give one schedule, not a front.
    uint32_t priority;
    // 1: choose small memories and narrow batches, to suit a microcontroller.
    uint32_t compact;
    // Flow and no-wait shops: keep up to this many further sequences for each point.
    uint32_t equivalents;
    // The most points of a front that the workspace holds. Default 256, or 16 with `compact`.
    uint32_t front_capacity;
    // Use nothing wider than this `shoptune_back_end`. Default: the best that the processor has.
    uint32_t back_end;
    // The entries of `settings` in use.
    uint32_t setting_count;
    // Values for the method's settings. `shoptune_options_set` fills them in by name; firmware
    // that wants no floating point can write them directly.
    struct shoptune_setting settings[SHOPTUNE_MAX_SETTINGS];
} shoptune_options;

// Where a search stands.
typedef struct shoptune_progress {
    // 1 if the search has ended, else 0.
    uint32_t finished;
    // A `shoptune_stop`.
    uint32_t stop;
    // The solutions that can be read: the points of the front.
    uint64_t solutions;
    // The work done so far.
    uint64_t work;
    // The schedules and moves valued so far.
    uint64_t evaluations;
    // Rises whenever the solutions change.
    uint64_t improvements;
    // The non-dominated points that a full front had to drop.
    uint64_t dropped;
    // Zeros: room for later releases.
    uint64_t reserved[4];
} shoptune_progress;

// Where and when an operation runs. Intervals are half open.
typedef struct shoptune_operation {
    // The job.
    uint32_t job;
    // The operation's place in its job, not counting machines that the job leaves out.
    uint32_t index;
    // The machine.
    uint32_t machine;
    // When the setup begins. Without a setup it equals `start`.
    shoptune_time setup_start;
    // When the setup ends. Without a setup it equals `start`.
    shoptune_time setup_end;
    // When processing begins.
    shoptune_time start;
    // When processing ends.
    shoptune_time end;
} shoptune_operation;

// Units of an operation's item that one machine makes in one period.
typedef struct shoptune_lot {
    // The job.
    uint32_t job;
    // The operation's place in its job.
    uint32_t index;
    // The machine.
    uint32_t machine;
    // The period.
    uint32_t period;
    // The units made, at least 1.
    int64_t quantity;
} shoptune_lot;

// The operation that a machine is set up for at the end of a period.
typedef struct shoptune_setup_state {
    // The job, or all ones (`SHOPTUNE_NONE` in C) if the machine is set up for nothing.
    uint32_t job;
    // The operation's place in its job.
    uint32_t index;
} shoptune_setup_state;

// A plan's cost, and its parts.
typedef struct shoptune_plan_cost {
    // The sum of all parts: the value of `SHOPTUNE_OBJECTIVE_COST`.
    int64_t total;
    // For the stock at each period's end.
    int64_t holding;
    // For the units made.
    int64_t production;
    // For the capacity left unused.
    int64_t idle;
    // Zeros: room for later releases.
    int64_t reserved[4];
} shoptune_plan_cost;

// Demand that a plan fails to meet.
typedef struct shoptune_shortage {
    // The job.
    uint32_t job;
    // The period.
    uint32_t period;
    // The units missing.
    int64_t quantity;
} shoptune_shortage;

// A schedule's value for every objective.
typedef struct shoptune_measures {
    // Indexed by `shoptune_objective`. The other entries are 0.
    int64_t of[16];
} shoptune_measures;

// What a sequencer searches for. Begin with `shoptune_sequencer_options_for`.
typedef struct shoptune_sequencer_options {
    // sizeof(shoptune_sequencer_options)
    uint32_t size;
    // The number of jobs.
    uint32_t jobs;
    // The seed of the random choices. Default 1.
    uint64_t seed;
    // The values of each sequence, all to be minimised: 1 to 4. Default 1.
    uint32_t objectives;
    // 1: rank the values strictly in their order and keep one sequence, not a front.
    uint32_t priority;
    // The most points of a front that the workspace holds. Default 64.
    uint32_t front_capacity;
    // The sequences in the harmony memory. Default 4.
    uint32_t memory_size;
} shoptune_sequencer_options;

#if defined(SHOPTUNE_STD)
// Is called on the calling thread when the solutions have changed (at most once a millisecond),
// and every 50 ms anyway. It may read the solver and save a checkpoint; calls that would change
// the search are refused. It returns 0 to go on, and anything else to cancel. It must not throw.
typedef int (*shoptune_on_progress)(void *context,
                                    const struct shoptune_solver *solver,
                                    const struct shoptune_progress *progress);
#endif

#if defined(SHOPTUNE_STD)
// How `shoptune_run` runs. Begin with `shoptune_default_run_options`.
typedef struct shoptune_run_options {
    // sizeof(shoptune_run_options)
    uint32_t size;
    // The searches that run side by side, or `SHOPTUNE_ALL_CORES`. Each but the first takes a
    // workspace from the heap. Default 1.
    uint32_t threads;
    // Return after this many seconds, counted from the call. Default: no limit.
    double time_limit;
    // Return soon after this is no longer 0. Any thread, or a signal handler, may set it.
    const shoptune_flag *cancel;
    // Watches the run.
    shoptune_on_progress on_progress;
    // Is passed to `on_progress`.
    void *context;
} shoptune_run_options;
#endif

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
const char *shoptune_version(void);

// A short name for a `shoptune_status`, such as "short buffer"; "unknown" for any other number.
const char *shoptune_status_name(uint32_t status);

// Refuses a problem whose arrays do not fit together, hold a value out of range, or could
// overflow. `shoptune_init` does this too, and also looks for facts and calendars that leave no
// schedule.
shoptune_status shoptune_problem_validate(const struct shoptune_problem *problem,
                                          struct shoptune_error *error);

// Lists the settings that a `shoptune_method` takes.
shoptune_status shoptune_method_settings(uint32_t method,
                                         struct shoptune_setting_info *settings,
                                         size_t capacity,
                                         size_t *count);

// Gives a value to the setting called `name`. Set `options->method` first.
shoptune_status shoptune_options_set(struct shoptune_options *options,
                                     const char *name,
                                     double value,
                                     struct shoptune_error *error);

// The bytes that `shoptune_init` needs for this problem and these options, at any alignment.
shoptune_status shoptune_workspace_size(const struct shoptune_problem *problem,
                                        const struct shoptune_options *options,
                                        size_t *bytes,
                                        struct shoptune_error *error);

// Sets up a search in `buffer`, whatever that holds, in time linear in the problem's size.
//
// The buffer and the problem's arrays must stay in place, untouched, while the solver is used.
// The two structs themselves are copied.
shoptune_status shoptune_init(void *buffer,
                              size_t bytes,
                              const struct shoptune_problem *problem,
                              const struct shoptune_options *options,
                              struct shoptune_solver **solver,
                              struct shoptune_error *error);

// Does about `budget` work: whole pieces, until that much is done or the search has ended. So it
// overshoots by less than one piece, a budget of 1 does one piece, and 0 only reports.
//
// A unit of work is about one operation timed, and is the same on every processor. The result
// does not depend on how the work is cut into steps. `progress` may be NULL.
shoptune_status shoptune_step(struct shoptune_solver *solver,
                              uint64_t budget,
                              struct shoptune_progress *progress);

// Ends the solver's life and hands the buffer back. Only after `shoptune_solver_allow_growth` is
// this needed; any other solver may simply be forgotten.
shoptune_status shoptune_solver_release(struct shoptune_solver *solver);

// The most work of one piece. It is fixed at the start, unless the front may grow.
shoptune_status shoptune_solver_piece_work(const struct shoptune_solver *solver, uint64_t *work);

// The `shoptune_back_end` in use.
shoptune_status shoptune_solver_back_end(const struct shoptune_solver *solver, uint32_t *back_end);

// Copies the objectives, each a `shoptune_objective`, in the order of values and bounds.
shoptune_status shoptune_solver_objectives(const struct shoptune_solver *solver,
                                           uint32_t *objectives,
                                           size_t capacity,
                                           size_t *count);

// Copies a true lower bound on each objective. Bounds may rise as the search goes on.
shoptune_status shoptune_solver_bounds(const struct shoptune_solver *solver,
                                       int64_t *bounds,
                                       size_t capacity,
                                       size_t *count);

// The name in results of a `shoptune_stop`, such as "work-limit"; "unknown" for any other number.
const char *shoptune_stop_name(uint32_t stop);

// Copies a solution's value for each objective.
//
// Solutions can be read between any two steps, and reading never changes the search. They are
// numbered from 0 by rising values, and the numbers hold until the next step.
shoptune_status shoptune_solution_values(const struct shoptune_solver *solver,
                                         size_t solution,
                                         int64_t *values,
                                         size_t capacity,
                                         size_t *count);

// Copies a solution's schedule. Each job's rows and each machine's are in the order in which they
// run. A lot-sizing plan has lots instead.
shoptune_status shoptune_solution_operations(const struct shoptune_solver *solver,
                                             size_t solution,
                                             struct shoptune_operation *rows,
                                             size_t capacity,
                                             size_t *count);

// Copies a flow or no-wait solution's sequence of jobs. `variant` is 0 for its own sequence, and
// from 1 for its equivalents.
shoptune_status shoptune_solution_sequence(const struct shoptune_solver *solver,
                                           size_t solution,
                                           size_t variant,
                                           uint32_t *jobs,
                                           size_t capacity,
                                           size_t *count);

// The number of further sequences that are known to have the solution's values.
shoptune_status shoptune_solution_equivalents(const struct shoptune_solver *solver,
                                              size_t solution,
                                              size_t *equivalents);

// Lot sizing: copies a plan's lots, at most two for each machine and period. They are sorted by
// period, then by machine, then in the order in which they run.
shoptune_status shoptune_solution_lots(const struct shoptune_solver *solver,
                                       size_t solution,
                                       struct shoptune_lot *lots,
                                       size_t capacity,
                                       size_t *count);

// Lot sizing: copies a plan's setup states, as `[machines][periods]`.
shoptune_status shoptune_solution_setup_states(const struct shoptune_solver *solver,
                                               size_t solution,
                                               struct shoptune_setup_state *states,
                                               size_t capacity,
                                               size_t *count);

// Lot sizing: copies the stock at each period's end, as `[operations][periods]`.
shoptune_status shoptune_solution_stock(const struct shoptune_solver *solver,
                                        size_t solution,
                                        int64_t *stock,
                                        size_t capacity,
                                        size_t *count);

// Lot sizing: a plan's cost, split into holding, production and idle.
shoptune_status shoptune_solution_plan_cost(const struct shoptune_solver *solver,
                                            size_t solution,
                                            struct shoptune_plan_cost *cost);

// Lot sizing, while there is no plan: the first demand that the nearest attempt failed to meet.
// After `SHOPTUNE_STOP_INFEASIBLE`, a demand that cannot be met. If there is none to tell of, the
// job is `SHOPTUNE_NONE`.
shoptune_status shoptune_solver_shortage(const struct shoptune_solver *solver,
                                         struct shoptune_shortage *shortage);

// Offers an earlier schedule as a starting point, at any time between steps. It can be read at
// once. Call it once for each solution of an earlier front.
//
// The rows may come in any order, and are numbered as in the present problem. If that has
// changed, missing operations are inserted, machines that no longer suit are replaced, and rows
// that are unknown or repeated are passed over.
shoptune_status shoptune_warm_start(struct shoptune_solver *solver,
                                    const struct shoptune_operation *rows,
                                    size_t row_count,
                                    struct shoptune_error *error);

// The same for a flow or no-wait shop's sequence of jobs.
shoptune_status shoptune_warm_start_sequence(struct shoptune_solver *solver,
                                             const uint32_t *jobs,
                                             size_t job_count,
                                             struct shoptune_error *error);

// The same for a lot-sizing plan, with `states` as `[machines][periods]`. `feasible`, which may be
// NULL, gets 1 if the plan fits or could be repaired, and 0 if the search goes on without it.
shoptune_status shoptune_warm_start_plan(struct shoptune_solver *solver,
                                         const struct shoptune_lot *lots,
                                         size_t lot_count,
                                         const struct shoptune_setup_state *states,
                                         size_t state_count,
                                         uint32_t *feasible,
                                         struct shoptune_error *error);

// Writes a checkpoint, which is the same on every processor, and leaves the search as it is.
//
// Its length changes as the search goes on. Bytes that prove too short may have been written to.
shoptune_status shoptune_checkpoint_save(const struct shoptune_solver *solver,
                                         void *bytes,
                                         size_t capacity,
                                         size_t *count);

// Goes on from a checkpoint of the same problem. Call it straight after `shoptune_init`; the
// limits and the back end may differ from those of the saved run.
//
// `exactly`, which may be NULL, gets 1 if the search goes on as if it had never stopped. It gets 0
// if the checkpoint's solutions were taken as a warm start, because it comes from another version
// of the search or from other options. Bytes that are damaged, or belong to another problem, are
// refused and change nothing.
//
// The checksum guards against accidents, not against forgery: a forged state can claim false
// values and proofs, or make a later call hang or fail. If the bytes are not your own, step once
// first. Then only their solutions are taken, and any bytes are safe.
shoptune_status shoptune_checkpoint_restore(struct shoptune_solver *solver,
                                            const void *bytes,
                                            size_t length,
                                            uint32_t *exactly,
                                            struct shoptune_error *error);

// The length of the scratch that checking needs: for a schedule of `row_count` rows, or for any
// plan of a lot-sizing problem.
shoptune_status shoptune_check_scratch_length(const struct shoptune_problem *problem,
                                              size_t row_count,
                                              size_t *length,
                                              struct shoptune_error *error);

// Checks any schedule against every rule, with code that shares nothing with the searches. The
// first rule broken is `SHOPTUNE_BROKEN_RULE`.
//
// `sequence` is the order of the jobs in a flow or no-wait shop, and empty otherwise. Rows may
// come in any order, except that rows of one machine with equal times run in the order given.
// `measures` may be NULL.
shoptune_status shoptune_check_schedule(const struct shoptune_problem *problem,
                                        const uint32_t *sequence,
                                        size_t sequence_length,
                                        const struct shoptune_operation *rows,
                                        size_t row_count,
                                        int64_t *scratch,
                                        size_t scratch_length,
                                        struct shoptune_measures *measures,
                                        struct shoptune_error *error);

// The same for a lot-sizing plan. `states` is `[machines][periods]`, and `cost` may be NULL.
shoptune_status shoptune_check_plan(const struct shoptune_problem *problem,
                                    const struct shoptune_lot *lots,
                                    size_t lot_count,
                                    const struct shoptune_setup_state *states,
                                    size_t state_count,
                                    int64_t *scratch,
                                    size_t scratch_length,
                                    struct shoptune_plan_cost *cost,
                                    struct shoptune_error *error);

// The bytes that `shoptune_sequencer_init` needs, at any alignment.
shoptune_status shoptune_sequencer_workspace_size(const struct shoptune_sequencer_options *options,
                                                  size_t *bytes,
                                                  struct shoptune_error *error);

// Sets up a sequencer in `buffer`, which must stay in place, untouched, while it is used.
shoptune_status shoptune_sequencer_init(void *buffer,
                                        size_t bytes,
                                        const struct shoptune_sequencer_options *options,
                                        struct shoptune_sequencer **sequencer,
                                        struct shoptune_error *error);

// Copies the next sequence that is worth valuing. The first is the listed order. Several may be
// asked for before any is told, to value them side by side.
shoptune_status shoptune_sequencer_ask(struct shoptune_sequencer *sequencer,
                                       uint32_t *jobs,
                                       size_t capacity,
                                       size_t *count);

// Tells the values of a sequence, one for each objective, each within 2^61 of zero.
//
// Any sequence may be told, in any order: tell the plant's present one first, or an earlier run's
// solutions to go on from them. One that the host cannot run is told with very large values.
shoptune_status shoptune_sequencer_tell(struct shoptune_sequencer *sequencer,
                                        const uint32_t *jobs,
                                        size_t job_count,
                                        const int64_t *values,
                                        size_t value_count,
                                        struct shoptune_error *error);

// The number of solutions: the best sequence told, or the points of the front.
shoptune_status shoptune_sequencer_solutions(const struct shoptune_sequencer *sequencer,
                                             size_t *solutions);

// Copies a solution's values. Solutions are numbered from 0 by rising values.
shoptune_status shoptune_sequencer_values(const struct shoptune_sequencer *sequencer,
                                          size_t solution,
                                          int64_t *values,
                                          size_t capacity,
                                          size_t *count);

// Copies a solution's sequence.
shoptune_status shoptune_sequencer_sequence(const struct shoptune_sequencer *sequencer,
                                            size_t solution,
                                            uint32_t *jobs,
                                            size_t capacity,
                                            size_t *count);

#if defined(SHOPTUNE_STD)
// Searches until the search ends, the time is up or the run is cancelled, but at least until the
// first schedule. Afterwards the solver holds the best of all threads and their summed work, and
// can run or step again. `progress` may be NULL.
//
// One thread gives exactly the result of `shoptune_step`. Several share what is left of a work or
// evaluation limit equally, and a run that ends by such a limit repeats exactly for the same
// number of threads.
shoptune_status shoptune_run(struct shoptune_solver *solver,
                             const struct shoptune_run_options *options,
                             struct shoptune_progress *progress,
                             struct shoptune_error *error);
#endif

#if defined(SHOPTUNE_STD)
// From now on a full front moves to the heap and grows, instead of dropping points. Such a solver
// must be given to `shoptune_solver_release` in the end.
shoptune_status shoptune_solver_allow_growth(struct shoptune_solver *solver);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

// The constructors are inline so that each struct has the size that the program was compiled with.
#ifdef __cplusplus
#define SHOPTUNE_ZEROS {}
#else
#define SHOPTUNE_ZEROS {0}
#endif

// A problem of any `shoptune_kind`, with every other field at its default.
static inline shoptune_problem shoptune_problem_of(uint32_t kind, uint32_t jobs, uint32_t machines,
                                                   const int32_t *times) {
    shoptune_problem problem = SHOPTUNE_ZEROS;
    problem.size = sizeof problem;
    problem.kind = kind;
    problem.jobs = jobs;
    problem.machines = machines;
    problem.times = times;
    return problem;
}

// A permutation flow shop with `times[jobs][machines]`.
static inline shoptune_problem shoptune_flow_shop(uint32_t jobs, uint32_t machines,
                                                  const int32_t *times) {
    return shoptune_problem_of(SHOPTUNE_KIND_FLOW_SHOP, jobs, machines, times);
}

// A job shop in which job j has the operations from `first_operation[j]` up to
// `first_operation[j + 1]`, each with a machine and a time. Set `first_mode` to offer choices.
static inline shoptune_problem shoptune_job_shop(uint32_t jobs, uint32_t machines,
                                                 const uint32_t *first_operation,
                                                 const uint32_t *mode_machine,
                                                 const int32_t *times) {
    shoptune_problem problem = shoptune_problem_of(SHOPTUNE_KIND_JOB_SHOP, jobs, machines, times);
    problem.first_operation = first_operation;
    problem.mode_machine = mode_machine;
    return problem;
}

// The method `auto` for the usual objective, with no limits.
static inline shoptune_options shoptune_default_options(void) {
    shoptune_options options = SHOPTUNE_ZEROS;
    options.size = sizeof options;
    return options;
}

// The defaults for a sequencer of that many jobs and values.
static inline shoptune_sequencer_options shoptune_sequencer_options_for(uint32_t jobs,
                                                                        uint32_t objectives) {
    shoptune_sequencer_options options = SHOPTUNE_ZEROS;
    options.size = sizeof options;
    options.jobs = jobs;
    options.objectives = objectives;
    return options;
}

#if defined(SHOPTUNE_STD)
// One thread, and no time limit.
static inline shoptune_run_options shoptune_default_run_options(void) {
    shoptune_run_options options = SHOPTUNE_ZEROS;
    options.size = sizeof options;
    return options;
}
#else
// The firmware defines this. It is called if a check inside the library fails, which is a bug, and
// should not return: log, and reset.
#ifdef __cplusplus
extern "C"
#endif
void shoptune_panic(void);
#endif

#undef SHOPTUNE_ZEROS
#endif  // SHOPTUNE_H
