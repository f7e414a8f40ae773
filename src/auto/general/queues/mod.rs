//! A walk over the schedules of a parallel shop.
//!
//! The jobs still to plan stand in a list, roughly by their starts. A cursor sweeps it and carries
//! the machines' state along, and each move changes the list from the cursor on.
//!
//! Each job passes the cost of a tick's delay back along the queue that it waits in, so every job
//! has a *price*. Prices say which jobs are worth moving. And at any point behind the changed part
//! of the list, the machines' delays, at their prices, are the least that the rest will cost
//! (windows aside), so most moves are given up after a few jobs.

mod moves;
mod price;

use bytemuck::{Pod, Zeroable};

use self::moves::Move;
use super::guide::{Guide, Peaks, Score};
use super::heat::Climate;
use super::{Attempt, Walk};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Measures, Objective, Time, Work};
use crate::schedule::decoder::add_job;
use crate::schedule::state::{Machine, Task};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// The attempts at each place of a sweep, on average.
const ATTEMPTS: usize = 4;
/// One in so many moves is timed to the end where the prices can be wrong.
const DOUBT: usize = 32;

/// A job, as the schedule has it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    task: Task,
    /// What a tick's delay costs through the maxima, and through the machine's next job.
    to_peaks: Score,
    to_machine: Score,
    cost: Score,
    start: Time,
    end: Time,
    setup: Time,
    /// The [`bit`] of each machine that can do it.
    eligible: u32,
    machine: u32,
    /// Whether delaying it costs anything.
    is_critical: u16,
    /// Whether it waits for the machine, not for its release.
    queues: u16,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Lane {
    /// The delay of the machine's last job, at its price.
    owed: Score,
    state: Machine,
    padding: u32,
}

fn bit(machine: u32) -> u32 {
    1 << (machine % 32)
}

fn mode_of(shop: &Instance, job: Note, machine: u32) -> usize {
    usize::from(job) * shop.machines + machine as usize
}

pub(super) struct Queues<'a> {
    list: &'a mut [Note],
    cursor: usize,
    nodes: &'a mut [Node],
    /// The shop before the cursor.
    base: &'a mut [Lane],
    base_measures: Measures,
    base_peaks: Peaks,
    /// Of the whole schedule.
    peaks: Peaks,
    lanes: &'a mut [Lane],
    /// The changed part of the list as it was.
    saved: &'a mut [Note],
}

impl Persist for Queues<'_> {
    /// All else follows from these.
    fn persist(&mut self, tape: &mut Tape) {
        self.list.persist(tape);
        self.cursor.persist(tape);
        self.nodes.iter_mut().for_each(|node| node.machine.persist(tape));
    }
}

impl<'a> Queues<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let open = shop.open_operations();
        Self {
            list: arena.take(open),
            cursor: 0,
            nodes: arena.take(shop.jobs),
            base: arena.take(shop.machines),
            base_measures: Measures::default(),
            base_peaks: Peaks::default(),
            peaks: Peaks::default(),
            lanes: arena.take(shop.machines),
            saved: arena.take(open),
        }
    }

    fn node(&self, at: usize) -> &Node {
        &self.nodes[usize::from(self.list[at])]
    }

    fn assign(&mut self, shop: &Instance, job: Note, machine: u32) {
        let node = &mut self.nodes[usize::from(job)];
        (node.machine, node.task.time) = (machine, shop.times[mode_of(shop, job, machine)]);
    }

    /// Puts the cursor at the front, and times the whole list.
    fn rewind(&mut self, cx: &mut Context, guide: &Guide) -> Option<Measures> {
        let shop = &cx.shop;
        cx.decoder.reset(shop, &mut None);
        for (lane, &state) in self.base.iter_mut().zip(cx.decoder.machines.iter()) {
            lane.state = state;
        }
        (self.cursor, self.base_measures, self.base_peaks) = Default::default();
        for job in (0..shop.jobs).filter(|_| shop.has(Feature::Started)) {
            if let Some(fact) = shop.fact(job) {
                add_job(&mut self.base_measures, shop, job, fact.end);
                self.base_peaks.add(shop, job, fact.end);
            }
        }
        self.keep(cx, guide)
    }

    /// Moves the cursor past one job.
    fn pass(&mut self, shop: &Instance) {
        let (job, node) = (usize::from(self.list[self.cursor]), *self.node(self.cursor));
        let machine = node.machine as usize;
        self.base[machine].state.run(shop, machine, &node.task, node.start);
        *self.base_measures.of_mut(Objective::TotalSetup) += Cost::from(node.setup);
        add_job(&mut self.base_measures, shop, job, node.end);
        self.base_peaks.add(shop, job, node.end);
        self.cursor += 1;
    }

    /// Sorts the list by starts, which changes no machine's order. The list is nearly sorted, so
    /// this is an insertion sort, which stops after linear work.
    fn tidy(&mut self) {
        let mut steps = 16 * self.list.len();
        for at in 1..self.list.len() {
            let (job, start, mut to) = (self.list[at], self.node(at).start, at);
            while to > 0 && steps > 0 && self.node(to - 1).start > start {
                self.list[to] = self.list[to - 1];
                (to, steps) = (to - 1, steps - 1);
            }
            self.list[to] = job;
        }
    }

    fn undo(&mut self, shop: &Instance, change: &Move) {
        let changed = self.cursor..change.last + 1;
        self.list[changed.clone()].copy_from_slice(&self.saved[changed]);
        for &(job, machine) in &change.moved {
            self.assign(shop, job, machine);
        }
    }

    /// The work of timing one job.
    fn node_work(&self, cx: &Context) -> Work {
        cx.evaluation_work() / self.nodes.len() as Work
    }
}

