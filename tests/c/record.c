// The record of the released ABI. This file compiles only while the header agrees with it.
//
// Lines may be added, and never changed, with one exception: a struct that begins with `size` may
// grow, by fields that start at or after its last size. Each pair of numbers is for 64-bit
// processors, and for 32-bit Arm and RISC-V.
#include <shoptune.h>

#define HOLDS(fact) extern char the_abi_has_changed[(fact) ? 1 : -1]
#define EITHER(wide, narrow) (sizeof(void *) == 8 ? (wide) : (narrow))
#define NUMBER(name, value) HOLDS(name == value)
#define SIZE(type, wide, narrow) HOLDS(sizeof(type) == EITHER(wide, narrow))
#define FIELD(type, name, wide, narrow) HOLDS(offsetof(type, name) == EITHER(wide, narrow))

NUMBER(SHOPTUNE_OK, 0);
NUMBER(SHOPTUNE_INVALID_PROBLEM, 1);
NUMBER(SHOPTUNE_INVALID_OPTIONS, 2);
NUMBER(SHOPTUNE_INVALID_ARGUMENT, 3);
NUMBER(SHOPTUNE_TOO_LARGE, 4);
NUMBER(SHOPTUNE_UNSUPPORTED, 5);
NUMBER(SHOPTUNE_SHORT_BUFFER, 6);
NUMBER(SHOPTUNE_BAD_CHECKPOINT, 7);
NUMBER(SHOPTUNE_BROKEN_RULE, 8);
NUMBER(SHOPTUNE_INTERNAL_ERROR, 9);
NUMBER(SHOPTUNE_KIND_FLOW_SHOP, 0);
NUMBER(SHOPTUNE_KIND_NO_WAIT, 1);
NUMBER(SHOPTUNE_KIND_JOB_SHOP, 2);
NUMBER(SHOPTUNE_KIND_PARALLEL, 3);
NUMBER(SHOPTUNE_KIND_LOT_SIZING, 4);
NUMBER(SHOPTUNE_METHOD_AUTO, 0);
NUMBER(SHOPTUNE_METHOD_HS, 1);
NUMBER(SHOPTUNE_METHOD_MHSO, 2);
NUMBER(SHOPTUNE_METHOD_EDHS, 3);
NUMBER(SHOPTUNE_METHOD_MHS, 4);
NUMBER(SHOPTUNE_METHOD_EPHS, 5);
NUMBER(SHOPTUNE_METHOD_LOT_MHS, 6);
NUMBER(SHOPTUNE_METHOD_EXACT, 7);
NUMBER(SHOPTUNE_OBJECTIVE_MAKESPAN, 1);
NUMBER(SHOPTUNE_OBJECTIVE_MAX_TARDINESS, 2);
NUMBER(SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME, 3);
NUMBER(SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS, 4);
NUMBER(SHOPTUNE_OBJECTIVE_TARDY_JOBS, 5);
NUMBER(SHOPTUNE_OBJECTIVE_TOTAL_SETUP, 6);
NUMBER(SHOPTUNE_OBJECTIVE_COST, 7);
NUMBER(SHOPTUNE_OBJECTIVE_EARLINESS_TARDINESS, 8);
NUMBER(SHOPTUNE_OBJECTIVE_CHANGES, 9);
NUMBER(SHOPTUNE_BACK_END_SCALAR, 1);
NUMBER(SHOPTUNE_BACK_END_AVX2, 2);
NUMBER(SHOPTUNE_BACK_END_AVX512, 3);
NUMBER(SHOPTUNE_BACK_END_NEON, 4);
NUMBER(SHOPTUNE_STOP_NONE, 0);
NUMBER(SHOPTUNE_STOP_OPTIMAL, 1);
NUMBER(SHOPTUNE_STOP_INFEASIBLE, 2);
NUMBER(SHOPTUNE_STOP_WORK_LIMIT, 3);
NUMBER(SHOPTUNE_STOP_EVALUATION_LIMIT, 4);
NUMBER(SHOPTUNE_STOP_CONVERGED, 5);
NUMBER(SHOPTUNE_STOP_TIME_LIMIT, 6);
NUMBER(SHOPTUNE_STOP_CANCELLED, 7);
NUMBER(SHOPTUNE_RULE_NONE, 0);
NUMBER(SHOPTUNE_RULE_DEADLINE, 1);
NUMBER(SHOPTUNE_RULE_PIN, 2);
NUMBER(SHOPTUNE_RULE_MAX_LAG, 3);
NUMBER(SHOPTUNE_RULE_CHANGEOVER, 4);
NUMBER(SHOPTUNE_RULE_NO_PLACE, 5);
NUMBER(SHOPTUNE_END_START, 0);
NUMBER(SHOPTUNE_START_START, 1);
NUMBER(SHOPTUNE_END_END, 2);
NUMBER(SHOPTUNE_ENTRY_PLANNED, 0);
NUMBER(SHOPTUNE_ENTRY_RUNNING, 1);
NUMBER(SHOPTUNE_ENTRY_ENDED, 2);
NUMBER(SHOPTUNE_ENTRY_KEPT_SETUP, 3);
NUMBER(SHOPTUNE_CHANGE_SAME, 0);
NUMBER(SHOPTUNE_CHANGE_SHIFTED, 1);
NUMBER(SHOPTUNE_CHANGE_REORDERED, 2);
NUMBER(SHOPTUNE_CHANGE_MOVED, 3);
NUMBER(SHOPTUNE_CHANGE_NEW, 4);
NUMBER(SHOPTUNE_FORBIDDEN, 2147483647);
NUMBER(SHOPTUNE_NONE, 4294967295);
NUMBER(SHOPTUNE_UNUSED, -1);
NUMBER(SHOPTUNE_NO_DUE, 2147483647);
NUMBER(SHOPTUNE_NO_SETUP, 4294967295);
NUMBER(SHOPTUNE_ALL_CORES, 4294967295);
NUMBER(SHOPTUNE_MAX_OBJECTIVES, 4);
NUMBER(SHOPTUNE_MAX_SETTINGS, 48);

