// Uses the report as a planner would, and holds what it shows to the JSON result. Run by check-report.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const FOLDER = path.resolve("target/browser/shots");
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
let browser;

before(async () => {
  fs.mkdirSync(FOLDER, { recursive: true });
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: OFFLINE });
});
after(() => browser?.close());

const shoptune = (words, input) =>
  JSON.parse(execFileSync(process.env.SHOPTUNE, words, { input, maxBuffer: 1 << 28, stdio: "pipe" }));
const generate = (words) => shoptune(["generate", ...words.split(" ")]);
const example = (name) => JSON.parse(fs.readFileSync(`examples/${name}.json`));
const drawn = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
const shoot = (page, name) => page.screenshot({ path: `${FOLDER}/${name}.png`, fullPage: true });
const inView = (page) => page.evaluate(() => view.to - view.from);
const cells = (page, id) =>
  page.$$eval(`#${id} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Opens a file. The test fails if the page throws, opens a dialog, or asks for anything else. */
async function open(t, file, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 1100 }, ...options });
  const [url, complaints] = [pathToFileURL(file).href, []];
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("dialog", (dialog) => complaints.push("a dialog opened") && dialog.dismiss());
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  t.after(() => page.close().then(() => assert.deepEqual(complaints, [])));
  await page.goto(url);
  await drawn(page);
  return page;
}

/** Solves a problem, and opens its report. */
async function report(t, name, problem, flags = "", options = {}) {
  const file = `${FOLDER}/${name}`;
  fs.writeFileSync(`${file}.json`, JSON.stringify(problem));
  const limits = `--json --threads 1 --work-limit 5000000 ${flags}`.trim().split(" ");
  const result = shoptune(["solve", `${file}.json`, ...limits, "-o", `${file}.html`, "-o", `${file}.svg`]);
  return { result, page: await open(t, `${file}.html`, options), svg: `${file}.svg` };
}

/** Points at a moment in a row of `gantt` or `levels`, and returns the details that appear. */
async function hover(page, timeline, row, time) {
  await page.locator(`#${timeline}`).scrollIntoViewIfNeeded();
  await drawn(page);
  const spot = await page.evaluate(
    ([id, row, time]) => {
      const line = id === "gantt" ? gantt : levels;
      const frame = line.canvas.getBoundingClientRect();
      return [frame.x + line.x(time), frame.y + line.top(row) + line.content.height / 2];
    },
    [timeline, row, time],
  );
  await page.mouse.move(...spot);
  return page.$eval("#tip", (tip) => {
    const rows = [...tip.querySelectorAll("dt")].map((name) => [name.textContent, name.nextSibling.textContent]);
    return tip.hidden ? null : { title: tip.firstChild.textContent, ...Object.fromEntries(rows) };
  });
}

function hoverOperation(page, problem, { machine, start, end }) {
  return hover(
    page,
    "gantt",
    problem.machines.findIndex(({ name }) => name === machine),
    (start + end) / 2,
  );
}

test("clicking a point of the front shows its schedule", async (t) => {
  const problem = example("paper-10x5");
  const { page, result } = await report(t, "front", problem, "--objectives makespan,max-tardiness");
  const points = page.locator("#front-chart circle");
  assert.equal(await points.count(), result.solutions.length);
  for (const point of [result.solutions.length - 1, 3]) {
    const { values, sequence, operations } = result.solutions[point];
    await points.nth(point).click({ force: true });
    assert.deepEqual(await page.locator(".objective strong").allTextContents(), values.map(String));
    assert.deepEqual(
      (await cells(page, "list")).map(([name]) => name),
      sequence,
    );
    const operation = operations.find(({ start, end }) => end - start > 30);
    const tip = await hoverOperation(page, problem, operation);
    assert.deepEqual([tip.title, tip.From, tip.To], [operation.job, `${operation.start}`, `${operation.end}`]);
  }
  await shoot(page, "front");
  await page.click("#next");
  assert.equal(await page.textContent("#point"), `Point 5 of ${result.solutions.length}`);
});

test("any two objectives can be the axes", async (t) => {
  const flags = "--objectives makespan,max-tardiness,total-flowtime";
  const { page, result } = await report(t, "three", example("paper-10x5"), flags, { colorScheme: "dark" });
  await page.selectOption("#across", "Total flowtime");
  const across = await page.$$eval("#front-chart circle", (points) => points.map((point) => point.cx.baseVal.value));
  const flowtimes = result.solutions.map(({ values }) => values[2]);
  for (const end of [Math.min, Math.max])
    assert.equal(across.indexOf(end(...across)), flowtimes.indexOf(end(...flowtimes)));
  assert.equal(await page.locator("#progress svg").count(), 4);
  await shoot(page, "three-dark");
});

