//! Lower bounds under a plant's rules, and the rules that no schedule can keep, in linear time.
//!
//! They come from the longest paths of links, from each machine with the operations that only it can do,
//! from the load on all machines, and from the energy on each resource. They leave out setups.

use super::one_machine::MachineLoad;
use crate::arena::Arena;
use crate::error::Error;
use crate::problem::{
    Cost, JobId, Link, MachineId, Measures, ModeId, NO_MACHINE, Objective, OperationId, Rule, Time,
};
use crate::schedule::{BEFORE, Feature, Instance, NEVER, PlantMode, add_completion};

pub(crate) struct PlantBounds<'a> {
    /// By operation: its earliest start and its earliest end, each over all modes.
    pub heads: &'a mut [[Time; 2]],
    machines: &'a mut [MachineLoad],
    /// By resource, for the operations that need it in every mode. The energy stands beside the load,
    /// which has no time.
    resources: &'a mut [MachineLoad],
    energies: &'a mut [u64],
}

impl<'a> PlantBounds<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let resources = shop.resource_capacity.len();
        Self {
            heads: arena.take(shop.operation_count()),
            machines: arena.take(shop.machines),
            resources: arena.take(resources),
            energies: arena.take(resources),
        }
    }

    /// Returns the bounds, and shows `breaks` each rule that every schedule would break by at least that
    /// amount, by the operations' ranks. It refuses an operation that the calendar leaves no place.
    pub fn run(
        &mut self,
        shop: &Instance,
        breaks: &mut dyn FnMut(OperationId, Rule, Option<OperationId>, Cost),
    ) -> Result<Measures, Error> {
        let (network, mut bounds) = (shop.network(), Measures::default());
        self.machines.fill(MachineLoad::EMPTY);
        self.resources.fill(MachineLoad::EMPTY);
        let (mut all_machines, mut machine_time, mut cost) = (MachineLoad::EMPTY, 0, 0);
        for &operation in network.all.iter() {
            if let Some(started) = shop.started(operation) {
                self.heads[operation] = [started.start, started.end];
                cost += shop.started_mode(operation).map_or(0, |mode| shop.mode_cost(mode));
                continue;
            }
            self.heads[operation] = self.head(shop, operation)?;
            self.certain_breaches(shop, operation)
                .for_each(|(rule, other, amount)| breaks(operation, rule, other, amount));
            let (own, modes) = (&network.operations[operation], allowed(shop, operation));
            let time = modes.clone().map(|(_, mode)| mode.time).min().unwrap_or(0);
            let load = MachineLoad { head: self.heads[operation][0], time, tail: own.tail };
            let machines = modes.clone().map(|(_, mode)| mode.machine);
            if let Some(last) = machines.clone().max().filter(|&last| last != NO_MACHINE) {
                all_machines.add(MachineLoad { time: 0, ..load });
                machine_time += time as u64;
                if machines.min() == Some(last) {
                    self.machines[last as usize].add(load);
                }
            }
            self.add_energy(shop, own.job, operation, load);
            cost += modes.map(|(mode, _)| shop.mode_cost(mode)).min().unwrap_or(0);
        }
        for job in shop.job_ids() {
            add_completion(
                &mut bounds,
                shop,
                job,
                shop.route_of(job).map(|it| self.heads[it][1]).max().unwrap_or(0),
            );
        }
        let alone = shop.machine_ids().zip(&*self.machines).filter(|(_, load)| load.time > 0);
        let alone = alone.map(|(machine, load)| {
            Cost::from(shop.calendar.earliest_end(machine, load.head, load.time))
                + Cost::from(load.tail)
        });
        let capacities = shop.resource_capacity.iter().map(|&units| units as u64);
        let pools = self.resources.iter().zip(self.energies.iter().copied()).zip(capacities);
        let pools = pools.chain([((&all_machines, machine_time), shop.machines as u64)]);
        let shared = pools.filter(|&((_, energy), _)| energy > 0);
        let shared =
            shared.map(|((load, energy), units)| load.bound() + energy.div_ceil(units) as Cost);
        *bounds.of_mut(Objective::Makespan) =
            alone.chain(shared).fold(bounds.of(Objective::Makespan), Cost::max);
        *bounds.of_mut(Objective::EarlinessTardiness) = bounds.of(Objective::TotalTardiness);
        *bounds.of_mut(Objective::Cost) = cost;
        Ok(bounds)
    }

    fn head(&self, shop: &Instance, operation: OperationId) -> Result<[Time; 2], Error> {
        let (mut start, mut end) = (shop.network().operations[operation].release, 0);
        for arc in shop.network().arcs(BEFORE, operation) {
            let [other_start, other_end] =
                self.heads[arc.other].map(|it| it.saturating_add(arc.min));
            match arc.relation {
                Link::END_START => start = start.max(other_end),
                Link::START_START => start = start.max(other_start),
                _ => end = end.max(other_end),
            }
        }
        // What has started has a machine, so its transport is known.
        let arrival = |machine: u32| {
            let arcs = shop
                .network()
                .arcs(BEFORE, operation)
                .iter()
                .filter(|arc| arc.relation == Link::END_START);
            let started = arcs
                .take_while(|_| shop.has(Feature::Transport))
                .filter_map(|arc| shop.started(arc.other));
            started
                .map(|it| it.end.saturating_add(shop.transport(it.machine, machine)))
                .fold(start, Time::max)
        };
        let spans = allowed(shop, operation)
            .filter_map(|(_, mode)| first_span(shop, mode, arrival(mode.machine)));
        let least = spans.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]);
        least.map(|[start, own_end]| [start, own_end.max(end)]).ok_or_else(|| {
            let text = "{job}, {operation} takes {value} on {machine}, and fits in no window there or elsewhere";
            let ((job, index), mode) = (shop.place_of(operation), allowed(shop, operation).next());
            let (machine, time) = mode.map_or((NO_MACHINE, 0), |(_, mode)| (mode.machine, mode.time));
            Error::problem("down", text).at_operation(job, index).at_machine(machine as usize).with_numbers(time.into(), 0)
        })
    }

    fn certain_breaches(
        &self,
        shop: &Instance,
        operation: OperationId,
    ) -> impl Iterator<Item = (Rule, Option<OperationId>, Cost)> {
        let (network, [start, end]) = (shop.network(), self.heads[operation].map(Cost::from));
        let own = &network.operations[operation];
        let lags =
            network.arcs(BEFORE, operation).iter().filter(|arc| arc.max != NEVER).filter_map(
                move |arc| {
                    // The latest that the predecessor's moment can be.
                    let other = &network.operations[arc.other];
                    let [latest_start, latest_end] = shop
                        .started(arc.other)
                        .map_or([other.pin.min(other.deadline), other.deadline], |it| {
                            [it.start, it.end]
                        });
                    let latest =
                        if arc.relation == Link::START_START { latest_start } else { latest_end };
                    let gap = if arc.relation == Link::END_END { end } else { start }
                        - Cost::from(latest);
                    (latest != NEVER).then_some((
                        Rule::MaxLag,
                        Some(arc.other),
                        gap - Cost::from(arc.max),
                    ))
                },
            );
        let fixed = [
            (Rule::Deadline, None, end - Cost::from(own.deadline)),
            (Rule::Pin, None, start - Cost::from(own.pin)),
        ];
        fixed.into_iter().chain(lags).filter(|breach| breach.2 > 0)
    }

    fn add_energy(
        &mut self,
        shop: &Instance,
        job: JobId,
        operation: OperationId,
        load: MachineLoad,
    ) {
        for resource in 0..self.resources.len() {
            let energy = |(id, mode): (ModeId, PlantMode)| {
                shop.needs_of(job, id)
                    .get(resource)
                    .map_or(0, |&need| need as u64 * mode.time as u64)
            };
            let least = allowed(shop, operation).map(energy).min().unwrap_or(0);
            if least > 0 {
                self.resources[resource].add(MachineLoad { time: 0, ..load });
                self.energies[resource] += least;
            }
        }
    }
}

fn allowed<'s>(
    shop: &'s Instance,
    operation: OperationId,
) -> impl Iterator<Item = (ModeId, PlantMode)> + Clone + 's {
    shop.allowed_modes(operation).map(|mode| (mode, shop.network().modes[mode]))
}

/// The first interval of `mode` from `start` on, with the machine to itself.
fn first_span(
    shop: &Instance,
    PlantMode { machine, time }: PlantMode,
    start: Time,
) -> Option<[Time; 2]> {
    if machine == NO_MACHINE {
        return Some([start, start.checked_add(time)?]);
    }
    let (machine, start) =
        (MachineId(machine as u16), start.max(shop.initial[machine as usize].free));
    if shop.has(Feature::Calendars) {
        shop.calendar.fit(machine, start, time).map(|fit| [fit.start, fit.end])
    } else {
        Some([start, start.checked_add(time)?])
    }
}
