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
//     shoptune_capacity_workspace_size                             a buffer for any such problem
//     shoptune_workspace_size, _init, _step, shoptune_solver_*     running it
//     shoptune_solution_*                                          reading its results
//     shoptune_front_*                                             choosing a point, and indicators
//     shoptune_warm_start*, shoptune_checkpoint_*                  going on from earlier work
//     shoptune_replan, shoptune_solution_entries                   replanning
//     shoptune_check_*                                             checking any schedule or plan
//     shoptune_sequencer_*                                         the host's own objective
//     shoptune_run, shoptune_solver_allow_growth                   clock, threads, heap: SHOPTUNE_STD
//     shoptune_document_*                                          JSON and reports: SHOPTUNE_STD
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

// On Windows, define SHOPTUNE_DLL when linking the DLL. CMake's targets do that.
#if defined(_WIN32) && defined(SHOPTUNE_DLL)
#define SHOPTUNE_API __declspec(dllimport)
#else
#define SHOPTUNE_API
#endif
// The calling convention of every function, and of the host's callbacks.
#if defined(_WIN32)
#define SHOPTUNE_CALL __cdecl
#else
#define SHOPTUNE_CALL
#endif

// Define SHOPTUNE_NO_STD when linking a library that was built without Rust's standard library.
#if !defined(SHOPTUNE_NO_STD)
#define SHOPTUNE_STD 1
// A flag that one thread, or a signal handler, sets for another with `shoptune_flag_set`.
typedef volatile int32_t shoptune_flag;
#endif

// Jobs in a problem.
#define SHOPTUNE_MAX_JOBS 50000

// Machines in a problem.
#define SHOPTUNE_MAX_MACHINES 10000

// Operations in a job shop or a lot-sizing problem.
#define SHOPTUNE_MAX_OPERATIONS 1000000

// Modes of one operation.
#define SHOPTUNE_MAX_MODES 10000

// Stated links between operations.
#define SHOPTUNE_MAX_LINKS 2000000

// Entries of any one array of a problem, such as its times or its setups.
#define SHOPTUNE_MAX_ENTRIES 50000000

// Shared resources.
#define SHOPTUNE_MAX_RESOURCES 256

// Downtime and break windows, over all machines; and again reductions, over all resources.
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
// no job. As the machine of a mode or a row: it occupies none. As a mode or a buffer: none is given.
#define SHOPTUNE_NONE 4294967295

// In `times`: the job does not use this machine.
#define SHOPTUNE_UNUSED -1

// In `due`: the job has no due date.
#define SHOPTUNE_NO_DUE 2147483647

// In `setup_table`: the machine needs no setups.
#define SHOPTUNE_NO_SETUP 4294967295

// In `setup_after`: this changeover is not allowed.
#define SHOPTUNE_FORBIDDEN 2147483647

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
    // In a job shop, the costs of the chosen modes. In lot sizing, where it is the one objective:
    // holding, production and idle cost.
    SHOPTUNE_OBJECTIVE_COST = 7,
    // The sum of e max(0, due - C) + w T, where e is the job's earliness weight.
    SHOPTUNE_OBJECTIVE_EARLINESS_TARDINESS = 8,
    // The fewest operations that must be put elsewhere to turn the plan in force into this one.
    SHOPTUNE_OBJECTIVE_CHANGES = 9,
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

// The moments that a `shoptune_link` compares.
typedef enum shoptune_relation {
    // From the predecessor's end to the successor's start.
    SHOPTUNE_END_START = 0,
    // From start to start.
    SHOPTUNE_START_START = 1,
    // From end to end.
    SHOPTUNE_END_END = 2,
} shoptune_relation;

// A rule that can leave a problem without any schedule.
typedef enum shoptune_rule {
    // There is none to tell of.
    SHOPTUNE_RULE_NONE = 0,
    // The operation ends after its deadline, or its job's.
    SHOPTUNE_RULE_DEADLINE = 1,
    // The operation starts later than it is pinned.
    SHOPTUNE_RULE_PIN = 2,
    // The operation is further behind the other than the link's `max` allows.
    SHOPTUNE_RULE_MAX_LAG = 3,
    // The changeover from the other operation to this one is forbidden. The amount is 1.
    SHOPTUNE_RULE_CHANGEOVER = 4,
    // The operation, or its setup, finds no time in which its machine and resources are free. The
    // amount is its duration.
    SHOPTUNE_RULE_NO_PLACE = 5,
} shoptune_rule;

// What a `shoptune_plan_entry` was when its plan was made.
typedef enum shoptune_entry_state {
    // Still to come.
    SHOPTUNE_ENTRY_PLANNED = 0,
    // It had started.
    SHOPTUNE_ENTRY_RUNNING = 1,
    // It had ended.
    SHOPTUNE_ENTRY_ENDED = 2,
    // No operation, but what its machine is, or is being, set up for.
    SHOPTUNE_ENTRY_KEPT_SETUP = 3,
} shoptune_entry_state;

