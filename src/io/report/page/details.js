// What the tip says of a bar.

function dueRows(plan, j) {
  const { due } = jobs[j];
  if (due === null) return [];
  const outcome = plan.lateness[j]
    ? lateText(`${duration(plan.lateness[j])} late`)
    : `${duration(due - plan.ends[j])} to spare`;
  return [
    ["Due", moment(due)],
    ["Job ends", outcome],
  ];
}

function linkRow({ before, from, to, min, max }) {
  const limits = [min > 0 && `at least ${duration(min)}`, max !== null && `at most ${duration(max)}`].filter(Boolean);
  return ["Follows", `${itemName(before.job, before.index)} by ${duration(to - from)}${limits.length ? ` (${limits.join(", ")})` : ""}`];
}

function changeText(bar, { planned }) {
  if (!planned) return "new";
  const [machine, start] = planned;
  const place = bar.change === "moved" ? ` on ${machine < machineCount ? machines[machine].name : "no machine"}` : "";
  return `${bar.change}; it was planned${place} for ${moment(start)}`;
}

function operationDetails(plan, bar) {
  const [job, operation] = [jobs[bar.job], operationOf(bar)];
  const deadline = Math.min(operation.deadline ?? Infinity, job.deadline ?? Infinity);
  const pinned = [operation.pinnedMachine && "machine", operation.pinnedStart && "start"].filter(Boolean);
  const links = plan.links.filter((link) => link.after === bar && (link.before.job !== bar.job || link.min || link.max !== null));
  const held = report.resources.map(
    (resource, r) => bar.amounts[r] > 0 && ["Holds", `${bar.amounts[r]} × ${resource.name}`],
  );
  const rows = [
    "name" in operation && ["Operation", operation.name],
    job.steps > 1 && ["Step", `${bar.index + 1} of ${job.steps}`],
    ["Machine", bar.machine < machineCount ? machines[bar.machine].name : "none"],
    operation.costs?.[bar.mode] > 0 && ["Cost", count(operation.costs[bar.mode])],
    familyOf(bar) !== null && ["Family", report.families[familyOf(bar)]],
    bar.setupEnd > bar.setupStart && [
      "Setup",
      `${duration(bar.setupEnd - bar.setupStart)}, from ${moment(bar.setupStart)}`,
    ],
    ...span(bar.start, bar.end),
    ["Lasts", duration(bar.end - bar.start)],
    bar.leave > bar.end && ["Blocks until", moment(bar.leave)],
    ...links.slice(0, 8).map(linkRow),
    bar.change !== "same" && ["Change", changeText(bar, operation)],
    pinned.length > 0 && ["Pinned", pinned.join(" and ")],
    deadline < Infinity && ["Deadline", moment(deadline)],
    bar.begun && ["Status", "already begun"],
    ...held,
    (job.release > 0 || operation.release) && ["Release", moment(Math.max(job.release, operation.release ?? 0))],
    ...dueRows(plan, bar.job),
    job.weight !== 1 && ["Weight", count(job.weight)],
  ];
  return { title: job.name, rows };
}

function lotDetails(bar) {
  const rows = [
    ["Step", `${bar.index + 1} of ${jobs[bar.job].steps}`],
    ["Machine", machines[bar.machine].name],
    ["Period", count(periodOf(bar.start))],
    ["Quantity", count(bar.amounts[0])],
    ["Capacity used", percent((bar.end - bar.start) / report.lots.periodTicks)],
  ];
  return { title: jobs[bar.job].name, rows };
}
