// The figures at the top, and the tables.

const PERIODS_AT_ONCE = 30;
const lateText = (text) => element("span", { class: "late" }, text);

/** On a front, what this point gives up. Otherwise, how much better any plan could be. */
function objectiveNote(o, value) {
  const objective = report.objectives[o];
  const excess = largest(report.solutions, ({ values }) => value - values[o]);
  if (excess) return `${objectiveValue(objective, excess)} more than the best point`;
  // With priorities, a proof covers later objectives only among the best in the first.
  const proven = report.optimal && (o === 0 || report.solutions.length > 1);
  if (proven || value === objective.bound) return report.warnings.length ? "optimal as read" : "proven optimal";
  if (report.solutions.length > 1) return "the best of the front";
  return objective.bound ? `no plan can beat ${objectiveValue(objective, objective.bound)}` : "";
}

function showFigures(plan) {
  const figure = (name, value, note = "", kind = "") =>
    element(
      "div",
      { class: `figure ${kind}` },
      element("h3", {}, name),
      element("strong", {}, value),
      element("p", { class: "quiet" }, note),
    );
  const figures = report.objectives.map((objective, o) =>
    figure(
      sentence(objective.name),
      objectiveValue(objective, plan.values[o]),
      objectiveNote(o, plan.values[o]),
      "objective",
    ),
  );
  const shown = (name) => report.objectives.some((objective) => objective.name === name);
  for (const [name, cost] of plan.costs ?? []) {
    figures.push(figure(name, count(cost), `${percent(cost / Math.max(1, plan.values[0]))} of the cost`));
  }
  if (hasDates) figures.push(figure("All done", day(secondsAt(plan.end)), `at ${timeOfDay(secondsAt(plan.end))}`));
  else if (!isLots && !shown("makespan")) figures.push(figure("Makespan", duration(plan.end)));
  if (hasDue) {
    const [late, worst] = [plan.lateness.filter(Boolean).length, largest(plan.lateness, (time) => time)];
    figures.push(
      figure(
        "Late jobs",
        `${count(late)} of ${count(jobs.length)}`,
        late ? `by up to ${duration(worst)}` : "every due date is met",
      ),
    );
  }
  const setup = sum(plan.load, (load) => load.setup);
  if (setup && !shown("total-setup")) {
    figures.push(
      figure(
        "Setup time",
        duration(setup),
        `in ${plural(plan.bars.filter((bar) => bar.setupEnd > bar.setupStart).length, "setup")}`,
      ),
    );
  }
  const busy = sum(plan.busy, (share) => share) / machineCount;
  if (machineCount) figures.push(figure("Machines busy", percent(busy), "of their available time"));
  byId("figures").replaceChildren(...figures);
}

function showMachines(plan) {
  const meter = (share) =>
    element(
      "span",
      {},
      percent(share),
      element("span", { class: "meter" }, element("span", { style: `width: ${percent(share)}` })),
    );
  showTable(
    byId("machines"),
    [...plan.load.keys()],
    [
      ["Machine", (m) => machines[m].name],
      [isLots ? "Lots" : "Operations", (m) => count(plan.byMachine[m].length)],
      isLots && ["Capacity", (m) => duration(report.lots.capacity[m])],
      ["Processing", (m) => duration(plan.load[m].busy)],
      plan.load.some((load) => load.setup) && ["Setup", (m) => duration(plan.load[m].setup)],
      ["Busy", (m) => meter(plan.busy[m])],
    ],
  );
}

function showJobs(plan, onPick) {
  const begins = (j) => plan.byJob[j][0].start;
  const order = plan.sequence ?? [...jobs.keys()].sort((a, b) => begins(a) - begins(b));
  const columns = [
    ["Job", (j) => jobs[j].name],
    report.families.length > 0 && ["Family", (j) => report.families[jobs[j].family] ?? ""],
    report.kind === "parallel" && ["Machine", (j) => machines[plan.byJob[j][0].machine].name],
    ["Start", (j) => moment(begins(j))],
    ["End", (j) => moment(plan.ends[j])],
    hasDue && ["Due", (j) => (jobs[j].due === null ? "" : moment(jobs[j].due))],
    hasDeadlines && ["Deadline", (j) => (jobs[j].deadline === null ? "" : moment(jobs[j].deadline))],
    hasDue && ["Late by", (j) => (plan.lateness[j] ? lateText(duration(plan.lateness[j])) : "")],
  ];
  byId("list-title").textContent = plan.sequence ? "Jobs, in sequence" : "Jobs, by start";
  const late = order.filter((j) => plan.lateness[j]).sort((a, b) => plan.lateness[b] - plan.lateness[a]);
  if (byId("late-only").checked) byId("list-title").textContent = "Late jobs, worst first";
  showTable(byId("list"), byId("late-only").checked ? late : order, columns, onPick);
}

function showLots(plan, onPick) {
  const columns = [
    ["Job", (bar) => jobs[bar.job].name],
    ["Step", (bar) => count(bar.index + 1)],
    ["Period", (bar) => count(periodOf(bar.start))],
    ["Machine", (bar) => machines[bar.machine].name],
    ["Quantity", (bar) => count(bar.amounts[0])],
  ];
  byId("list-title").textContent = "Lots, by period";
  showTable(
    byId("list"),
    plan.bars.toSorted((a, b) => a.start - b.start),
    columns,
    (bar) => onPick(bar.job),
  );
}

function showStock(plan, first) {
  const periods = multiples(1, first, Math.min(first + PERIODS_AT_ONCE, report.lots.periods) - 1);
  const rows = plan.items.flatMap((item) => [
    [itemName(item.job, item.index), item.stock],
    ...(item.demand.length
      ? [[element("span", { class: "quiet" }, `${jobs[item.job].name} demand`), item.demand]]
      : []),
  ]);
  const cell =
    (period) =>
    ([, amounts]) =>
      amounts[period] ? count(amounts[period]) : element("span", { class: "quiet" }, "·");
  showTable(byId("stock-table"), rows, [
    ["Job · step", ([name]) => name],
    ...periods.map((period) => [count(period), cell(period)]),
  ]);
}
