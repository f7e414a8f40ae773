//! One Gantt chart as a picture. It brings its own background, so it reads on any page.

use std::collections::HashMap;
use std::io::{self, Write};

use super::axis::{period_marks, symbol, time_marks};
use super::bars::{Bar, NO_MACHINE_NAME, PERIOD, bars, extent, last_bars, lateness, row_count};
use super::palette::palette;
use super::shapes::*;
use crate::io::clock::is_time;
use crate::io::prelude::*;
use crate::io::spec::WindowSpec;
use crate::io::{Model, Outcome};
use crate::problem::{Cost, Kind, Link, Objective, Time};

const WIDTH: f64 = 1100.0;
const MARGIN: f64 = 16.0;
/// Above the rows: the heading and the axis.
const TOP: f64 = 62.0;
const LEGEND_LINE: f64 = 22.0;
/// Beyond this many in a row, windows or due dates would only blacken it, and so would links the chart.
const MOST_MARKS: usize = 300;
const MOST_LINKS: usize = 60;
const PATTERNS: [(&str, &str, &str); 3] = [
    ("setup", "card", "M-1 1l2-2M0 6l6-6M5 7l2-2"),
    ("down", "shade", "M0 0l6 6M0 6l6-6"),
    ("break", "shade", "M2.3 3h1.4"),
];

/// Writes the chart of the solution at `point`.
pub fn svg(out: &mut dyn Write, model: &Model, outcome: &Outcome, point: usize) -> io::Result<()> {
    let solution = &outcome.solutions[point];
    let chart = Chart::new(model, bars(model, solution));
    let heading = escaped(&chart.heading(&outcome.objectives, &solution.values));
    let (legend, height) = chart.legend();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">"#
    )?;
    writeln!(out, "<title>{heading}</title>\n<style>\n{}</style>", include_str!("chart.css"))?;
    for (id, ground, path) in PATTERNS {
        writeln!(
            out,
            r#"<pattern id="{id}" width="6" height="6" patternUnits="userSpaceOnUse"><rect class="{ground}" width="6" height="6"/><path class="hatch" d="{path}"/></pattern>"#
        )?;
    }
    writeln!(out, r#"<rect class="card" width="{WIDTH}" height="{height}" rx="8"/>"#)?;
    writeln!(out, r#"<text class="heading" x="{MARGIN}" y="26">{heading}</text>"#)?;
    for element in [chart.frame(), chart.rows(), legend].concat() {
        writeln!(out, "{element}")?;
    }
    writeln!(out, "</svg>")
}

fn row_name(model: &Model, row: usize) -> String {
    shortened(model.machines.get(row).map_or(NO_MACHINE_NAME, |machine| &machine.name))
}

struct Chart<'m> {
    model: &'m Model,
    bars: Vec<Bar>,
    rows: usize,
    lateness: Vec<Cost>,
    palette: Vec<&'static str>,
    from: Cost,
    to: Cost,
    left: f64,
    row_height: f64,
}

impl<'m> Chart<'m> {
    fn new(model: &'m Model, bars: Vec<Bar>) -> Self {
        let (from, to) = extent(model, &bars);
        let rows = row_count(model, &bars);
        let names = (0..rows).map(|row| text_width(&row_name(model, row)));
        let left = 2.0 * MARGIN + names.fold(8.0 * LETTER, f64::max).min(WIDTH / 4.0);
        let roomy = rows <= 20 || model.kind == Kind::LotSizing;
        let row_height = if roomy { 36.0 } else { 24.0 };
        let (lateness, palette) = (lateness(model, &bars), palette(&model.families));
        Self { model, lateness, palette, bars, rows, from, to, left, row_height }
    }