SIZE(shoptune_window, 16, 16);
FIELD(shoptune_window, machine, 0, 0);
FIELD(shoptune_window, from, 4, 4);
FIELD(shoptune_window, to, 8, 8);
FIELD(shoptune_window, every, 12, 12);

SIZE(shoptune_started, 16, 16);
FIELD(shoptune_started, begun, 0, 0);
FIELD(shoptune_started, machine, 4, 4);
FIELD(shoptune_started, start, 8, 8);
FIELD(shoptune_started, end, 12, 12);

SIZE(shoptune_problem, 392, 224);
FIELD(shoptune_problem, size, 0, 0);
FIELD(shoptune_problem, kind, 4, 4);
FIELD(shoptune_problem, jobs, 8, 8);
FIELD(shoptune_problem, machines, 12, 12);
FIELD(shoptune_problem, families, 16, 16);
FIELD(shoptune_problem, setup_tables, 20, 20);
FIELD(shoptune_problem, down_count, 24, 24);
FIELD(shoptune_problem, break_count, 28, 28);
FIELD(shoptune_problem, resources, 32, 32);
FIELD(shoptune_problem, periods, 36, 36);
FIELD(shoptune_problem, lead, 40, 40);
FIELD(shoptune_problem, now, 44, 44);
FIELD(shoptune_problem, times, 48, 48);
FIELD(shoptune_problem, first_operation, 56, 52);
FIELD(shoptune_problem, first_mode, 64, 56);
FIELD(shoptune_problem, mode_machine, 72, 60);
FIELD(shoptune_problem, release, 80, 64);
FIELD(shoptune_problem, due, 88, 68);
FIELD(shoptune_problem, weight, 96, 72);
FIELD(shoptune_problem, family, 104, 76);
FIELD(shoptune_problem, setup_table, 112, 80);
FIELD(shoptune_problem, setup_first, 120, 84);
FIELD(shoptune_problem, setup_after, 128, 88);
FIELD(shoptune_problem, ready, 136, 92);
FIELD(shoptune_problem, down, 144, 96);
FIELD(shoptune_problem, breaks, 152, 100);
FIELD(shoptune_problem, started, 160, 104);
FIELD(shoptune_problem, resource_capacity, 168, 108);
FIELD(shoptune_problem, job_needs, 176, 112);
FIELD(shoptune_problem, mode_needs, 184, 116);
FIELD(shoptune_problem, capacity, 192, 120);
FIELD(shoptune_problem, idle_cost, 200, 124);
FIELD(shoptune_problem, demand, 208, 128);
FIELD(shoptune_problem, holding, 216, 132);
FIELD(shoptune_problem, ratio, 224, 136);
FIELD(shoptune_problem, stock, 232, 140);
FIELD(shoptune_problem, mode_cost, 240, 144);
FIELD(shoptune_problem, set_up_for, 248, 148);
FIELD(shoptune_problem, link_count, 256, 152);
FIELD(shoptune_problem, reduction_count, 260, 156);
FIELD(shoptune_problem, links, 264, 160);
FIELD(shoptune_problem, unordered, 272, 164);
FIELD(shoptune_problem, transport, 280, 168);
FIELD(shoptune_problem, operation_family, 288, 172);
FIELD(shoptune_problem, operation_release, 296, 176);
FIELD(shoptune_problem, operation_deadline, 304, 180);
FIELD(shoptune_problem, deadline, 312, 184);
FIELD(shoptune_problem, pins, 320, 188);
FIELD(shoptune_problem, started_mode, 328, 192);
FIELD(shoptune_problem, earliness_weight, 336, 196);
FIELD(shoptune_problem, reduced, 344, 200);
FIELD(shoptune_problem, resource_pauses, 352, 204);
FIELD(shoptune_problem, setup_needs, 360, 208);
FIELD(shoptune_problem, setup_attached, 368, 212);
FIELD(shoptune_problem, buffer, 376, 216);
FIELD(shoptune_problem, planned, 384, 220);

