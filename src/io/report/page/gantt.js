// What the timelines show. Every meaning has a pattern, a shape or a word of its own; colour only helps.

const BAR_INK = "#1b2230";
const patterns = new Map();

function pattern(pen, kind) {
  const key = `${kind} ${pen.theme.quiet}`;
  if (!patterns.has(key)) {
    const tile = element("canvas");
    const brush = Object.assign(penFor(tile, 6, 6), { strokeStyle: pen.theme.quiet });
    const paths = { setup: "M-1 1l2-2M0 6l6-6M5 7l2-2", down: "M0 0l6 6M0 6l6-6", break: "M2.3 3h1.4" };
    brush.lineWidth = kind === "break" ? 1.4 : 1;
    box(brush, kind === "setup" ? pen.theme.card : pen.theme.line, 0, 0, 6, 6);
    brush.globalAlpha = kind === "down" ? 0.55 : 1;
    brush.stroke(new Path2D(paths[kind]));
    const made = pen.createPattern(tile, "repeat");
    made.setTransform(new DOMMatrix().scale(6 / tile.width));
    patterns.set(key, made);
  }
  return patterns.get(key);
}

function dueMark(pen, x, top, late) {
  const triangle = new Path2D(`M${x - 4.5} ${top + 0.5}h9l-4.5 8z`);
  Object.assign(pen, {
    fillStyle: late ? pen.theme.late : pen.theme.card,
    strokeStyle: late ? pen.theme.late : pen.theme.ink,
  });
  pen.fill(triangle);
  pen.stroke(triangle);
}

function dashed(pen, style, path, dashes) {
  pen.strokeStyle = style;
  pen.setLineDash(dashes);
  pen.stroke(path);
  pen.setLineDash([]);
}

const upright = (pen, style, x, height, dashes) =>
  dashed(pen, style, new Path2D(`M${Math.round(x) + 0.5} 0v${height}`), dashes);

/** A bracket that closes at `x`. */
function deadlineMark(pen, x, top, height) {
  Object.assign(pen, { strokeStyle: pen.theme.late, lineWidth: 2 }).stroke(new Path2D(`M${x - 5} ${top}h5v${height}h-5`));
  pen.lineWidth = 1;
}

function dot(pen, x, y, radius, style) {
  const circle = new Path2D();
  circle.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: style, strokeStyle: pen.theme.card }).fill(circle);
  pen.stroke(circle);
}

/** A line that ends in a dot, and is dashed if the link has a most time. */
function linkMark(pen, [x, y], [toX, toY], hasMax) {
  dashed(pen, pen.theme.accent, new Path2D(`M${x} ${y}L${toX} ${toY}`), hasMax ? [3, 2] : []);
  dot(pen, toX, toY, 2.5, pen.theme.accent);
}

/** A diamond on a bar's lower left corner: filled if the operation was put elsewhere, and hollow if it is new. */
function changeMark(pen, x, y, isNew) {
  const diamond = new Path2D(`M${x} ${y - 5}l5 5l-5 5l-5 -5z`);
  Object.assign(pen, { fillStyle: isNew ? pen.theme.card : pen.theme.accent, strokeStyle: pen.theme.ink }).fill(diamond);
  pen.stroke(diamond);
}

const pinMark = (pen, x, top) => dot(pen, x, top, 3.5, pen.theme.ink);
const blockedMark = (pen, x, top, width, height) => box(pen, pen.theme.quiet, x, top + height * 0.35, width, height * 0.3);

const lateMark = (pen, x, bottom, width) => box(pen, pen.theme.late, x, bottom, width, 3);
const begunMark = (pen, x, top, width, height) =>
  Object.assign(pen, { strokeStyle: pen.theme.ink }).strokeRect(x + 0.5, top + 0.5, width - 1, height - 1);
const periodOf = (time) => Math.floor(time / report.lots.periodTicks);
const span = (from, to) => [
  ["From", moment(from)],
  ["To", moment(to)],
];

