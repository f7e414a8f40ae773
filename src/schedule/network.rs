//! A plant's operations, modes and links, as compiled at `init`.

use bytemuck::{Pod, Zeroable};

use super::packing::Packing;
use crate::arena::Arena;
use crate::error::Error;
use crate::problem::{JobId, Link, ModeId, NO_DUE, OperationId, Precedence, Problem, Time, UNUSED};

/// In a [`LinkArc`] or a [`PlantOperation`]: there is no such time.
pub(crate) const NEVER: Time = Time::MAX;
/// The arcs to an operation's predecessors, and to its successors. In mirrored time they swap.
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlantOperation {
    pub job: JobId,
    /// By [`BEFORE`] and [`AFTER`]: not 0 if one of those arcs has a most time.
    pub has_max: [u8; 2],
    pub family: u32,
    /// Its setup begins no earlier, and it starts no earlier.
    pub setup_release: Time,
    pub release: Time,
    pub pin: Time,
    pub deadline: Time,
    /// The least time from its end to the end of all that follows it.
    pub tail: Time,
    /// Its place in [`Network::all`].
    pub rank: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlantMode {
    /// It may be [`NO_MACHINE`](crate::NO_MACHINE).
    pub machine: u32,
    /// [`UNUSED`] if the table, a pin or a resource's capacity rules the mode out.
    pub time: Time,
}

/// A link, as one of its operations sees it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LinkArc {
    pub other: OperationId,
    pub min: Time,
    pub max: Time,
    pub relation: u32,
}

#[derive(Default)]
pub(crate) struct Network<'a> {
    pub operations: &'a mut [PlantOperation],
    pub modes: &'a mut [PlantMode],
    /// The operations that exist: the started ones, and then the others, each after its predecessors.
    pub all: &'a mut [OperationId],
    /// How many exist, and how many of those have not started. Both are known while the workspace is
    /// only sized.
    pub count: usize,
    pub open_count: usize,
    /// The most modes of an operation, which is known then too.
    pub most_modes: usize,
    /// Whether every link runs from an end to a start, and no transport adds to it.
    pub has_plain_links: bool,
    pub packing: Packing<'a>,
    /// Where the arcs before and after each operation begin, then their count. A link into a started
    /// operation has none.
    first_arc: &'a mut [u32],
    arcs: &'a mut [LinkArc],
    /// Scratch for [`Precedence`], which the started operations are checked against too.
    pub(super) implied: &'a mut [u32],
}

impl<'a> Network<'a> {
    pub fn carve(problem: &Problem, arena: &mut Arena<'a>) -> Self {
        let (operations, plant) = (problem.operation_count(), problem.plant());
        let routes = problem.job_ids().flat_map(|job| problem.route_of(job));
        let (count, open_count) = routes.fold((0, 0), |(all, open), it| {
            (all + 1, open + usize::from(problem.started(it).is_none()))
        });
        Self {
            operations: arena.take(operations),
            modes: arena.take(problem.times.len()),
            all: arena.take(count),
            count,
            open_count,
            most_modes: problem
                .operation_ids()
                .map(|it| problem.modes_of(it).len())
                .max()
                .unwrap_or(1),
            has_plain_links: plant.transport.iter().all(|&time| time == 0)
                && plant.links.iter().all(|link| link.relation == Link::END_START),
            packing: Packing::carve(problem, arena),
            first_arc: arena.take(2 * operations + 2),
            arcs: arena.unset_table(2, operations + plant.links.len()),
            implied: arena.take(operations),
        }
    }

