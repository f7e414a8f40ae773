//! Writing the JSON result.

use std::fmt::{self, Display, Formatter, from_fn};
use std::io::{self, Write};

use super::layout::{clock, filled, inner_lines, joined, key, lines, list, string, strings};
use super::strict::FORMAT;
use crate::io::prelude::*;
use crate::io::{Outcome, Plan, Solution};
use crate::problem::{Lot, Operation, PlanCost, SetupState, Time, UNSPECIFIED};

/// Writes the JSON result. It holds nothing that depends on the clock or the processor.
pub fn write_result(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let (jobs, machines) = (strings(&outcome.jobs), strings(&outcome.machines));
    let writer = ResultWriter { outcome, jobs, machines };
    writeln!(out, "{}", from_fn(|out| writer.result(out)))
}

struct ResultWriter<'o> {
    outcome: &'o Outcome,
    jobs: Vec<String>,
    machines: Vec<String>,
}

impl ResultWriter<'_> {
    fn result(&self, out: &mut Formatter) -> fmt::Result {
        let outcome = self.outcome;
        write!(out, "{{\"format\": {FORMAT}")?;
        key(out, "kind", outcome.kind.map(|kind| string(kind.name())))?;
        write!(out, ", \"method\": {}, \"seed\": {}", string(&outcome.method), outcome.seed)?;
        write!(out, ", \"work\": {}, \"evaluations\": {}", outcome.work, outcome.evaluations)?;
        let objectives = list(outcome.objectives.iter().map(|objective| string(objective.name())));
        write!(out, ",\n \"stop\": {}, \"objectives\": {objectives}", string(&outcome.stop))?;
        key(out, "bounds", filled(&outcome.bounds).map(list))?;
        key(out, "dropped", Some(outcome.dropped).filter(|&dropped| dropped != 0))?;
        clock(out, &outcome.clock)?;
        key(out, "now", Some(outcome.now).filter(|&now| now != 0))?;
        let kept = outcome.kept_setups.iter().map(|it| {
            let (machine, [start, end]) = (&self.machines[it.machine as usize], it.span);
            format!(
                "{{\"machine\": {machine}, \"family\": {}, \"start\": {start}, \"end\": {end}}}",
                string(&it.family)
            )
        });
        key(out, "kept_setups", filled(&outcome.kept_setups).map(|_| lines(kept)))?;
        key(
            out,
            "warnings",
            filled(&outcome.warnings).map(|all| lines(all.iter().map(|it| string(it)))),
        )?;
        let solutions =
            outcome.solutions.iter().map(|it| from_fn(move |out| self.solution(out, it)));
        write!(out, ",\n \"solutions\": {}}}", lines(solutions))
    }

    fn sequence(&self, jobs: &[u32]) -> impl Display {
        list(jobs.iter().map(|&job| &self.jobs[job as usize]))
    }

    /// The keys that name an operation, without braces.
    fn item(&self, job: u32, index: u32) -> impl Display {
        from_fn(move |out| write!(out, "\"job\": {}, \"index\": {index}", self.jobs[job as usize]))
    }

    fn solution(&self, out: &mut Formatter, solution: &Solution) -> fmt::Result {
        write!(out, "{{\"values\": {}", list(&solution.values))?;
        if let Some(plan) = &solution.plan {
            return self.plan(out, plan);
        }
        key(out, "sequence", filled(&solution.sequence).map(|jobs| self.sequence(jobs)))?;
        let equivalents = inner_lines(solution.equivalents.iter().map(|jobs| self.sequence(jobs)));
        key(out, "equivalents", filled(&solution.equivalents).map(|_| equivalents))?;
        // A front can have millions of rows, so they do not go through `write!`.
        let mut line = String::new();
        out.write_str(", \"operations\": [")?;
        for (at, row) in solution.operations.iter().enumerate() {
            line.clear();
            line += if at == 0 { "\n    " } else { ",\n    " };
            self.push_row(&mut line, row, solution.modes.get(at), solution.leave_times.get(at));
            out.write_str(&line)?;
        }
        out.write_str("]}")
    }

    fn push_row(
        &self,
        line: &mut String,
        row: &Operation,
        mode: Option<&u32>,
        leave: Option<&Time>,
    ) {
        line.extend(["{\"job\": ", &self.jobs[row.job as usize]]);
        push_number(line, ", \"index\": ", row.index.into());
        line.extend([
            ", \"machine\": ",
            self.machines.get(row.machine as usize).map_or("null", String::as_str),
        ]);
        if let Some(&mode) = mode.filter(|&&mode| mode != UNSPECIFIED) {
            push_number(line, ", \"mode\": ", mode.into());
        }
        if (row.setup_start, row.setup_end) != (row.start, row.start) {
            push_number(line, ", \"setup_start\": ", row.setup_start.into());
            push_number(line, ", \"setup_end\": ", row.setup_end.into());
        }
        push_number(line, ", \"start\": ", row.start.into());
        push_number(line, ", \"end\": ", row.end.into());
        if let Some(&leave) = leave.filter(|&&leave| leave != row.end) {
            push_number(line, ", \"leave\": ", leave.into());
        }
        line.push('}');
    }

    fn plan(&self, out: &mut Formatter, plan: &Plan) -> fmt::Result {
        let PlanCost { holding, production, idle } = plan.cost;
        write!(out, ", \"costs\": {{\"holding\": {holding}, \"production\": {production}, ")?;
        write!(out, "\"idle\": {idle}}}")?;
        let lots = plan.lots.iter().map(|&Lot { job, index, machine, period, quantity }| {
            let (item, machine) = (self.item(job, index), &self.machines[machine as usize]);
            format!(
                "{{{item}, \"machine\": {machine}, \"period\": {period}, \"quantity\": {quantity}}}"
            )
        });
        let state = |state: &SetupState| match *state {
            SetupState::NONE => "null".to_owned(),
            SetupState { job, index } => format!("{{{}}}", self.item(job, index)),
        };
        let setups = plan.setups.iter().map(|(machine, states)| {
            format!("{}: {}", self.machines[*machine as usize], list(states.iter().map(state)))
        });
        let stock = plan.stock.iter().map(|(job, index, levels)| {
            format!("{{{}, \"levels\": {}}}", self.item(*job, *index), list(levels))
        });
        write!(out, ", \"lots\": {}", inner_lines(lots))?;
        write!(out, ",\n   \"setups\": {}", joined(["{\n    ", ",\n    ", "}"], setups))?;
        write!(out, ",\n   \"stock\": {}}}", inner_lines(stock))
    }
}

#[inline]
fn push_number(line: &mut String, key: &str, number: i64) {
    line.push_str(key);
    line.extend((number < 0).then_some('-'));
    let (mut digits, mut first, mut rest) = ([0; 20], 20, number.unsigned_abs());
    while rest > 0 || first == digits.len() {
        first -= 1;
        (digits[first], rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    line.extend(digits[first..].iter().map(|&digit| char::from(digit)));
}
