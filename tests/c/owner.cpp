// The C++ layer lays out each kind as the C ABI wants it, and keeps what it owns alive.
#undef NDEBUG
#include <cassert>
#include <shoptune.hpp>
#include <string>

using shoptune::Problem;

static shoptune::Solver solved(const Problem &problem) {
    shoptune::Options options;
    options.work_limit = 300000;
    shoptune::Solver solver(problem, options.set("memory-size", 3));
    solver.step(UINT64_MAX);
    return solver;
}

static Problem shop(shoptune_kind kind, size_t jobs, size_t machines) {
    Problem problem(kind);
    problem.jobs.resize(jobs);
    problem.machines.resize(machines);
    return problem;
}

static std::string refusal(const Problem &problem) {
    try {
        solved(problem);
    } catch (const shoptune::Error &error) {
        return error.what();
    }
    return "";
}

static void the_checker_the_front_and_documents(const Problem &line) {
    shoptune::Solver solver = solved(line);
    shoptune::Schedule schedule = solver.schedule();
    assert(shoptune::check(line, schedule).of[SHOPTUNE_OBJECTIVE_MAKESPAN] == 9 && shoptune::cycle(line).empty());
    assert(shoptune::check(solver.problem(), {schedule.rows, schedule.sequence}).of[SHOPTUNE_OBJECTIVE_MAKESPAN] == 9);
    schedule.rows[0].end++;
    try {
        shoptune::check(line, schedule);
        assert(false);
    } catch (const shoptune::Error &error) {
        assert(error.detail.status == SHOPTUNE_BROKEN_RULE);
    }
    assert(solver.front().values == solver.values() && solver.equivalents() == 0 && !solver.shortage());
    assert(solver.piece_work() > 0 && solver.warm_start_piece_work() > 0 && solver.back_end() >= SHOPTUNE_BACK_END_SCALAR);
    const shoptune::Front front{{0, 8, 6, 0}, 2};
    assert(front.compromise({1, 3}) == 1 && front.hypervolume({10, 10}) == 52 && front.d1r(front) == 0 && front.esbensen() < 0);
    shoptune::Options compact;
    compact.compact = 1;
    assert(shoptune::workspace_size(line, compact) < shoptune::workspace_size(shoptune_capacity_of(line.kind, 2, 3)));
    assert(shoptune::settings(SHOPTUNE_METHOD_AUTO).size() == 3 && shoptune::stop_name(1) == std::string("optimal"));

    shoptune::Labels labels;
    labels.machines = {"Saw", "Booth", "Packing"}, labels.operations = {"a", "b", "c", "d", "last"};
    const shoptune::Document own(line, labels);
    assert(own.name(SHOPTUNE_SUBJECT_MACHINE, 1) == "Booth" && own.to_json().find("{\"Packing\": 6}, \"name\": \"last\"") != std::string::npos);
    shoptune::Solver heir(shoptune::Document::from_json(own.to_json()).tables());
    own.warm_start(heir, own.result(solver));
    assert(heir.values()[0] == 9 && own.result(heir, SHOPTUNE_FORMAT_SVG).find("Booth") != std::string::npos);
    shoptune::Solver by_sequence(line);
    by_sequence.warm_start_sequence({1, 0});
    assert(by_sequence.values()[0] == 9);
}

static void the_sequencer_sorts() {
    shoptune::Sequencer first(4), sequencer = std::move(first);
    for (int round = 0; round < 200; round++) {
        const std::vector<uint32_t> jobs = sequencer.ask();
        sequencer.tell(jobs, {jobs[1] + 2 * jobs[2] + 3 * jobs[3]});
    }
    assert(sequencer.solutions() == 1 && sequencer.values()[0] == 4 && sequencer.sequence() == (std::vector<uint32_t>{3, 2, 1, 0}));
}

