//! The result, for a person to read. It fits on a screen, whatever the problem's size.

use std::io::{Result, Write};

use shoptune::internal::io::{Model, Outcome, Plan, Solution, printable};
use shoptune::{BackEnd, Change, Cost, Objective, PlanCost, Stop};

const MOST_ROWS: usize = 20;
const MOST_NAMES: usize = 20;

pub struct Summary<'s> {
    pub model: &'s Model,
    pub outcome: &'s Outcome,
    /// The solution to show.
    pub point: usize,
    pub stop: Stop,
    pub seconds: f64,
    pub back_end: BackEnd,
}

impl Summary<'_> {
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        self.run(out)?;
        let Some(solution) = self.outcome.solutions.get(self.point) else { return Ok(()) };
        writeln!(out)?;
        if self.outcome.solutions.len() > 1 {
            self.front(out)?;
            writeln!(out, "\nPoint {} (--point picks another):", self.point + 1)?;
        }
        self.values(out, solution)?;
        match &solution.plan {
            Some(plan) => self.plan(out, plan),
            None => self.schedule(out, solution),
        }
    }

    fn run(&self, out: &mut dyn Write) -> Result<()> {
        let Self { model, outcome, seconds, .. } = self;
        let (jobs, machines) =
            (count(model.jobs.len(), "job"), count(model.machines.len(), "machine"));
        write!(out, "{}: {jobs}, {machines}", model.kind.name())?;
        if model.periods > 0 {
            write!(out, ", {}", count(model.periods, "period"))?;
        }
        if let Some(unit) = model.clock.unit {
            write!(out, "; times in {}", unit.name())?;
        }
        if let Some(zone) = model.clock.zone.as_ref().and_then(|zone| zone.iana_name()) {
            write!(out, "; dates in {zone}")?;
        }
        writeln!(out)?;
        model.notes.iter().try_for_each(|note| writeln!(out, "  {}", printable(note)))?;
        let ending = match self.stop {
            Stop::Optimal if !model.warnings.is_empty() => "proved the result optimal, as read,",
            Stop::Optimal => "proved the result optimal",
            Stop::Infeasible => "proved that there is no plan",
            Stop::TimeLimit => "reached the time limit",
            Stop::WorkLimit => "reached the work limit",
            Stop::EvaluationLimit => "reached the evaluation limit",
            Stop::Cancelled => "was interrupted",
            _ => "met its own stopping rule",
        };
        let Outcome { method, seed, work, evaluations, .. } = outcome;
        let back_end = self.back_end.name();
        write!(out, "{method} {ending} after {seconds:.2} s ")?;
        writeln!(out, "(seed {seed}, work {work}, evaluations {evaluations}, {back_end})")
    }

    fn show(&self, at: usize, value: Cost) -> String {
        self.model.clock.value(self.outcome.objectives[at], value)
    }

    /// A long front is thinned evenly, and keeps its ends and the point picked.
    fn front(&self, out: &mut dyn Write) -> Result<()> {
        let Outcome { solutions, objectives, dropped, .. } = self.outcome;
        let last = solutions.len() - 1;
        let mut shown: Vec<_> = (0..MOST_ROWS).map(|row| row * last / (MOST_ROWS - 1)).collect();
        shown.push(self.point);
        shown.sort_unstable();
        shown.dedup();
        write!(out, "The front has {} points", solutions.len())?;
        if shown.len() <= last {
            write!(out, ", of which {} are shown", shown.len())?;
        }
        if *dropped > 0 {
            write!(out, "; {dropped} more did not fit")?;
        }
        writeln!(out, ":")?;
        let header = ["point"].into_iter().chain(objectives.iter().map(|it| it.name()));
        let mut rows = vec![header.map(str::to_owned).collect::<Vec<_>>()];
        for number in shown {
            let values = solutions[number].values.iter().enumerate();
            let values = values.map(|(at, &value)| self.show(at, value));
            rows.push([(number + 1).to_string()].into_iter().chain(values).collect());
        }
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        for row in &rows {
            for (column, cell) in row.iter().enumerate() {
                write!(out, "  {cell:>0$}", width(column))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn values(&self, out: &mut dyn Write, solution: &Solution) -> Result<()> {
        let Outcome { objectives, bounds, clock, .. } = self.outcome;
        for (at, (&value, &bound)) in solution.values.iter().zip(bounds).enumerate() {
            write!(out, "{} {}", objectives[at].name(), self.show(at, value))?;
            if objectives[at] == Objective::Makespan && clock.start.is_some() {
                write!(out, ", ending {}", clock.moment(value))?;
            }
            if value == bound {
                write!(
                    out,
                    " (the least possible{})",
                    if self.model.warnings.is_empty() { "" } else { ", as read" }
                )?;
            } else if value / 2 < bound && self.stop != Stop::Optimal {
                // A bound below half of the value says more about itself than about the schedule.
                let gap = 100.0 * (value - bound) as f64 / bound as f64;
                write!(out, " ({gap:.2}% above the lower bound {})", self.show(at, bound))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn job(&self, job: u32) -> String {
        self.model.jobs[job as usize].name.clone()
    }

    fn schedule(&self, out: &mut dyn Write, solution: &Solution) -> Result<()> {
        let model = self.model;
        let mut ends = vec![0; model.jobs.len()];
        let (mut queues, mut elsewhere) = (vec![Vec::new(); model.machines.len()], Vec::new());
        for row in &solution.operations {
            ends[row.job as usize] = row.end.max(ends[row.job as usize]);
            queues.get_mut(row.machine as usize).unwrap_or(&mut elsewhere).push(row.job);
        }
        if model.kind.is_sequence() {
            writeln!(
                out,
                "sequence: {}",
                some(solution.sequence.iter().map(|&job| self.job(job)))
            )?;
        } else {
            self.machines(out, |machine| some(queues[machine].iter().map(|&job| self.job(job))))?;
        }
        if !elsewhere.is_empty() {
            writeln!(
                out,
                "without a machine: {}",
                some(elsewhere.iter().map(|&job| self.job(job)))
            )?;
        }
        let changes = solution.changes(model);
        if !changes.is_empty() {
            let [moved, reordered, shifted, new] =
                [Change::Moved, Change::Reordered, Change::Shifted, Change::New]
                    .map(|kind| changes.iter().filter(|&&it| it == kind).count());
            writeln!(
                out,
                "against the plan in force: {moved} on another machine, {reordered} reordered, {shifted} only shifted in time, {new} new"
            )?;
        }
        if !solution.equivalents.is_empty() {
            let further = count(solution.equivalents.len(), "further sequence");
            writeln!(out, "with the same values: {further}")?;
        }
        if model.jobs.iter().any(|job| job.due.is_some()) {
            let late = model.jobs.iter().zip(ends).filter_map(|(job, end)| {
                let by = Cost::from(end) - Cost::from(job.due?);
                (by > 0).then(|| format!("{} by {}", job.name, model.clock.show(by)))
            });
            writeln!(out, "late: {}", some(late))?;
        }
        Ok(())
    }

    fn plan(&self, out: &mut dyn Write, plan: &Plan) -> Result<()> {
        let PlanCost { holding, production, idle, .. } = plan.cost;
        writeln!(out, "holding {holding}, production {production}, idle {idle}")?;
        writeln!(out, "lots, as period: units of job/operation")?;
        self.machines(out, |machine| {
            let own = plan.lots.iter().filter(|lot| lot.machine as usize == machine);
            some(own.map(|lot| {
                format!("{}: {} of {}/{}", lot.period, lot.quantity, self.job(lot.job), lot.index)
            }))
        })
    }

    fn machines(&self, out: &mut dyn Write, work: impl Fn(usize) -> String) -> Result<()> {
        let machines = &self.model.machines;
        let names = || machines.iter().take(MOST_ROWS).map(|machine| printable(&machine.name));
        let width = names().map(|name| name.chars().count().min(40)).max().unwrap_or(0);
        for (machine, name) in names().enumerate() {
            writeln!(out, "  {name:width$}  {}", work(machine))?;
        }
        match machines.len().saturating_sub(MOST_ROWS) {
            0 => Ok(()),
            more => writeln!(out, "  and {}", count(more, "more machine")),
        }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first of `names`, and how many more there are.
fn some(mut names: impl Iterator<Item = String>) -> String {
    let first: Vec<_> = names.by_ref().take(MOST_NAMES).collect();
    let text = match names.count() {
        0 if first.is_empty() => "none".to_owned(),
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    };
    printable(&text).into_owned()
}