SIZE(shoptune_link, 24, 24);
FIELD(shoptune_link, from, 0, 0);
FIELD(shoptune_link, to, 4, 4);
FIELD(shoptune_link, relation, 8, 8);
FIELD(shoptune_link, min, 12, 12);
FIELD(shoptune_link, has_max, 16, 16);
FIELD(shoptune_link, max, 20, 20);

SIZE(shoptune_pin, 16, 16);
FIELD(shoptune_pin, has_machine, 0, 0);
FIELD(shoptune_pin, machine, 4, 4);
FIELD(shoptune_pin, has_start, 8, 8);
FIELD(shoptune_pin, start, 12, 12);

SIZE(shoptune_reduction, 20, 20);
FIELD(shoptune_reduction, resource, 0, 0);
FIELD(shoptune_reduction, from, 4, 4);
FIELD(shoptune_reduction, to, 8, 8);
FIELD(shoptune_reduction, every, 12, 12);
FIELD(shoptune_reduction, by, 16, 16);

SIZE(shoptune_violation, 48, 48);
FIELD(shoptune_violation, amount, 0, 0);
FIELD(shoptune_violation, rule, 8, 8);
FIELD(shoptune_violation, job, 12, 12);
FIELD(shoptune_violation, index, 16, 16);
FIELD(shoptune_violation, machine, 20, 20);
FIELD(shoptune_violation, other_job, 24, 24);
FIELD(shoptune_violation, other_index, 28, 28);
FIELD(shoptune_violation, reserved, 32, 32);

SIZE(shoptune_planned, 12, 12);
FIELD(shoptune_planned, is_planned, 0, 0);
FIELD(shoptune_planned, machine, 4, 4);
FIELD(shoptune_planned, start, 8, 8);

SIZE(shoptune_plan_entry, 48, 48);
FIELD(shoptune_plan_entry, job, 0, 0);
FIELD(shoptune_plan_entry, index, 4, 4);
FIELD(shoptune_plan_entry, machine, 8, 8);
FIELD(shoptune_plan_entry, mode, 12, 12);
FIELD(shoptune_plan_entry, family, 16, 16);
FIELD(shoptune_plan_entry, setup_start, 20, 20);
FIELD(shoptune_plan_entry, setup_end, 24, 24);
FIELD(shoptune_plan_entry, start, 28, 28);
FIELD(shoptune_plan_entry, end, 32, 32);
FIELD(shoptune_plan_entry, state, 36, 36);
FIELD(shoptune_plan_entry, change, 40, 40);
FIELD(shoptune_plan_entry, shift, 44, 44);