// How a `shoptune_plan_entry` differs from the plan before.
typedef enum shoptune_change {
    // Not at all.
    SHOPTUNE_CHANGE_SAME = 0,
    // Only in time.
    SHOPTUNE_CHANGE_SHIFTED = 1,
    // It is out of its machine's planned order.
    SHOPTUNE_CHANGE_REORDERED = 2,
    // It is on another machine.
    SHOPTUNE_CHANGE_MOVED = 3,
    // That plan did not have it.
    SHOPTUNE_CHANGE_NEW = 4,
} shoptune_change;

// Something that has a name.
typedef enum shoptune_subject {
    // A job.
    SHOPTUNE_SUBJECT_JOB = 0,
    // A machine.
    SHOPTUNE_SUBJECT_MACHINE = 1,
    // A shared resource.
    SHOPTUNE_SUBJECT_RESOURCE = 2,
} shoptune_subject;

// A way to write a result.
typedef enum shoptune_format {
    // The JSON result, with every solution.
    SHOPTUNE_FORMAT_JSON = 0,
    // A page that needs no network, with every solution. It opens on the chosen one.
    SHOPTUNE_FORMAT_HTML = 1,
    // The chosen solution's Gantt chart.
    SHOPTUNE_FORMAT_SVG = 2,
    // A row for each of its operations or lots.
    SHOPTUNE_FORMAT_CSV = 3,
} shoptune_format;

#if defined(SHOPTUNE_STD)
// A problem with its names and its clock, on the heap. Threads may share one. Its calls need the Cargo feature
// `documents`. Text is UTF-8, and is copied with a final zero, which `count` includes.
typedef struct shoptune_document shoptune_document;
#endif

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

// A least and perhaps a most time on the clock from a moment of one operation to a moment of another.
typedef struct shoptune_link {
    // The predecessor, counted over the whole problem.
    uint32_t from;
    // The successor.
    uint32_t to;
    // The moments that are compared: 0 for end to start, 1 for start to start, 2 for end to end.
    uint32_t relation;
    // The least time between them.
    shoptune_time min;
    // 1 if there is a most time. With 0, `max` is not read.
    uint32_t has_max;
    // The most time between them.
    shoptune_time max;
} shoptune_link;

// The planner's decision on where or when an operation runs. All other rules still hold for it.
typedef struct shoptune_pin {
    // 1 if the machine is fixed.
    uint32_t has_machine;
    // The machine.
    uint32_t machine;
    // 1 if the start is fixed.
    uint32_t has_start;
    // The start.
    shoptune_time start;
} shoptune_pin;

// A half-open interval in which a resource has fewer units. Work never pauses for it.
typedef struct shoptune_reduction {
    // The resource.
    uint32_t resource;
    // The first tick.
    shoptune_time from;
    // The tick after the last.
    shoptune_time to;
    // The interval recurs this long after each occurrence began, for ever. 0: it happens once.
    shoptune_time every;
    // The units that are missing. Overlapping reductions add up.
    int32_t by;
} shoptune_reduction;

// Where the plan in force has an operation. Only the objective `changes` reads it.
typedef struct shoptune_planned {
    // 1 if that plan has the operation. With 0 the other fields are not read.
    uint32_t is_planned;
    // Its machine there, if it has one.
    uint32_t machine;
    // Its start there. Equal starts fit either order.
    shoptune_time start;
} shoptune_planned;

// A scheduling problem. Begin with `shoptune_flow_shop`, `shoptune_job_shop` or
// `shoptune_problem_of`, then set more fields as needed.
//
// Each array has the length given in brackets, and tables are row by row. NULL stands for the
// default. An array that has no meaning for the kind is refused, never ignored.
//
// A mode is one way to do an operation, usually on one machine. Flow, no-wait and parallel shops have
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
    // Parallel and job shop: the number of shared resources.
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
    // `[jobs][resources]`: the units that each of the job's operations holds from its start to its
    // end. Default 0.
    const int32_t *job_needs;
    // `[modes][resources]`: in place of `job_needs`, where the need depends on the mode.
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
    // `[modes]`: the cost of making one unit, or in a job shop of choosing the mode. Default 0.
    const int32_t *mode_cost;
    // `[machines]`: the family that it is set up for once it is ready, or `SHOPTUNE_NONE`, the default. Its
    // first new operation needs no setup if it is of that family, and otherwise the changeover from it. This
    // overrules `setup_first`, and the family of its last started operation. It needs the Cargo feature `general`.
    const uint32_t *set_up_for;
    // The length of `links`. This field and all after it need the Cargo feature `plant`. With it a job
    // shop also takes resources, `mode_cost`, several modes on one machine and modes whose machine is
    // `SHOPTUNE_NONE`, and any entry of `setup_after` may be `SHOPTUNE_FORBIDDEN`.
    uint32_t link_count;
    // The length of `reduced`.
    uint32_t reduction_count;
    // `[link_count]`, in any order. Each operation follows the previous one of its job by an implied
    // link, which the links from that operation replace. A flow shop takes only end-start links along
    // a job.
    const struct shoptune_link *links;
    // `[jobs]`, job shop: 1 if the job has no implied links.
    const uint32_t *unordered;
    // `[machines][machines]`: the least time of an end-start link from the row's machine to the
    // column's. Default 0.
    const int32_t *transport;
    // `[operations]`: in place of the job's family.
    const uint32_t *operation_family;
    // `[operations]`: it starts no earlier, though its setup may. Default 0.
    const int32_t *operation_release;
    // `[operations]`: it must have ended by then. Default `SHOPTUNE_NO_DUE`.
    const int32_t *operation_deadline;
    // `[jobs]`: the same for each operation of the job.
    const int32_t *deadline;
    // `[operations]`: where or when the planner wants it.
    const struct shoptune_pin *pins;
    // `[operations]`, job shop: the place among its modes of the one that a started operation runs
    // in. It may be `SHOPTUNE_NONE`, the default, unless several have its machine.
    const uint32_t *started_mode;
    // `[jobs]`: the factor on earliness. Default 1.
    const int32_t *earliness_weight;
    // `[reduction_count]`: windows in which a resource has fewer units, in any order.
    const struct shoptune_reduction *reduced;
    // `[resources]`: 1 if the resource is free during a break of the machine that it serves.
    const uint32_t *resource_pauses;
    // `[machines][resources]`: the units held during each of the machine's setups. Default 0.
    const int32_t *setup_needs;
    // `[machines]`: 1 if a setup begins only once the operation's end-start links let it start.
    const uint32_t *setup_attached;
    // `[machines]`, flow shop: the most jobs that may wait before the machine. Others block the
    // machine that they come from. Default `SHOPTUNE_NONE`, for any number.
    const uint32_t *buffer;
    // `[operations]`: where the plan in force has it, for the objective `changes`.
    const struct shoptune_planned *planned;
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
    // Use at most this many bytes of workspace, with the best search that fits. Further threads take as much
    // each. It needs the Cargo feature `general`. Default: no limit.
    uint64_t workspace_limit;
} shoptune_options;

