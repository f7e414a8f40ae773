// The page's state, and its controls.

const gantt = new Timeline(byId("gantt"), "Gantt chart. The tables below list its jobs and machines.");
const levels = new Timeline(byId("levels"), isLots ? "Stock over time" : "Resource use over time");
const choice = { byJob: false, byFamily: report.families.length > 0, links: false, followed: null };
let plan = null;
let markPoint = null;

function showGantt() {
  gantt.show(
    new Gantt(plan, choice, (job) => follow(choice.followed?.size === 1 && choice.followed.has(job) ? undefined : job)),
  );
  levels.show(levelRows(plan));
  const pen = penFor(element("canvas"), 1, 1);
  const names = [...(choice.byJob ? jobs : machines), ...plan.levels];
  view.labelWidth = clamp(62 + largest(names, ({ name }) => pen.measureText(name).width), hasDates ? 120 : 90, 240);
  showLegend(plan, choice);
}

function follow(job) {
  choice.followed = job === undefined ? null : new Set([job]);
  byId("find").value = jobs[job]?.name ?? "";
  view.redraw();
}

/** Brings a job's first bar into view. */
function reveal(job) {
  const [bar] = plan.byJob[job];
  if (!bar) return;
  gantt.reveal(choice.byJob ? gantt.content.order.indexOf(job) : bar.machine);
  const length = view.to - view.from;
  if (bar.start < view.from || bar.start > view.to) view.show(bar.start - length / 10, length);
}

function pickFromTable(job) {
  follow(job);
  reveal(job);
  byId("schedule").scrollIntoView({ block: "nearest" });
}

function pickPoint(point) {
  const zoomed = view.to - view.from < (view.whole[1] - view.whole[0]) * 0.999;
  plan = planOf(point);
  view.whole = [plan.from, plan.end + (plan.end - plan.from) * 0.012];
  if (zoomed) view.zoom(1);
  else view.fit();
  byId("point").textContent = `Point ${point + 1} of ${report.solutions.length}`;
  byId("previous").disabled = point === 0;
  byId("next").disabled = point + 1 === report.solutions.length;
  markPoint?.(point);
  showFigures(plan);
  showGantt();
  showMachines(plan);
  (isLots ? showLots : showJobs)(plan, pickFromTable);
  if (isLots) showStock(plan, Number(byId("periods").value));
}

function showCharts() {
  if (!byId("front").hidden) {
    markPoint = showFront(byId("across").selectedIndex, byId("up").selectedIndex, pickPoint);
    markPoint(plan.point);
  }
  if (!byId("progress").hidden) showProgress();
  showGantt();
}

function find(text) {
  const wanted = text.trim().toLowerCase();
  const matching = (test) => [...jobs.keys()].filter((j) => test(jobs[j].name.toLowerCase()));
  const exact = matching((name) => name === wanted);
  const found = exact.length ? exact : matching((name) => name.includes(wanted));
  choice.followed = wanted ? new Set(found) : null;
  if (wanted && found.length) reveal(found[0]);
  view.redraw();
}

function setUpPage() {
  document.title = byId("title").textContent = report.title;
  const size = [
    plural(jobs.length, "job"),
    plural(machineCount, "machine"),
    isLots && plural(report.lots.periods, "period"),
  ];
  const start = hasDates && `starts ${moment(0, true)}`;
  byId("warnings").hidden = report.warnings.length === 0;
  for (const text of report.warnings) {
    byId("warnings").lastElementChild.appendChild(document.createElement("li")).textContent = text;
  }
  byId("facts").textContent = [sentence(report.kind), ...size, start, ...report.facts].filter(Boolean).join(" · ");
  const present = {
    front: report.solutions.length > 1,
    progress: report.trace.length > 0,
    stock: isLots,
    "levels-part": isLots || report.resources.length > 0,
    "late-choice": hasDue,
    "links-choice": report.links.length > 0,
    "machines-part": machineCount > 0,
    "rows-choice": !isLots,
    "colour-choice": choice.byFamily,
    "periods-choice": isLots && report.lots.periods > PERIODS_AT_ONCE,
  };
  for (const [id, shown] of Object.entries(present)) byId(id).hidden = !shown;
  for (const id of ["across", "up"])
    byId(id).append(...report.objectives.map(({ name }) => new Option(sentence(name))));
  byId("up").selectedIndex = 1;
  byId("colour").value = "Family";
  if (!isLots) return;
  byId("schedule-title").textContent = "Lots";
  byId("levels-title").textContent = "Stock";
  for (const first of multiples(PERIODS_AT_ONCE, 0, report.lots.periods - 1)) {
    byId("periods").append(
      new Option(`${first} to ${Math.min(first + PERIODS_AT_ONCE, report.lots.periods) - 1}`, first),
    );
  }
}

function listen() {
  byId("across").onchange = byId("up").onchange = showCharts;
  byId("previous").onclick = () => pickPoint(plan.point - 1);
  byId("next").onclick = () => pickPoint(plan.point + 1);
  byId("zoom-in").onclick = () => view.zoom(2);
  byId("zoom-out").onclick = () => view.zoom(0.5);
  byId("zoom-fit").onclick = () => view.fit();
  byId("find").oninput = (event) => find(event.target.value);
  byId("late-only").onchange = () => showJobs(plan, pickFromTable);
  byId("periods").onchange = (event) => showStock(plan, Number(event.target.value));
  byId("rows").onchange = byId("colour").onchange = byId("links").onchange = () => {
    choice.links = byId("links").checked;
    choice.byJob = byId("rows").value === "Jobs";
    choice.byFamily = report.families.length > 0 && byId("colour").value === "Family";
    showGantt();
  };
  addEventListener("keydown", (event) => event.key === "Escape" && follow(undefined));
  addEventListener("scroll", () => showTip(null), true);
  addEventListener("resize", showCharts);
  matchMedia("(prefers-color-scheme: dark)").onchange = showGantt;
}

setUpPage();
pickPoint(report.picked);
showCharts();
listen();