    /// Fills the tables, or refuses a cycle.
    pub fn prepare(&mut self, problem: &Problem) -> Result<(), Error> {
        let implied = core::mem::take(&mut self.implied);
        let precedence = Precedence::new(problem, implied);
        // The arcs are not there yet, and their room is ample for the sort.
        let sorted = precedence.sort(bytemuck::cast_slice_mut(self.arcs));
        let sorted =
            sorted.map_err(|cycle| problem.cycle_refusal(cycle))?.iter().map(|&it| OperationId(it));
        let existing = sorted.filter(|&it| !problem.is_sequence() || problem.times[it] != UNUSED);
        let has_started = |it: &OperationId| problem.started(*it).is_some();
        let order =
            existing.clone().filter(has_started).chain(existing.filter(|it| !has_started(it)));
        self.all.iter_mut().zip(order).for_each(|(place, operation)| *place = operation);
        self.add_operations(problem);
        self.add_arcs(precedence.links().filter(|link| !has_started(&OperationId(link.to))));
        for (rank, &operation) in self.all.iter().enumerate().rev() {
            let tail = |arc: &LinkArc| match arc.relation {
                Link::END_START => {
                    arc.min + problem.least_time(arc.other) + self.operations[arc.other].tail
                }
                Link::END_END => arc.min + self.operations[arc.other].tail,
                _ => 0,
            };
            self.operations[operation].tail =
                self.arcs(AFTER, operation).iter().map(tail).max().unwrap_or(0);
            self.operations[operation].rank = rank as u32;
        }
        self.packing.prepare(problem);
        self.implied = implied;
        Ok(())
    }

    fn add_operations(&mut self, problem: &Problem) {
        for job in problem.job_ids() {
            let setup_release = problem.release(job).max(problem.now);
            for operation in problem.operations_of(job) {
                let is_open = problem.started(operation).is_none();
                let pin = problem.pinned_start(operation).filter(|_| is_open);
                self.operations[operation] = PlantOperation {
                    job,
                    family: problem.operation_family(job, operation) as u32,
                    setup_release,
                    release: setup_release
                        .max(problem.operation_release(operation))
                        .max(pin.unwrap_or(0)),
                    pin: pin.unwrap_or(NEVER),
                    deadline: if is_open { problem.deadline(job, operation) } else { NO_DUE },
                    ..PlantOperation::zeroed()
                };
                for mode in problem.modes_of(operation) {
                    let machine = problem.machine_number(mode);
                    let is_allowed = problem.is_eligible(job, mode)
                        && problem.pinned_machine(operation).is_none_or(|pinned| pinned == machine);
                    self.modes[mode] = PlantMode {
                        machine,
                        time: if is_allowed { problem.times[mode] } else { UNUSED },
                    };
                }
            }
        }
    }

    /// A counting sort, in which each list's counter ends as the beginning of the next.
    fn add_arcs(&mut self, links: impl Iterator<Item = Link> + Clone) {
        let both = links.flat_map(|link| {
            [(BEFORE, link.to, link.from, link), (AFTER, link.from, link.to, link)]
        });
        both.clone().for_each(|(side, own, ..)| self.first_arc[2 * own as usize + side + 1] += 1);
        let mut total = 0;
        for count in self.first_arc.iter_mut() {
            total += core::mem::replace(count, total);
        }
        for (side, own, other, Link { relation, min, has_max, max, .. }) in both {
            let next = &mut self.first_arc[2 * own as usize + side + 1];
            let max = if has_max != 0 { max } else { NEVER };
            self.arcs[*next as usize] = LinkArc { other: OperationId(other), min, max, relation };
            *next += 1;
            self.operations[own as usize].has_max[side] |= u8::from(max != NEVER);
        }
    }

    /// The arcs [`BEFORE`] or [`AFTER`] an operation.
    #[inline(always)]
    pub fn arcs(&self, side: usize, operation: OperationId) -> &[LinkArc] {
        let list = 2 * operation.index() + side;
        &self.arcs[self.first_arc[list] as usize..self.first_arc[list + 1] as usize]
    }

    /// The operations that have not started, each after its predecessors.
    #[inline]
    pub fn open(&self) -> &[OperationId] {
        &self.all[self.count - self.open_count..]
    }

    #[inline]
    pub fn is_open(&self, operation: OperationId) -> bool {
        self.operations[operation].rank as usize >= self.count - self.open_count
    }

    #[inline]
    pub fn allows(&self, mode: ModeId) -> bool {
        self.modes[mode].time != UNUSED
    }
}