// The most that a problem will have of everything. Begin with `shoptune_capacity_of`. Releases, due dates and
// started work are always allowed for.
typedef struct shoptune_capacity {
    // sizeof(shoptune_capacity)
    uint32_t size;
    // A `shoptune_kind`.
    uint32_t kind;
    // Jobs.
    uint32_t jobs;
    // Machines.
    uint32_t machines;
    // Job shop and lot sizing: the operations of all jobs. Default: jobs x machines.
    uint32_t operations;
    // Job shop and lot sizing: the operations of any one job. Default: `machines`, or all if `operations` is given.
    uint32_t route;
    // Job shop and lot sizing: the modes of all operations. Default: one each.
    uint32_t modes;
    // Setup tables.
    uint32_t setup_tables;
    // Families. Default: each job is its own.
    uint32_t families;
    // Downtime and break windows. One that repeats counts once.
    uint32_t windows;
    // Shared resources.
    uint32_t resources;
    // The units of any one resource. Default: any number.
    uint32_t resource_units;
    // Stated links.
    uint32_t links;
    // Windows in which a resource has fewer units.
    uint32_t reductions;
    // Lot sizing: periods.
    uint32_t periods;
    // The points of a front, each counted with its equivalents. Default: one objective, or a strict order.
    uint32_t points;
    // 1 if the objective is never the makespan alone. A job shop then needs less.
    uint32_t beyond_makespan;
    // 1 if any of the rules and objectives of the Cargo feature `plant` may occur. Links, reductions, pauses and a job
    // shop's resources imply this.
    uint32_t plant;
    // 1 if resources may pause.
    uint32_t pauses;
    // 1 if the problems go to `shoptune_replan`.
    uint32_t replanning;
} shoptune_capacity;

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
    // The machine, or all ones (`NO_MACHINE`, and `SHOPTUNE_NONE` in C) if it occupies none.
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

// A broken rule: which, where, and by how much. What does not apply is `SHOPTUNE_NONE`.
typedef struct shoptune_violation {
    // In ticks.
    int64_t amount;
    // A `shoptune_rule`.
    uint32_t rule;
    // The job.
    uint32_t job;
    // The operation's place in its job.
    uint32_t index;
    // The operation's machine.
    uint32_t machine;
    // The job of the other operation, if the rule concerns two.
    uint32_t other_job;
    // The other operation's place in its job.
    uint32_t other_index;
    // Zeros: room for later releases.
    uint32_t reserved[4];
} shoptune_violation;

// How far a warm start in steps has come. Begin with zeros.
typedef struct shoptune_warm_start_progress {
    // 1 once all of it has been done.
    uint32_t finished;
    // The library's own.
    uint32_t state[15];
} shoptune_warm_start_progress;

// A line of a plan, in the host's own ids: an operation, or a setup that was kept.
//
// A host stores these as they come, and gives them all back when it replans.
typedef struct shoptune_plan_entry {
    // The job's id. A kept setup has none: 2³² − 1.
    uint32_t job;
    // The operation's place in its job.
    uint32_t index;
    // The machine's id, or 2³² − 1 if it has none.
    uint32_t machine;
    // The place of its mode among the operation's modes.
    uint32_t mode;
    // The family's number, or the job's id in a problem without families.
    uint32_t family;
    // When its setup begins.
    shoptune_time setup_start;
    // When its setup ends.
    shoptune_time setup_end;
    // When it starts.
    shoptune_time start;
    // When it ends.
    shoptune_time end;
    // When the plan was made it was 0 still to come, 1 running or 2 over. With 3 it is a kept setup.
    uint32_t state;
    // Against the plan before, it is 0 the same, 1 shifted in time, 2 out of its machine's order, 3 on
    // another machine, or 4 new. The objective `changes` counts 2 and 3.
    uint32_t change;
    // By how much it starts later than in the plan before.
    shoptune_time shift;
} shoptune_plan_entry;

