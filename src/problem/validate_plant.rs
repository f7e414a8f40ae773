//! The checks of a plant's rules that need no workspace. All are linear in the input.

use super::fields::{FieldUse, needs_job_shop, raise, within};
use super::limits::{MAX_COST, MAX_HORIZON, MAX_LINKS, MAX_WINDOWS};
use super::plant::{Link, Reduction, UNSPECIFIED};
use super::{Cost, JobId, Kind, OperationId, Problem, Time, UNUSED};
use crate::error::{Error, Result};

impl Problem<'_> {
    /// Refuses by name a rule that the kind lacks, and an array of the wrong length.
    pub(super) fn check_plant_lengths(&self) -> Result {
        let (plant, n, m) = (self.plant(), self.jobs, self.machines);
        let (operations, resources) = (self.operation_count(), self.resource_capacity.len());
        let links = plant.links.len();
        within("links", links, 0, MAX_LINKS)?;
        within("reduced", plant.reduced.len(), 0, MAX_WINDOWS)?;
        if !plant.buffer.is_empty() && !self.is(Kind::FlowShop) {
            return Err(Error::unsupported("buffer", "only the kind flow-shop has that rule"));
        }
        let (shop, job_shop) = (!self.is(Kind::LotSizing), self.is(Kind::JobShop));
        let (may_wait, sharing) = (shop && !self.is(Kind::NoWait), self.takes_resources());
        for (field, length, is_allowed, [rows, columns]) in [
            ("links", links, may_wait, [links, 1]),
            ("unordered", plant.unordered.len(), job_shop, [n, 1]),
            ("transport", plant.transport.len(), may_wait, [m, m]),
            ("operation_family", plant.operation_family.len(), shop, [operations, 1]),
            ("operation_release", plant.operation_release.len(), shop, [operations, 1]),
            ("operation_deadline", plant.operation_deadline.len(), shop, [operations, 1]),
            ("deadline", plant.deadline.len(), shop, [n, 1]),
            ("pins", plant.pins.len(), shop, [operations, 1]),
            ("started_mode", plant.started_mode.len(), job_shop, [operations, 1]),
            ("earliness_weight", plant.earliness_weight.len(), shop, [n, 1]),
            ("reduced", plant.reduced.len(), sharing, [plant.reduced.len(), 1]),
            ("resource_pauses", plant.resource_pauses.len(), sharing, [resources, 1]),
            ("setup_needs", plant.setup_needs.len(), sharing, [m, resources]),
            ("setup_attached", plant.setup_attached.len(), may_wait, [m, 1]),
            ("buffer", plant.buffer.len(), true, [m, 1]),
            ("planned", plant.planned.len(), shop, [operations, 1]),
        ] {
            if length > 0 && !is_allowed {
                return Err(needs_job_shop(field));
            }
            FieldUse::Optional.check(field, length, rows, columns)?;
        }
        Ok(())
    }

    /// Returns the most by which these rules can delay a semi-active schedule, unless windows repeat.
    pub(super) fn check_plant_values(&self) -> Result<Cost> {
        let (plant, mut latest, mut transport) = (self.plant(), 0, 0);
        let text = "entry {limit} is {value}; the least is 0";
        raise(&mut transport, plant.transport, "transport", text, Error::at_resource)?;
        raise(&mut 0, self.mode_cost, "mode_cost", text, Error::at_resource)?;
        self.check_earliness_weights()?;
        self.check_setup_needs()?;
        for reduction in plant.reduced {
            self.check_reduction(reduction)?;
            latest = latest.max(reduction.to);
        }
        let mut lags = Cost::from(transport) * self.operation_count() as Cost;
        for (number, link) in plant.links.iter().enumerate() {
            self.check_link(number, link)?;
            lags += Cost::from(link.min);
        }
        let has_any = self.is(Kind::JobShop) && !self.started.is_empty()
            || plant.operation_family.len() + plant.operation_release.len() + plant.pins.len() > 0;
        for job in self.job_ids().filter(|_| has_any) {
            for (index, operation) in self.route_of(job).enumerate() {
                let begin = self.check_fixed(job, operation);
                latest = latest.max(begin.map_err(|it| it.at_operation(job.index(), index))?);
            }
        }
        Ok(Cost::from(latest) + lags)
    }

    fn check_earliness_weights(&self) -> Result {
        let (weights, text) = (self.plant().earliness_weight, "{job} has {value}; the least is 0");
        raise(&mut 0, weights, "earliness_weight", text, Error::at_job)?;
        let sum = weights.iter().map(|&weight| Cost::from(weight)).sum();
        let most = MAX_COST / Cost::from(MAX_HORIZON) / 2;
        let error =
            Error::too_large("earliness_weight", "they add up to {value}; the limit is {limit}");
        if sum > most { Err(error.with_numbers(sum, most)) } else { Ok(()) }
    }

    fn check_setup_needs(&self) -> Result {
        for machine in self.machine_ids().filter(|_| !self.plant().setup_needs.is_empty()) {
            let needs = self.setup_needs(machine).iter().zip(self.resource_capacity);
            let mut faults =
                needs.enumerate().filter(|(_, (need, most))| !(0..=**most).contains(*need));
            if let Some((resource, (&need, &capacity))) = faults.next() {
                let text =
                    "a setup of {machine} needs {value} of {resource}; it can have 0 to {limit}";
                let error = Error::problem("setup_needs", text).at_machine(machine.index());
                return Err(error.at_resource(resource).with_numbers(need.into(), capacity.into()));
            }
        }
        Ok(())
    }

    fn check_reduction(&self, &Reduction { resource, from, to, every, by }: &Reduction) -> Result {
        let text = if resource as usize >= self.resource_capacity.len() {
            "a window is on {resource}, which does not exist"
        } else if from < 0 || to < from {
            "{resource} has the window {value}..{limit}; it needs 0 <= from <= to"
        } else if every != 0 && every <= to - from {
            "{resource} has the window {value}..{limit}, whose `every` must exceed its length"
        } else if by < 0 {
            "{resource} has the window {value}..{limit}, whose `by` is below 0"
        } else {
            return Ok(());
        };
        let error = Error::problem("reduced", text).at_resource(resource as usize);
        Err(error.with_numbers(from.into(), to.into()))
    }

    fn check_link(&self, number: usize, link: &Link) -> Result {
        let [from, to] = [link.from, link.to].map(OperationId);
        let exists = |it: OperationId| {
            it.index() < self.operation_count() && !(self.is_sequence() && self.times[it] == UNUSED)
        };
        if let Some(missing) = [from, to].into_iter().find(|&it| !exists(it)) {
            let text = "link {limit} has operation {value}, which does not exist";
            return Err(Error::problem("links", text).with_numbers(missing.0.into(), number as i64));
        }
        let is_along_job =
            || link.relation == Link::END_START && from < to && self.job(from) == self.job(to);
        let error = if link.relation > Link::END_END {
            let text = "{job}, {operation} has the relation {value}; the last is {limit}";
            Error::problem("links", text).with_numbers(link.relation.into(), Link::END_END.into())
        } else if link.min < 0 {
            let text =
                "{job}, {operation} follows {other}, {other operation} by {value}; the least is 0";
            Error::problem("links", text).with_numbers(link.min.into(), 0)
        } else if link.has_max != 0 && link.max < link.min {
            let text = "{job}, {operation} follows {other}, {other operation} by at least {value}, but at most {limit}";
            Error::problem("links", text).with_numbers(link.min.into(), link.max.into())
        } else if self.is_sequence() && !is_along_job() {
            let text = "{job}, {operation} has one that is not end-start along its job; use the kind job-shop";
            Error::unsupported("links", text)
        } else {
            return Ok(());
        };
        let [(job, index), (other_job, other_index)] = [to, from].map(|it| self.place_of(it));
        Err(error.at_operation(job, index).at_other(other_job, other_index))
    }

    /// Checks what is fixed for one operation, and returns the latest of its release and its pin.
    fn check_fixed(&self, job: JobId, operation: OperationId) -> Result<Time> {
        if let Some(&family) = self.plant().operation_family.get(operation.index())
            && family as usize >= self.families
        {
            let text = "{job}, {operation} has family {value}, but there are {limit}";
            let error = Error::problem("operation_family", text);
            return Err(error.with_numbers(family.into(), self.families as i64));
        }
        if let Some(started) = self.started(operation) {
            return self.check_started_mode(operation, started.machine).map(|()| 0);
        }
        let (release, pin) = (self.operation_release(operation), self.pinned_start(operation));
        for (field, moment) in [("operation_release", release), ("pins", pin.unwrap_or(0))] {
            if moment < 0 {
                let error = Error::problem(field, "{job}, {operation} has {value}; the least is 0");
                return Err(error.with_numbers(moment.into(), 0));
            }
        }
        if let Some(machine) = self.pinned_machine(operation)
            && !self.modes_on(operation, machine).any(|mode| self.is_eligible(job, mode))
        {
            let text = "{job}, {operation} is pinned to {machine}, where it cannot run";
            return Err(Error::problem("pins", text).at_machine(machine as usize));
        }
        Ok(release.max(pin.unwrap_or(0)))
    }

    fn check_started_mode(&self, operation: OperationId, machine: u32) -> Result {
        let place =
            self.plant().started_mode.get(operation.index()).copied().unwrap_or(UNSPECIFIED);
        let text = if place == UNSPECIFIED && self.modes_on(operation, machine).nth(1).is_some() {
            "{job}, {operation} has several modes on {machine}; say in which it began"
        } else if place != UNSPECIFIED
            && self.started_mode(operation).is_none_or(|mode| self.machine_number(mode) != machine)
        {
            "{job}, {operation} began on {machine}, but has no mode {value} there"
        } else {
            return Ok(());
        };
        Err(Error::problem("started", text)
            .at_machine(machine as usize)
            .with_numbers(place.into(), 0))
    }
}