/** The rows of the Gantt chart. `choice` has `byJob`, `byFamily`, `links`, and the set of `followed` jobs or null. */
class Gantt {
  constructor(plan, choice, onPick) {
    Object.assign(this, { plan, choice, onPick });
    const begins = (j) => plan.byJob[j][0]?.start ?? Infinity;
    this.order = choice.byJob ? [...jobs.keys()].sort((a, b) => begins(a) - begins(b)) : [...machines.keys()];
    this.count = this.order.length;
    this.height = this.count <= 12 ? 40 : this.count <= 20 ? 29 : 22;
    this.inset = this.height > 22 ? 5 : 3;
  }

  bars(row) {
    return (this.choice.byJob ? this.plan.byJob : this.plan.byMachine)[this.order[row]];
  }

  name(row) {
    return (this.choice.byJob ? jobs : machines)[this.order[row]].name;
  }

  note(row) {
    if (this.choice.byJob) return this.plan.lateness[this.order[row]] ? "late" : "";
    return row < machineCount ? percent(this.plan.busy[row]) : "";
  }

  paint(pen, row, top, line) {
    const windows = (list, kind) => {
      for (const [from, to] of occurrences(list, view.from, view.to, 1000)) {
        box(pen, pattern(pen, kind), line.x(from), top + 1, line.x(to) - line.x(from), this.height - 2);
      }
    };
    const bars = this.bars(row).filter((bar) => bar.leave >= view.from && bar.setupStart <= view.to);
    if (!this.choice.byJob) windows(downtime(machines[row]), "down");
    for (const bar of bars) this.paintBar(pen, bar, top + this.inset, line);
    pen.globalAlpha = 0.85;
    if (!this.choice.byJob) windows(machines[row].breaks, "break");
    for (const bar of bars) this.paintLabel(pen, bar, top + this.height / 2, line);
    this.paintDueDates(pen, row, top, line);
    if (hasDeadlines) this.paintDeadlines(pen, row, top, line);
    pen.globalAlpha = 1;
  }

  fade(pen, job) {
    pen.globalAlpha = !this.choice.followed || this.choice.followed.has(job) ? 1 : 0.2;
  }

  paintBar(pen, bar, top, line) {
    const [job, x, end, height] = [jobs[bar.job], line.x(bar.start), line.x(bar.end), this.height - 2 * this.inset];
    const width = Math.max(this.choice.followed?.has(bar.job) ? 2 : 0.5, end - x - (end - x > 3 ? 1 : 0));
    this.fade(pen, bar.job);
    // A setup may overlap the job's previous step, so it has no place in a job's row.
    if (bar.setupEnd > bar.setupStart && !this.choice.byJob) {
      const from = line.x(bar.setupStart);
      box(pen, pen.theme.quiet, from, Math.round(top + height / 2), x - from, 0.5);
      box(pen, pattern(pen, "setup"), from, top + height / 5, line.x(bar.setupEnd) - from, height * 0.6);
    }
    const hue = this.choice.byFamily ? familyOf(bar) : bar.job;
    box(pen, report.palette[hue % report.palette.length], x, top, width, height);
    if (bar.begun) begunMark(pen, x, top, width, height);
    if (bar.leave > bar.end) blockedMark(pen, end, top, line.x(bar.leave) - end, height);
    if (isPinned(operationOf(bar))) pinMark(pen, x, top);
    if (isChanged(bar) || bar.change === "new") changeMark(pen, x + 5, top + height - 3, !isChanged(bar));
    if (job.due !== null && bar.end > job.due) {
      const from = Math.min(Math.max(x, line.x(job.due)), x + width - 0.5);
      lateMark(pen, from, top + height, x + width - from);
    }
  }