SIZE(shoptune_report, 28, 28);
FIELD(shoptune_report, job, 0, 0);
FIELD(shoptune_report, index, 4, 4);
FIELD(shoptune_report, has_started, 8, 8);
FIELD(shoptune_report, machine, 12, 12);
FIELD(shoptune_report, mode, 16, 16);
FIELD(shoptune_report, start, 20, 20);
FIELD(shoptune_report, end, 24, 24);

SIZE(shoptune_warm_start_progress, 64, 64);
FIELD(shoptune_warm_start_progress, finished, 0, 0);
FIELD(shoptune_warm_start_progress, state, 4, 4);

SIZE(shoptune_replanning, 56, 36);
FIELD(shoptune_replanning, size, 0, 0);
FIELD(shoptune_replanning, now, 4, 4);
FIELD(shoptune_replanning, frozen, 8, 8);
FIELD(shoptune_replanning, report_count, 12, 12);
FIELD(shoptune_replanning, plan_length, 16, 16);
FIELD(shoptune_replanning, plan, 24, 20);
FIELD(shoptune_replanning, reports, 32, 24);
FIELD(shoptune_replanning, job_ids, 40, 28);
FIELD(shoptune_replanning, machine_ids, 48, 32);

SIZE(shoptune_error, 272, 272);
FIELD(shoptune_error, status, 0, 0);
FIELD(shoptune_error, job, 4, 4);
FIELD(shoptune_error, operation, 8, 8);
FIELD(shoptune_error, machine, 12, 12);
FIELD(shoptune_error, limit, 16, 16);
FIELD(shoptune_error, field, 24, 24);
FIELD(shoptune_error, message, 56, 56);
FIELD(shoptune_error, reserved, 256, 256);

SIZE(shoptune_setting_info, 40, 40);
FIELD(shoptune_setting_info, key, 0, 0);
FIELD(shoptune_setting_info, is_whole, 4, 4);
FIELD(shoptune_setting_info, least, 8, 8);
FIELD(shoptune_setting_info, most, 16, 16);
FIELD(shoptune_setting_info, default_value, 24, 24);
FIELD(shoptune_setting_info, name, 32, 32);

SIZE(shoptune_setting, 8, 8);
FIELD(shoptune_setting, key, 0, 0);
FIELD(shoptune_setting, value, 4, 4);

SIZE(shoptune_options, 456, 456);
FIELD(shoptune_options, size, 0, 0);
FIELD(shoptune_options, method, 4, 4);
FIELD(shoptune_options, seed, 8, 8);
FIELD(shoptune_options, work_limit, 16, 16);
FIELD(shoptune_options, evaluation_limit, 24, 24);
FIELD(shoptune_options, objectives, 32, 32);
FIELD(shoptune_options, priority, 48, 48);
FIELD(shoptune_options, compact, 52, 52);
FIELD(shoptune_options, equivalents, 56, 56);
FIELD(shoptune_options, front_capacity, 60, 60);
FIELD(shoptune_options, back_end, 64, 64);
FIELD(shoptune_options, setting_count, 68, 68);
FIELD(shoptune_options, settings, 72, 72);

SIZE(shoptune_progress, 80, 80);
FIELD(shoptune_progress, finished, 0, 0);
FIELD(shoptune_progress, stop, 4, 4);
FIELD(shoptune_progress, solutions, 8, 8);
FIELD(shoptune_progress, work, 16, 16);
FIELD(shoptune_progress, evaluations, 24, 24);
FIELD(shoptune_progress, improvements, 32, 32);
FIELD(shoptune_progress, dropped, 40, 40);
FIELD(shoptune_progress, reserved, 48, 48);

SIZE(shoptune_operation, 28, 28);
FIELD(shoptune_operation, job, 0, 0);
FIELD(shoptune_operation, index, 4, 4);
FIELD(shoptune_operation, machine, 8, 8);
FIELD(shoptune_operation, setup_start, 12, 12);
FIELD(shoptune_operation, setup_end, 16, 16);
FIELD(shoptune_operation, start, 20, 20);
FIELD(shoptune_operation, end, 24, 24);

