//! From notes to a timetable and back, and from an earlier plan to a timetable.

use bytemuck::{Pod, Zeroable};

use super::earliest::{Gaps, Request};
use super::encoding::{TimedEntry, entries};
use super::evaluation::Evaluation;
use super::timetable::{Booking, Timetable};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{JobId, ModeId, OperationId, Time, Work};
use crate::schedule::features::Feature;
use crate::schedule::instance::Instance;
use crate::schedule::network::BEFORE;
use crate::sort::{sort_by_key, sort_work};

/// What an earlier plan says of an operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlanRow {
    /// Its place in the plan's order, which settles equal times.
    pub number: u32,
    /// The number of a [`ModeId`], if the plan's mode still exists.
    pub mode: u32,
    pub setup_start: Time,
    pub start: Time,
    pub end: Time,
}

impl PlanRow {
    pub const MISSING: Self =
        Self { number: u32::MAX, mode: u32::MAX, setup_start: 0, start: 0, end: 0 };

    pub fn is_missing(&self) -> bool {
        self.number == u32::MAX
    }
}

/// All of it is scratch, which a search may use within a piece.
pub(crate) struct PlantDecoder<'a> {
    pub timetable: Timetable<'a>,
    /// By operation.
    pub plan: &'a mut [PlanRow],
    /// By operation, for [`order_by_keys`](Self::order_by_keys).
    pub keys: &'a mut [u64],
    /// The operations that have not started.
    pub list: &'a mut [OperationId],
}

