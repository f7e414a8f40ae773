//! Who works when: the tables of shifts, holidays, breaks and downtime, applied to the machines and resources.

use super::calendar::{Interval, IntervalSort, WallClock, outside};
use super::cells::Interpreter;
use super::centres::Centres;
use super::choices::Topic;
use super::columns::Table;
use super::names::{Names, listed};
use super::number::ExactNumber;
use super::role::Role;
use super::windows::{WindowReader, sort_of};
use crate::io::Fault;
use crate::io::fault::{allow, quoted};
use crate::io::prelude::*;
use crate::io::spec::{Spec, WindowSpec};
use crate::problem::Time;
use crate::problem::limits::MAX_WINDOWS;

/// The intervals of a machine, or of a resource.
#[derive(Clone, Default)]
struct OwnHours {
    shifts: Vec<Interval>,
    /// Each with whether it is a break.
    stops: Vec<(Interval, bool)>,
}

pub(super) struct Hours {
    wall: WallClock,
    /// The machines', and then the resources'.
    own: Vec<OwnHours>,
    /// The shifts of rows that name no machine, each with its name.
    patterns: Names,
    general: Vec<(Option<usize>, Interval)>,
    has_shifts: bool,
    count: usize,
}

impl Hours {
    pub fn new(spec: &Spec, cx: &mut Interpreter) -> Result<Self, Fault> {
        let own = vec![OwnHours::default(); spec.machines.len() + spec.resources.len()];
        Ok(Self {
            wall: WallClock::new(cx.scale)?,
            own,
            patterns: Names::default(),
            general: Vec::new(),
            has_shifts: false,
            count: 0,
        })
    }

    pub fn read<'t>(
        &mut self,
        table: &'t Table<'t>,
        topic: Topic,
        centres: &Centres,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        let machines = centres.machines.list.len();
        for &row in &table.rows {
            if topic == Topic::Centres
                && !table.has(Role::Times)
                && table.source(row, table.column(Role::From)).is_none()
            {
                continue;
            }
            let (sort, named) = (
                sort_of(table, row, topic, cx),
                table
                    .source(row, table.column(Role::Machine))
                    .or(table.source(row, table.column(Role::Centre))),
            );
            let intervals =
                WindowReader { table, row, sort, topic, wall: &self.wall, cx }.intervals()?;
            let mut owners = centres.machines_in(named, cx)?;
            let names = named
                .into_iter()
                .flat_map(|it| listed(&it.cell.text).into_iter().chain([&*it.cell.text]));
            owners.iter_mut().for_each(|owners| {
                owners.extend(
                    names
                        .clone()
                        .filter_map(|it| centres.resources.find(it))
                        .map(|it| machines + it),
                )
            });
            owners.iter_mut().for_each(Vec::dedup);
            self.has_shifts |= sort == IntervalSort::Shift
                && owners.as_ref().is_none_or(|all| all.iter().any(|&it| it < machines));
            if sort == IntervalSort::Shift && owners.is_none() {
                let pattern = table
                    .source(row, table.column(Role::Shift))
                    .map(|it| self.patterns.add(&it.cell.text));
                self.general.extend(intervals.into_iter().map(|it| (pattern, it)));
                continue;
            }
            for owner in owners.unwrap_or_else(|| (0..machines).collect()) {
                self.count += intervals.len();
                match sort {
                    IntervalSort::Shift => self.own[owner].shifts.extend(&intervals),
                    _ => self.own[owner]
                        .stops
                        .extend(intervals.iter().map(|&it| (it, sort == IntervalSort::Break))),
                }
            }
            table.hold(row, "windows", self.count, MAX_WINDOWS)?;
        }
        Ok(())
    }

    /// Gives each its windows.
    pub fn add_to(
        mut self,
        spec: &mut Spec,
        centres: &Centres,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        self.assign_patterns(centres, cx)?;
        let names = spec
            .machines
            .iter()
            .map(|it| it.name.clone())
            .chain(spec.resources.iter().map(|it| it.name.clone()));
        let (names, reach, mut count): (Vec<_>, _, _) = (names.collect(), reach(spec), 0);
        for (number, (mut own, name)) in self.own.into_iter().zip(&names).enumerate() {
            if own.shifts.is_empty() && self.has_shifts && number < spec.machines.len() {
                cx.account.question(name, || {
                    format!(
                        "machine {} has no shifts, and is taken to work all the time",
                        quoted(name)
                    )
                });
            }
            repeat_last_week(&mut own.shifts, cx)?;
            // With ticks that are still too long, a shift may have no length. The tables are read again then.
            if !own.shifts.is_empty() && cx.scale.is_exact() {
                let refusal = |cause| Fault::new(format!("the shifts of {} {cause}", quoted(name)));
                let closed = outside(&own.shifts)
                    .ok_or_else(|| refusal("repeat too irregularly, or are listed for too long"))?;
                if closed.iter().any(|it| it.to - it.from == it.every) {
                    return Err(refusal("have no length"));
                }
                own.stops.extend(closed.into_iter().map(|it| (it, true)));
            }
            for (interval, is_break) in own.stops {
                let windows = self.wall.windows(interval, reach);
                count = allow("or more windows", &[count + windows.len()], MAX_WINDOWS)?;
                match spec.machines.get_mut(number) {
                    Some(machine) => if is_break { &mut machine.breaks } else { &mut machine.down }
                        .extend(windows),
                    None => spec.resources[number - spec.machines.len()]
                        .reduced
                        .extend(windows.into_iter().map(|it| (it, None))),
                }
            }
        }
        if let Some(days) = cx.days.take().filter(|_| self.has_shifts) {
            cx.account.question("days", || days.to_string());
        }
        for started in
            spec.jobs.iter_mut().filter_map(|job| job.operations.first_mut()?.started.as_mut())
        {
            if let Some(machine) = spec.machines.get(started.machine as usize) {
                started.end =
                    end_after(started.end, &[&machine.breaks[..], &machine.down].concat());
            }
        }
        Ok(())
    }

    /// A machine without repeating shifts of its own works those that its centre names, or else all that name no machine.
    fn assign_patterns(&mut self, centres: &Centres, cx: &mut Interpreter) -> Result<(), Fault> {
        let machines = centres.machines.list.len();
        let mut chosen: Vec<Option<Vec<usize>>> = vec![None; self.own.len()];
        for (name, source) in centres.listings().filter_map(|(name, it)| Some((name, it.shifts?))) {
            let text = &*source.cell.text;
            let each = || {
                text.split([',', ';', '+', '/', '&'])
                    .map(|it| self.patterns.find(it.trim()))
                    .collect::<Option<Vec<_>>>()
            };
            let Some(patterns) = self.patterns.find(text).map(|it| vec![it]).or_else(each) else {
                cx.account.question_cell(
                    text,
                    source.table.sheet,
                    source.cell,
                    "is no shift that a table of shifts names, and is not used",
                );
                continue;
            };
            let owners = centres
                .machines_called(name)
                .into_iter()
                .flatten()
                .chain(centres.resources.find(name).map(|it| machines + it));
            owners.for_each(|owner| chosen[owner] = Some(patterns.clone()));
        }
        allow("or more windows", &[self.own.len(), self.general.len()], MAX_WINDOWS)?;
        for (number, (own, chosen)) in self.own.iter_mut().zip(chosen).enumerate() {
            if own.shifts.iter().all(|it| it.every == 0) && (number < machines || chosen.is_some())
            {
                let applies = |pattern: Option<usize>| {
                    chosen.as_ref().zip(pattern).is_none_or(|(all, own)| all.contains(&own))
                };
                own.shifts.extend(self.general.iter().filter(|it| applies(it.0)).map(|it| it.1));
            }
        }
        Ok(())
    }
}

