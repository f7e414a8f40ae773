// shoptune for C++17: every call of shoptune.h, with owners for its arrays and buffers. MIT OR Apache-2.0.
//
// The terms and rules are those of shoptune.h. A refusal is thrown as a shoptune::Error.
#ifndef SHOPTUNE_HPP
#define SHOPTUNE_HPP

#include <algorithm>
#include <exception>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "shoptune.h"

namespace shoptune {

class Error : public std::runtime_error {
public:
    explicit Error(const shoptune_error &error) : std::runtime_error(error.message), detail(error) {}
    // The status, and the field, job, operation and machine at fault.
    shoptune_error detail;
};

namespace detail {

[[noreturn]] inline void fail(uint32_t status, const char *message) {
    shoptune_error error{status, SHOPTUNE_NONE, SHOPTUNE_NONE, SHOPTUNE_NONE, 0, {}, {}, {}};
    for (size_t i = 0; message[i] && i + 1 < sizeof error.message; i++) error.message[i] = message[i];
    throw Error(error);
}

inline void check(shoptune_status status) {
    if (status != SHOPTUNE_OK) fail(status, shoptune_status_name(status));
}

// Calls a function whose last argument is `error`.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    shoptune_error error;
    if (function(arguments..., &error) != SHOPTUNE_OK) throw Error(error);
}

// Calls a function whose last arguments are `(array, capacity, count)`.
template <class T, class Function, class... Arguments>
std::vector<T> read(Function function, Arguments... arguments) {
    size_t count = 0;
    const shoptune_status status = function(arguments..., nullptr, 0, &count);
    if (status != SHOPTUNE_SHORT_BUFFER) check(status);
    std::vector<T> items(count);
    check(function(arguments..., items.data(), items.size(), nullptr));
    return items;
}

// Calls a function whose last argument is its one result.
template <class T, class Function, class... Arguments> T get(Function function, Arguments... arguments) {
    T result{};
    check(function(arguments..., &result));
    return result;
}

// The same, if `error` comes after that.
template <class T, class Function, class... Arguments> T get_explained(Function function, Arguments... arguments) {
    T result{};
    call(function, arguments..., &result);
    return result;
}

// An array that is empty, or has an entry for each of so many rows.
template <class T> const T *for_rows(const std::vector<T> &items, size_t rows, const char *message) {
    if (!items.empty() && items.size() != rows) fail(SHOPTUNE_INVALID_ARGUMENT, message);
    return items.empty() ? nullptr : items.data();
}

inline void require(bool holds, const char *message) {
    if (!holds) fail(SHOPTUNE_INVALID_PROBLEM, message);
}

}  // namespace detail

inline const char *version() { return shoptune_version(); }
inline const char *status_name(uint32_t status) { return shoptune_status_name(status); }
inline const char *stop_name(uint32_t stop) { return shoptune_stop_name(stop); }
inline std::vector<shoptune_setting_info> settings(shoptune_method method) {
    return detail::read<shoptune_setting_info>(shoptune_method_settings, static_cast<uint32_t>(method));
}

struct Machine {
    int32_t ready = 0;
    // `[families]` and `[families][families]`; both may be empty. A changeover may be SHOPTUNE_FORBIDDEN.
    std::vector<int32_t> setup_first;
    std::vector<std::vector<int32_t>> setup_after;
    // Half-open; `every` makes a window recur.
    struct Window { int32_t from, to, every = 0; };
    std::vector<Window> down, breaks;
    // Lot sizing: `[periods]`; `idle_cost` may be empty.
    std::vector<int32_t> capacity, idle_cost;
    // `[resources]`, or empty: the units held during each setup.
    std::vector<int32_t> setup_needs = {};
    // A setup begins only once the operation's end-start links let it start.
    bool setup_attached = false;
    // Flow shop: the most jobs that may wait before the machine.
    std::optional<uint32_t> buffer = {};
    // The family that it is set up for once it is ready.
    std::optional<uint32_t> set_up_for = {};
    // The host's own, for replanning. Default: its place.
    std::optional<uint32_t> id = {};
};

// One way to do an operation. In a job shop the machine may be SHOPTUNE_NONE. `cost` is for one
// unit in lot sizing. `needs` is `[resources]`, or empty for the operation's.
struct Mode {
    uint32_t machine;
    int32_t time;
    int32_t cost = 0;
    std::vector<int32_t> needs = {};
};

// From a predecessor. A link from the previous operation of the job replaces the implied one.
struct Link {
    // By default its own job; there the previous operation, and in another job the last.
    std::optional<uint32_t> job = {}, index = {};
    int32_t min = 0;
    std::optional<int32_t> max = {};
    shoptune_relation relation = SHOPTUNE_END_START;
};

struct Operation {
    std::vector<Mode> on;
    std::optional<shoptune_started> started;
    // Lot sizing; `holding` is `[periods]`, and may be empty.
    std::vector<int32_t> holding;
    int32_t ratio = 1, stock = 0;
    std::vector<Link> after = {};
    // `[resources]`, or empty for the job's.
    std::vector<int32_t> needs = {};
    // In place of the job's.
    std::optional<uint32_t> family = {};
    int32_t release = 0, deadline = SHOPTUNE_NO_DUE;
    std::optional<uint32_t> pinned_machine = {};
    std::optional<int32_t> pinned_start = {};
    // The place in `on` of the mode that it has started in, if several have its machine.
    std::optional<uint32_t> started_mode = {};
    std::optional<shoptune_planned> planned = {};
};

