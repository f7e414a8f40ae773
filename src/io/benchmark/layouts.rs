//! Telling the layouts apart by the shape of their rows, and reading each.

use clap::ValueEnum;

use super::rows::{Block, NumberRow, RawInstance};
use crate::io::fault::{quoted, within};
use crate::io::prelude::*;
use crate::io::spec::{Need, OperationSpec, Resource, Setup};
use crate::io::{Fault, Format, Reading, Spec};
use crate::problem::limits::MAX_OPERATIONS;
use crate::problem::{Kind, Time};

/// A job as its file has it: its line, and each operation's machine numbers and times.
struct Route {
    line: usize,
    operations: Vec<Vec<(i32, Time)>>,
}

/// Routes, and the number of the first machine.
type Routes = (Vec<Route>, i32);

pub(super) fn read(instance: &RawInstance, reading: &Reading) -> Result<Spec, Fault> {
    let (format, (routes, first)) = instance.recognise(reading)?;
    let mut spec = Spec::new(Kind::Parallel, instance.machines);
    // Routes may differ in length, but so does the last one of a file that was cut short.
    let is_odd =
        |route: &&Route| format == Format::Pairs && route.operations.len() != instance.machines;
    spec.notes.extend(routes.iter().find(is_odd).map(|Route { line, operations }| {
        format!("The route on line {line} has {} operations, not one a machine.", operations.len())
    }));
    for route in routes {
        let modes = |modes: Vec<(i32, Time)>| {
            OperationSpec::on(
                modes.into_iter().map(|(machine, time)| ((machine - first) as usize, time)),
            )
        };
        let job = spec.add_job(route.operations.into_iter().map(modes));
        job.line = route.line;
        if format == Format::Parallel
            || reading.shop_kind() == Some(Kind::Parallel) && format != Format::Flexible
        {
            let on = job.operations.drain(..).flat_map(|operation| operation.on).collect();
            job.operations = vec![OperationSpec { on, ..OperationSpec::default() }];
        }
    }
    instance.add_blocks(&mut spec, first)?;
    spec.settle_kind(
        reading.shop_kind().or((format == Format::Parallel).then_some(Kind::Parallel)),
    );
    Ok(spec)
}