// What really became of an operation. It overrules the plan.
typedef struct shoptune_report {
    // The job's id.
    uint32_t job;
    // The operation's place in its job.
    uint32_t index;
    // 1 if it has started. With 0 it has not, or must be done again, and the other fields are not read.
    uint32_t has_started;
    // The machine's id, or 2³² − 1 if it is as planned.
    uint32_t machine;
    // The place of its mode, or 2³² − 1 if it is as planned or follows from the machine.
    uint32_t mode;
    // When it started, or −1 if that was as planned.
    shoptune_time start;
    // When it ended or is expected to, or −1 if it takes its usual time.
    shoptune_time end;
} shoptune_report;

// The plan in force, and what has happened since it was made. Begin with `shoptune_replanning_at`.
typedef struct shoptune_replanning {
    // `sizeof(shoptune_replanning)`
    uint32_t size;
    // The time. What the plan began before it has begun, unless a report or downtime says otherwise.
    int32_t now;
    // What the plan starts within this long from now stays too, and nothing else begins sooner. Make it
    // as long as the search will take.
    int32_t frozen;
    // The length of `reports`.
    uint32_t report_count;
    // The length of `plan`: 0 for the first plan.
    size_t plan_length;
    // The plan in force, whole and in its order, as `shoptune_solution_entries` gave it.
    const struct shoptune_plan_entry *plan;
    // In any order. A report that an earlier replanning has taken in need not be repeated.
    const struct shoptune_report *reports;
    // `[jobs]`: the host's id of each job of the changed problem. Default: its number.
    const uint32_t *job_ids;
    // `[machines]`: the same for the machines.
    const uint32_t *machine_ids;
} shoptune_replanning;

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
typedef int (SHOPTUNE_CALL *shoptune_on_progress)(
    void *context, const struct shoptune_solver *solver, const struct shoptune_progress *progress);
#endif

#if defined(SHOPTUNE_STD)
// How `shoptune_run` runs. Begin with `shoptune_default_run_options`.
typedef struct shoptune_run_options {
    // sizeof(shoptune_run_options)
    uint32_t size;
    // The searches that run side by side, or `SHOPTUNE_ALL_CORES`. Each but the first takes a
    // workspace from the heap. Default 1.
    uint32_t threads;
    // Return after this many seconds, counted from the call. Default: no limit. So 0 is no limit here,
    // whereas `--time-limit 0` on the command line stops at the first schedule.
    double time_limit;
    // Return soon after this is no longer 0. Set it with `shoptune_flag_set`.
    const shoptune_flag *cancel;
    // Watches the run.
    shoptune_on_progress on_progress;
    // Is passed to `on_progress`.
    void *context;
} shoptune_run_options;
#endif

// What people call the things in a problem, and what its ticks mean. Begin with `shoptune_default_labels`.
//
// A list that is NULL gives numbered names, such as J1 and M1. No two names of a list may be equal, but those of
// operations.
typedef struct shoptune_labels {
    // sizeof(shoptune_labels)
    uint32_t size;
    // The ticks in one unit. Default 1.
    uint32_t ticks_per_unit;
    // The unit in which times are shown: "seconds", "minutes", "hours" or "days". Default: none.
    const char *unit;
    // Tick 0 on the wall clock, such as "2027-03-04T06:00". It needs a unit. Default: none.
    const char *start;
    // The wall clock's time zone, such as "Europe/Berlin". Default: none, and no summer time.
    const char *zone;
    // `[jobs]`
    const char *const *jobs;
    // `[machines]`
    const char *const *machines;
    // `[families]`
    const char *const *families;
    // `[resources]`
    const char *const *resources;
    // `[operations]`. An empty name is none.
    const char *const *operations;
} shoptune_labels;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
SHOPTUNE_API const char *SHOPTUNE_CALL shoptune_version(void);

// A short name for a `shoptune_status`, such as "short buffer"; "unknown" for any other number.
SHOPTUNE_API const char *SHOPTUNE_CALL shoptune_status_name(uint32_t status);

// Refuses a problem whose arrays do not fit together, hold a value out of range, or could
// overflow. `shoptune_init` does this too, and also looks for cycles of links, and for started
// operations and calendars that leave no schedule.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_problem_validate(
    const struct shoptune_problem *problem, struct shoptune_error *error);

// Lists the settings that a `shoptune_method` takes.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_method_settings(
    uint32_t method, struct shoptune_setting_info *settings, size_t capacity, size_t *count);

// Gives a value to the setting called `name`. Set `options->method` first.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_options_set(
    struct shoptune_options *options, const char *name, double value, struct shoptune_error *error);

// Bytes that are enough for any such problem, on any processor, for `auto` with `compact` and no settings, or with
// a `workspace_limit` of that size. A larger count never gives fewer. `shoptune capacity` prints the same number,
// for a buffer that is fixed at build time.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_capacity_workspace_size(
    const struct shoptune_capacity *capacity, size_t *bytes, struct shoptune_error *error);