impl<'a> PlantDecoder<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = shop.operation_count();
        Self {
            timetable: Timetable::carve(shop, arena),
            plan: arena.take(operations),
            keys: arena.take(operations),
            list: arena.take(shop.network().open_count),
        }
    }

    /// Books a solution. `None` unless it is a schedule just as it is written. Any notes are safe.
    pub fn run(&mut self, shop: &Instance, notes: &[Note]) -> Option<Evaluation> {
        let network = shop.network();
        self.read(shop, &mut entries(notes));
        self.list
            .iter_mut()
            .zip(entries(notes))
            .for_each(|(place, entry)| *place = entry.operation);
        let is_whole = network.open().iter().all(|&it| self.plan[it].mode != PlanRow::MISSING.mode);
        let job = |it: &OperationId| network.operations[*it].job;
        let is_job_by_job = || {
            let listed =
                self.list.chunk_by(|a, b| job(a) == job(b) && a < b).map(|route| job(&route[0]).0);
            let started = shop.started_jobs.iter().filter(|&&it| shop.has_open(JobId(it)));
            listed.clone().count() == shop.job_ids().filter(|&it| shop.has_open(it)).count()
                && started.zip(listed).all(|(&started, listed)| started == listed)
        };
        if !is_whole || (shop.is_sequence() && !is_job_by_job()) {
            return None;
        }
        let evaluation = self.book_list(shop, true, Gaps::None);
        let is_kept = |&it: &OperationId| {
            let (Booking { setup_start, start, .. }, row) =
                (self.timetable.bookings[it], self.plan[it]);
            (setup_start, start) == (row.setup_start, row.start)
        };
        (evaluation.violation == 0 && self.list.iter().all(is_kept)).then_some(evaluation)
    }

    /// An estimate of the work of [`run`](Self::run).
    pub fn work(shop: &Instance) -> Work {
        let network = shop.network();
        (24 + 16 * network.packing.word_count as Work) * network.count as Work
            + shop.plant().links.len() as Work
    }

    /// Makes `entries` the plan. Any are safe.
    pub fn read(&mut self, shop: &Instance, entries: &mut dyn Iterator<Item = TimedEntry>) {
        self.plan.fill(PlanRow::MISSING);
        for (number, TimedEntry { operation, mode, setup_start, start }) in (0..).zip(entries) {
            if let Some(row) = self.plan.get_mut(operation.index()) {
                let mode = shop.allowed_mode(operation, mode.into());
                // Equal starts stay in the order of their numbers.
                *row = PlanRow {
                    number,
                    mode: mode.map_or(u32::MAX, |it| it.0),
                    setup_start,
                    start,
                    end: start,
                };
            }
        }
    }

    /// Books the plan at its own times, or later where a rule demands it. A sequence is read from
    /// those times, or else from the order of the rows.
    pub fn follow_times(&mut self, shop: &Instance, is_by_number: bool) -> Option<Evaluation> {
        if shop.network().open().iter().any(|&it| self.plan[it].is_missing()) {
            return None;
        } else if shop.is_sequence() {
            self.order_by_plan(shop, is_by_number);
        } else {
            self.list.copy_from_slice(shop.network().open());
            sort_by_key(self.list, |it| {
                (self.plan[it].start, self.plan[it].end, self.plan[it].number)
            });
        }
        Some(self.book_list(shop, true, Gaps::None))
    }

    /// Books the plan in its own order. What it lacks comes last, and fills the gaps that the rest leaves.
    pub fn follow_order(
        &mut self,
        shop: &Instance,
        is_by_number: bool,
        keeps_times: bool,
        gaps: Gaps,
    ) -> Evaluation {
        self.order_by_plan(shop, is_by_number);
        self.book_list(shop, keeps_times, if shop.is_sequence() { Gaps::None } else { gaps })
    }

    /// Books a sequence of jobs, none of which has started.
    pub fn follow_sequence(&mut self, shop: &Instance, jobs: &[Note]) -> Evaluation {
        self.plan.fill(PlanRow::MISSING);
        let operations = jobs.iter().flat_map(|&job| shop.route_of(JobId(job)));
        self.list.iter_mut().zip(operations).for_each(|(place, operation)| *place = operation);
        self.book_list(shop, false, Gaps::None)
    }

    fn order_by_plan(&mut self, shop: &Instance, is_by_number: bool) {
        for (key, row) in self.keys.iter_mut().zip(&*self.plan) {
            *key =
                if is_by_number || row.is_missing() { row.number } else { row.start.max(0) as u32 }
                    .into();
        }
        Self::order_by_keys(shop, self.keys, self.list);
    }

    /// Writes to `list` the operations that have not started, by their `keys`, which are below 2³². One
    /// that a successor is ahead of moves up to it. A sequence keeps each job together, after the
    /// started ones. It overwrites the keys, and returns its work.
    pub fn order_by_keys(shop: &Instance, keys: &mut [u64], list: &mut [OperationId]) -> Work {
        let network = shop.network();
        for &operation in network.open().iter().rev() {
            for arc in network.arcs(BEFORE, operation) {
                keys[arc.other] = keys[arc.other].min(keys[operation]);
            }
        }
        for job in shop.job_ids().filter(|_| shop.is_sequence()) {
            let least = shop.route_of(job).map(|it| keys[it]).min().unwrap_or(0);
            keys[shop.operations_of(job).indices()].fill(least + shop.jobs as u64);
        }
        for (place, &job) in (0..).zip(shop.started_jobs.iter()) {
            keys[shop.operations_of(JobId(job)).indices()].fill(place);
        }
        network
            .open()
            .iter()
            .for_each(|&it| keys[it] = keys[it] << 24 | u64::from(network.operations[it].rank));
        list.copy_from_slice(network.open());
        sort_by_key(list, |it| keys[it]);
        Self::order_work(shop)
    }

    pub fn order_work(shop: &Instance) -> Work {
        let count = shop.network().count;
        sort_work(count) + (6 * count + shop.plant().links.len()) as Work
    }

    fn book_list(&mut self, shop: &Instance, keeps_times: bool, gaps: Gaps) -> Evaluation {
        let (table, most_work) = (&mut self.timetable, Timetable::most_work(shop));
        let request = |row: PlanRow| Request {
            mode: (row.mode != u32::MAX).then_some(ModeId(row.mode)),
            floor: [if keeps_times { row.start.max(0) } else { 0 }, 0],
            // A setup that has no length stands at the start, and one that is new may come sooner.
            setup_floor: if keeps_times && row.setup_start < row.start {
                row.setup_start
            } else {
                0
            },
            gaps,
            has_successors: gaps == Gaps::None && !shop.is_sequence(),
            ..Request::EARLIEST
        };
        table.clear(shop, BEFORE);
        for &operation in self.list.iter().filter(|_| gaps != Gaps::None && shop.has(Feature::Pins))
        {
            table.reserve(shop, operation, &request(self.plan[operation]), most_work);
        }
        self.list.iter().for_each(|&it| table.place(shop, it, &request(self.plan[it]), most_work));
        table.mend_setups(shop, self.list);
        let evaluation = table.evaluate(shop, shop.network().all, &[]);
        table.take_work();
        evaluation
    }
}

impl Timetable<'_> {
    /// Writes the timetable, whose time is not mirrored. `list` has the operations that have not started,
    /// job by job in a sequence; elsewhere it is sorted here.
    pub fn write(&self, shop: &Instance, list: &mut [OperationId], notes: &mut [Note]) {
        if !shop.is_sequence() {
            sort_by_key(list, |operation| {
                let Booking { start, end, machine, .. } = self.bookings[operation];
                let is_tied = start == end && (machine as usize) < shop.machines;
                (
                    start,
                    end,
                    if is_tied { self.position(operation) } else { 0 },
                    shop.network().operations[operation].rank,
                )
            });
        }
        for (place, &operation) in notes.as_chunks_mut().0.iter_mut().zip(&*list) {
            let Booking { mode, setup_start, start, .. } = self.bookings[operation];
            let mode = mode.index().wrapping_sub(shop.modes_of(operation).at(0).index()) as Note;
            *place = TimedEntry { operation, mode, setup_start, start }.notes();
        }
    }

    pub fn write_work(shop: &Instance) -> Work {
        let count = shop.network().count;
        sort_work(count) + 4 * count as Work
    }
}
