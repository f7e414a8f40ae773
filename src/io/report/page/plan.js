// One point of the front, unpacked when it is picked.

// After the real machines come the rows for work that has none.
const { jobs, machines, machineCount } = report;
const CHANGES = ["same", "shifted", "reordered", "moved", "new"];
const isChanged = (bar) => bar.change === "reordered" || bar.change === "moved";
const operationOf = (bar) => jobs[bar.job].operations[bar.index] ?? {};
const familyOf = (bar) => operationOf(bar).family ?? jobs[bar.job].family;
const isPinned = (operation) => Boolean(operation.pinnedMachine || operation.pinnedStart);
const anyOperation = (test) => jobs.some((job) => Object.values(job.operations).some(test));
const hasDeadlines = jobs.some((job) => job.deadline !== null) || anyOperation((it) => "deadline" in it);
const hasDue = jobs.some((job) => job.due !== null);
const itemName = (job, index) => (jobs[job].steps > 1 ? `${jobs[job].name} · ${index + 1}` : jobs[job].name);
const downtime = (machine) => (machine.ready > 0 ? [[0, machine.ready, 0], ...machine.down] : machine.down);

/** The inverse of `packed` in html.rs. */
function unpack({ bars: packed, modes, blocked, changes }) {
  const numbers = JSON.parse(`[${packed}]`);
  const bars = [];
  let [at, time] = [0, 0];
  const next = () => numbers[at++];
  const later = () => (time += next());
  while (at < numbers.length) {
    const bar = { job: next(), index: next(), machine: next() };
    Object.assign(bar, { setupStart: later(), setupEnd: later(), start: later(), end: later() });
    bar.amounts = numbers.slice(at, (at += Number(isLots) + report.resources.length));
    bar.begun = Boolean(operationOf(bar).begun);
    bar.mode = modes?.[bars.length] ?? null;
    bar.change = CHANGES[changes?.[bars.length] ?? 0];
    bar.leave = bar.end + (blocked?.[bars.length] ?? 0);
    bars.push(bar);
  }
  return bars;
}

/** The occurrences `[from, to]` of some windows that reach into a span; too many to draw count as none. */
function occurrences(windows, from, to, most = Infinity) {
  return windows.flatMap(([begin, end, every]) => {
    if (!every) return end > from && begin < to ? [[begin, end]] : [];
    const first = Math.max(0, Math.floor((from - end) / every) + 1);
    const length = Math.max(0, Math.ceil((to - begin) / every) - first);
    return length > most ? [] : Array.from({ length }, (_, i) => [begin, end].map((at) => at + (first + i) * every));
  });
}

/** The pieces `[from, to]` of a span that lie in none of some windows. */
function outside(windows, from, to) {
  const pieces = [];
  for (const [begin, end] of occurrences(windows, from, to, 10000).sort((a, b) => a[0] - b[0])) {
    if (begin > from) pieces.push([from, begin]);
    from = Math.max(from, end);
  }
  return from < to ? [...pieces, [from, to]] : pieces;
}

/** Each machine's processing time, as a share of the time that it is available during the plan. */
function busyShares({ load, from, end }) {
  const open = (machine) => sum(outside([...downtime(machine), ...machine.breaks], from, end), ([a, b]) => b - a);
  const available = isLots ? report.lots.capacity : machines.slice(0, machineCount).map(open);
  return load.map(({ busy }, m) => Math.min(1, busy / Math.max(1, available[m])));
}

/** Levels are `{at, level}` from each moment on. A resource's also have the units `available` then. */
function resourceLevels(bars, resource, r, end) {
  const held = (bar, from, to, units) =>
    (units > 0 ? outside(resource.pauses ? machines[bar.machine].breaks : [], from, to) : []).flatMap(([a, b]) => [
      [a, units, 0],
      [b, -units, 0],
    ]);
  const setupNeed = (bar) => machines[bar.machine].setupNeeds.find(([needed]) => needed === r)?.[1];
  const missing = (window) =>
    occurrences([window], 0, end, 10000).flatMap(([from, to]) => [
      [from, 0, window[3]],
      [to, 0, -window[3]],
    ]);
  const changes = [
    ...bars.flatMap((bar) => held(bar, bar.start, bar.end, bar.amounts[r])),
    ...bars.flatMap((bar) => held(bar, bar.setupStart, bar.setupEnd, setupNeed(bar))),
    ...resource.reduced.flatMap(missing),
    [end, 0, 0],
  ];
  const steps = [{ at: 0, level: 0, available: resource.capacity }];
  let gone = 0;
  for (const [at, change, reduction] of changes.sort((a, b) => a[0] - b[0])) {
    if (steps.at(-1).at < at) steps.push({ ...steps.at(-1), at });
    steps.at(-1).level += change;
    steps.at(-1).available = Math.max(0, resource.capacity - (gone += reduction));
  }
  const top = largest(steps, (step) => step.level, resource.capacity);
  return { name: resource.name, top, note: `of ${count(resource.capacity)}`, steps };
}

/** Each link with its two bars, and the moments that it compares. */
function linksOf(byJob) {
  const byIndex = report.links.length ? byJob.map((route) => route.toSorted((a, b) => a.index - b.index)) : [];
  return report.links.map(([fromJob, fromIndex, job, index, relation, min, max]) => {
    const [before, after] = [byIndex[fromJob][fromIndex], byIndex[job][index]];
    return { before, after, min, max, from: relation === 1 ? before.start : before.end, to: relation === 2 ? after.end : after.start };
  });
}

/** All items share one scale, so that a single unit does not look like a full store. */
function stockLevels(items) {
  const peak = (item) => largest(item.stock, (level) => level);
  const top = largest(items, peak);
  return items.map((item) => {
    const steps = [...item.stock, 0].map((level, period) => ({ at: period * report.lots.periodTicks, level }));
    return {
      name: itemName(item.job, item.index),
      top,
      note: peak(item) ? `≤ ${count(peak(item))}` : "none",
      steps,
      item,
    };
  });
}

function planOf(point) {
  const solution = report.solutions[point];
  const bars = unpack(solution);
  const [byMachine, byJob] = [machines.map(() => []), jobs.map(() => [])];
  for (const bar of bars) {
    byMachine[bar.machine].push(bar);
    byJob[bar.job].push(bar);
  }
  for (const route of byJob) route.sort((a, b) => a.start - b.start || a.index - b.index);
  const ends = byJob.map((route) => largest(route, (bar) => bar.end, -Infinity));
  const lateness = jobs.map((job, j) => (job.due === null ? 0 : Math.max(0, ends[j] - job.due)));
  const levels = isLots
    ? stockLevels(solution.items)
    : report.resources.map((resource, r) => resourceLevels(bars, resource, r, solution.end));
  const last = byJob.map((route, j) => route.findLast((bar) => bar.end === ends[j]));
  return { ...solution, point, bars, byMachine, byJob, last, ends, lateness, levels, links: linksOf(byJob), busy: busyShares(solution) };
}
