//! The disjunctive graph of a plant whose operations each hold at most a machine and one resource that
//! serves one at a time, such as a named worker. It leaves out other resources, so a timetable has the
//! last word.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{
    Kind, Link, MachineId, ModeId, NO_MACHINE, Objective, OperationId, Time, Work,
};
use crate::schedule::plant::Timetable;
use crate::schedule::{AFTER, BEFORE, Feature, Features, Instance, LinkArc, PlantMode};
use crate::sort::sort_nearly_sorted;

/// As a station: none.
pub(super) const NONE: u32 = NO_MACHINE;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct GraphNode {
    /// By side: its earliest end, and the longest path from its start.
    pub paths: [Time; 2],
    pub time: Time,
    pub mode: ModeId,
    /// A *station* is a machine, or a resource that serves one at a time. It holds one of each, or [`NONE`].
    pub stations: [u32; 2],
    /// By side and by station: its neighbour there, or the node after the last operation, which takes no time.
    pub neighbours: [[u32; 2]; 2],
    /// By side: what its links alone allow.
    pub linked: [Time; 2],
}
persist!(struct GraphNode { paths, time, mode, stations, neighbours, linked });

pub(super) struct PlantGraph<'a> {
    pub nodes: &'a mut [GraphNode],
    /// The operations that have not started, in a topological order.
    pub order: &'a mut [OperationId],
    /// By mode: the station of its resource.
    pub workers: &'a mut [u32],
    /// By station: where its sequence begins in `sequences`, its length, and when it is ready.
    places: &'a mut [[u32; 3]],
    sequences: &'a mut [u32],
    /// Scratch, by node.
    waiting: &'a mut [u32],
    /// Tails count from this makespan where a deadline binds.
    pub target: Time,
    pub makespan: Time,
}
persist!(struct PlantGraph<'_> { nodes, order, places, sequences, target, makespan } skip { workers, waiting });

impl<'a> PlantGraph<'a> {
    /// Whether the graph has all the rules that matter most.
    pub fn suits(shop: &Instance, objectives: &[Objective]) -> bool {
        use Feature::*;
        let features = Features::of(&[
            Releases,
            ReadyTimes,
            Setups,
            Started,
            Modes,
            Resources,
            Links,
            Transport,
            FreeModes,
            OperationNeeds,
            OperationFamilies,
            OperationReleases,
            Deadlines,
            MaxLags,
        ]);
        let is_short = |link: &Link| link.has_max == 0 || link.max < Time::MAX / 4;
        objectives == [Objective::Makespan]
            && shop.is(Kind::JobShop)
            && shop.machines > 0
            && features.includes(shop.features)
            && shop.open_horizon < Time::MAX / 4
            && !(shop.has(MaxLags) && shop.has(OperationNeeds))
            && shop
                .plant()
                .links
                .iter()
                .all(|link| link.relation == Link::END_START && is_short(link))
    }

    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (count, stations) =
            (shop.operation_count(), shop.machines + shop.resource_capacity.len());
        let places =
            shop.operation_ids().map(|it| (2 * shop.modes_of(it).len()).min(stations)).sum();
        Self {
            nodes: arena.take(count + 1),
            order: arena.take(shop.network().open_count),
            workers: arena.take(shop.times.len()),
            places: arena.take(stations),
            sequences: arena.take(places),
            waiting: arena.take(count + 1),
            target: 0,
            makespan: 0,
        }
    }

    /// Returns whether no rule is left out.
    pub fn prepare(&mut self, shop: &Instance) -> bool {
        // It does not know what a started operation has set its machine up for.
        let (network, mut is_exact) =
            (shop.network(), !(shop.has(Feature::Started) && shop.has(Feature::Setups)));
        for &operation in network.open() {
            for mode in shop.allowed_modes(operation) {
                let needs = shop
                    .needs_of(network.operations[operation].job, mode)
                    .iter()
                    .zip(shop.resource_capacity);
                let mut held = needs.enumerate().filter(|(_, (need, _))| **need > 0);
                let worker = held.clone().find(|&(_, (&need, &units))| need > units / 2);
                is_exact &= held.nth(usize::from(worker.is_some())).is_none();
                self.workers[mode] =
                    worker.map_or(NONE, |(resource, _)| (shop.machines + resource) as u32);
                for station in [network.modes[mode].machine, self.workers[mode]] {
                    // Meanwhile the last number is the last operation counted.
                    if let Some([_, length, last]) = self.places.get_mut(station as usize) {
                        *length +=
                            u32::from(core::mem::replace(last, operation.0 + 1) != operation.0 + 1);
                    }
                }
            }
        }
        let mut total = 0;
        for (station, place) in self.places.iter_mut().enumerate() {
            let ready = shop.initial.get(station).map_or(0, |machine| machine.free);
            total += core::mem::replace(place, [total, 0, ready as u32])[1];
        }
        is_exact
    }

    #[inline(always)]
    pub fn none(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    pub fn sequence(&self, station: u32) -> &[u32] {
        self.places
            .get(station as usize)
            .map_or(&[], |&[first, length, _]| &self.sequences[first as usize..][..length as usize])
    }

    #[inline(always)]
    pub fn ready(&self, station: u32) -> Time {
        self.places.get(station as usize).map_or(0, |place| place[2] as Time)
    }

    /// Takes the modes and the sequences of a whole timetable, and returns the work.
    pub fn read(&mut self, shop: &Instance, table: &Timetable, list: &[OperationId]) -> Work {
        self.order.copy_from_slice(list);
        let key = |it: OperationId| (table.bookings[it].start, shop.network().operations[it].rank);
        // The list is in this order already, unless it keeps tied operations together.
        let work = if shop.has(Feature::MaxLags) { sort_nearly_sorted(self.order, key) } else { 0 };
        self.target = 0;
        let neighbours = [[self.none(); 2]; 2];
        self.places.iter_mut().for_each(|place| place[1] = 0);
        for (node, booking) in self.nodes.iter_mut().zip(&*table.bookings) {
            *node = GraphNode {
                paths: [booking.end.max(0), 0],
                stations: [booking.machine, NONE],
                neighbours,
                ..GraphNode::zeroed()
            };
        }
        for at in 0..list.len() {
            let operation = self.order[at];
            let booking = &table.bookings[operation];
            let any = || shop.allowed_modes(operation).next();
            let mode = booking.is_booked().then_some(booking.mode).or_else(any).unwrap_or_default();
            let stations = [shop.network().modes[mode].machine, self.workers[mode]];
            self.insert(shop, operation, mode, stations.map(|it| self.sequence(it).len()));
        }
        work
    }

    /// Enters an operation at these places of its mode's stations.
    pub fn insert(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        mode: ModeId,
        places: [usize; 2],
    ) {
        let (stations, none) =
            ([shop.network().modes[mode].machine, self.workers[mode]], self.none());
        let mut neighbours = [[none; 2]; 2];
        for slot in (0..2).filter(|&slot| stations[slot] != NONE) {
            let ([first, length, _], at) =
                (&mut self.places[stations[slot] as usize], places[slot]);
            *length += 1;
            let sequence = &mut self.sequences[*first as usize..][..*length as usize];
            sequence.copy_within(at..*length as usize - 1, at + 1);
            sequence[at] = operation.0;
            for (side, at) in [(BEFORE, at.wrapping_sub(1)), (AFTER, at + 1)] {
                neighbours[side][slot] = sequence.get(at).copied().unwrap_or(none);
                self.nodes[neighbours[side][slot] as usize].neighbours[1 - side][slot] =
                    operation.0;
            }
        }
        let time = shop.network().modes[mode].time;
        self.nodes[operation] =
            GraphNode { time, mode, stations, neighbours, ..self.nodes[operation] };
    }

    /// Takes an operation off its stations, and returns its places there.
    pub fn remove(&mut self, operation: OperationId) -> [usize; 2] {
        let GraphNode { stations, neighbours, .. } = self.nodes[operation];
        [0, 1].map(|slot| {
            let Some([first, length, _]) = self.places.get_mut(stations[slot] as usize) else {
                return 0;
            };
            let sequence = &mut self.sequences[*first as usize..][..*length as usize];
            let at = sequence.iter().position(|&it| it == operation.0).unwrap_or(0);
            sequence.copy_within(at + 1.., at);
            *length -= 1;
            for side in [BEFORE, AFTER] {
                self.nodes[neighbours[side][slot] as usize].neighbours[1 - side][slot] =
                    neighbours[1 - side][slot];
            }
            at
        })
    }

    /// Gives an operation that is off its stations a mode, and no neighbours.
    pub fn set_aside(&mut self, shop: &Instance, operation: OperationId, mode: ModeId) {
        let (PlantMode { machine, time }, neighbours) =
            (shop.network().modes[mode], [[self.none(); 2]; 2]);
        self.nodes[operation] = GraphNode {
            time,
            mode,
            stations: [machine, NONE],
            neighbours,
            ..self.nodes[operation]
        };
    }

    /// The least time of an arc on one `side` of an operation on `machine`.
    #[inline(always)]
    pub fn least_gap(&self, shop: &Instance, arc: &LinkArc, machine: u32, side: usize) -> Time {
        if shop.network().has_plain_links {
            return arc.min;
        }
        let other = self.nodes[arc.other].stations[0];
        arc.min.max(if side == BEFORE {
            shop.transport(other, machine)
        } else {
            shop.transport(machine, other)
        })
    }

    /// The setup on `machine` between two nodes.
    #[inline(always)]
    pub fn setup(&self, shop: &Instance, machine: u32, [before, after]: [u32; 2]) -> Time {
        if !shop.has(Feature::Setups) || machine == NONE {
            return 0;
        }
        let family =
            |node: u32| shop.network().operations.get(node as usize).map(|it| it.family as usize);
        family(after)
            .map_or(0, |after| shop.family_setup(MachineId(machine as u16), family(before), after))
    }

    /// The longest path on one `side` of an operation on `machine`, through its links alone.
    #[inline(always)]
    pub fn linked_path(
        &self,
        shop: &Instance,
        operation: OperationId,
        machine: u32,
        side: usize,
    ) -> Time {
        let (network, own) = (shop.network(), &shop.network().operations[operation]);
        let least = if side == BEFORE {
            own.release
        } else {
            self.target.saturating_sub(own.deadline).clamp(0, Time::MAX / 4)
        };
        let through = |arc: &LinkArc| {
            self.nodes[arc.other].paths[side] + self.least_gap(shop, arc, machine, side)
        };
        network.arcs(side, operation).iter().map(through).fold(least, Time::max)
    }

    /// The longest path on one `side` of a node, through its stations, with the node's own time.
    #[inline(always)]
    pub fn path(&self, shop: &Instance, number: u32, side: usize) -> Time {
        let node = &self.nodes[number as usize];
        let [on_machine, worker] = node.neighbours[side];
        let setup = self.setup(
            shop,
            node.stations[0],
            if side == BEFORE { [on_machine, number] } else { [number, on_machine] },
        );
        let mut free = self.nodes[on_machine as usize].paths[side];
        if side == BEFORE && on_machine == self.none() {
            free = self.ready(node.stations[0]);
        }
        node.linked[side].max(free + setup).max(self.nodes[worker as usize].paths[side]) + node.time
    }

    /// Sorts the operations (Kahn 1962), and finds their paths and the makespan. False if there is a cycle.
    pub fn time(&mut self, shop: &Instance) -> bool {
        let (network, none, mut length) = (shop.network(), self.none(), 0);
        self.waiting[none as usize] = u32::MAX;
        for &operation in network.open() {
            let arcs = network.arcs(BEFORE, operation);
            let links = if shop.has(Feature::Started) {
                arcs.iter().filter(|it| network.is_open(it.other)).count()
            } else {
                arcs.len()
            };
            let [machine, worker] = self.nodes[operation].neighbours[BEFORE];
            self.waiting[operation] =
                links as u32 + u32::from(machine != none) + u32::from(worker != none);
            self.order[length] = operation;
            length += usize::from(self.waiting[operation] == 0);
        }
        let last = self.order.len() - 1;
        for at in 0..=last {
            if at == length {
                return false;
            }
            let operation = self.order[at];
            self.find_path(shop, operation, BEFORE);
            let mut release = |next: u32| {
                self.waiting[next as usize] -= 1;
                if self.waiting[next as usize] == 0 {
                    (self.order[length], length) = (OperationId(next), length + 1);
                }
            };
            network.arcs(AFTER, operation).iter().for_each(|arc| release(arc.other.0));
            self.nodes[operation].neighbours[AFTER].into_iter().for_each(release);
        }
        self.makespan = 0;
        for at in (0..=last).rev() {
            self.find_path(shop, self.order[at], AFTER);
            let node = &self.nodes[self.order[at]];
            self.makespan = self.makespan.max(node.paths[BEFORE] + node.paths[AFTER] - node.time);
        }
        true
    }

    /// Finds the longest path on one `side` of an operation from those of its neighbours there.
    #[inline(always)]
    pub fn find_path(&mut self, shop: &Instance, operation: OperationId, side: usize) {
        self.nodes[operation].linked[side] =
            self.linked_path(shop, operation, self.nodes[operation].stations[0], side);
        self.nodes[operation].paths[side] = self.path(shop, operation.0, side);
    }

    pub fn timing_work(shop: &Instance) -> Work {
        (12 * shop.network().open_count + 2 * shop.plant().links.len()) as Work
    }
}