test("a window with no room still draws its charts", async (t) => {
  const [flags, viewport] = ["--objectives makespan,max-tardiness", { width: 1, height: 1 }];
  const { page } = await report(t, "collapsed", example("paper-10x5"), flags, { viewport });
  assert.equal(await page.locator("#progress svg").count(), 3);
  assert.doesNotMatch(await page.innerHTML("#progress"), /NaN/);
});

test("buttons, wheel and keys zoom, and dragging pans", async (t) => {
  const { page } = await report(t, "zoom", generate("job-shop --jobs 15 --machines 8"));
  const [whole, picture] = [
    await inView(page),
    () => drawn(page).then(() => page.$eval("#gantt canvas", (it) => it.toDataURL())),
  ];
  const fitted = await picture();
  await page.click("#zoom-in");
  assert.ok(Math.abs((await inView(page)) - whole / 2) < 1e-6);
  assert.notEqual(await picture(), fitted);

  await page.hover("#gantt canvas");
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await page.waitForFunction((most) => view.to - view.from < most, whole * 0.45);

  const from = await page.evaluate(() => view.from);
  await page.mouse.down();
  await page.mouse.move(400, 300, { steps: 3 });
  await page.mouse.up();
  assert.ok((await page.evaluate(() => view.from)) > from);
  await page.keyboard.press("0");
  assert.equal(await picture(), fitted);
});

test("setups, breaks, downtime and late jobs are told in words and dates", async (t) => {
  const problem = { ...generate("shop-floor --jobs 14 --machines 6"), start: "2027-03-01T06:00" };
  [problem.jobs[0].due, problem.jobs[1].due] = [100, 5000];
  problem.machines[0].down = [[600, 720]];
  for (const machine of problem.machines) machine.breaks = [{ from: 360, to: 390, every: 1440 }];
  const { page, result, svg } = await report(t, "floor", problem, "--objectives makespan");
  const { operations } = result.solutions[0];
  const late = problem.jobs.filter((job) => operations.some((it) => it.job === job.name && it.end > job.due));
  assert.ok(late.length > 0);
  const marked = (await cells(page, "list")).filter((row) => row.at(-1)).map(([name]) => name);
  assert.deepEqual(marked.sort(), late.map(({ name }) => name).sort());
  assert.deepEqual(await hover(page, "gantt", 0, 660), {
    title: "Down: M1",
    From: "Mon 1 Mar 16:00",
    To: "Mon 1 Mar 18:00",
  });
  await page.check("#late-only");
  assert.equal((await cells(page, "list")).length, late.length);
  assert.match(await page.textContent("#legend"), /Setup.*Down.*Break.*met.*missed/);

  const changeover = operations.find(
    (it) => it.setup_end > it.setup_start && it.setup_start > 390 && it.end - it.start > 20,
  );
  const tip = await hoverOperation(page, problem, changeover);
  assert.ok(tip.Setup.startsWith(`${changeover.setup_end - changeover.setup_start} min`), tip.Setup);
  await shoot(page, "floor");
  await page.mouse.down();
  await page.mouse.up();
  assert.equal(await page.inputValue("#find"), changeover.job);
  await page.selectOption("#rows", "Jobs");
  await drawn(page);
  await shoot(page, "floor-jobs");
  await (
    await open(t, svg, { viewport: { width: 1100, height: 360 } })
  ).screenshot({ path: `${FOLDER}/floor-svg.png` });
});

test("a replanned shop shows what has begun, in hours and minutes", async (t) => {
  const started = { machine: "Saw", start: 0, end: 90 };
  const problem = {
    kind: "job-shop",
    unit: "hours",
    ticks_per_unit: 60,
    now: 45,
    machines: [{ name: "Saw" }, { name: "Spare" }],
    jobs: [
      { name: "Old", operations: [{ on: { Saw: 80 }, started }, { on: { Saw: 0 } }] },
      { name: "New", operations: [{ on: { Saw: 75 } }] },
    ],
  };
  const { page } = await report(t, "replanned", problem);
  assert.equal(await page.textContent(".objective strong"), "2:45 h");
  const tip = await hoverOperation(page, problem, started);
  assert.deepEqual([tip.Status, tip.To], ["already begun", "1:30 h"]);
  assert.equal(await hover(page, "gantt", 1, 60), null);
  await shoot(page, "replanned");
});