  paintLabel(pen, bar, middle, line) {
    if ((bar.end - bar.start) * line.scale < 14) return;
    const breaks = this.choice.byJob ? [] : machines[bar.machine].breaks;
    const pieces = outside(breaks, Math.max(view.from, bar.start), Math.min(view.to, bar.end));
    const widest = pieces.reduce((best, piece) => (piece[1] - piece[0] > best[1] - best[0] ? piece : best), [0, 0]);
    const [from, to] = widest.map((time) => line.x(time));
    const name = this.choice.byJob ? machines[bar.machine].name : jobs[bar.job].name;
    const [item, quantity] = isLots ? [itemName(bar.job, bar.index), count(bar.amounts[0])] : [];
    const stacked = isLots && this.height > 30;
    const fits = (text) => pen.measureText(text).width <= to - from - 2;
    const put = (text, y) => text && write(pen, BAR_INK, text, (from + to) / 2, y, "center");
    this.fade(pen, bar.job);
    if (stacked) {
      put([item, item.replaceAll(" ", ""), name].find(fits), middle - 6);
      put([`× ${quantity}`, quantity].find(fits), middle + 8);
    } else if (isLots) {
      put([`${item} × ${quantity}`, item, name].find(fits), middle);
    } else {
      put(fits(name) ? name : to - from > 44 && shortened(pen, name, to - from - 6), middle);
    }
  }

  /** The jobs whose due dates are marked in a row: those that end there. */
  dueIn(row) {
    const last = this.bars(row).filter((bar) => bar === this.plan.last[bar.job]);
    return last
      .map((bar) => bar.job)
      .filter((j) => jobs[j].due >= view.from && jobs[j].due <= view.to && jobs[j].due !== null);
  }

  paintDueDates(pen, row, top, line) {
    const due = hasDue ? this.dueIn(row) : [];
    const crowded = due.length > 100;
    for (const j of crowded ? due.filter((job) => this.choice.followed?.has(job)) : due) {
      this.fade(pen, j);
      dueMark(pen, line.x(jobs[j].due), top, this.plan.lateness[j] > 0);
    }
  }

  /** A job's deadline is marked where the job ends. */
  paintDeadlines(pen, row, top, line) {
    for (const bar of this.bars(row)) {
      const ofJob = bar === this.plan.last[bar.job] ? jobs[bar.job].deadline : null;
      const deadline = Math.min(operationOf(bar).deadline ?? Infinity, ofJob ?? Infinity);
      this.fade(pen, bar.job);
      if (deadline >= view.from && deadline <= view.to) deadlineMark(pen, line.x(deadline), top + 2, this.height - 4);
    }
  }

  /** The links in view: all that were asked for, or those of the followed jobs. */
  visibleLinks() {
    const { followed, links } = this.choice;
    const isWanted = (link) => (followed ? followed.has(link.before.job) || followed.has(link.after.job) : links);
    return this.plan.links.filter((link) => isWanted(link) && link.to >= view.from && link.from <= view.to);
  }

  overlay(pen, line) {
    const rows = new Map(this.plan.links.length ? this.order.map((owner, row) => [owner, row]) : []);
    const spot = (bar, time) => [line.x(time), line.top(rows.get(this.choice.byJob ? bar.job : bar.machine)) + this.height / 2];
    for (const { before, after, from, to, max } of this.visibleLinks()) linkMark(pen, spot(before, from), spot(after, to), max !== null);
    const flag = (time, text, style, dashes) => {
      upright(pen, style, line.x(time), line.height, dashes);
      box(pen, pen.theme.card, line.x(time) + 2, line.height - 15, pen.measureText(text).width + 6, 15);
      write(pen, style, text, line.x(time) + 5, line.height - 7);
    };
    if (report.now) flag(report.now, "now", pen.theme.ink, []);
    if (this.choice.followed?.size !== 1) return;
    const [j] = this.choice.followed;
    if (jobs[j].release) flag(jobs[j].release, "release", pen.theme.quiet, [2, 3]);
    if (jobs[j].deadline !== null) flag(jobs[j].deadline, "deadline", pen.theme.late, []);
    if (jobs[j].due !== null) flag(jobs[j].due, "due", this.plan.lateness[j] ? pen.theme.late : pen.theme.ink, [6, 3]);
  }