struct Job {
    int32_t release = 0, due = SHOPTUNE_NO_DUE, weight = 1;
    uint32_t family = 0;
    std::vector<Operation> operations;
    // Lot sizing: `[periods]`.
    std::vector<int32_t> demand;
    // `[resources]`, or empty: the units that each operation holds.
    std::vector<int32_t> needs = {};
    int32_t deadline = SHOPTUNE_NO_DUE, earliness_weight = 1;
    // Without this, only stated links order its operations.
    bool ordered = true;
    // The host's own, for replanning. Default: its place.
    std::optional<uint32_t> id = {};

    // Appends an operation that any one of `modes` can do.
    Operation &add(std::vector<Mode> modes) {
        operations.emplace_back().on = std::move(modes);
        return operations.back();
    }
    Operation &add(uint32_t machine, int32_t time) { return add({Mode{machine, time}}); }
};

// A problem by job and machine. Both are known by their place in these vectors.
struct Problem {
    explicit Problem(shoptune_kind of_kind) : kind(of_kind) {}

    shoptune_kind kind;
    std::vector<Machine> machines;
    std::vector<Job> jobs;
    // With 0, each job is its own family.
    uint32_t families = 0;
    int32_t now = 0;
    // Parallel and job shop: the units of each shared resource.
    std::vector<int32_t> resources;
    // Lot sizing.
    uint32_t periods = 0, lead = 0;
    // `[resources]`, or empty: 1 if it is free during a break of the machine that it serves.
    std::vector<uint32_t> resource_pauses;
    std::vector<shoptune_reduction> reduced;
    // `[machines][machines]`, or empty: the least time from the row's machine to the column's.
    std::vector<std::vector<int32_t>> transport;
};

// A problem in the flat arrays of shoptune.h. Its view stays valid when it is moved.
class Tables {
public:
    explicit Tables(const Problem &problem) : view_(shoptune_problem_of(problem.kind, count(problem.jobs), count(problem.machines), nullptr)) {
        view_.families = problem.families;
        view_.now = problem.now;
        view_.periods = problem.periods;
        view_.lead = problem.lead;
        view_.resources = count(problem.resources);
        view_.resource_capacity = keep(problem.resources);
        lay_out_machines(problem);
        lay_out_jobs(problem);
        lay_out_operations(problem);
        lay_out_plant(problem);
        lay_out_links(problem);
    }
    // Arrays that are laid out already, and last as long as `owner`.
    Tables(const shoptune_problem &view, std::shared_ptr<void> owner) : view_(view), arrays_{std::move(owner)} {}
    Tables(Tables &&) = default;
    Tables &operator=(Tables &&) = default;

    const shoptune_problem &view() const { return view_; }

private:
    using Numbers = std::vector<int32_t>;

    template <class T> static uint32_t count(const std::vector<T> &items) {
        return static_cast<uint32_t>(items.size());
    }

    template <class T> const T *keep(std::vector<T> items) {
        const auto kept = std::make_shared<std::vector<T>>(std::move(items));
        arrays_.push_back(kept);
        return kept->empty() ? nullptr : kept->data();
    }

    // An array that holds only its default is left out, so that any kind accepts it.
    template <class T> const T *keep_unless(typename std::vector<T>::value_type usual, std::vector<T> items) {
        const auto differs = [usual](T item) { return item != usual; };
        return std::any_of(items.begin(), items.end(), differs) ? keep(std::move(items)) : nullptr;
    }

    // An empty row stands for zeros.
    static void append(Numbers &table, const Numbers &row, size_t length, const char *message) {
        detail::require(row.empty() || row.size() == length, message);
        table.insert(table.end(), row.begin(), row.end());
        table.resize(table.size() + length - row.size());
    }

    void lay_out_machines(const Problem &problem) {
        const size_t families = problem.families ? problem.families : problem.jobs.size();
        Numbers ready, first, after, capacity, idle_cost;
        std::vector<uint32_t> table;
        std::vector<shoptune_window> down, breaks;
        for (const Machine &machine : problem.machines) {
            const uint32_t number = count(ready);
            ready.push_back(machine.ready);
            for (const auto &it : machine.down) down.push_back({number, it.from, it.to, it.every});
            for (const auto &it : machine.breaks) breaks.push_back({number, it.from, it.to, it.every});
            append(capacity, machine.capacity, problem.periods, "capacity: one number a period");
            append(idle_cost, machine.idle_cost, problem.periods, "idle_cost: one number a period");
            const bool has_setups = !machine.setup_first.empty() || !machine.setup_after.empty();
            table.push_back(has_setups ? view_.setup_tables++ : SHOPTUNE_NO_SETUP);
            if (!has_setups) continue;
            append(first, machine.setup_first, families, "setup_first: one number a family");
            detail::require(machine.setup_after.size() == families, "setup_after: one row a family");
            for (const Numbers &row : machine.setup_after)
                append(after, row, families, "setup_after: one column a family");
        }
        view_.down_count = count(down);
        view_.break_count = count(breaks);
        view_.down = keep(std::move(down));
        view_.breaks = keep(std::move(breaks));
        view_.ready = keep_unless(0, std::move(ready));
        view_.setup_table = view_.setup_tables ? keep(std::move(table)) : nullptr;
        view_.setup_first = keep(std::move(first));
        view_.setup_after = keep(std::move(after));
        view_.capacity = keep(std::move(capacity));
        view_.idle_cost = keep(std::move(idle_cost));
    }