SIZE(shoptune_lot, 24, 24);
FIELD(shoptune_lot, job, 0, 0);
FIELD(shoptune_lot, index, 4, 4);
FIELD(shoptune_lot, machine, 8, 8);
FIELD(shoptune_lot, period, 12, 12);
FIELD(shoptune_lot, quantity, 16, 16);

SIZE(shoptune_setup_state, 8, 8);
FIELD(shoptune_setup_state, job, 0, 0);
FIELD(shoptune_setup_state, index, 4, 4);

SIZE(shoptune_plan_cost, 64, 64);
FIELD(shoptune_plan_cost, total, 0, 0);
FIELD(shoptune_plan_cost, holding, 8, 8);
FIELD(shoptune_plan_cost, production, 16, 16);
FIELD(shoptune_plan_cost, idle, 24, 24);
FIELD(shoptune_plan_cost, reserved, 32, 32);

SIZE(shoptune_shortage, 16, 16);
FIELD(shoptune_shortage, job, 0, 0);
FIELD(shoptune_shortage, period, 4, 4);
FIELD(shoptune_shortage, quantity, 8, 8);

SIZE(shoptune_measures, 128, 128);
FIELD(shoptune_measures, of, 0, 0);

SIZE(shoptune_sequencer_options, 32, 32);
FIELD(shoptune_sequencer_options, size, 0, 0);
FIELD(shoptune_sequencer_options, jobs, 4, 4);
FIELD(shoptune_sequencer_options, seed, 8, 8);
FIELD(shoptune_sequencer_options, objectives, 16, 16);
FIELD(shoptune_sequencer_options, priority, 20, 20);
FIELD(shoptune_sequencer_options, front_capacity, 24, 24);
FIELD(shoptune_sequencer_options, memory_size, 28, 28);

SIZE(shoptune_run_options, 40, 32);
FIELD(shoptune_run_options, size, 0, 0);
FIELD(shoptune_run_options, threads, 4, 4);
FIELD(shoptune_run_options, time_limit, 8, 8);
FIELD(shoptune_run_options, cancel, 16, 16);
FIELD(shoptune_run_options, on_progress, 24, 20);
FIELD(shoptune_run_options, context, 32, 24);