test("resource use is the sum of the running jobs' needs", async (t) => {
  const problem = generate("parallel --jobs 24 --machines 4 --max-setup 9 --seed 3");
  const { page, result } = await report(t, "parallel", problem, "", { viewport: { width: 900, height: 1100 } });
  const { operations, values } = result.solutions[0];
  const need = (it) => problem.jobs.find(({ name }) => name === it.job).needs.R1 ?? 0;
  for (const time of [0.3, 0.5, 0.7].map((share) => Math.floor(share * values[0]) + 0.5)) {
    const used = operations.filter((it) => it.start < time && time < it.end).reduce((total, it) => total + need(it), 0);
    assert.equal((await hover(page, "levels", 0, time))["In use"], `${used} of ${problem.resources[0].capacity}`);
  }
  await shoot(page, "parallel");
});

test("a plant shows its links on demand, its loads against capacity, its deadlines and its pins", async (t) => {
  const problem = example("pump");
  const { page, result, svg } = await report(t, "pump", problem, "--objectives total-tardiness");
  const { operations } = result.solutions[0];
  const row = (job, index) => operations.find((it) => it.job === job && it.index === index);
  const picture = () => drawn(page).then(() => page.$eval("#gantt canvas", (it) => it.toDataURL()));
  const plain = await picture();
  assert.doesNotMatch(await page.textContent("#legend"), /Link/);
  await page.check("#links");
  assert.notEqual(await picture(), plain);
  assert.match(await page.textContent("#legend"), /Deadline.*Pinned.*Link with a most time/);
  await shoot(page, "pump");

  assert.equal((await hoverOperation(page, problem, row("Pump C", 3))).Pinned, "start");
  assert.match((await hoverOperation(page, problem, row("Pump B", 3))).Deadline, /^600/);
  const shrinking = await hoverOperation(page, problem, row("Pump A", 1));
  assert.deepEqual([shrinking.Operation, shrinking.Holds], ["Shrink on shaft", "2 × operators"]);
  const coating = operations.filter((it) => it.machine === null).sort((a, b) => a.start - b.start)[0];
  assert.equal((await hover(page, "gantt", problem.machines.length, coating.start + 20)).Machine, "none");

  // In the meal break nobody works, and from 420 on one operator is away.
  const isManned = (it) => ["Lathe", "Mill", "Bench"].includes(it.machine);
  const need = (it) => (it.job.startsWith("Pump") && it.index === 1 ? 2 : 1);
  for (const time of [60.5, 150.5, 255.5, 300.5, 450.5]) {
    const running = operations.filter((it) => isManned(it) && it.start < time && time < it.end && time !== 255.5);
    const setups = operations.filter((it) => it.setup_start < time && time < it.setup_end && time !== 255.5);
    const used = running.reduce((total, it) => total + need(it), 0);
    assert.equal((await hover(page, "levels", 0, time))["In use"], `${used} of ${time > 420 ? 1 : 2}`);
    assert.equal((await hover(page, "levels", 1, time))["In use"], `${setups.length} of 1`);
  }

  const chart = await open(t, svg, { viewport: { width: 1100, height: 400 } });
  for (const mark of ["deadline", "pin", "link"]) assert.ok((await chart.locator(`.${mark}`).count()) > 1, mark);
  await chart.screenshot({ path: `${FOLDER}/pump-svg.png` });
});

test("a replanned shop marks what has changed against the plan in force", async (t) => {
  const planned = (start, on, machine = "A") => [{ on, planned: { machine, start } }];
  const jobs = [
    { name: "Stays", operations: planned(0, { A: 20 }) },
    { name: "Moves", operations: planned(20, { B: 30 }) },
    { name: "Rush", release: 30, operations: [{ on: { A: 20 } }] },
  ];
  const problem = { kind: "job-shop", machines: [{ name: "A" }, { name: "B" }], jobs };
  const { page, result } = await report(t, "changes", problem, "--objectives changes,makespan --priority");
  const changes = {};
  for (const row of result.solutions[0].operations) changes[row.job] = (await hoverOperation(page, problem, row)).Change;
  assert.deepEqual(changes, { Stays: undefined, Moves: "moved; it was planned on A for 20", Rush: "new" });
  assert.match(await page.textContent("#legend"), /Moved or reordered.*New/);
  await shoot(page, "changes");
});

