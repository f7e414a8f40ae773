//! The tables with one row an operation.

use super::account::flag;
use super::centres::Centres;
use super::choices::{BlankMachine, Repeats, Treatment, WorkStatus};
use super::columns::{Column, filled};
use super::role::Role;
use super::routings::{RoutingReader, StepColumns};
use super::sheet::Row;
use super::steps::StepOrder;
use super::work::{WorkMode, WorkOrder, WorkStep};
use crate::io::Fault;
use crate::io::prelude::*;
use crate::problem::Kind;
use crate::problem::limits::MAX_OPERATIONS;

impl<'t> RoutingReader<'_, '_, 't> {
    /// Each row names its machine, and may be one of a step's alternatives.
    pub fn read_operation_rows(&mut self, kind: Option<Kind>) -> Result<(), Fault> {
        let table = self.table;
        let (machines, count) = (table.required(Role::Machine)?, table.column(Role::Count));
        let time = [Role::Duration, Role::PieceTime, Role::Rate]
            .into_iter()
            .find_map(|it| table.column(it))
            .ok_or_else(|| table.lacks(Role::Duration))?;
        let columns = StepColumns { time, setup: table.column(Role::Setup) };
        let places: Vec<_> = [machines].into_iter().chain(table.with(Role::Alternative)).collect();
        let (known, mut above) = (Centres::known_parts(table, &places), Vec::new());
        let repeats = self
            .cx
            .choices
            .repeats
            .or((kind == Some(Kind::Parallel)).then_some(Repeats::Alternatives));
        self.read_step_rows(repeats, &[time, machines], |reader, row| {
            let mut centres = Vec::new();
            for source in places.iter().filter_map(|it| table.source(row, Some(it))) {
                centres.extend(reader.centres.named_in(source, &known, reader.cx)?);
            }
            if row.get(machines.place).is_none() && centres.is_empty() {
                centres = reader.blank_machine(row, machines, &above);
            }
            above.clone_from(&centres);
            if let ([centre], true) = (&centres[..], count.is_some()) {
                reader.centres.count(
                    &reader.centres.used.list[*centre as usize].clone(),
                    table,
                    row,
                    count,
                )?;
            }
            Ok(reader.way(row, columns, centres)?.into_iter().collect())
        })
    }

    /// Each row has a time for each machine that can do it.
    pub fn read_choice_columns(&mut self) -> Result<(), Fault> {
        let columns = self.own_machine_columns()?;
        let times: Vec<_> = columns.iter().map(|it| it.0.time).collect();
        let skips_zeros = self.cx.choices.zeros != Some(Treatment::Keep);
        self.read_step_rows(self.cx.choices.repeats, &times, |reader, row| {
            reader.ways_on(row, &columns, 0..columns.len(), skips_zeros)
        })
    }

    /// `ways` gives a row's alternatives, from the columns `work`. A row with nothing in those is about its whole order.
    fn read_step_rows(
        &mut self,
        repeats: Option<Repeats>,
        work: &[&Column],
        mut ways: impl FnMut(&mut Self, Row<'t>) -> Result<Vec<WorkMode<'t>>, Fault>,
    ) -> Result<(), Fault> {
        let table = self.table;
        let (names, [step, name, remaining]) = (
            table.required(Role::Job)?,
            [Role::Step, Role::Name, Role::Remaining].map(|it| table.column(it)),
        );
        let (mut ranks, mut above, mut steps) = (StepOrder::of(table, repeats), None, 0);
        for &row in &table.rows {
            // People name a job only on its first row.
            let named = row.get(names.place).map(|cell| self.order(row, &cell.text));
            let number = named.transpose()?.or(above).ok_or_else(|| table.missing(row, names))?;
            above = Some(number);
            let WorkOrder { name: job, facts, .. } = &mut self.work.orders[number];
            if work.iter().copied().chain(step).all(|it| filled(row, it).is_none()) {
                self.facts.read_whole(row, job, facts, self.cx)?;
                continue;
            }
            self.facts.read(row, job, facts, self.cx)?;
            let (ways, status) = (ways(self, row)?, self.facts.status(row, self.cx));
            if ways.is_empty() && status.is_none_or(|it| it.0 != WorkStatus::Done) {
                return Err(table.missing(row, work[0]));
            }
            let (moves, [predecessors, successors]) = (self.moves(row)?, self.facts.links(row));
            let text = |column| table.source(row, column).map(|it| &*it.cell.text);
            let own = WorkStep {
                rank: 0,
                labels: [text(step), text(name)]
                    .into_iter()
                    .flatten()
                    .chain(self.facts.aliases(row))
                    .collect(),
                name: text(name),
                ways,
                moves,
                family: text(self.facts.family),
                status,
                remaining: table.length(row, remaining, self.cx)?,
                predecessors,
                successors,
            };
            steps += usize::from(ranks.add(
                row,
                number,
                own,
                &mut self.work.orders[number].steps,
                self.cx,
            )?);
            table.hold(row, "operations", steps, MAX_OPERATIONS)?;
        }
        self.work.orders.iter_mut().for_each(|order| order.steps.sort_by_key(|step| step.rank));
        self.question_single_steps(names, step);
        Ok(())
    }

    fn blank_machine(&mut self, row: Row, column: &Column, above: &[u32]) -> Vec<u32> {
        if self.cx.choices.blank_machine.is_none() {
            let cause = " is empty, and is read as a step that needs no machine; give --blank-machine none, or --blank-machine above if it repeats the cell above";
            self.cx.account.warn_of("blank machine", || {
                self.table.sheet.fault_at(row.line() as u32, column.place, cause)
            });
        }
        if self.cx.choices.blank_machine == Some(BlankMachine::Above) {
            above.to_vec()
        } else {
            Vec::new()
        }
    }

    /// If every job has one step, though the steps differ, the jobs' column may only number the rows.
    fn question_single_steps(&mut self, names: &Column, step: Option<&Column>) {
        let (table, orders) = (self.table, &self.work.orders);
        let is_other = |it: &&Column| {
            it.place != names.place
                && table.vocabulary.rank(Role::Job, &it.sense).is_some()
                && !table.determines(it, names)
        };
        let has_steps = step.is_some()
            && orders.windows(2).any(|it| {
                it[0].steps.first().map(|it| it.rank) != it[1].steps.first().map(|it| it.rank)
            });
        if let Some(other) = table
            .columns
            .iter()
            .find(is_other)
            .filter(|_| has_steps && !names.is_stated && orders.len() == table.rows.len())
        {
            let (own, other) = (names.flag("job"), flag("column", &other.heading, "job"));
            self.cx.account.warn(table.sheet.fault(0, format_args!("each row is taken as a job of its own; give {own}, or {other} if that has several steps")));
        }
    }
}
