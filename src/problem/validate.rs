//! The checks that need no workspace: sizes, ranges and overflow. All are linear in the input.

use super::fields::{FieldUse, check_offsets, needs_job_shop, raise, within};
use super::limits::*;
use super::plant::{FORBIDDEN, NO_MACHINE, PLANT};
use super::{Cost, JobId, Kind, NO_SETUP, OperationId, Problem, Time, UNUSED, Window, lots};
use crate::error::{Error, Result};

impl Problem<'_> {
    /// Refuses a problem whose arrays do not fit together, hold a value out of range, or could
    /// overflow. [`Solver::new`](crate::Solver::new) calls this, and then also looks for cycles
    /// of links, and for started operations and calendars that leave no schedule.
    pub fn validate(&self) -> Result {
        self.horizon::<true>().map(drop)
    }

    pub(crate) fn require_sequence(&self) -> Result {
        let other = Error::unsupported("sequence", "only flow and no-wait shops have one");
        if self.is_sequence() { Ok(()) } else { Err(other) }
    }

    pub(crate) fn require_schedule(&self) -> Result {
        let other = Error::unsupported("operations", "a lot-sizing plan has lots instead");
        if self.is(Kind::LotSizing) { Err(other) } else { Ok(()) }
    }

    pub(crate) fn require_lots(&self) -> Result {
        let other = Error::unsupported("lots", "only a lot-sizing problem has them");
        if self.is(Kind::LotSizing) { Ok(()) } else { Err(other) }
    }

    /// Validates the problem. Returns an upper bound on the makespan of a semi-active schedule,
    /// unless windows repeat. Without `CALENDAR` there are no windows or started operations.
    pub(crate) fn horizon<const CALENDAR: bool>(&self) -> Result<Time> {
        self.check_counts()?;
        self.check_lengths()?;
        if PLANT {
            self.check_plant_lengths()?;
        }
        self.check_routes()?;
        if self.is(Kind::LotSizing) {
            return lots::validate(self).map(|()| 0);
        }
        let (mut longest_setup, mut begin) = (0, 0);
        self.check_setups(&mut longest_setup)?;
        self.check_availability(&mut begin)?;
        if CALENDAR {
            begin = begin.max(self.check_calendar()?);
        }
        let repeats =
            CALENDAR && self.down.iter().chain(self.breaks).any(|window| window.every != 0);
        let waits = if PLANT { self.check_plant_values()? } else { 0 };
        self.check_overflow(Cost::from(begin) + waits, longest_setup, repeats)
    }

    /// Checks the kind and the numbers from which the arrays' lengths follow.
    pub(crate) fn check_counts(&self) -> Result {
        if !self.kind.is_built() {
            let text = "this build lacks that Cargo feature";
            return Err(Error::unsupported(self.kind.name(), text));
        }
        within("jobs", self.jobs, 1, MAX_JOBS)?;
        within("machines", self.machines, (!self.is_plant_job_shop()).into(), MAX_MACHINES)?;
        within("families", self.families, 0, MAX_JOBS)?;
        within("setup_tables", self.setup_tables, 0, MAX_MACHINES)?;
        within("resources", self.resource_capacity.len(), 0, MAX_RESOURCES)?;
        within("periods", self.periods, self.is(Kind::LotSizing).into(), MAX_PERIODS)?;
        within("down", self.down.len(), 0, MAX_WINDOWS)?;
        within("breaks", self.breaks.len(), 0, MAX_WINDOWS - self.down.len())
    }

    fn check_lengths(&self) -> Result {
        use FieldUse::{Forbidden, Optional, Required};
        let (n, m, routed) = (self.jobs, self.machines, self.is_routed());
        let (routes, lots) = (Required.when(routed), self.is(Kind::LotSizing));
        let (scheduling, planning) = (Optional.when(!lots), Optional.when(lots));
        let sharing = Optional.when(self.takes_resources());

        routes.check("first_operation", self.first_operation.len(), n + 1, 1)?;
        if routed {
            check_offsets("first_operation", self.first_operation)?;
            within("operations", self.operation_count(), 1, MAX_OPERATIONS)?;
        }
        let operations = self.operation_count();
        Optional.when(routed).check("first_mode", self.first_mode.len(), operations + 1, 1)?;
        if routed {
            check_offsets("first_mode", self.first_mode)?;
        }
        let modes = self.modes_of(OperationId::new(operations - 1)).indices().end;
        Required.check("times", self.times.len(), modes, 1)?;
        routes.check("mode_machine", self.mode_machine.len(), modes, 1)?;

        scheduling.check("release", self.release.len(), n, 1)?;
        scheduling.check("due", self.due.len(), n, 1)?;
        scheduling.check("weight", self.weight.len(), n, 1)?;
        scheduling.check("ready", self.ready.len(), m, 1)?;
        scheduling.check("started", self.started.len(), operations, 1)?;
        scheduling.check("now", (self.now != 0).into(), 1, 1)?;
        scheduling.check("down", self.down.len(), self.down.len(), 1)?;
        scheduling.check("breaks", self.breaks.len(), self.breaks.len(), 1)?;
        if let Some(pause) = self.breaks.first().filter(|_| self.is(Kind::NoWait)) {
            let text = "{machine} has some, but a no-wait job cannot pause; give them as downtime";
            return Err(Error::unsupported("breaks", text).at_machine(pause.machine as usize));
        }

        let (tables, families) = (self.setup_tables, self.family_count());
        let setups = if lots { Forbidden } else { Required };
        setups.check("family", self.family.len(), n, (self.families > 0).into())?;
        let assignment = if tables > 1 && tables != m { setups } else { scheduling };
        assignment.check("setup_table", self.setup_table.len(), m, 1)?;
        setups.check("setup_after", self.setup_after.len(), tables * families, families)?;
        scheduling.check("setup_first", self.setup_first.len(), tables, families)?;

        if !self.kept_families().is_empty() {
            scheduling.check("set_up_for", self.kept_families().len(), m, 1)?;
            if let Some(machine) =
                self.machine_ids().find(|&it| self.set_up_for(it) >= Some(families))
            {
                return Err(Error::problem(
                    "set_up_for",
                    "{machine} has a family that does not exist",
                )
                .at_machine(machine.index()));
            }
        }

        let resources = self.resource_capacity.len();
        if PLANT && self.is_sequence() && resources > 0 {
            return Err(needs_job_shop("resource_capacity"));
        }
        sharing.check("resource_capacity", resources, resources, 1)?;
        sharing.check("job_needs", self.job_needs.len(), n, resources)?;
        sharing.check("mode_needs", self.mode_needs.len(), modes, resources)?;

        planning.check("periods", self.periods, self.periods, 1)?;
        planning.check("lead", (self.lead != 0).into(), 1, 1)?;
        Required.when(lots).check("capacity", self.capacity.len(), m, self.periods)?;
        Required.when(lots).check("demand", self.demand.len(), n, self.periods)?;
        planning.check("idle_cost", self.idle_cost.len(), m, self.periods)?;
        planning.check("holding", self.holding.len(), operations, self.periods)?;
        planning.check("ratio", self.ratio.len(), operations, 1)?;
        planning.check("stock", self.stock.len(), operations, 1)?;
        let costs = if self.is_plant_job_shop() { Optional } else { planning };
        costs.check("mode_cost", self.mode_cost.len(), modes, 1)
    }

    fn check_routes(&self) -> Result {
        for job in self.job_ids() {
            if self.is_routed() && self.operations_of(job).indices().is_empty() {
                return Err(Error::problem("operations", "{job} has none").at_job(job.index()));
            }
            for (index, operation) in self.route_of(job).enumerate() {
                self.check_modes(operation).map_err(|it| it.at_operation(job.index(), index))?;
            }
            if self.route_of(job).all(|it| self.usable_modes_of(it).next().is_none()) {
                return Err(Error::problem("times", "{job} uses no machine").at_job(job.index()));
            }
        }
        if self.takes_resources() { self.check_resources() } else { Ok(()) }
    }

    fn check_modes(&self, operation: OperationId) -> Result {
        let (modes, routed) = (self.modes_of(operation).indices(), self.is_routed());
        let is_free = self.is_plant_job_shop();
        let most = if is_free { MAX_MODES } else { self.machines };
        if routed && !(1..=most).contains(&modes.len()) {
            let text = "{job}, {operation} lists {value} modes; it needs 1 to {limit}";
            return Err(
                Error::problem("operations", text).with_numbers(modes.len() as i64, most as i64)
            );
        }
        // One bit for each machine would need a workspace, so repeats are looked for only where
        // the list is not in ascending order.
        let mut highest = None;
        for mode in modes.clone() {
            // The raw number, since a `MachineId` would truncate one that is out of range.
            let machine =
                if routed { self.mode_machine[mode] as usize } else { mode % self.machines };
            let time = self.times[mode];
            let (field, text) = if routed && !self.is_machine(machine as u32) {
                let text = "{job}, {operation} is on {machine}, but there are {limit} machines";
                ("mode_machine", text)
            } else if time < 0 && (time != UNUSED || routed) {
                ("times", "{job}, {operation} takes {value} on {machine}; the least is 0")
            } else if routed
                && !is_free
                && Some(machine) <= highest
                && self.mode_machine[modes.start..mode].contains(&(machine as u32))
            {
                ("mode_machine", "{job}, {operation} lists {machine} twice")
            } else {
                highest = highest.max(Some(machine));
                continue;
            };
            let error = Error::problem(field, text).at_machine(machine);
            return Err(error.with_numbers(time.into(), self.machines as i64));
        }
        Ok(())
    }

    /// Whether a mode or a started operation may have this number as its machine.
    fn is_machine(&self, number: u32) -> bool {
        (number as usize) < self.machines || (number == NO_MACHINE && self.is_plant_job_shop())
    }

    fn check_resources(&self) -> Result {
        if !self.job_needs.is_empty() && !self.mode_needs.is_empty() {
            return Err(Error::problem("mode_needs", "give these or job_needs, not both"));
        }
        if let Some(resource) = self.resource_capacity.iter().position(|&units| units < 0) {
            return Err(Error::problem("resource_capacity", "{resource} has less than 0")
                .at_resource(resource));
        }
        for job in self.job_ids().filter(|_| !self.resource_capacity.is_empty()) {
            for (index, operation) in self.operations_of(job).enumerate() {
                self.check_needs(job, operation)
                    .map_err(|it| it.at_operation(job.index(), index))?;
            }
        }
        Ok(())
    }

    fn check_needs(&self, job: JobId, operation: OperationId) -> Result {
        let text = match self.is_plant_job_shop() {
            true => "{job}, {operation} needs {value} of {resource}, which has {limit}",
            false => {
                "{job} fits no machine: on {machine} it needs {value} of {resource}, which has {limit}"
            }
        };
        let mut excess = Error::problem("needs", text);
        for mode in self.usable_modes_of(operation) {
            let machine = self.machine_number(mode) as usize;
            let needs = self.needs_of(job, mode).iter().zip(self.resource_capacity);
            for (resource, (&need, &capacity)) in needs.enumerate() {
                let at = |error: Error| {
                    let error = error.at_machine(machine).at_resource(resource);
                    error.with_numbers(need.into(), capacity.into())
                };
                if need < 0 {
                    let text = "{job} needs {value} of {resource}; the least is 0";
                    return Err(at(Error::problem("needs", text)));
                } else if need > capacity {
                    excess = at(excess);
                }
            }
        }
        let is_history = self.is_plant_job_shop() && self.started(operation).is_some();
        let fits = is_history || self.modes_of(operation).any(|mode| self.is_eligible(job, mode));
        if fits { Ok(()) } else { Err(excess) }
    }

    /// Raises `longest` to the longest setup.
    fn check_setups(&self, longest: &mut Time) -> Result {
        if let Some(job) = self.family.iter().position(|&family| family as usize >= self.families) {
            let text = "{job} has family {value}, but there are {limit}";
            let error = Error::problem("family", text).at_job(job);
            return Err(error.with_numbers(self.family[job].into(), self.families as i64));
        }
        let missing = |&table: &u32| table != NO_SETUP && table as usize >= self.setup_tables;
        if let Some(machine) = self.setup_table.iter().position(missing) {
            let text = "{machine} has table {value}, but there are {limit}";
            let table = self.setup_table[machine];
            let error = Error::problem("setup_table", text).at_machine(machine);
            return Err(error.with_numbers(table.into(), self.setup_tables as i64));
        }
        let text = "entry {limit} is {value}; the least is 0";
        raise(longest, self.setup_first, "setup_first", text, Error::at_resource)?;
        let first = *longest;
        raise(longest, self.setup_after, "setup_after", text, Error::at_resource)?;
        if PLANT && *longest == FORBIDDEN {
            let allowed = self.setup_after.iter().filter(|&&setup| setup != FORBIDDEN);
            *longest = allowed.fold(first, |a, &b| a.max(b));
        }
        Ok(())
    }

    /// Raises `begin` to the time from which every job and machine is available.
    fn check_availability(&self, begin: &mut Time) -> Result {
        let of_job = "{job} has {value}; the least is 0";
        let of_machine = "{machine} has {value}; the least is 0";
        raise(&mut 0, self.weight, "weight", of_job, Error::at_job)?;
        raise(begin, self.release, "release", of_job, Error::at_job)?;
        raise(begin, self.ready, "ready", of_machine, Error::at_machine)?;
        raise(begin, &[self.now], "now", "is {value}; the least is 0", Error::at_resource)
    }

    /// Returns the latest end of a started operation, or of a window's first occurrence.
    fn check_calendar(&self) -> Result<Time> {
        let mut latest =
            self.check_windows("down", self.down)?.max(self.check_windows("breaks", self.breaks)?);
        for job in self.job_ids().filter(|_| !self.started.is_empty()) {
            let mut route_length = 0;
            for operation in self.operations_of(job) {
                let index = route_length;
                let is_skipped = self.is_sequence() && self.times[operation] < 0;
                route_length += usize::from(!is_skipped);
                let Some(started) = self.started(operation) else { continue };
                let text = if is_skipped {
                    "{job} has begun an operation whose time is UNUSED"
                } else if !self.is_machine(started.machine) {
                    "{job}, {operation} is on {machine}, which does not exist"
                } else if started.start < 0 || started.end < started.start {
                    "{job}, {operation} runs from {value} to {limit}; it needs 0 <= start <= end"
                } else {
                    latest = latest.max(started.end);
                    continue;
                };
                let error = Error::problem("started", text).at_operation(job.index(), index);
                let error = error.at_machine(started.machine as usize);
                return Err(error.with_numbers(started.start.into(), started.end.into()));
            }
        }
        Ok(latest)
    }

    /// Returns the latest end of a window's first occurrence.
    fn check_windows(&self, field: &'static str, windows: &[Window]) -> Result<Time> {
        let mut latest = 0;
        for window in windows {
            let text = if window.machine as usize >= self.machines {
                "a window is on {machine}, which does not exist"
            } else if window.from < 0 || window.to < window.from {
                "{machine} has the window {value}..{limit}; it needs 0 <= from <= to"
            } else if window.every != 0 && window.every <= window.to - window.from {
                "{machine} has the window {value}..{limit}, whose `every` must exceed its length"
            } else {
                latest = latest.max(window.to);
                continue;
            };
            let error = Error::problem(field, text).at_machine(window.machine as usize);
            return Err(error.with_numbers(window.from.into(), window.to.into()));
        }
        Ok(latest)
    }

    fn check_overflow(&self, begin: Cost, longest_setup: Time, repeats: bool) -> Result<Time> {
        let (mut horizon, mut overdue) = (begin, 0);
        for job in self.job_ids() {
            for operation in self.route_of(job) {
                let times = &self.times[self.modes_of(operation).indices()];
                let longest = times.iter().fold(0, |a, &b| a.max(b));
                horizon += Cost::from(longest) + Cost::from(longest_setup);
            }
            overdue = overdue.max(-Cost::from(self.due(job)));
        }
        let span = horizon + overdue;
        if span > MAX_HORIZON.into() {
            let text = "a schedule could span {value} ticks; the limit is {limit}. Use longer ticks, \
                        end windows sooner, or subtract an origin from timestamps";
            return Err(Error::too_large("times", text).with_numbers(span, MAX_HORIZON.into()));
        }
        // Repeating windows can push an end up to the limit, whatever the sum of the times.
        self.check_weights(if repeats { Cost::from(MAX_HORIZON) + overdue } else { span })?;
        Ok(horizon as Time)
    }

    /// Refuses weights by which an objective could overflow, if a job can be `span` ticks late.
    #[inline(always)]
    pub(crate) fn check_weights(&self, span: Cost) -> Result {
        let weights: Cost = self.job_ids().map(|job| self.weight(job)).sum();
        let most = MAX_COST as u64 / span.max(1) as u64;
        if weights as u64 > most {
            let text = "they add up to {value}; with these times the limit is {limit}";
            let error = Error::too_large("weight", text);
            return Err(error.with_numbers(weights, most as i64));
        }
        Ok(())
    }
}