// The bytes that `shoptune_init` needs for this problem and these options, at any alignment.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_workspace_size(
    const struct shoptune_problem *problem, const struct shoptune_options *options, size_t *bytes,
    struct shoptune_error *error);

// Sets up a search in `buffer`, whatever that holds, in time linear in the problem's size.
//
// The buffer and the problem's arrays must stay in place, untouched, while the solver is used.
// The two structs themselves are copied.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_init(
    void *buffer, size_t bytes, const struct shoptune_problem *problem,
    const struct shoptune_options *options, struct shoptune_solver **solver,
    struct shoptune_error *error);

// Does about `budget` work: whole pieces, until that much is done or the search has ended. So it
// overshoots by less than one piece, a budget of 1 does one piece, and 0 only reports.
//
// A unit of work is about one operation timed, and is the same on every processor. The result
// does not depend on how the work is cut into steps. `progress` may be NULL.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_step(
    struct shoptune_solver *solver, uint64_t budget, struct shoptune_progress *progress);

// Ends the solver's life and hands the buffer back. Only after `shoptune_solver_allow_growth` is
// this needed; any other solver may simply be forgotten.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_release(struct shoptune_solver *solver);

// The most work of one piece. It is fixed at the start, unless the front may grow.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_piece_work(
    const struct shoptune_solver *solver, uint64_t *work);

// The `shoptune_back_end` in use.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_back_end(
    const struct shoptune_solver *solver, uint32_t *back_end);

// Copies the objectives, each a `shoptune_objective`, in the order of values and bounds.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_objectives(
    const struct shoptune_solver *solver, uint32_t *objectives, size_t capacity, size_t *count);

// Copies a true lower bound on each objective. Bounds may rise as the search goes on.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_bounds(
    const struct shoptune_solver *solver, int64_t *bounds, size_t capacity, size_t *count);

// The name in results of a `shoptune_stop`, such as "work-limit"; "unknown" for any other number.
SHOPTUNE_API const char *SHOPTUNE_CALL shoptune_stop_name(uint32_t stop);

// Copies a solution's value for each objective.
//
// Solutions can be read between any two steps, and reading never changes the search. They are
// numbered from 0 by rising values, and the numbers hold until the next step.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_values(
    const struct shoptune_solver *solver, size_t solution, int64_t *values, size_t capacity,
    size_t *count);

// Copies a solution's schedule. Each job's rows and each machine's are in the order in which they
// start. A lot-sizing plan has lots instead.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_operations(
    const struct shoptune_solver *solver, size_t solution, struct shoptune_operation *rows,
    size_t capacity, size_t *count);

// Copies, for each row of `shoptune_solution_operations`, the place of its mode among its operation's
// modes. A started operation that is on a machine that it does not list has `SHOPTUNE_NONE`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_modes(
    const struct shoptune_solver *solver, size_t solution, uint32_t *modes, size_t capacity,
    size_t *count);

// The same for the time at which the job leaves its machine. Only a full buffer makes that later than
// its end.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_leave_times(
    const struct shoptune_solver *solver, size_t solution, int32_t *times, size_t capacity,
    size_t *count);

// Copies a flow or no-wait solution's sequence of jobs. `variant` is 0 for its own sequence, and
// from 1 for its equivalents.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_sequence(
    const struct shoptune_solver *solver, size_t solution, size_t variant, uint32_t *jobs,
    size_t capacity, size_t *count);

// The number of further sequences that are known to have the solution's values.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_equivalents(
    const struct shoptune_solver *solver, size_t solution, size_t *equivalents);

// Lot sizing: copies a plan's lots, at most two for each machine and period. They are sorted by
// period, then by machine, then in the order in which they run.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_lots(
    const struct shoptune_solver *solver, size_t solution, struct shoptune_lot *lots,
    size_t capacity, size_t *count);

// Lot sizing: copies a plan's setup states, as `[machines][periods]`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_setup_states(
    const struct shoptune_solver *solver, size_t solution, struct shoptune_setup_state *states,
    size_t capacity, size_t *count);

// Lot sizing: copies the stock at each period's end, as `[operations][periods]`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_stock(
    const struct shoptune_solver *solver, size_t solution, int64_t *stock, size_t capacity,
    size_t *count);

// Lot sizing: a plan's cost, split into holding, production and idle.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_plan_cost(
    const struct shoptune_solver *solver, size_t solution, struct shoptune_plan_cost *cost);

// Lot sizing, while there is no plan: the first demand that the nearest attempt failed to meet.
// After `SHOPTUNE_STOP_INFEASIBLE`, a demand that cannot be met. If there is none to tell of, the
// job is `SHOPTUNE_NONE`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_shortage(
    const struct shoptune_solver *solver, struct shoptune_shortage *shortage);

// Copies the values of every solution, as `[solutions][objectives]`. The calls `shoptune_front_*` take such a
// table of one or more points, from anywhere. They use floating point, which the searches never do.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_front(
    const struct shoptune_solver *solver, int64_t *values, size_t capacity, size_t *count);