    void lay_out_jobs(const Problem &problem) {
        Numbers release, due, weight, demand;
        std::vector<uint32_t> family;
        for (const Job &job : problem.jobs) {
            release.push_back(job.release);
            due.push_back(job.due);
            weight.push_back(job.weight);
            detail::require(problem.families || !job.family, "family: set the problem's families");
            if (problem.families) family.push_back(job.family);
            append(demand, job.demand, problem.periods, "demand: one number a period");
        }
        view_.release = keep_unless(0, std::move(release));
        view_.due = keep_unless(SHOPTUNE_NO_DUE, std::move(due));
        view_.weight = keep_unless(1, std::move(weight));
        view_.family = keep(std::move(family));
        view_.demand = keep(std::move(demand));
    }

    // Job shops and lot sizing list their modes; the other kinds have one for each job and machine.
    static std::vector<Operation> operations_of(const Job &job, const Problem &problem) {
        if (problem.kind == SHOPTUNE_KIND_JOB_SHOP || problem.kind == SHOPTUNE_KIND_LOT_SIZING)
            return job.operations;
        const bool parallel = problem.kind == SHOPTUNE_KIND_PARALLEL;
        detail::require(!parallel || job.operations.size() == 1, "operations: one for each job");
        std::vector<Operation> all(parallel ? 1 : problem.machines.size());
        for (uint32_t machine = 0; machine < count(problem.machines); machine++)
            all[parallel ? 0 : machine].on.push_back({machine, SHOPTUNE_UNUSED});
        uint32_t next = 0;
        for (Operation operation : job.operations) {
            detail::require(parallel || operation.on.size() == 1, "on: one machine an operation");
            std::vector<Mode> modes = std::move(operation.on);
            for (Mode &mode : modes) {
                const uint32_t machine = mode.machine;
                detail::require(machine < count(problem.machines), "on: an unknown machine");
                detail::require(parallel || machine >= next, "on: machines go in their listed order");
                next = machine + 1;
                Operation &place = all[parallel ? 0 : machine];
                operation.on = std::move(place.on);
                operation.on[parallel ? machine : 0] = std::move(mode);
                place = operation;
            }
        }
        return all;
    }

    void lay_out_operations(const Problem &problem) {
        Numbers times, cost, needs, holding, ratio, stock;
        std::vector<uint32_t> first_operation{0}, first_mode{0}, machines;
        std::vector<shoptune_started> started;
        bool any_started = false;
        for (const Job &job : problem.jobs) {
            for (const Operation &operation : operations_of(job, problem)) {
                for (const Mode &mode : operation.on) {
                    machines.push_back(mode.machine);
                    times.push_back(mode.time);
                    cost.push_back(mode.cost);
                    const Numbers &wider = operation.needs.empty() ? job.needs : operation.needs;
                    append(needs, mode.needs.empty() ? wider : mode.needs, problem.resources.size(), "needs: one number a resource");
                }
                first_mode.push_back(count(times));
                started.push_back(operation.started.value_or(shoptune_started{}));
                any_started |= operation.started.has_value();
                append(holding, operation.holding, problem.periods, "holding: one number a period");
                ratio.push_back(operation.ratio);
                stock.push_back(operation.stock);
            }
            first_operation.push_back(count(started));
        }
        if (problem.kind == SHOPTUNE_KIND_JOB_SHOP || problem.kind == SHOPTUNE_KIND_LOT_SIZING) {
            view_.first_operation = keep(std::move(first_operation));
            view_.first_mode = keep(std::move(first_mode));
            view_.mode_machine = keep(std::move(machines));
        }
        view_.times = keep(std::move(times));
        view_.started = any_started ? keep(std::move(started)) : nullptr;
        view_.mode_cost = keep_unless(0, std::move(cost));
        view_.mode_needs = keep_unless(0, std::move(needs));
        view_.holding = keep_unless(0, std::move(holding));
        view_.ratio = keep_unless(1, std::move(ratio));
        view_.stock = keep_unless(0, std::move(stock));
    }