  barAt(row, time, slack) {
    const within = (margin) => (bar) =>
      (time >= bar.start - margin && time <= bar.end + margin) || (time >= bar.setupStart && time < bar.setupEnd);
    return this.bars(row).find(within(0)) ?? this.bars(row).find(within(slack));
  }

  pick(row, time, slack) {
    if (time === null) this.onPick(this.choice.byJob ? this.order[row] : undefined);
    else this.onPick(this.barAt(row, time, slack)?.job);
  }

  details(row, time, slack) {
    const bar = this.barAt(row, time, slack);
    if (bar) return isLots ? lotDetails(bar) : operationDetails(this.plan, bar);
    const due = this.dueIn(row).find((j) => Math.abs(jobs[j].due - time) < 2 * slack);
    if (due !== undefined) return { title: jobs[due].name, rows: dueRows(this.plan, due) };
    if (this.choice.byJob) return null;
    for (const [title, windows] of [
      ["Down", downtime(machines[row])],
      ["Break", machines[row].breaks],
    ]) {
      const [window] = occurrences(windows, time, time + 1e-6);
      if (window) return { title: `${title}: ${machines[row].name}`, rows: span(...window) };
    }
    return null;
  }
}

function showLegend(plan, choice) {
  const patterned = (kind) => (pen) => box(pen, pattern(pen, kind), 0, 1, 26, 14);
  const plain = (style) => (pen) => box(pen, style, 0, 1, 26, 12);
  const over = (mark) => (pen) => [plain(report.palette[0]), mark].forEach((paint) => paint(pen));
  const late = plan.lateness.some(Boolean);
  const families = choice.byFamily && report.families.length <= report.palette.length ? report.families : [];
  const entries = [
    ...families.map((name, f) => [name, plain(report.palette[f])]),
    !families.length && [
      isLots ? "Lot: job · step × quantity, as wide as its share of the capacity" : "Operation",
      plain(report.palette[0]),
    ],
    !choice.byJob && plan.bars.some((bar) => bar.setupEnd > bar.setupStart) && ["Setup", patterned("setup")],
    !choice.byJob && machines.some((machine) => downtime(machine).length) && ["Down or not ready", patterned("down")],
    !choice.byJob && machines.some((machine) => machine.breaks.length) && ["Break", patterned("break")],
    plan.bars.some((bar) => bar.begun) && ["Already begun", over((pen) => begunMark(pen, 0, 1, 26, 12))],
    (hasDue || isLots) && [isLots ? "Demand falls due" : "Due date met", (pen) => dueMark(pen, 13, 3, false)],
    hasDeadlines && ["Deadline", (pen) => deadlineMark(pen, 16, 2, 12)],
    plan.bars.some(isChanged) && ["Moved or reordered", (pen) => changeMark(pen, 13, 8, false)],
    plan.bars.some((bar) => bar.change === "new") && ["New", (pen) => changeMark(pen, 13, 8, true)],
    anyOperation(isPinned) && ["Pinned", (pen) => pinMark(pen, 13, 8)],
    plan.bars.some((bar) => bar.leave > bar.end) && ["Blocked", (pen) => blockedMark(pen, 0, 1, 26, 14)],
    choice.links && ["Link", (pen) => linkMark(pen, [0, 8], [22, 8], false)],
    choice.links && plan.links.some((link) => link.max !== null) && ["Link with a most time", (pen) => linkMark(pen, [0, 8], [22, 8], true)],
    late && ["Due date missed", (pen) => dueMark(pen, 13, 3, true)],
    late && ["Work after its due date", over((pen) => lateMark(pen, 0, 13, 26))],
  ];
  const entry = ([text, paint]) => {
    const swatch = element("canvas");
    paint(penFor(swatch, 26, 16));
    return element("span", {}, swatch, text);
  };
  byId("legend").replaceChildren(...entries.filter(Boolean).map(entry));
}