// The point whose largest weighted regret is least. A regret is the distance from an objective's best value, as
// a share of its range, so the `[objectives]` weights have no units. A tie goes to the least weighted sum.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_front_compromise(
    const int64_t *values, size_t points, size_t objectives, const double *weights, size_t *point,
    struct shoptune_error *error);

// The volume that the points dominate below the `[objectives]` reference. `scratch` is `[points]`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_front_hypervolume(
    const int64_t *values, size_t points, size_t objectives, const double *reference,
    uint32_t *scratch, double *volume, struct shoptune_error *error);

// D1R: the mean distance from a point of the reference front to the nearest of these, with each objective scaled
// so that the reference spans 100. Less is better.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_front_d1r(
    const int64_t *values, size_t points, size_t objectives, const int64_t *reference,
    size_t reference_points, double *distance, struct shoptune_error *error);

// Esbensen's quality: minus the mean, over 10,000 random weights, of the least weighted sum. More is better.
// The weights are the same in every call.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_front_esbensen(
    const int64_t *values, size_t points, size_t objectives, double *quality,
    struct shoptune_error *error);

// While there is no schedule: the rule that the nearest attempt broke by most. After
// `SHOPTUNE_STOP_INFEASIBLE`, one that any schedule would break by at least that much.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_violation(
    const struct shoptune_solver *solver, struct shoptune_violation *violation);

// Offers an earlier schedule as a starting point, at any time between steps. It can be read at
// once. Call it once for each solution of an earlier front.
//
// The rows may come in any order, and are numbered as in the present problem. If that has
// changed, missing operations are inserted, machines that no longer suit are replaced, and rows
// that are unknown or repeated are passed over. If repeating downtime leaves some job no place in
// that order, the status is `SHOPTUNE_BROKEN_RULE`, the error names the job, and the solver is as
// it was. Under a plant's rules an order that breaks a rule is no error: the search goes on from it.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start(
    struct shoptune_solver *solver, const struct shoptune_operation *rows, size_t row_count,
    struct shoptune_error *error);

// The same with `modes`, as `shoptune_solution_modes` gives them. If that is NULL, of several modes on
// a row's machine the one is taken whose time suits the row best.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start_with_modes(
    struct shoptune_solver *solver, const struct shoptune_operation *rows, const uint32_t *modes,
    size_t row_count, struct shoptune_error *error);

// The same in steps, which count as work. Call it with the same `rows` and `modes` until
// `progress->finished`. Each call does about `budget` work, and overshoots by less than
// `shoptune_warm_start_piece_work`. A first schedule can be read after two pieces, unless its order breaks a rule.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start_step(
    struct shoptune_solver *solver, const struct shoptune_operation *rows, const uint32_t *modes,
    size_t row_count, uint64_t budget, struct shoptune_warm_start_progress *progress,
    struct shoptune_error *error);

// The most work of one piece of `shoptune_warm_start_step`.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start_piece_work(
    const struct shoptune_solver *solver, uint64_t *work);

// `shoptune_warm_start` for a flow or no-wait shop's sequence of jobs.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start_sequence(
    struct shoptune_solver *solver, const uint32_t *jobs, size_t job_count,
    struct shoptune_error *error);

// The same for a lot-sizing plan, with `states` as `[machines][periods]`. `feasible`, which may be
// NULL, gets 1 if the plan fits or could be repaired, and 0 if the search goes on without it.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_warm_start_plan(
    struct shoptune_solver *solver, const struct shoptune_lot *lots, size_t lot_count,
    const struct shoptune_setup_state *states, size_t state_count, uint32_t *feasible,
    struct shoptune_error *error);

// Writes a checkpoint, which is the same on every processor, and leaves the search as it is.
//
// Its length changes as the search goes on. Bytes that prove too short may have been written to.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_checkpoint_save(
    const struct shoptune_solver *solver, void *bytes, size_t capacity, size_t *count);

// Goes on from a checkpoint of the same problem. Call it straight after `shoptune_init`; the
// limits and the back end may differ from those of the saved run.
//
// `exactly`, which may be NULL, gets 1 if the search goes on as if it had never stopped. It gets 0
// if the checkpoint's solutions were taken as a warm start, because it comes from another version
// of the search or from other options. Bytes that are damaged, or belong to another problem, are
// refused and change nothing.
//
// If the bytes are not your own, step once first. Only their solutions are then taken, and any
// bytes are safe. docs/embedding.md says what a forged state could do otherwise.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_checkpoint_restore(
    struct shoptune_solver *solver, const void *bytes, size_t length, uint32_t *exactly,
    struct shoptune_error *error);

// Sets up a search that goes on from the plan in force, in place of `shoptune_init`. It needs the Cargo
// feature `general`.
//
// `problem` is the whole problem as it now stands, with the work that is under way. It need not say what
// has started. Jobs and machines may have come and gone, and a breakdown is downtime. The first steps take
// up the old plan, and `shoptune_solution_entries` reads the new one. The arrays of `replanning` are only read,
// and only during this call, so a refusal leaves the plan in force as it is.
//
// The size of the workspace depends on what has happened. With `SHOPTUNE_SHORT_BUFFER`, the error's `limit`
// is a length that gets further: the fourth try at the latest has room for all. A `shoptune_capacity` gives
// one that always does.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_replan(
    void *buffer, size_t bytes, const struct shoptune_problem *problem,
    const struct shoptune_options *options, const struct shoptune_replanning *replanning,
    struct shoptune_solver **solver, struct shoptune_error *error);