    // The rules that need the Cargo features `general` and `plant`. Those that are not used are left out, so any build accepts the rest.
    void lay_out_plant(const Problem &problem) {
        using Counts = std::vector<uint32_t>;
        const size_t machines = problem.machines.size(), resources = problem.resources.size();
        Numbers transport, setup_needs, deadline, earliness, releases, deadlines;
        Counts attached, buffer, set_up_for, unordered, families, started_modes;
        std::vector<shoptune_pin> pins;
        std::vector<shoptune_planned> planned;
        bool any_family = false, any_pin = false, any_planned = false;
        detail::require(problem.transport.empty() || problem.transport.size() == machines, "transport: one row a machine");
        for (const Numbers &row : problem.transport) append(transport, row, machines, "transport: one column a machine");
        for (const Machine &machine : problem.machines) {
            append(setup_needs, machine.setup_needs, resources, "setup_needs: one number a resource");
            set_up_for.push_back(machine.set_up_for.value_or(SHOPTUNE_NONE));
            attached.push_back(machine.setup_attached);
            buffer.push_back(machine.buffer.value_or(SHOPTUNE_NONE));
        }
        for (const Job &job : problem.jobs) {
            deadline.push_back(job.deadline);
            earliness.push_back(job.earliness_weight);
            unordered.push_back(!job.ordered);
            for (const Operation &it : operations_of(job, problem)) {
                releases.push_back(it.release);
                deadlines.push_back(it.deadline);
                families.push_back(it.family.value_or(job.family));
                started_modes.push_back(it.started_mode.value_or(SHOPTUNE_NONE));
                pins.push_back({it.pinned_machine.has_value(), it.pinned_machine.value_or(0), it.pinned_start.has_value(), it.pinned_start.value_or(0)});
                planned.push_back(it.planned.value_or(shoptune_planned{}));
                any_planned |= it.planned.has_value();
                any_family |= it.family.has_value();
                any_pin |= it.pinned_machine || it.pinned_start;
            }
        }
        const Counts &pauses = problem.resource_pauses;
        detail::require(pauses.empty() || pauses.size() == resources, "resource_pauses: one number a resource");
        view_.resource_pauses = keep_unless(0, pauses);
        view_.reduction_count = count(problem.reduced);
        view_.reduced = keep(problem.reduced);
        view_.transport = keep_unless(0, std::move(transport));
        view_.setup_needs = keep_unless(0, std::move(setup_needs));
        view_.setup_attached = keep_unless(0, std::move(attached));
        view_.buffer = keep_unless(SHOPTUNE_NONE, std::move(buffer));
        view_.deadline = keep_unless(SHOPTUNE_NO_DUE, std::move(deadline));
        view_.earliness_weight = keep_unless(1, std::move(earliness));
        view_.unordered = keep_unless(0, std::move(unordered));
        view_.operation_release = keep_unless(0, std::move(releases));
        view_.operation_deadline = keep_unless(SHOPTUNE_NO_DUE, std::move(deadlines));
        view_.started_mode = keep_unless(SHOPTUNE_NONE, std::move(started_modes));
        view_.operation_family = any_family ? keep(std::move(families)) : nullptr;
        view_.set_up_for = keep_unless(SHOPTUNE_NONE, std::move(set_up_for));
        view_.planned = any_planned ? keep(std::move(planned)) : nullptr;
        view_.pins = any_pin ? keep(std::move(pins)) : nullptr;
    }

    // An operation's number over the whole problem.
    uint32_t number(const Problem &problem, uint32_t job, uint32_t index) const {
        if (view_.first_operation) return view_.first_operation[job] + index;
        if (problem.kind == SHOPTUNE_KIND_PARALLEL) return job;
        return job * view_.machines + problem.jobs[job].operations[index].on[0].machine;
    }

    void lay_out_links(const Problem &problem) {
        std::vector<shoptune_link> links;
        for (uint32_t job = 0; job < count(problem.jobs); job++) {
            const std::vector<Operation> &route = problem.jobs[job].operations;
            for (uint32_t index = 0; index < count(route); index++) {
                for (const Link &link : route[index].after) {
                    const uint32_t other = link.job.value_or(job);
                    detail::require(other < count(problem.jobs), "after: an unknown job");
                    const uint32_t length = count(problem.jobs[other].operations);
                    const uint32_t place = link.index.value_or((other == job ? index : length) - 1);
                    detail::require(place < length, "after: an unknown operation");
                    links.push_back({number(problem, other, place), number(problem, job, index), static_cast<uint32_t>(link.relation),
                                     link.min, link.max.has_value(), link.max.value_or(0)});
                }
            }
        }
        view_.link_count = count(links);
        view_.links = keep(std::move(links));
    }

    shoptune_problem view_;
    std::vector<std::shared_ptr<void>> arrays_;
};

struct Options : shoptune_options {
    Options() : shoptune_options(shoptune_default_options()) {}

    Options &minimise(const std::vector<shoptune_objective> &chosen) {
        if (chosen.size() > SHOPTUNE_MAX_OBJECTIVES)
            detail::fail(SHOPTUNE_INVALID_OPTIONS, "objectives: there are more than four");
        for (size_t k = 0; k < SHOPTUNE_MAX_OBJECTIVES; k++)
            objectives[k] = k < chosen.size() ? static_cast<uint32_t>(chosen[k]) : 0;
        return *this;
    }

    // Gives a value to one of the settings of `method`.
    Options &set(const char *name, double value) {
        detail::call(shoptune_options_set, this, name, value);
        return *this;
    }
};

// A problem in any form. It lasts only for the call that it is an argument of.
class ProblemView {
public:
    ProblemView(const Problem &problem) : tables_(problem) {}
    ProblemView(const Tables &tables) : ProblemView(tables.view()) {}
    ProblemView(const shoptune_problem &view) : tables_(view, nullptr) {}
    const shoptune_problem *get() const { return &tables_.view(); }

private:
    Tables tables_;
};

inline void validate(const ProblemView &problem) { detail::call(shoptune_problem_validate, problem.get()); }

inline size_t workspace_size(const ProblemView &problem, const shoptune_options &options = Options()) {
    return detail::get_explained<size_t>(shoptune_workspace_size, problem.get(), &options);
}
inline size_t workspace_size(const shoptune_capacity &capacity) {
    return detail::get_explained<size_t>(shoptune_capacity_workspace_size, &capacity);
}