int main() {
    the_sequencer_sorts();
    // The second job leaves the middle machine out, so it goes first: 1 + 2 + 5 + 1.
    Problem line = shop(SHOPTUNE_KIND_FLOW_SHOP, 2, 3);
    line.jobs[0].add(0, 2), line.jobs[0].add(1, 5), line.jobs[0].add(2, 1);
    line.jobs[1].add(0, 1), line.jobs[1].add(2, 6);
    the_checker_the_front_and_documents(line);
    shoptune::Solver solver = solved(line);
    assert(solver.values()[0] == 9 && solver.sequence()[0] == 1 && solver.operations().size() == 5);
    shoptune::Solver again(line);
    assert(!again.restore(solver.save()) && again.values() == solver.values());

    // The first job began at 3 and ends at 11; the second follows it on the last machine.
    line.now = 4;
    line.jobs[0].operations[0].started = shoptune_started{1, 0, 3, 5};
    solver = solved(line);
    assert(solver.values()[0] == 17);
    line.jobs[1].add(1, 4);
    assert(refusal(line) == "on: machines go in their listed order");

    // The one crew keeps the jobs from running side by side.
    Problem cells = shop(SHOPTUNE_KIND_PARALLEL, 2, 2);
    cells.resources = {1};
    cells.jobs[0].add({{1, 4, 0, {1}}, {0, 9, 0, {1}}});
    cells.jobs[1].add({{0, 3, 0, {1}}});
    assert(solved(cells).values()[0] == 7);

    // A setup of 2, then both operations of 3, which wait for the downtime to end at 10.
    Problem routes = shop(SHOPTUNE_KIND_JOB_SHOP, 1, 2);
    routes.machines[1].setup_first = {2};
    routes.machines[1].setup_after = {{0}};
    routes.machines[1].down.push_back({0, 10});
    routes.jobs[0].add(1, 3), routes.jobs[0].add(0, 3);
    assert(solved(routes).values()[0] == 18);
    routes.jobs[0].release = -1;
    assert(refusal(routes).rfind("release", 0) == 0);

    // Seven units at 10 each, of which two must be made early and held at 3 each.
    Problem plan = shop(SHOPTUNE_KIND_LOT_SIZING, 1, 1);
    plan.periods = 2;
    plan.machines[0].capacity = {5, 5};
    plan.jobs[0].demand = {0, 7};
    plan.jobs[0].add({{0, 1, 10, {}}}).holding = {3, 3};
    solver = solved(plan);
    assert(solver.plan_cost().total == 76 && shoptune::check(plan, solver.lots(), solver.setup_states()).total == 76 && !solver.stock().empty());
    assert(solver.values()[0] == 76 && shoptune::Solver(plan).warm_start(solver.lots(), solver.setup_states()));

    // The second job blocks the first machine until 6. A lag of 4 delays it to 7, past its deadline.
    Problem blocking = shop(SHOPTUNE_KIND_FLOW_SHOP, 2, 3);
    blocking.machines[2].buffer = 0;
    blocking.jobs[0].add(0, 1).pinned_start = 0, blocking.jobs[0].add(2, 5);
    blocking.jobs[1].add(0, 2), blocking.jobs[1].add(2, 4).deadline = 10;
    solver = solved(blocking);
    assert(solver.values()[0] == 10 && solver.leave_times()[2] == 6 && !solver.violation());
    blocking.jobs[1].operations[1].after.emplace_back().min = 4;
    assert(solved(blocking).violation()->amount == 1);
    blocking.jobs[1].operations[0].after.emplace_back();
    assert(refusal(blocking) == "after: an unknown operation");

    // Without an order the two operations overlap, in the mode that leaves the job's crew to the other.
    Problem crews = shop(SHOPTUNE_KIND_JOB_SHOP, 1, 2);
    crews.resources = crews.jobs[0].needs = {1};
    crews.jobs[0].ordered = false;
    crews.jobs[0].add(0, 5), crews.jobs[0].add({{1, 3}, {1, 6, 0, {0}}});
    solver = solved(crews);
    shoptune::Solver warm(crews);
    warm.warm_start_with_modes(solver.operations(), solver.modes());
    assert(warm.values()[0] == 6 && warm.modes()[1] == 1);

    // Order 70 overruns until 8, past order 90's deadline, and order 80 has gone.
    Problem day = shop(SHOPTUNE_KIND_PARALLEL, 3, 1);
    for (uint32_t job = 0; job < 3; job++) day.jobs[job].id = 70 + 10 * job, day.jobs[job].release = 2 * job, day.jobs[job].add(0, 2);
    day.jobs[2].deadline = 6;
    shoptune::Options brief;
    brief.work_limit = 100000;
    solver = shoptune::Solver(day, brief, {});
    solver.step(UINT64_MAX);
    day.jobs.erase(day.jobs.begin() + 1);
    solver = shoptune::Solver(day, brief, {1, 0, solver.entries(), {shoptune_report_ends(70, 0, 8)}});
    solver.step(UINT64_MAX);
    assert(solver.entries()[1].job == 90 && solver.entries()[1].shift == 4 && solver.dropped_rules().size() == 1);
    assert(solver.derived_problem().started[0].end == 8);
    shoptune::Solver stepped(cells);
    shoptune_warm_start_progress taken{};
    while (!stepped.warm_start_step(taken, solved(cells).operations(), {}, 1)) {}
    assert(stepped.values()[0] == 7);

    shoptune::Options front;
    front.method = SHOPTUNE_METHOD_HS;
    front.minimise({SHOPTUNE_OBJECTIVE_MAKESPAN, SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME});
    shoptune::Solver endless(cells, front);
    assert(endless.run(0.001, 2).stop == SHOPTUNE_STOP_TIME_LIMIT);
    shoptune::CancelFlag cancel;
    assert(endless.run(0, 2, [&](const shoptune_progress &) { return cancel.set(), true; }, &cancel).stop == SHOPTUNE_STOP_CANCELLED);
    assert(endless.run(cancel).stop == SHOPTUNE_STOP_CANCELLED);
    try {
        endless.run(0, 2, [](const shoptune_progress &) -> bool { throw 7; });
        return 1;
    } catch (int thrown) {
        assert(thrown == 7);
    }
}