// Copies a solution as a plan in the host's ids, with what has changed. First come the rows of
// `shoptune_solution_operations`, and then at most one kept setup for each machine.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solution_entries(
    const struct shoptune_solver *solver, size_t solution, struct shoptune_plan_entry *entries,
    size_t capacity, size_t *count);

// Copies the most times, pins and deadlines that `shoptune_replan` has dropped, since no schedule could
// keep them. Each has the least amount by which it would be broken, and today's numbers of its jobs.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_dropped_rules(
    const struct shoptune_solver *solver, struct shoptune_violation *rules, size_t capacity,
    size_t *count);

// Describes the problem that is being solved, for the checker. After `shoptune_replan` it has what has
// started, the kept setups and the plan in force. Its arrays last as long as the solver. `problem->size`
// must be set, and must cover every field that this problem uses.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_problem(
    const struct shoptune_solver *solver, struct shoptune_problem *problem);

// The length of the scratch that checking needs: for a schedule of `row_count` rows, or for any
// plan of a lot-sizing problem.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_check_scratch_length(
    const struct shoptune_problem *problem, size_t row_count, size_t *length,
    struct shoptune_error *error);

// Checks any schedule against every rule, with code that shares nothing with the searches. The
// first rule broken is `SHOPTUNE_BROKEN_RULE`.
//
// `sequence` is the order of the jobs in a flow or no-wait shop, and empty otherwise. Rows may
// come in any order, except that rows of one machine with equal times run in the order given.
// `measures` may be NULL.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_check_schedule(
    const struct shoptune_problem *problem, const uint32_t *sequence, size_t sequence_length,
    const struct shoptune_operation *rows, size_t row_count, int64_t *scratch,
    size_t scratch_length, struct shoptune_measures *measures, struct shoptune_error *error);

// The same with `modes` and `leave_times`, each of which has an entry for each row or is NULL. A mode
// may be `SHOPTUNE_NONE` unless several have the row's machine. By default a job leaves at its end.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_check_detailed_schedule(
    const struct shoptune_problem *problem, const uint32_t *sequence, size_t sequence_length,
    const struct shoptune_operation *rows, const uint32_t *modes, const int32_t *leave_times,
    size_t row_count, int64_t *scratch, size_t scratch_length, struct shoptune_measures *measures,
    struct shoptune_error *error);

// Copies the members of a cycle of links, if there is one: operations, counted over the whole problem,
// of which each follows the next and the last follows the first. The scratch is that for no rows.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_check_cycle(
    const struct shoptune_problem *problem, int64_t *scratch, size_t scratch_length,
    uint32_t *operations, size_t capacity, size_t *count);

// Checks a lot-sizing plan. `states` is `[machines][periods]`, and `cost` may be NULL.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_check_plan(
    const struct shoptune_problem *problem, const struct shoptune_lot *lots, size_t lot_count,
    const struct shoptune_setup_state *states, size_t state_count, int64_t *scratch,
    size_t scratch_length, struct shoptune_plan_cost *cost, struct shoptune_error *error);

// The bytes that `shoptune_sequencer_init` needs, at any alignment.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_workspace_size(
    const struct shoptune_sequencer_options *options, size_t *bytes, struct shoptune_error *error);

// Sets up a sequencer in `buffer`, which must stay in place, untouched, while it is used.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_init(
    void *buffer, size_t bytes, const struct shoptune_sequencer_options *options,
    struct shoptune_sequencer **sequencer, struct shoptune_error *error);

// Copies the next sequence that is worth valuing. The first is the listed order. Several may be
// asked for before any is told, to value them side by side.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_ask(
    struct shoptune_sequencer *sequencer, uint32_t *jobs, size_t capacity, size_t *count);

// Tells the values of a sequence, one for each objective, each within 2^61 of zero.
//
// Any sequence may be told, in any order: tell the plant's present one first, or an earlier run's
// solutions to go on from them. One that the host cannot run is told with very large values.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_tell(
    struct shoptune_sequencer *sequencer, const uint32_t *jobs, size_t job_count,
    const int64_t *values, size_t value_count, struct shoptune_error *error);

// The number of solutions: the best sequence told, or the points of the front.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_solutions(
    const struct shoptune_sequencer *sequencer, size_t *solutions);

// Copies a solution's values. Solutions are numbered from 0 by rising values.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_values(
    const struct shoptune_sequencer *sequencer, size_t solution, int64_t *values, size_t capacity,
    size_t *count);

// Copies a solution's sequence.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_sequencer_sequence(
    const struct shoptune_sequencer *sequencer, size_t solution, uint32_t *jobs, size_t capacity,
    size_t *count);

#if defined(SHOPTUNE_STD)
// Searches until the search ends, the time is up or the run is cancelled, but at least until the
// first schedule. Afterwards the solver holds the best of all threads and their summed work, and
// can run or step again. `progress` may be NULL.
//
// One thread gives exactly the result of `shoptune_step`. Several share what is left of a work or
// evaluation limit equally, and a run that ends by such a limit repeats exactly for the same
// number of threads.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_run(
    struct shoptune_solver *solver, const struct shoptune_run_options *options,
    struct shoptune_progress *progress, struct shoptune_error *error);