/// Shifts that are listed only by date end somewhere, but a plan may not.
fn repeat_last_week(shifts: &mut Vec<Interval>, cx: &mut Interpreter) -> Result<(), Fault> {
    let Some(last) =
        shifts.iter().map(|it| it.from).max().filter(|_| shifts.iter().all(|it| it.every == 0))
    else {
        return Ok(());
    };
    let (period, what) = match cx.scale.clock.start {
        Some(_) => (
            cx.scale.seconds(ExactNumber(7 * 86_400, 1)).map_err(Fault::new)?.into(),
            "their last week is",
        ),
        None => (shifts.iter().map(|it| it.to).max().unwrap_or(1).max(1), "they are"),
    };
    cx.account.question("last shift", || {
        format!("the shifts do not repeat, so after the last of them {what} taken to come again")
    });
    let again: Vec<_> = shifts
        .iter()
        .filter(|it| it.from > last - period)
        .map(|it| Interval { every: period, ..*it })
        .collect();
    shifts.extend(again);
    Ok(())
}

/// A time that no plan is likely to pass: all the work one after another, in a tenth of the time on the clock.
fn reach(spec: &Spec) -> i64 {
    let work: i64 = spec
        .operations()
        .filter_map(|it| it.on.iter().map(|mode| i64::from(mode.time)).max())
        .sum();
    let latest =
        spec.jobs.iter().map(|job| job.release.max(job.due.unwrap_or(0))).max().unwrap_or(0);
    let unit = spec.clock.unit.map_or(60, |it| it.seconds());
    i64::from(latest) + 10 * work + 30 * 86_400 * i64::from(spec.clock.ticks_per_unit) / unit
}

/// When so much `work` ends that goes on from tick 0, and pauses in the `windows`.
fn end_after(work: Time, windows: &[WindowSpec]) -> Time {
    let (mut now, mut left) = (0, i64::from(work));
    for _ in 0..1000 {
        let next = |it: &WindowSpec| {
            let [from, to, every] = [it.from, it.to, it.every].map(i64::from);
            let later = if every > 0 && to <= now { ((now - to) / every + 1) * every } else { 0 };
            Some((from + later, to + later)).filter(|it| it.1 > now && it.0 < it.1)
        };
        let Some((from, to)) =
            windows.iter().filter_map(next).min().filter(|it| it.0 < now + left && left > 0)
        else {
            break;
        };
        (left, now) = (left - (from - now).max(0), to);
    }
    (now + left).min(Time::MAX.into()) as Time
}