// What the checker reads. `sequence` is for flow and no-wait shops; the last two are empty, or have an entry for each row.
struct Schedule {
    std::vector<shoptune_operation> rows;
    std::vector<uint32_t> sequence = {}, modes = {};
    std::vector<int32_t> leave_times = {};
};

namespace detail {
inline std::vector<int64_t> scratch(const ProblemView &problem, size_t rows) {
    return std::vector<int64_t>(get_explained<size_t>(shoptune_check_scratch_length, problem.get(), rows));
}
}  // namespace detail

// The plain checker. It throws the first rule that is broken.
inline shoptune_measures check(const ProblemView &problem, const Schedule &schedule) {
    const auto &[rows, jobs, modes, leave_times] = schedule;
    std::vector<int64_t> room = detail::scratch(problem, rows.size());
    if (modes.empty() && leave_times.empty())
        return detail::get_explained<shoptune_measures>(shoptune_check_schedule, problem.get(), jobs.data(), jobs.size(), rows.data(),
                                                        rows.size(), room.data(), room.size());
    return detail::get_explained<shoptune_measures>(
        shoptune_check_detailed_schedule, problem.get(), jobs.data(), jobs.size(), rows.data(),
        detail::for_rows(modes, rows.size(), "modes: one for each row"),
        detail::for_rows(leave_times, rows.size(), "leave_times: one for each row"), rows.size(), room.data(), room.size());
}
inline shoptune_plan_cost check(const ProblemView &problem, const std::vector<shoptune_lot> &lots, const std::vector<shoptune_setup_state> &states) {
    std::vector<int64_t> room = detail::scratch(problem, 0);
    return detail::get_explained<shoptune_plan_cost>(shoptune_check_plan, problem.get(), lots.data(), lots.size(), states.data(),
                                                     states.size(), room.data(), room.size());
}
// The operations of a cycle of links; none if there is no cycle.
inline std::vector<uint32_t> cycle(const ProblemView &problem) {
    std::vector<int64_t> room = detail::scratch(problem, 0);
    return detail::read<uint32_t>(shoptune_check_cycle, problem.get(), room.data(), room.size());
}

// The values of one or more points, to choose among them or to measure them.
struct Front {
    // `[points][objectives]`
    std::vector<int64_t> values;
    size_t objectives;

    size_t points() const {
        if (!objectives || values.size() % objectives) detail::fail(SHOPTUNE_INVALID_ARGUMENT, "values: one for each point and objective");
        return values.size() / objectives;
    }
    size_t compromise(const std::vector<double> &weights) const {
        return measure<size_t>(shoptune_front_compromise, weights.size(), weights.data());
    }
    double hypervolume(const std::vector<double> &reference) const {
        std::vector<uint32_t> room(points());
        return measure<double>(shoptune_front_hypervolume, reference.size(), reference.data(), room.data());
    }
    double d1r(const Front &reference) const {
        return measure<double>(shoptune_front_d1r, reference.objectives, reference.values.data(), reference.points());
    }
    double esbensen() const { return measure<double>(shoptune_front_esbensen, objectives); }

private:
    template <class T, class Function, class... Arguments> T measure(Function function, size_t given, Arguments... arguments) const {
        if (given != objectives) detail::fail(SHOPTUNE_INVALID_ARGUMENT, "objectives: the argument has another number than the front");
        return detail::get_explained<T>(function, values.data(), points(), objectives, arguments...);
    }
};

#if defined(SHOPTUNE_STD)
// Ends a run from any thread, or from a signal handler.
class CancelFlag {
public:
    CancelFlag() = default;
    CancelFlag(const CancelFlag &) = delete;
    CancelFlag &operator=(const CancelFlag &) = delete;
    void set(bool cancelled = true) noexcept { shoptune_flag_set(&flag_, cancelled); }

private:
    friend class Solver;
    shoptune_flag flag_ = 0;
};
#endif

// The plan in force, and what has happened since it was made. See shoptune_replanning.
struct Replanning {
    int32_t now = 0, frozen = 0;
    std::vector<shoptune_plan_entry> plan = {};
    std::vector<shoptune_report> reports = {};
};

// A search that owns its buffer and a copy of its problem. It can be moved, but not copied.
class Solver {
public:
    explicit Solver(const Problem &problem, const shoptune_options &options = Options()) : Solver(Tables(problem), options) {}
    explicit Solver(Tables tables, const shoptune_options &options = Options()) : tables_(std::move(tables)) {
        const size_t bytes = workspace_size(tables_, options);
        std::unique_ptr<unsigned char[]> buffer(new unsigned char[bytes]);
        shoptune_solver *made = nullptr;
        detail::call(shoptune_init, buffer.get(), bytes, &tables_.view(), &options, &made);
        solver_ = {made, Release{std::move(buffer)}};
    }