#endif

#if defined(SHOPTUNE_STD)
// Stores `value` in a cancel flag atomically, so any thread or signal handler may do it during a run. A plain
// assignment is safe only in a signal handler of the thread that runs.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_flag_set(shoptune_flag *flag, int32_t value);
#endif

#if defined(SHOPTUNE_STD)
// From now on a full front moves to the heap and grows, instead of dropping points. Such a solver
// must be given to `shoptune_solver_release` in the end.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_solver_allow_growth(
    struct shoptune_solver *solver);
#endif

#if defined(SHOPTUNE_STD)
// Reads a JSON problem of `length` bytes. The document must be released in the end.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_from_json(
    const void *json, size_t length, struct shoptune_document **document,
    struct shoptune_error *error);
#endif

#if defined(SHOPTUNE_STD)
// Copies a problem that the host has built, and its `labels`, which may be NULL. The document must be released in
// the end.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_new(
    const struct shoptune_problem *problem, const struct shoptune_labels *labels,
    struct shoptune_document **document, struct shoptune_error *error);
#endif

#if defined(SHOPTUNE_STD)
// Frees the document. No solver of its `shoptune_document_problem` may be used afterwards.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_release(
    struct shoptune_document *document);
#endif

#if defined(SHOPTUNE_STD)
// Describes the problem, for a solver. Its arrays last as long as the document. `problem->size` must be set, and
// must cover every field that this problem uses.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_problem(
    const struct shoptune_document *document, struct shoptune_problem *problem);
#endif

#if defined(SHOPTUNE_STD)
// Copies the name of the `shoptune_subject` of that number.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_name(
    const struct shoptune_document *document, uint32_t subject, uint32_t number, char *text,
    size_t capacity, size_t *count);
#endif

#if defined(SHOPTUNE_STD)
// Copies the JSON problem.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_to_json(
    const struct shoptune_document *document, char *text, size_t capacity, size_t *count);
#endif

#if defined(SHOPTUNE_STD)
// Copies what `solver` has found so far in a `shoptune_format`, after the plain checker has passed it. Its problem
// must have the document's jobs, operations and machines, and may have been replanned. A search that could go on
// is written as cancelled.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_result(
    const struct shoptune_document *document, const struct shoptune_solver *solver, uint32_t format,
    size_t solution, char *text, size_t capacity, size_t *count, struct shoptune_error *error);
#endif

#if defined(SHOPTUNE_STD)
// Gives `solver` the solutions of a JSON result as a warm start. Jobs and machines are matched by name, and some
// may have come or gone. If a solution cannot be used that is refused, though the others are taken.
SHOPTUNE_API shoptune_status SHOPTUNE_CALL shoptune_document_warm_start(
    const struct shoptune_document *document, struct shoptune_solver *solver, const void *json,
    size_t length, struct shoptune_error *error);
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

// At most that many jobs and machines, with releases, due dates and started work.
static inline shoptune_capacity shoptune_capacity_of(uint32_t kind, uint32_t jobs, uint32_t machines) {
    shoptune_capacity capacity = SHOPTUNE_ZEROS;
    capacity.size = sizeof capacity;
    capacity.kind = kind;
    capacity.jobs = jobs;
    capacity.machines = machines;
    return capacity;
}

// Replanning at that time, with no plan in force and no reports yet.
static inline shoptune_replanning shoptune_replanning_at(int32_t now) {
    shoptune_replanning replanning = SHOPTUNE_ZEROS;
    replanning.size = sizeof replanning;
    replanning.now = now;
    return replanning;
}

// The operation started then, on that machine.
static inline shoptune_report shoptune_report_started(uint32_t job, uint32_t index, uint32_t machine,
                                                      int32_t start) {
    const shoptune_report report = {job, index, 1, machine, SHOPTUNE_NONE, start, -1};
    return report;
}

// The operation ended then, or is expected to.
static inline shoptune_report shoptune_report_ends(uint32_t job, uint32_t index, int32_t end) {
    const shoptune_report report = {job, index, 1, SHOPTUNE_NONE, SHOPTUNE_NONE, -1, end};
    return report;
}

// The operation has not started, whatever the plan says, or must be done again.
static inline shoptune_report shoptune_report_not_started(uint32_t job, uint32_t index) {
    const shoptune_report report = {job, index, 0, SHOPTUNE_NONE, SHOPTUNE_NONE, -1, -1};
    return report;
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

// Numbered names, and times in ticks.
static inline shoptune_labels shoptune_default_labels(void) {
    shoptune_labels labels = SHOPTUNE_ZEROS;
    labels.size = sizeof labels;
    return labels;
}
#else
// The firmware defines this. It is called if a check inside the library fails, which is a bug, and
// should not return: log, and reset.
#ifdef __cplusplus
extern "C"
#endif
void SHOPTUNE_CALL shoptune_panic(void);
#endif

#undef SHOPTUNE_ZEROS
#endif  // SHOPTUNE_H
