// Resource use, or stock, over time.

/** The rows under the Gantt chart: each resource's use, or each item's stock. */
function levelRows({ levels }) {
  const height = levels.length <= 6 ? 48 : 32;
  const stepAt = (steps, time) => Math.max(0, firstWhere(steps, (step) => step.at > time) - 1);
  return {
    count: levels.length,
    height,
    name: (row) => levels[row].name,
    note: (row) => levels[row].note,

    paint(pen, row, top, line) {
      const { steps, top: most, item } = levels[row];
      const y = (level) => top + height - 3 - ((height - 9) * level) / Math.max(1, most);
      const trace = (path, key) => {
        for (let i = stepAt(steps, view.from); i < steps.length && steps[i].at <= view.to; i++) {
          path.lineTo(line.x(steps[i].at), y(steps[i][key]));
          path.lineTo(line.x(steps[i + 1]?.at ?? view.to), y(steps[i][key]));
        }
        return path;
      };
      const path = trace(new Path2D(`M0 ${y(0)}`), "level");
      path.lineTo(1e5, y(0));
      Object.assign(pen, { fillStyle: pen.theme.wash, strokeStyle: pen.theme.accent });
      pen.fill(path);
      pen.stroke(path);
      if (!item) dashed(pen, pen.theme.ink, trace(new Path2D(), "available"), [4, 3]);
      item?.demand.forEach((due, period) => due && dueMark(pen, line.x(steps[period + 1].at), top + 2, false));
    },

    details(row, time) {
      const { name, steps, item } = levels[row];
      const at = stepAt(steps, time);
      if (at + 1 === steps.length) return null;
      const level = count(steps[at].level);
      if (!item)
        return { title: name, rows: [["In use", `${level} of ${steps[at].available}`], ...span(steps[at].at, steps[at + 1].at)] };
      const demand = item.demand[at] > 0 && ["Demand", count(item.demand[at])];
      return { title: name, rows: [["Period", count(at)], demand, ["Stock at its end", level]] };
    },
  };
}