    // Goes on from the plan in force. Jobs and machines are matched by their `id`.
    Solver(const Problem &problem, const shoptune_options &options, const Replanning &given)
        : Solver(Tables(problem), options, given, ids_of(problem.jobs), ids_of(problem.machines)) {}
    // The same with a list of ids for each. An empty one stands for their places.
    Solver(Tables tables, const shoptune_options &options, const Replanning &given, const std::vector<uint32_t> &jobs,
           const std::vector<uint32_t> &machines)
        : tables_(std::move(tables)) {
        shoptune_replanning replanning = shoptune_replanning_at(given.now);
        replanning.frozen = given.frozen;
        replanning.plan = given.plan.data(), replanning.plan_length = given.plan.size();
        replanning.reports = given.reports.data(), replanning.report_count = static_cast<uint32_t>(given.reports.size());
        replanning.job_ids = detail::for_rows(jobs, problem().jobs, "job_ids: one for each job");
        replanning.machine_ids = detail::for_rows(machines, problem().machines, "machine_ids: one for each machine");
        shoptune_error error;
        for (size_t bytes = 0;; bytes = static_cast<size_t>(error.limit)) {
            std::unique_ptr<unsigned char[]> buffer(new unsigned char[bytes]);
            shoptune_solver *made = nullptr;
            const shoptune_status status = shoptune_replan(buffer.get(), bytes, &tables_.view(), &options, &replanning, &made, &error);
            if (status == SHOPTUNE_SHORT_BUFFER) continue;
            if (status != SHOPTUNE_OK) throw Error(error);
            solver_ = {made, Release{std::move(buffer)}};
            return;
        }
    }

    shoptune_solver *handle() const { return solver_.get(); }
    const shoptune_problem &problem() const { return tables_.view(); }

    shoptune_progress step(uint64_t budget) {
        return detail::get<shoptune_progress>(shoptune_step, handle(), budget);
    }
    shoptune_progress progress() { return step(0); }
    uint64_t piece_work() const { return detail::get<uint64_t>(shoptune_solver_piece_work, handle()); }
    uint32_t back_end() const { return detail::get<uint32_t>(shoptune_solver_back_end, handle()); }

    std::vector<uint32_t> objectives() const { return detail::read<uint32_t>(shoptune_solver_objectives, handle()); }
    Front front() const { return {detail::read<int64_t>(shoptune_solver_front, handle()), objectives().size()}; }
    std::vector<int64_t> bounds() const { return detail::read<int64_t>(shoptune_solver_bounds, handle()); }
    std::vector<int64_t> values(size_t solution = 0) const {
        return detail::read<int64_t>(shoptune_solution_values, handle(), solution);
    }
    std::vector<uint32_t> sequence(size_t solution = 0, size_t variant = 0) const {
        return detail::read<uint32_t>(shoptune_solution_sequence, handle(), solution, variant);
    }
    size_t equivalents(size_t solution = 0) const { return detail::get<size_t>(shoptune_solution_equivalents, handle(), solution); }
    std::vector<shoptune_operation> operations(size_t solution = 0) const {
        return detail::read<shoptune_operation>(shoptune_solution_operations, handle(), solution);
    }
    // For each of those rows: its mode's place (in a job shop, in `on`), and when its job leaves the machine.
    std::vector<uint32_t> modes(size_t solution = 0) const {
        return detail::read<uint32_t>(shoptune_solution_modes, handle(), solution);
    }
    std::vector<int32_t> leave_times(size_t solution = 0) const {
        return detail::read<int32_t>(shoptune_solution_leave_times, handle(), solution);
    }
    // All of those, for the checker.
    Schedule schedule(size_t solution = 0) const {
        const bool is_sequence = problem().kind == SHOPTUNE_KIND_FLOW_SHOP || problem().kind == SHOPTUNE_KIND_NO_WAIT;
        return {operations(solution), is_sequence ? sequence(solution) : std::vector<uint32_t>(), modes(solution), leave_times(solution)};
    }
    // The plan to put in force, in the host's ids and with what has changed.
    std::vector<shoptune_plan_entry> entries(size_t solution = 0) const {
        return detail::read<shoptune_plan_entry>(shoptune_solution_entries, handle(), solution);
    }
    // The most times, pins and deadlines that replanning has dropped.
    std::vector<shoptune_violation> dropped_rules() const {
        return detail::read<shoptune_violation>(shoptune_solver_dropped_rules, handle());
    }
    // The problem as replanning has left it. Its arrays last as long as this solver.
    shoptune_problem derived_problem() const {
        shoptune_problem derived = tables_.view();
        detail::check(shoptune_solver_problem(handle(), &derived));
        return derived;
    }
    // While there is no schedule: the rule that the nearest attempt broke by most.
    std::optional<shoptune_violation> violation() const {
        const auto found = detail::get<shoptune_violation>(shoptune_solver_violation, handle());
        return found.rule == SHOPTUNE_RULE_NONE ? std::nullopt : std::optional(found);
    }
    std::vector<shoptune_lot> lots(size_t solution = 0) const {
        return detail::read<shoptune_lot>(shoptune_solution_lots, handle(), solution);
    }
    std::vector<shoptune_setup_state> setup_states(size_t solution = 0) const {
        return detail::read<shoptune_setup_state>(shoptune_solution_setup_states, handle(), solution);
    }
    // `[operations][periods]`
    std::vector<int64_t> stock(size_t solution = 0) const { return detail::read<int64_t>(shoptune_solution_stock, handle(), solution); }
    shoptune_plan_cost plan_cost(size_t solution = 0) const {
        return detail::get<shoptune_plan_cost>(shoptune_solution_plan_cost, handle(), solution);
    }
    // While there is no plan: the first demand that the nearest attempt failed to meet.
    std::optional<shoptune_shortage> shortage() const {
        const auto found = detail::get<shoptune_shortage>(shoptune_solver_shortage, handle());
        return found.job == SHOPTUNE_NONE ? std::nullopt : std::optional(found);
    }

