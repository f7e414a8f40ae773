//! A dispatching rule: a machine never waits while a job does, and takes the job with the most
//! work left afterwards. A job that has a choice joins a machine that should finish it soon.

use bytemuck::{Pod, Zeroable};

use super::routes;
use super::routes::{Routes, Ticks};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::{Persist, Tape};
use crate::problem::Work;
use crate::schedule::Instance;

const NONE: u32 = u32::MAX;
/// A piece ends with the event that takes it past this much work.
const PIECE: Work = 4096;

/// A job is always in one skew heap: a machine's queue, or the calendar of events.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Job {
    /// The least comes first: in the calendar the time, or else 0; then the priority.
    key: [Ticks; 2],
    children: [u32; 2],
    /// The next one to start.
    operation: u32,
    /// The one that it holds, or [`NONE`].
    machine: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Machine {
    queue: u32,
    busy: u32,
    /// When it will have done all the jobs that have joined it.
    booked: Ticks,
}

pub(crate) struct Dispatcher<'a> {
    jobs: &'a mut [Job],
    machines: &'a mut [Machine],
    calendar: u32,
    /// The jobs put in the calendar, and the operations put in the list.
    released: usize,
    listed: usize,
    /// Whether priorities are blurred, so that each schedule is another.
    noisy: bool,
    work: Work,
}

impl Persist for Dispatcher<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let Self { jobs, machines, calendar, released, listed, noisy, work: _ } = self;
        bytemuck::cast_slice_mut::<_, u32>(jobs).persist(tape);
        bytemuck::cast_slice_mut::<_, u32>(machines).persist(tape);
        calendar.persist(tape);
        [released, listed].persist(tape);
        noisy.persist(tape);
    }
}

impl<'a> Dispatcher<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (jobs, machines) = (arena.take(shop.jobs), arena.take(shop.machines));
        Self { jobs, machines, calendar: NONE, released: 0, listed: 0, noisy: false, work: 0 }
    }

    pub fn begin(&mut self, shop: &Instance, noisy: bool) {
        for (number, machine) in self.machines.iter_mut().enumerate() {
            *machine = Machine { queue: NONE, busy: 0, booked: routes::ready(shop, number) };
        }
        (self.calendar, self.released, self.listed, self.noisy) = (NONE, 0, 0, noisy);
    }

    pub fn is_done(&self, shop: &Instance) -> bool {
        self.listed == shop.order_length()
    }

    /// An event makes up to six merges, each of which could pass every job.
    pub fn piece_work(shop: &Instance) -> Work {
        PIECE + 6 * 4 * (shop.jobs as Work + 1) + 2 * shop.machines as Work
    }

    /// Writes some more of a schedule into `notes`, and returns the work.
    pub fn advance(
        &mut self,
        shop: &Instance,
        routes: &Routes,
        rng: &mut Rng,
        notes: &mut [Note],
    ) -> Work {
        self.work = 0;
        while self.work < PIECE && !self.is_done(shop) {
            if self.released < shop.jobs {
                let (job, operation) = (self.released, shop.first_operation[self.released]);
                let priority = self.priority(routes, operation as usize, rng);
                let key = [routes::release(shop, job), priority];
                self.jobs[job] = Job { key, children: [NONE; 2], operation, machine: NONE };
                self.calendar = self.merge(self.calendar, job as u32);
                self.released += 1;
            } else {
                self.next_event(shop, routes, rng, notes);
            }
        }
        self.work
    }

    /// A job is released or ends an operation: it frees its machine and joins its next one.
    fn next_event(&mut self, shop: &Instance, routes: &Routes, rng: &mut Rng, notes: &mut [Note]) {
        let job = self.calendar as usize;
        self.calendar = self.pop(job);
        let Job { key: [now, _], operation, machine: freed, .. } = self.jobs[job];
        let operation = operation as usize;
        if operation < shop.operations(job).end {
            let end_in = |mode: usize| {
                self.machines[shop.machine_of(mode)].booked.max(now) + shop.times[mode] as Ticks
            };
            let modes = shop.modes(operation);
            // Its time counts twice, since it also delays those that join later.
            let cost = |&mode: &usize| u64::from(end_in(mode)) + shop.times[mode] as u64;
            let mode = modes.clone().min_by_key(cost).unwrap_or(modes.start);
            let machine = shop.machine_of(mode);
            self.machines[machine].booked = end_in(mode);
            if let Some(choice) = notes.get_mut(shop.order_length() + operation) {
                *choice = (mode - modes.start) as Note;
            }
            self.work += 2 * modes.len() as Work;
            self.jobs[job].key = [0, self.priority(routes, operation, rng)];
            self.machines[machine].queue = self.merge(self.machines[machine].queue, job as u32);
            self.serve(shop, machine, now, notes);
        }
        if freed != NONE {
            self.machines[freed as usize].busy = 0;
            self.serve(shop, freed as usize, now, notes);
        }
    }

    /// Starts the first job in the queue of `machine`, if that is idle.
    fn serve(&mut self, shop: &Instance, machine: usize, now: Ticks, notes: &mut [Note]) {
        let Machine { queue: job, busy, booked } = self.machines[machine];
        if busy != 0 || job == NONE {
            return;
        }
        self.machines[machine] = Machine { queue: self.pop(job as usize), busy: 1, booked };
        let state = &mut self.jobs[job as usize];
        let mode = shop.chosen_mode(&notes[shop.order_length()..], state.operation as usize);
        state.key[0] = now.max(routes::ready(shop, machine)) + shop.times[mode] as Ticks;
        (state.operation, state.machine) = (state.operation + 1, machine as u32);
        self.calendar = self.merge(self.calendar, job);
        notes[self.listed] = job as Note;
        self.listed += 1;
    }

    fn priority(&self, routes: &Routes, operation: usize, rng: &mut Rng) -> Ticks {
        let tail = routes.tail[operation];
        let blur = if self.noisy { rng.below(tail as usize / 2) as Ticks } else { 0 };
        !(tail - blur)
    }

    /// Takes `root` off its heap, and returns the new root.
    fn pop(&mut self, root: usize) -> u32 {
        let [left, right] = core::mem::replace(&mut self.jobs[root].children, [NONE; 2]);
        self.merge(left, right)
    }

    fn merge(&mut self, mut first: u32, mut second: u32) -> u32 {
        let (mut root, mut parent) = (NONE, NONE);
        loop {
            self.work += 4;
            let key = |job: u32| self.jobs[job as usize].key;
            if first == NONE || (second != NONE && key(second) < key(first)) {
                (first, second) = (second, first);
            }
            match parent {
                NONE => root = first,
                _ => self.jobs[parent as usize].children[0] = first,
            }
            if second == NONE {
                return root;
            }
            let children = &mut self.jobs[first as usize].children;
            (parent, first, children[1]) = (first, children[1], children[0]);
        }
    }
}