test("a job that blocks its machine says until when", async (t) => {
  const problem = generate("flow-shop --jobs 8 --machines 4");
  for (const machine of problem.machines.slice(1)) machine.buffer = 0;
  const { page, result } = await report(t, "blocking", problem);
  const blocked = result.solutions[0].operations.find((it) => it.leave && it.end - it.start > 10);
  assert.equal((await hoverOperation(page, problem, blocked))["Blocks until"], `${blocked.leave}`);
  await shoot(page, "blocking");
});

test("a project without machines has rows for its work", async (t) => {
  const jobs = [4, 6, 5].map((time, j) => ({ name: `T${j}`, operations: [{ modes: [{ time }], needs: { crew: 1 } }] }));
  const problem = { kind: "job-shop", machines: [], resources: [{ name: "crew", capacity: 2 }], jobs };
  const { page } = await report(t, "project", problem);
  assert.deepEqual([await page.evaluate(() => gantt.content.count), await page.isVisible("#machines")], [2, false]);
  assert.equal((await hover(page, "levels", 0, 2))["In use"], "2 of 2");
});

test("lot sizing shows its lots, and the stock that they leave", async (t) => {
  const problem = generate("lot-sizing --jobs 3 --machines 3 --operations 2 --demand-dates 3");
  const { page, result, svg } = await report(t, "lots", problem);
  const { lots } = result.solutions[0];
  const listed = lots.map((lot) => [lot.job, lot.index + 1, lot.period, lot.machine, lot.quantity].join());
  assert.deepEqual((await cells(page, "list")).map(String).sort(), listed.sort());
  const made = (index, period) => lots.filter((lot) => lot.job === "J1" && lot.index === index && lot.period <= period);
  const units = (some) => some.reduce((total, lot) => total + lot.quantity, 0);
  const stock = problem.jobs[0].demand.map((_, period) =>
    String(units(made(0, period)) - units(made(1, period)) || "·"),
  );
  assert.deepEqual((await cells(page, "stock-table"))[0], ["J1 · 1", ...stock]);
  await shoot(page, "lots");
  await (await open(t, svg, { viewport: { width: 1100, height: 240 } })).screenshot({ path: `${FOLDER}/lots-svg.png` });
});

test("names stay text", async (t) => {
  const names = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(1)>",
    "<!--<script>",
    "\"'&amp;]]>",
    "__proto__",
    "車体 ü 🙂",
  ];
  const [machines, families] = [names.map((name) => ({ name })), names];
  const jobs = names.map((name, j) => ({ name, family: name, operations: [{ on: { [name]: 10 + j } }] }));
  const problem = { kind: "job-shop", families, machines, jobs };
  const { page, result, svg } = await report(t, "names", problem, "", { viewport: { width: 420, height: 900 } });
  for (const operation of result.solutions[0].operations) {
    const tip = await hoverOperation(page, problem, operation);
    assert.deepEqual([tip.title, tip.Machine, tip.Family], Array(3).fill(operation.job));
  }
  assert.deepEqual(
    (await cells(page, "machines")).map(([name]) => name),
    names,
  );
  assert.deepEqual(await page.evaluate(() => [document.scripts.length, document.images.length]), [2, 0]);
  await shoot(page, "names-narrow");

  const picture = await open(t, svg);
  assert.equal(await picture.locator("script, img, parsererror").count(), 0);
  const titles = await picture.locator("g > title").allTextContents();
  assert.deepEqual(
    titles.map((title) => title.split(", step")[0]),
    names,
  );
});

test("10,000 operations stay quick", async (t) => {
  const problem = generate("flow-shop --jobs 500 --machines 20");
  const { page, result } = await report(t, "large", problem);
  const milliseconds = await page.evaluate(() => {
    const once = () => {
      const began = performance.now();
      pickPoint(0);
      gantt.draw();
      gantt.canvas.getContext("2d").getImageData(0, 0, 1, 1);
      return performance.now() - began;
    };
    return Math.min(...Array.from({ length: 5 }, once));
  });
  t.diagnostic(`picking and drawing the plan took ${milliseconds.toFixed(0)} ms`);
  assert.ok(milliseconds < 1000);
  await shoot(page, "large");

  const operation = result.solutions[0].operations.find((it) => it.job === "J250" && it.end - it.start > 30);
  for (let times = 0; times < 4; times++) await page.click("#zoom-in");
  await page.fill("#find", "j250");
  assert.equal((await hoverOperation(page, problem, operation)).title, "J250");
});