    void warm_start_sequence(const std::vector<uint32_t> &jobs) {
        detail::call(shoptune_warm_start_sequence, handle(), jobs.data(), jobs.size());
    }
    uint64_t warm_start_piece_work() const { return detail::get<uint64_t>(shoptune_warm_start_piece_work, handle()); }
    void warm_start(const std::vector<shoptune_operation> &rows) {
        detail::call(shoptune_warm_start, handle(), rows.data(), rows.size());
    }
    void warm_start_with_modes(const std::vector<shoptune_operation> &rows, const std::vector<uint32_t> &modes) {
        if (modes.size() != rows.size()) detail::fail(SHOPTUNE_INVALID_ARGUMENT, "modes: one for each row");
        detail::call(shoptune_warm_start_with_modes, handle(), rows.data(), modes.data(), rows.size());
    }
    // About `budget` work of a warm start. Returns whether all of it is done. `modes` may be empty.
    bool warm_start_step(shoptune_warm_start_progress &progress, const std::vector<shoptune_operation> &rows,
                         const std::vector<uint32_t> &modes, uint64_t budget) {
        detail::call(shoptune_warm_start_step, handle(), rows.data(), detail::for_rows(modes, rows.size(), "modes: one for each row"),
                     rows.size(), budget, &progress);
        return progress.finished != 0;
    }
    // Whether the plan fits, or could be repaired.
    bool warm_start(const std::vector<shoptune_lot> &lots, const std::vector<shoptune_setup_state> &states) {
        uint32_t feasible = 0;
        detail::call(shoptune_warm_start_plan, handle(), lots.data(), lots.size(), states.data(), states.size(), &feasible);
        return feasible != 0;
    }

    std::vector<unsigned char> save() const { return detail::read<unsigned char>(shoptune_checkpoint_save, handle()); }
    // Whether the search goes on exactly, and not from a warm start.
    bool restore(const std::vector<unsigned char> &bytes) {
        uint32_t exactly = 0;
        detail::call(shoptune_checkpoint_restore, handle(), bytes.data(), bytes.size(), &exactly);
        return exactly != 0;
    }

#if defined(SHOPTUNE_STD)
    void allow_growth() { detail::check(shoptune_solver_allow_growth(handle())); }

    // Blocks for up to `seconds`; 0 sets no limit. `go_on(progress)` may read this solver, and returns
    // false to cancel. If it throws, the run is cancelled and the exception comes out here.
    template <class GoOn> shoptune_progress run(double seconds, uint32_t threads, GoOn go_on, const CancelFlag *cancel = nullptr) {
        struct Watch { GoOn &go_on; std::exception_ptr thrown; } watch{go_on, nullptr};
        shoptune_run_options options = shoptune_default_run_options();
        options.time_limit = seconds;
        options.threads = threads;
        options.cancel = cancel ? &cancel->flag_ : nullptr;
        options.context = &watch;
        options.on_progress = [](void *context, const shoptune_solver *, const shoptune_progress *now) {
            Watch &seen = *static_cast<Watch *>(context);
            try {
                return seen.thrown || !seen.go_on(*now) ? 1 : 0;
            } catch (...) {
                seen.thrown = std::current_exception();
                return 1;
            }
        };
        shoptune_progress last;
        detail::call(shoptune_run, handle(), &options, &last);
        if (watch.thrown) std::rethrow_exception(watch.thrown);
        return last;
    }
    shoptune_progress run(double seconds, uint32_t threads = 1) {
        return run(seconds, threads, [](const shoptune_progress &) { return true; });
    }
    shoptune_progress run(const CancelFlag &cancel, double seconds = 0, uint32_t threads = 1) {
        return run(seconds, threads, [](const shoptune_progress &) { return true; }, &cancel);
    }
#endif

private:
    template <class T> static std::vector<uint32_t> ids_of(const std::vector<T> &items) {
        std::vector<uint32_t> ids;
        for (const T &item : items) ids.push_back(item.id.value_or(static_cast<uint32_t>(ids.size())));
        return ids;
    }

    // It holds the buffer, which so outlives the solver in a move too.
    struct Release {
        std::unique_ptr<unsigned char[]> buffer;
        void operator()(shoptune_solver *solver) const { shoptune_solver_release(solver); }
    };

    Tables tables_;
    std::unique_ptr<shoptune_solver, Release> solver_;
};

// A search for the best sequence of jobs, where only the host can value one. It owns its buffer.
class Sequencer {
public:
    explicit Sequencer(uint32_t jobs, uint32_t objectives = 1) : Sequencer(shoptune_sequencer_options_for(jobs, objectives)) {}
    explicit Sequencer(const shoptune_sequencer_options &options) : jobs_(options.jobs) {
        const size_t bytes = detail::get_explained<size_t>(shoptune_sequencer_workspace_size, &options);
        buffer_.reset(new unsigned char[bytes]);
        sequencer_ = detail::get_explained<shoptune_sequencer *>(shoptune_sequencer_init, buffer_.get(), bytes, &options);
    }