    fn coloured(&self, number: usize) -> String {
        format!(r#"fill="{}""#, self.palette[number % self.palette.len()])
    }

    fn x(&self, moment: f64) -> f64 {
        let share = (moment - self.from as f64) / (self.to - self.from) as f64;
        self.left + share.clamp(0.0, 1.0) * (WIDTH - 2.0 * MARGIN - self.left)
    }

    fn span(&self, from: Cost, to: Cost) -> (f64, f64) {
        (self.x(from as f64), self.x(to as f64))
    }

    fn top(&self, machine: usize) -> f64 {
        TOP + machine as f64 * self.row_height
    }

    fn heading(&self, objectives: &[Objective], values: &[Cost]) -> String {
        let clock = &self.model.clock;
        let figure = |(&objective, &value): (&Objective, &Cost)| {
            let unit = clock.unit.filter(|_| is_time(objective)).map_or("", symbol);
            let name = objective.name().replace('-', " ");
            format!("{name} {} {unit}", clock.value(objective, value)).trim_end().to_owned()
        };
        let mut figures: Vec<_> = objectives.iter().zip(values).map(figure).collect();
        if self.model.jobs.iter().any(|job| job.due.is_some()) {
            let late = self.lateness.iter().filter(|&&late| late > 0).count();
            figures.push(format!("{late} of {} jobs late", self.model.jobs.len()));
        }
        let mut heading = figures.join(" · ");
        heading[..1].make_ascii_uppercase();
        heading
    }

    /// The machines' names, the axis and the grid.
    fn frame(&self) -> Vec<String> {
        let (model, mut elements) = (self.model, Vec::new());
        for number in 0..self.rows {
            let (top, height) = (self.top(number), self.row_height);
            if number % 2 == 1 {
                elements.push(rectangle(r#"class="stripe""#, (8.0, WIDTH - 8.0), top, height));
            }
            elements.push(text("machine", MARGIN, top + height / 2.0, &row_name(model, number)));
        }
        let clock = &model.clock;
        let (corner, marks) = if model.kind == Kind::LotSizing {
            ("Period".to_owned(), period_marks(model.periods, 40.0))
        } else {
            let day = clock.date(self.from).map(|day| day.strftime("%-d %b").to_string());
            let corner = day.unwrap_or_else(|| clock.unit.map_or("Time", symbol).to_owned());
            (corner, time_marks(clock, self.from as f64, self.to as f64, 13.0))
        };
        elements.push(text("quiet", MARGIN, TOP - 13.0, &corner));
        let bottom = self.top(self.rows);
        for mark in marks {
            elements.push(format!(
                r#"<path class="grid" d="M{:.1} {TOP}V{bottom}"/>"#,
                self.x(mark.at)
            ));
            elements.push(text("quiet middle", self.x(mark.label_at), TOP - 13.0, &mark.label));
        }
        elements
    }

    /// From the back to the front.
    fn rows(&self) -> Vec<String> {
        let (machines, mut elements) = (&self.model.machines, Vec::new());
        for (number, machine) in machines.iter().enumerate() {
            let unready = WindowSpec { from: 0, to: machine.ready, every: 0 };
            let down = machine.down.iter().chain([&unready]);
            elements.extend(down.flat_map(|window| self.window(number, window, "down")));
        }
        elements.extend(self.bars.iter().map(|bar| self.bar(bar)));
        for (number, machine) in machines.iter().enumerate() {
            elements.extend(machine.breaks.iter().flat_map(|it| self.window(number, it, "break")));
        }
        elements.extend(self.links());
        elements.extend(self.bars.iter().flat_map(|bar| self.labels(bar)));
        let last = last_bars(self.model, &self.bars);
        let numbered: Vec<_> = self.bars.iter().enumerate().collect();
        for queue in numbered.chunk_by(|a, b| a.1.machine == b.1.machine) {
            let marks: Vec<_> = queue
                .iter()
                .flat_map(|&(at, bar)| self.marks(bar, last[bar.job] == Some(at)))
                .collect();
            if marks.len() <= MOST_MARKS {
                elements.extend(marks);
            }
        }
        if self.model.now != 0 {
            let (x, bottom) = (self.x(self.model.now.into()), self.top(self.rows));
            elements.push(format!(r#"<path {OUTLINE} d="M{x:.1} {TOP}V{bottom}"/>"#));
            elements.push(text("middle", x, bottom + 7.0, "now"));
        }
        elements
    }

    /// Where the occurrences of a window lie in the chart.
    fn occurrences(&self, window: &WindowSpec) -> impl Iterator<Item = (f64, f64)> {
        let [from, to, every] = [window.from, window.to, window.every].map(Cost::from);
        let turns = match every {
            0 => 0..1,
            _ => ((self.from - to) / every).max(0)..(self.to - from) / every + 1,
        };
        let turns = if turns.end - turns.start > MOST_MARKS as Cost { 0..0 } else { turns };
        let spans = turns.map(move |turn| self.span(from + turn * every, to + turn * every));
        spans.filter(|(left, right)| left < right)
    }

    fn window(&self, machine: usize, window: &WindowSpec, pattern: &str) -> Vec<String> {
        let (top, height) = (self.top(machine) + 1.0, self.row_height - 2.0);
        let draw = |span| rectangle(&patterned(pattern), span, top, height);
        self.occurrences(window).map(draw).collect()
    }

    /// A wide piece of the bar that no break covers.
    fn room_for_label(&self, bar: &Bar) -> (f64, f64) {
        let paused = bar.end - bar.start > bar.work;
        let breaks = self
            .model
            .machines
            .get(bar.machine)
            .filter(|_| paused)
            .into_iter()
            .flat_map(|it| &it.breaks);
        let wider_side = |(left, right): (f64, f64), (from, to): (f64, f64)| {
            let (before, after) = ((left, from.min(right)), (to.max(left), right));
            if before.1 - before.0 >= after.1 - after.0 { before } else { after }
        };
        breaks.flat_map(|it| self.occurrences(it)).fold(self.span(bar.start, bar.end), wider_side)
    }

    fn bar(&self, bar: &Bar) -> String {
        let (job, clock) = (&self.model.jobs[bar.job], &self.model.clock);
        let (top, height) = (self.top(bar.machine) + 5.0, self.row_height - 10.0);
        let (left, right) = self.span(bar.start, bar.end);
        let right = if right - left > 3.0 { right - 1.0 } else { right };
        let when = match bar.quantity {
            Some(quantity) => format!("{quantity} in period {}", bar.start / PERIOD),
            None => format!("{} to {}", clock.moment(bar.start), clock.moment(bar.end)),
        };
        let name = job.operations[bar.index]
            .extras()
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(" ({name})"));
        let mut group = format!(
            "<g><title>{}, step {}{}: {when}</title>",
            escaped(&job.name),
            bar.index + 1,
            escaped(&name)
        );
        if bar.leave > bar.end {
            group += &rectangle(
                BLOCKED,
                self.span(bar.end, bar.leave),
                top + height * 0.35,
                height * 0.3,
            );
        }
        if bar.has_setup() {
            let span = self.span(bar.setup_start, bar.setup_end);
            if bar.setup_end < bar.start {
                group += &rectangle(r#"class="quiet""#, (span.1, left), top + height / 2.0, 0.5);
            }
            group += &rectangle(&patterned("setup"), span, top + height * 0.2, height * 0.6);
        }
        let colour = job.family_of(bar.index).map_or(bar.job, |family| family as usize);
        group += &rectangle(&self.coloured(colour), (left, right), top, height);
        if job.operations[bar.index].started.is_some() {
            group += &rectangle(OUTLINE, (left, right), top, height);
        }
        if let Some(due) = job.due.filter(|&due| bar.end > due.into()) {
            group += &rectangle(LATE, (self.x(due.into()).max(left), right), top + height, 3.0);
        }
        group + "</g>"
    }

    /// The job's name if it fits in the bar. A lot has its step too, and its quantity below.
    fn labels(&self, bar: &Bar) -> Vec<String> {
        let name = shortened(&self.model.jobs[bar.job].name);
        let lines = match bar.quantity {
            None => vec![(0.0, vec![name])],
            Some(units) => vec![
                (-6.0, vec![format!("{name}·{}", bar.index + 1), name]),
                (6.0, vec![format!("× {units}"), units.to_string()]),
            ],
        };
        let (left, right) = self.room_for_label(bar);
        let middle = self.top(bar.machine) + self.row_height / 2.0;
        let fullest = |(offset, choices): (f64, Vec<String>)| {
            let label = choices.iter().find(|label| text_width(label) + 1.0 <= right - left)?;
            Some(text("name", (left + right) / 2.0, middle + offset, label))
        };
        lines.into_iter().filter_map(fullest).collect()
    }

    /// A job's due date and deadline are marked where its last bar is.
    fn marks(&self, bar: &Bar, is_last: bool) -> impl Iterator<Item = String> {
        let (job, top) = (&self.model.jobs[bar.job], self.top(bar.machine));
        let x = |moment: Option<Time>| {
            moment
                .filter(|&it| (self.from..=self.to).contains(&it.into()))
                .map(|it| self.x(it.into()))
        };
        let extras = job.operations[bar.index].extras();
        let deadline = if is_last { job.deadline_of(bar.index) } else { extras.deadline };
        let due =
            x(job.due.filter(|_| is_last)).map(|x| due_mark(x, top, self.lateness[bar.job] > 0));
        let deadline = x(deadline).map(|x| deadline_mark(x, top + 2.0, self.row_height - 4.0));
        let pin = extras.is_pinned().then(|| pin_mark(self.x(bar.start as f64), top + 5.0));
        [due, deadline, pin].into_iter().flatten()
    }

    /// The links between jobs, unless there are too many to follow.
    fn links(&self) -> Vec<String> {
        let stated = |bar: &Bar| self.model.links_into(bar.job, bar.index);
        let links = self.bars.iter().flat_map(|bar| {
            stated(bar).filter(|link| link.job as usize != bar.job).map(move |link| (link, bar))
        });
        let links: Vec<_> = links.take(MOST_LINKS + 1).collect();
        if links.is_empty() || links.len() > MOST_LINKS {
            return Vec::new();
        }
        let bars: HashMap<_, _> =
            self.bars.iter().map(|bar| ((bar.job as u32, bar.index as u32), bar)).collect();
        let spot = |bar: &Bar, is_end: bool| {
            (
                self.x(if is_end { bar.end } else { bar.start } as f64),
                self.top(bar.machine) + self.row_height / 2.0,
            )
        };
        let lines = links.into_iter().map(|(link, bar)| {
            link_line(
                spot(bars[&(link.job, link.index)], link.relation != Link::START_START),
                spot(bar, link.relation == Link::END_END),
            )
        });
        lines.collect()
    }

    /// The entries that this chart needs: a sample drawn at the origin, and its meaning.
    fn legend_entries(&self) -> Vec<(String, String)> {
        let (model, machines) = (self.model, || self.model.machines.iter());
        let swatch = |paint: &str| rectangle(paint, (0.0, 20.0), -6.0, 12.0);
        let late = self.lateness.iter().any(|&late| late > 0);
        let plant = model.problem().plant;
        let signs = [
            (
                model.kind == Kind::LotSizing,
                swatch(&self.coloured(0)),
                "Lot: job·step × quantity, as wide as its share of the capacity",
            ),
            (self.bars.iter().any(Bar::has_setup), swatch(&patterned("setup")), "Setup"),
            (
                machines().any(|it| it.ready > 0 || !it.down.is_empty()),
                swatch(&patterned("down")),
                "Down",
            ),
            (machines().any(|it| !it.breaks.is_empty()), swatch(&patterned("break")), "Break"),
            (!model.problem().started.is_empty(), swatch(OUTLINE), "Already begun"),
            (
                model.jobs.iter().any(|job| job.due.is_some()),
                due_mark(13.0, -4.0, false),
                "Due date met",
            ),
            (late, due_mark(13.0, -4.0, true), "Missed"),
            (
                plant.deadline.len() + plant.operation_deadline.len() > 0,
                deadline_mark(16.0, -6.0, 12.0),
                "Deadline",
            ),
            (!plant.pins.is_empty(), pin_mark(13.0, 0.0), "Pinned"),
            (!self.links().is_empty(), link_line((0.0, 0.0), (20.0, 0.0)), "Link between jobs"),
            (
                self.bars.iter().any(|bar| bar.leave > bar.end),
                rectangle(BLOCKED, (0.0, 20.0), -2.0, 4.0),
                "Blocked",
            ),
            (late, rectangle(LATE, (0.0, 20.0), 0.0, 3.0), "Work after its due date"),
        ];
        let families = model.families.iter().filter(|_| model.families.len() <= self.palette.len());
        let families =
            families.enumerate().map(|(at, name)| (swatch(&self.coloured(at)), shortened(name)));
        let signs = signs.into_iter().filter(|sign| sign.0).map(|sign| (sign.1, sign.2.to_owned()));
        families.chain(signs).collect()
    }

    /// The legend, and the height of the picture with it.
    fn legend(&self) -> (Vec<String>, f64) {
        let (mut x, mut y) = (WIDTH, self.top(self.rows) + 4.0);
        let place = |(sample, meaning): (String, String)| {
            let width = 44.0 + text_width(&meaning);
            if x + width > WIDTH {
                (x, y) = (MARGIN, y + LEGEND_LINE);
            }
            let words = text("quiet", 26.0, 0.0, &meaning);
            let entry = format!(r#"<g transform="translate({x:.1} {y})">{sample}{words}</g>"#);
            x += width;
            entry
        };
        (self.legend_entries().into_iter().map(place).collect(), y + MARGIN + 4.0)
    }
}