impl RawInstance<'_> {
    fn block(&self, label: &str) -> Option<&Block<'_>> {
        self.blocks.iter().find(|block| block.label.begins(label))
    }

    fn recognise(&self, reading: &Reading) -> Result<(Format, Routes), Fault> {
        let read = |format| Ok((format, self.routes(format, reading.first_machine)?));
        let first = self.body.rows.first().map_or(&[][..], |row| &row.numbers);
        match reading.format {
            Some(format) => return read(format),
            None if self.header > 3 || self.block("machines").is_some() => {
                return read(Format::Taillard);
            }
            None if self.header == 3 && first.len() == 1 => return read(Format::Parallel),
            None => {}
        }
        // A square table is taken as Taillard's, as everyone who publishes one means it.
        let candidates = [Format::Flexible, Format::Pairs, Format::Taillard, Format::JobRows];
        let candidates = &candidates[..if self.jobs == self.machines { 3 } else { 4 }];
        let mut fits = candidates.iter().filter_map(|&format| read(format).ok());
        match fits.next() {
            Some(fit) if self.header == 3 && fit.0 == Format::Flexible => Ok(fit),
            Some(fit) => match fits.next() {
                Some(other) => Err(self.ambiguous(fit.0, other.0)),
                None => Ok(fit),
            },
            // Nothing fits, so the first row decides whose complaint is heard.
            None if self.header == 3 => read(Format::Flexible),
            None if first.len() == 2 * self.machines => read(Format::Pairs),
            None if first.len() == self.jobs => read(Format::Taillard),
            None if first.len() == self.machines => read(Format::JobRows),
            None if flexible(first).is_some() => read(Format::Flexible),
            None if self.body.rows.len() == self.machines && self.jobs != self.machines => {
                read(Format::Taillard)
            }
            None => read(Format::Pairs),
        }
    }

    fn ambiguous(&self, one: Format, other: Format) -> Fault {
        let [one, other] =
            [one, other].map(|format| format.to_possible_value().unwrap_or_default());
        let (one, other) = (one.get_name(), other.get_name());
        let cause = format!("the layout is ambiguous; give --format {one} or --format {other}");
        Fault::at(self.body.label.number, cause)
    }

    fn routes(&self, format: Format, stated: Option<u8>) -> Result<Routes, Fault> {
        let (jobs, machines, body) = (self.jobs, self.machines, &self.body);
        let operations = body.rows.iter().map(|row| operations_in(row, format));
        within("operations", operations.sum(), MAX_OPERATIONS)
            .map_err(|cause| Fault::at(body.label.number, cause))?;
        let each_job = |rows: &[NumberRow], operations: &dyn Fn(&NumberRow) -> Result<_, Fault>| {
            let route =
                |row: &NumberRow| Ok(Route { line: row.line, operations: operations(row)? });
            rows.iter().map(route).collect::<Result<Vec<_>, Fault>>()
        };
        let in_order = |line, times: &mut dyn Iterator<Item = Time>| Route {
            line,
            operations: (0..).zip(times).map(|mode| vec![mode]).collect(),
        };
        let routes = match (format, self.block("machines")) {
            (Format::Taillard, Some(order)) => {
                let times = body.table(jobs, "job", machines)?;
                let route = |(times, order): (&NumberRow, &NumberRow)| {
                    let modes = order.numbers.iter().zip(&times.numbers);
                    let operations = modes.map(|(&machine, &time)| vec![(machine, time)]).collect();
                    Route { line: order.line, operations }
                };
                times.iter().zip(order.table(jobs, "job", machines)?).map(route).collect()
            }
            (Format::Taillard, None) => {
                let rows = body.table(machines, "machine", jobs)?;
                let column = |job: usize| in_order(0, &mut rows.iter().map(|row| row.numbers[job]));
                return Ok(((0..jobs).map(column).collect(), 0));
            }
            (Format::JobRows, _) => {
                let route = |row: &NumberRow| in_order(row.line, &mut row.numbers.iter().copied());
                return Ok((body.table(jobs, "job", machines)?.iter().map(route).collect(), 0));
            }
            (Format::Flexible, _) => each_job(body.rows(jobs, "job")?, &|row| {
                flexible(&row.numbers).ok_or_else(|| {
                    row.fault("the counts of operations and machines do not match the row's length")
                })
            })?,
            (Format::Parallel, _) => {
                let rows = body.rows(jobs + 1, "job and one for the number of machines")?;
                each_job(&rows[1..], &|row| Ok(vec![pairs(row)?]))?
            }
            _ => each_job(body.rows(jobs, "job")?, &|row| {
                Ok(pairs(row)?.into_iter().map(|mode| vec![mode]).collect())
            })?,
        };
        // Files that state their flexibility count from 1, and some leave the last machine idle.
        let custom = (format == Format::Flexible && self.header == 3).then_some(1);
        let first = self.first_machine(&routes, stated.map(i32::from), custom)?;
        Ok((routes, first))
    }

    fn first_machine(
        &self,
        routes: &[Route],
        stated: Option<i32>,
        custom: Option<i32>,
    ) -> Result<i32, Fault> {
        let count = self.machines as i32;
        let used = || {
            routes.iter().flat_map(|route| {
                route.operations.iter().flatten().map(|&(machine, _)| (route.line, machine))
            })
        };
        let (zeros, lasts) = used().fold((0, 0), |(zeros, lasts), (_, machine)| {
            (zeros + usize::from(machine == 0), lasts + usize::from(machine == count))
        });
        let shown = (zeros + lasts > 0).then_some((lasts > zeros).into());
        let first = stated.or(shown).or(custom);
        let range = first.map_or(0..count, |first| first..first + count);
        if let Some((line, machine)) = used().find(|(_, machine)| !range.contains(machine)) {
            let (least, most) = (range.start, range.end - 1);
            let cause = format!("there is no machine {machine}; they are {least} to {most}");
            return Err(Fault::at(line, cause));
        }
        let cause = format!(
            "the machine numbers are ambiguous, as neither 0 nor {count} is used; \
             give --first-machine 0 or --first-machine 1"
        );
        first.ok_or(Fault::at(self.body.label.number, cause))
    }

    /// Reads the due dates, setups and resources that follow the times.
    fn add_blocks(&self, spec: &mut Spec, first: i32) -> Result<(), Fault> {
        let mut rest = &self.blocks[..];
        while let [block, after @ ..] = rest {
            let (label, mut taken) = (block.label, 0);
            let mut labelled = |count: usize, each: &str| {
                taken = count;
                let cause = format!("this needs {count} labelled blocks, one for each {each}");
                after.get(..count).ok_or(Fault::at(label.number, cause))
            };
            if label.begins("reldue") {
                for (job, row) in spec.jobs.iter_mut().zip(block.table(self.jobs, "job", 4)?) {
                    let given = |at: usize| Some(row.numbers[at]).filter(|&number| number != -1);
                    (job.release, job.due, job.weight) =
                        (given(0).unwrap_or(0), given(1), given(3));
                }
            } else if label.begins("ssd") {
                for (machine, block) in
                    spec.machines.iter_mut().zip(labelled(self.machines, "machine")?)
                {
                    let rows = block.table(self.jobs, "job", self.jobs)?;
                    let after = rows.iter().map(|row| row.numbers.clone()).collect();
                    machine.setup = Some(Setup { first: Vec::new(), after });
                    machine.line = block.label.number;
                }
            } else if label.begins("resources") {
                let count = block.table(1, "count", 1)?[0].numbers[0].max(0);
                for block in labelled(count as usize, "resource")? {
                    self.add_resource(spec, block, first)?;
                }
            } else if !block.rows.is_empty() && !label.begins("machines") {
                return Err(Fault::at(
                    label.number,
                    format!("unknown label {}", quoted(label.text)),
                ));
            }
            rest = &after[taken..];
        }
        Ok(())
    }

    fn add_resource(&self, spec: &mut Spec, block: &Block, first: i32) -> Result<(), Fault> {
        let rows = block.rows(self.jobs + 1, "job and one for the capacity")?;
        let [capacity] = rows[0].numbers[..] else {
            return Err(rows[0].fault("the resource's capacity is needed here, alone"));
        };
        let resource = spec.resources.len() as u32;
        spec.resources.push(Resource {
            name: format!("R{}", resource + 1),
            capacity,
            ..Resource::default()
        });
        for (job, row) in spec.jobs.iter_mut().zip(&rows[1..]) {
            let need = |(machine, units): (i32, i32)| match machine.wrapping_sub(first) as u32 {
                place if (place as usize) < self.machines => Ok((place, units)),
                _ => Err(row.fault(format!("there is no machine {machine}"))),
            };
            let needs = pairs(row)?.into_iter().map(need).collect::<Result<_, _>>()?;
            job.needs.push((resource, Need::ByMachine(needs)));
        }
        Ok(())
    }
}

/// How many operations reading `row` could make, known before they take any memory.
fn operations_in(row: &NumberRow, format: Format) -> usize {
    let count = row.numbers.len();
    match format {
        Format::Parallel => 1,
        Format::Flexible => row.numbers.first().map_or(0, |&stated| count.min(stated as usize)),
        Format::Pairs => count / 2,
        _ => count,
    }
}

fn pairs(row: &NumberRow) -> Result<Vec<(i32, i32)>, Fault> {
    match row.numbers.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&pair| pair.into()).collect()),
        _ => Err(row.fault("machines and times come in pairs, but one number is left over")),
    }
}

/// A count of operations, then for each a count and that many pairs, and nothing more.
fn flexible(numbers: &[i32]) -> Option<Vec<Vec<(i32, Time)>>> {
    let mut numbers = numbers.iter().copied();
    let count = numbers.next()?;
    let operation = |_| {
        let modes = numbers.next().filter(|&modes| modes > 0)?;
        (0..modes).map(|_| numbers.next().zip(numbers.next())).collect()
    };
    let operations = (0..count).map(operation).collect::<Option<_>>()?;
    numbers.next().is_none().then_some(operations)
}