    shoptune_sequencer *handle() const { return buffer_ ? sequencer_ : nullptr; }

    std::vector<uint32_t> ask() {
        std::vector<uint32_t> jobs(jobs_);
        detail::check(shoptune_sequencer_ask(handle(), jobs.data(), jobs.size(), nullptr));
        return jobs;
    }
    void tell(const std::vector<uint32_t> &jobs, const std::vector<int64_t> &values) {
        detail::call(shoptune_sequencer_tell, handle(), jobs.data(), jobs.size(), values.data(), values.size());
    }
    size_t solutions() const { return detail::get<size_t>(shoptune_sequencer_solutions, handle()); }
    std::vector<int64_t> values(size_t solution = 0) const { return detail::read<int64_t>(shoptune_sequencer_values, handle(), solution); }
    std::vector<uint32_t> sequence(size_t solution = 0) const { return detail::read<uint32_t>(shoptune_sequencer_sequence, handle(), solution); }

private:
    size_t jobs_;
    std::unique_ptr<unsigned char[]> buffer_;
    shoptune_sequencer *sequencer_;
};

#if defined(SHOPTUNE_STD)
// See shoptune_labels. What is empty has its default. `operations` follows the jobs' `operations`, job by job.
struct Labels {
    std::vector<std::string> jobs = {}, machines = {}, families = {}, resources = {}, operations = {};
    std::string unit = {}, start = {};
    uint32_t ticks_per_unit = 1;
    std::string zone = {};
};

// A problem with its names and its clock, for JSON and the reports. It needs the Cargo feature `documents`.
class Document {
public:
    static Document from_json(const std::string &json) {
        return Document(detail::get_explained<shoptune_document *>(shoptune_document_from_json, json.data(), json.size()));
    }
    explicit Document(const ProblemView &problem, const Labels &labels = {}) : Document(copy(*problem.get(), labels)) {}

    shoptune_document *handle() const { return document_.get(); }

    // The problem, for a solver, which keeps it alive.
    Tables tables() const {
        shoptune_problem view = shoptune_problem_of(0, 0, 0, nullptr);
        detail::check(shoptune_document_problem(handle(), &view));
        return Tables(view, document_);
    }
    std::string name(shoptune_subject subject, uint32_t number) const {
        return detail::read<char>(shoptune_document_name, handle(), static_cast<uint32_t>(subject), number).data();
    }
    std::string to_json() const { return detail::read<char>(shoptune_document_to_json, handle()).data(); }
    std::string result(const Solver &solver, shoptune_format format = SHOPTUNE_FORMAT_JSON, size_t solution = 0) const {
        // Most results fit at once, and are then written only once.
        std::vector<char> text(1 << 18);
        shoptune_error error;
        while (shoptune_document_result(handle(), solver.handle(), format, solution, text.data(), text.size(), nullptr, &error)) {
            if (error.status != SHOPTUNE_SHORT_BUFFER) throw Error(error);
            text.resize(static_cast<size_t>(error.limit));
        }
        return text.data();
    }
    void warm_start(Solver &solver, const std::string &result) const {
        detail::call(shoptune_document_warm_start, handle(), solver.handle(), result.data(), result.size());
    }

private:
    explicit Document(shoptune_document *made) : document_(made, shoptune_document_release) {}

    static shoptune_document *copy(const shoptune_problem &problem, const Labels &given) {
        validate(problem);
        const auto pointers = [](const std::vector<std::string> &names) {
            std::vector<const char *> all;
            for (const std::string &name : names) all.push_back(name.c_str());
            return all;
        };
        const auto jobs = pointers(given.jobs), machines = pointers(given.machines), families = pointers(given.families),
                   resources = pointers(given.resources);
        auto operations = pointers(given.operations);
        size_t count = problem.first_operation ? problem.first_operation[problem.jobs] : problem.jobs;
        if (!problem.first_operation && problem.kind != SHOPTUNE_KIND_PARALLEL) {
            // The C ABI also numbers the machines that a job leaves out.
            count *= problem.machines;
            for (size_t at = 0; at < count && at <= operations.size() && !given.operations.empty(); at++)
                if (problem.times[at] == SHOPTUNE_UNUSED) operations.insert(operations.begin() + static_cast<ptrdiff_t>(at), "");
        }
        shoptune_labels labels = shoptune_default_labels();
        labels.ticks_per_unit = given.ticks_per_unit;
        labels.unit = given.unit.empty() ? nullptr : given.unit.c_str();
        labels.start = given.start.empty() ? nullptr : given.start.c_str();
        labels.zone = given.zone.empty() ? nullptr : given.zone.c_str();
        labels.jobs = detail::for_rows(jobs, problem.jobs, "jobs: one name for each");
        labels.machines = detail::for_rows(machines, problem.machines, "machines: one name for each");
        labels.families = detail::for_rows(families, problem.families, "families: one name for each");
        labels.resources = detail::for_rows(resources, problem.resources, "resources: one name for each");
        labels.operations = detail::for_rows(operations, count, "operations: one name for each");
        return detail::get_explained<shoptune_document *>(shoptune_document_new, &problem, &labels);
    }

    std::shared_ptr<shoptune_document> document_;
};
#endif

}  // namespace shoptune

#endif  // SHOPTUNE_HPP
