// The front, and the progress of the search.

/** A linear axis around some values of an objective. */
function objectiveAxis(objective, values) {
  const [least, most] = [-largest(values, (value) => -value, -Infinity), largest(values, (value) => value)];
  const margin = Math.max(1, most - least) * 0.07;
  const [from, to] = [least - margin, most + margin];
  const suffix = !objective.isTime ? "" : hoursMinutes ? " (h:mm)" : unit ? ` (${unit})` : "";
  return {
    title: sentence(objective.name) + suffix,
    share: (value) => (value - from) / (to - from),
    marks: (room) => valueMarks(objective.isTime, Math.max(0, from), to, room),
  };
}

/** Draws axes into `container`. Returns the picture, and the functions from values to its pixels. */
function plot(container, height, across, up) {
  // A page in a collapsed frame has no width to divide among marks.
  const width = Math.max(160, container.clientWidth);
  const rows = up.marks(height / 40);
  const [left, right, top, bottom] = [34 + 7 * largest(rows, (mark) => mark.label.length), width - 26, 8, height - 40];
  const x = (value) => left + (right - left) * across.share(value);
  const y = (value) => bottom - (bottom - top) * up.share(value);
  const text = (words, at, anchor = "middle") => shape("text", { ...at, "text-anchor": anchor }, words);
  const picture = shape("svg", { width, height, role: "img", "aria-label": `${up.title} against ${across.title}` });
  for (const { at, label } of across.marks(width / 100)) {
    picture.append(
      shape("path", { class: "grid", d: `M${x(at)} ${top}V${bottom}` }),
      text(label, { x: x(at), y: bottom + 16 }),
    );
  }
  for (const { at, label } of rows) {
    picture.append(
      shape("path", { class: "grid", d: `M${left} ${y(at)}H${right}` }),
      text(label, { x: left - 8, y: y(at) + 4 }, "end"),
    );
  }
  picture.append(text(across.title, { x: (left + right) / 2, y: height - 4 }));
  picture.append(text(up.title, { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }));
  container.replaceChildren(picture);
  return { picture, x, y, left, right };
}

const staircase = (spots) =>
  shape("path", { class: "steps", d: spots.map(([x, y], i) => (i ? `H${x}V${y}` : `M${x} ${y}`)).join("") });
const valueRows = (values) =>
  report.objectives.map((objective, o) => [sentence(objective.name), objectiveValue(objective, values[o])]);

/** Draws the front on two objectives. Returns the function that marks a point as picked. */
function showFront(across, up, onPick) {
  const axis = (o) =>
    objectiveAxis(
      report.objectives[o],
      report.solutions.map(({ values }) => values[o]),
    );
  const { picture, x, y } = plot(byId("front-chart"), 240, axis(across), axis(up));
  const spots = report.solutions.map(({ values }) => [x(values[across]), y(values[up])]);
  if (report.objectives.length === 2 && across !== up) picture.append(staircase(spots.toSorted((a, b) => a[0] - b[0])));
  for (const [cx, cy] of spots)
    picture.append(shape("circle", { class: "point", cx, cy, r: spots.length > 150 ? 2.5 : 4.5 }));
  const marker = picture.appendChild(shape("path", { class: "picked", d: "M0-10L10 0L0 10L-10 0z" }));

  const nearest = (event) => {
    const frame = picture.getBoundingClientRect();
    const distances = spots.map(([cx, cy]) => Math.hypot(frame.x + cx - event.clientX, frame.y + cy - event.clientY));
    const point = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
    return distances[point] < 40 ? point : null;
  };
  picture.onpointermove = (event) => {
    const point = nearest(event);
    showTip(
      point === null ? null : { title: `Point ${point + 1}`, rows: valueRows(report.solutions[point].values) },
      event,
    );
  };
  picture.onpointerleave = () => showTip(null);
  picture.onclick = (event) => nearest(event) === null || onPick(nearest(event));
  return (point) => marker.setAttribute("transform", `translate(${spots[point]})`);
}

const elapsed = (seconds) =>
  seconds < 1 ? `${count(+(1000 * seconds).toPrecision(3))} ms` : `${count(+seconds.toPrecision(3))} s`;

/** Most gains come early, so time runs on a logarithmic axis. */
function elapsedAxis(trace) {
  const log = (seconds) => Math.log10(Math.max(1e-5, seconds));
  const from = Math.floor(log(trace[0].seconds));
  const to = Math.max(from + 1, log(trace.at(-1).seconds));
  return {
    title: "Time searched",
    share: (seconds) => (log(seconds) - from) / (to - from),
    marks: (room) =>
      multiples(1, from, to)
        .filter((power) => to - from < room || power % 2 === 0)
        .map((power) => ({ at: 10 ** power, label: elapsed(10 ** power) })),
  };
}

function showProgress() {
  const { trace } = report;
  const series = report.objectives.map((objective, o) => [objective, (row) => row.values[o]]);
  if (series.length > 1) series.push([{ name: "points-of-the-front", bound: null }, (row) => row.points]);
  const frames = series.map(() => element("div", { class: "chart" }));
  byId("progress-charts").replaceChildren(...frames);
  series.forEach(([objective, valueOf], i) => {
    const values = trace.map(valueOf);
    // A distant bound would flatten the curve.
    const bounded = objective.bound && values.at(-1) - objective.bound <= 2 * (values[0] - values.at(-1));
    const up = objectiveAxis(objective, bounded ? [...values, objective.bound] : values);
    const { picture, x, y, left, right } = plot(frames[i], 200, elapsedAxis(trace), up);
    if (bounded) {
      picture.append(shape("path", { class: "bound", d: `M${left} ${y(objective.bound)}H${right}` }));
      picture.append(shape("text", { x: left + 6, y: y(objective.bound) - 5 }, "lower bound"));
    }
    const spots = trace.map((row) => [x(row.seconds), y(valueOf(row))]);
    picture.append(
      staircase(spots),
      shape("circle", { class: "point", cx: spots.at(-1)[0], cy: spots.at(-1)[1], r: 3 }),
    );
    picture.onpointermove = (event) => {
      const at = event.clientX - picture.getBoundingClientRect().x;
      const row = trace[Math.max(0, firstWhere(spots, ([cx]) => cx > at) - 1)];
      showTip({ title: `Best after ${elapsed(row.seconds)}`, rows: valueRows(row.values) }, event);
    };
    picture.onpointerleave = () => showTip(null);
  });
}
