// shoptune for C++17: owners of a problem's arrays and of a solver's buffer. MIT OR Apache-2.0.
//
// The terms and rules are those of shoptune.h. A refusal is thrown as a shoptune::Error.
#ifndef SHOPTUNE_HPP
#define SHOPTUNE_HPP

#include <algorithm>
#include <exception>
#include <memory>
#include <optional>
#include <stdexcept>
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

inline void require(bool holds, const char *message) {
    if (!holds) fail(SHOPTUNE_INVALID_PROBLEM, message);
}

}  // namespace detail

struct Machine {
    int32_t ready = 0;
    // `[families]` and `[families][families]`; both may be empty.
    std::vector<int32_t> setup_first;
    std::vector<std::vector<int32_t>> setup_after;
    // Half-open; `every` makes a window recur.
    struct Window { int32_t from, to, every = 0; };
    std::vector<Window> down, breaks;
    // Lot sizing: `[periods]`; `idle_cost` may be empty.
    std::vector<int32_t> capacity, idle_cost;
};

// A machine that can do an operation. `cost` is for one unit in lot sizing; `needs` is
// `[resources]` in a parallel shop, and may be empty.
struct Mode {
    uint32_t machine;
    int32_t time;
    int32_t cost = 0;
    std::vector<int32_t> needs = {};
};

struct Operation {
    std::vector<Mode> on;
    std::optional<shoptune_started> started;
    // Lot sizing; `holding` is `[periods]`, and may be empty.
    std::vector<int32_t> holding;
    int32_t ratio = 1, stock = 0;
};

struct Job {
    int32_t release = 0, due = SHOPTUNE_NO_DUE, weight = 1;
    uint32_t family = 0;
    std::vector<Operation> operations;
    // Lot sizing: `[periods]`.
    std::vector<int32_t> demand;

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
    // Parallel shop: the units of each shared resource.
    std::vector<int32_t> resources;
    // Lot sizing.
    uint32_t periods = 0, lead = 0;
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
    }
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
    const int32_t *keep_unless(int32_t usual, Numbers items) {
        const auto differs = [usual](int32_t item) { return item != usual; };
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
                    append(needs, mode.needs, problem.resources.size(), "needs: one number a resource");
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

// A search that owns its buffer and a copy of its problem. It can be moved, but not copied.
class Solver {
public:
    explicit Solver(const Problem &problem, const shoptune_options &options = Options()) : tables_(problem) {
        size_t bytes = 0;
        detail::call(shoptune_workspace_size, &tables_.view(), &options, &bytes);
        std::unique_ptr<unsigned char[]> buffer(new unsigned char[bytes]);
        shoptune_solver *made = nullptr;
        detail::call(shoptune_init, buffer.get(), bytes, &tables_.view(), &options, &made);
        solver_ = {made, Release{std::move(buffer)}};
    }

    // For the calls of shoptune.h that have no method here.
    shoptune_solver *handle() const { return solver_.get(); }
    const shoptune_problem &problem() const { return tables_.view(); }

    shoptune_progress step(uint64_t budget) {
        shoptune_progress now;
        detail::check(shoptune_step(handle(), budget, &now));
        return now;
    }
    shoptune_progress progress() { return step(0); }

    std::vector<int64_t> bounds() const { return detail::read<int64_t>(shoptune_solver_bounds, handle()); }
    std::vector<int64_t> values(size_t solution = 0) const {
        return detail::read<int64_t>(shoptune_solution_values, handle(), solution);
    }
    std::vector<uint32_t> sequence(size_t solution = 0, size_t variant = 0) const {
        return detail::read<uint32_t>(shoptune_solution_sequence, handle(), solution, variant);
    }
    std::vector<shoptune_operation> operations(size_t solution = 0) const {
        return detail::read<shoptune_operation>(shoptune_solution_operations, handle(), solution);
    }
    std::vector<shoptune_lot> lots(size_t solution = 0) const {
        return detail::read<shoptune_lot>(shoptune_solution_lots, handle(), solution);
    }
    std::vector<shoptune_setup_state> setup_states(size_t solution = 0) const {
        return detail::read<shoptune_setup_state>(shoptune_solution_setup_states, handle(), solution);
    }

    void warm_start(const std::vector<shoptune_operation> &rows) {
        detail::call(shoptune_warm_start, handle(), rows.data(), rows.size());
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
    template <class GoOn> shoptune_progress run(double seconds, uint32_t threads, GoOn go_on) {
        struct Watch { GoOn &go_on; std::exception_ptr thrown; } watch{go_on, nullptr};
        shoptune_run_options options = shoptune_default_run_options();
        options.time_limit = seconds;
        options.threads = threads;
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
#endif

private:
    // It holds the buffer, which so outlives the solver in a move too.
    struct Release {
        std::unique_ptr<unsigned char[]> buffer;
        void operator()(shoptune_solver *solver) const { shoptune_solver_release(solver); }
    };

    Tables tables_;
    std::unique_ptr<shoptune_solver, Release> solver_;
};

}  // namespace shoptune

#endif  // SHOPTUNE_HPP