impl Walk for Queues<'_> {
    fn climate(&self, cx: &Context) -> Climate {
        Climate::of_small_moves(200, cx.shop.jobs, self.attempt_work(cx))
    }

    fn prepare(&mut self, shop: &Instance) {
        for (job, node) in self.nodes.iter_mut().enumerate() {
            let modes = shop.modes(job).zip(0..).filter(|&(mode, _)| shop.allows(job, mode));
            node.eligible = modes.fold(0, |bits, (_, machine)| bits | bit(machine));
            node.task = shop.task(job, 0);
        }
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        let (list, choices) = notes.split_at(shop.jobs);
        let open = list.iter().filter(|&&job| shop.fact(job.into()).is_none());
        for (entry, &job) in self.list.iter_mut().zip(open) {
            *entry = job;
            let job = usize::from(job);
            self.nodes[job].machine = choices.get(job).map_or(0, |&choice| choice.into());
        }
        // A sweep begins by sorting the list.
        self.cursor = self.list.len();
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        let choices = shop.fill_begun(notes, &mut self.list.iter().copied());
        choices
            .iter_mut()
            .zip(&*self.nodes)
            .for_each(|(choice, node)| *choice = node.machine as Note);
    }

    fn survey(&mut self, cx: &mut Context, guide: &Guide) {
        for at in 0..self.list.len() {
            self.assign(&cx.shop, self.list[at], self.node(at).machine);
        }
        let cursor = self.cursor;
        self.rewind(cx, guide);
        (0..cursor).for_each(|_| self.pass(&cx.shop));
    }

    fn attempt(&mut self, cx: &mut Context, guide: &Guide, tolerance: Cost) -> Attempt {
        let (length, node_work) = (self.list.len(), self.node_work(cx));
        if self.cursor == length {
            self.saved.copy_from_slice(self.list);
            self.tidy();
            // With resources, sorting can improve the schedule; half done, it can leave it no place.
            let measures = self.rewind(cx, guide).or_else(|| {
                self.list.copy_from_slice(self.saved);
                self.rewind(cx, guide)
            });
            let work = length as Work * (node_work + 8) + self.lanes.len() as Work + 8;
            return Attempt { work, measures, climbed: false };
        }
        let (change, mut work) = self.propose(cx, guide);
        let mut attempt = Attempt::failed(0);
        if let Some(mut change) = change {
            // Windows and resources can make the prices wrong, so now and then they are not asked.
            let doubt = if cx.shop.has(Feature::Resources) { DOUBT / 8 } else { DOUBT };
            if (cx.shop.has(Feature::Calendars) || cx.shop.has(Feature::Resources))
                && cx.rng.below(doubt) == 0
            {
                change.machines = u32::MAX;
            }
            let first = if cx.shop.has(Feature::Resources) { 0 } else { self.cursor };
            let (worse, reached) = self.judge(cx, guide, &change, tolerance);
            let apart = !cx.shop.has(Feature::Resources);
            work += (reached - first) as Work * if apart { node_work / 2 } else { node_work }
                + self.lanes.len() as Work / 2
                + 20;
            cx.evaluations += 1;
            match worse.filter(|&worse| worse <= tolerance) {
                Some(worse) => {
                    work += (length - first) as Work * (node_work + 2);
                    attempt.measures = self.keep(cx, guide);
                    attempt.climbed = worse > 0;
                }
                None => self.undo(&cx.shop, &change),
            }
        }
        if cx.rng.below(ATTEMPTS) == 0 {
            self.pass(&cx.shop);
        }
        Attempt { work, ..attempt }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        self.list.len() as Work * (2 * self.node_work(cx) + 6) + self.lanes.len() as Work + 64
    }
}