const char *shoptune_version(void);
const char *shoptune_status_name(uint32_t);
shoptune_status shoptune_problem_validate(const shoptune_problem *, shoptune_error *);
shoptune_status shoptune_method_settings(uint32_t, shoptune_setting_info *, size_t, size_t *);
shoptune_status shoptune_options_set(shoptune_options *, const char *, double, shoptune_error *);
shoptune_status shoptune_workspace_size(const shoptune_problem *, const shoptune_options *, size_t *, shoptune_error *);
shoptune_status shoptune_init(void *, size_t, const shoptune_problem *, const shoptune_options *, shoptune_solver **, shoptune_error *);
shoptune_status shoptune_step(shoptune_solver *, uint64_t, shoptune_progress *);
shoptune_status shoptune_solver_release(shoptune_solver *);
shoptune_status shoptune_solver_piece_work(const shoptune_solver *, uint64_t *);
shoptune_status shoptune_solver_back_end(const shoptune_solver *, uint32_t *);
shoptune_status shoptune_solver_objectives(const shoptune_solver *, uint32_t *, size_t, size_t *);
shoptune_status shoptune_solver_bounds(const shoptune_solver *, int64_t *, size_t, size_t *);
const char *shoptune_stop_name(uint32_t);
shoptune_status shoptune_solution_values(const shoptune_solver *, size_t, int64_t *, size_t, size_t *);
shoptune_status shoptune_solution_operations(const shoptune_solver *, size_t, shoptune_operation *, size_t, size_t *);
shoptune_status shoptune_solution_sequence(const shoptune_solver *, size_t, size_t, uint32_t *, size_t, size_t *);
shoptune_status shoptune_solution_equivalents(const shoptune_solver *, size_t, size_t *);
shoptune_status shoptune_solution_lots(const shoptune_solver *, size_t, shoptune_lot *, size_t, size_t *);
shoptune_status shoptune_solution_setup_states(const shoptune_solver *, size_t, shoptune_setup_state *, size_t, size_t *);
shoptune_status shoptune_solution_stock(const shoptune_solver *, size_t, int64_t *, size_t, size_t *);
shoptune_status shoptune_solution_plan_cost(const shoptune_solver *, size_t, shoptune_plan_cost *);
shoptune_status shoptune_solver_shortage(const shoptune_solver *, shoptune_shortage *);
shoptune_status shoptune_warm_start(shoptune_solver *, const shoptune_operation *, size_t, shoptune_error *);
shoptune_status shoptune_warm_start_sequence(shoptune_solver *, const uint32_t *, size_t, shoptune_error *);
shoptune_status shoptune_warm_start_plan(shoptune_solver *, const shoptune_lot *, size_t, const shoptune_setup_state *, size_t, uint32_t *, shoptune_error *);
shoptune_status shoptune_checkpoint_save(const shoptune_solver *, void *, size_t, size_t *);
shoptune_status shoptune_checkpoint_restore(shoptune_solver *, const void *, size_t, uint32_t *, shoptune_error *);
shoptune_status shoptune_check_scratch_length(const shoptune_problem *, size_t, size_t *, shoptune_error *);
shoptune_status shoptune_check_schedule(const shoptune_problem *, const uint32_t *, size_t, const shoptune_operation *, size_t, int64_t *, size_t, shoptune_measures *, shoptune_error *);
shoptune_status shoptune_check_plan(const shoptune_problem *, const shoptune_lot *, size_t, const shoptune_setup_state *, size_t, int64_t *, size_t, shoptune_plan_cost *, shoptune_error *);
shoptune_status shoptune_sequencer_workspace_size(const shoptune_sequencer_options *, size_t *, shoptune_error *);
shoptune_status shoptune_sequencer_init(void *, size_t, const shoptune_sequencer_options *, shoptune_sequencer **, shoptune_error *);
shoptune_status shoptune_sequencer_ask(shoptune_sequencer *, uint32_t *, size_t, size_t *);
shoptune_status shoptune_sequencer_tell(shoptune_sequencer *, const uint32_t *, size_t, const int64_t *, size_t, shoptune_error *);
shoptune_status shoptune_sequencer_solutions(const shoptune_sequencer *, size_t *);
shoptune_status shoptune_sequencer_values(const shoptune_sequencer *, size_t, int64_t *, size_t, size_t *);
shoptune_status shoptune_sequencer_sequence(const shoptune_sequencer *, size_t, uint32_t *, size_t, size_t *);
shoptune_status shoptune_solution_modes(const shoptune_solver *, size_t, uint32_t *, size_t, size_t *);
shoptune_status shoptune_solution_leave_times(const shoptune_solver *, size_t, int32_t *, size_t, size_t *);
shoptune_status shoptune_solver_violation(const shoptune_solver *, shoptune_violation *);
shoptune_status shoptune_warm_start_with_modes(shoptune_solver *, const shoptune_operation *, const uint32_t *, size_t, shoptune_error *);
shoptune_status shoptune_check_detailed_schedule(const shoptune_problem *, const uint32_t *, size_t, const shoptune_operation *, const uint32_t *, const int32_t *, size_t, int64_t *, size_t, shoptune_measures *, shoptune_error *);
shoptune_status shoptune_check_cycle(const shoptune_problem *, int64_t *, size_t, uint32_t *, size_t, size_t *);
shoptune_status shoptune_warm_start_step(shoptune_solver *, const shoptune_operation *, const uint32_t *, size_t, uint64_t, shoptune_warm_start_progress *, shoptune_error *);
shoptune_status shoptune_warm_start_piece_work(const shoptune_solver *, uint64_t *);
shoptune_status shoptune_replan(void *, size_t, const shoptune_problem *, const shoptune_options *, const shoptune_replanning *, shoptune_solver **, shoptune_error *);
shoptune_status shoptune_solution_entries(const shoptune_solver *, size_t, shoptune_plan_entry *, size_t, size_t *);
shoptune_status shoptune_solver_dropped_rules(const shoptune_solver *, shoptune_violation *, size_t, size_t *);
shoptune_status shoptune_solver_problem(const shoptune_solver *, shoptune_problem *);
shoptune_status shoptune_run(shoptune_solver *, const shoptune_run_options *, shoptune_progress *, shoptune_error *);
shoptune_status shoptune_solver_allow_growth(shoptune_solver *);
