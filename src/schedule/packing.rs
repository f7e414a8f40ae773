//! Resources packed into words, so that one subtraction tests a need against several of them.
//!
//! Each resource has a field of a word, whose highest bit is a guard of at least twice the capacity.
//! Taking what is needed, used and missing from guard plus capacity clears the guard where it does not
//! fit, and never borrows from the next field. The resources of one word all pause, or all do not.

use bytemuck::{Pod, Zeroable};

use super::span::{self, Span};
use crate::arena::Arena;
use crate::problem::{ModeId, Problem, Reduction, Time};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ResourceField {
    word: u16,
    shift: u8,
    bits: u8,
    capacity: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ResourceWord {
    /// Guards plus capacities.
    pub supply: u64,
    guards: u64,
    /// The lowest bit of each field.
    ones: u64,
    /// Where its changes begin in [`Packing::reductions`], where its repeating windows do, and their end.
    reductions: [u32; 3],
    /// Not 0 if its resources are free during a break.
    pub pauses: u32,
}

impl ResourceWord {
    /// The guards of the fields in which `need` is not 0.
    #[inline(always)]
    pub fn guards_of(&self, need: u64) -> u64 {
        (need + self.guards - self.ones) & self.guards
    }

    #[inline(always)]
    pub fn has_repeats(&self) -> bool {
        self.reductions[1] < self.reductions[2]
    }
}

#[derive(Default)]
pub(crate) struct Packing<'a> {
    pub words: &'a mut [ResourceWord],
    /// How many those are, which is known while the workspace is only sized. 0 if nothing needs any.
    pub word_count: usize,
    fields: &'a mut [ResourceField],
    /// `[modes + machines][words]`: the needs of each mode, and then of each machine's setups.
    needs: &'a mut [u64],
    /// A window that happens once is here twice, by time, tagged with its place in the problem. Its
    /// `to` is 1 where it begins and 0 where it ends. A repeating one is here once.
    reductions: &'a mut [Span],
}

/// Shows `visit` each resource's field, and returns the number of words.
fn lay_out(problem: &Problem, visit: &mut dyn FnMut(usize, ResourceField)) -> usize {
    let mut words = 0;
    for pauses in [false, true] {
        let mut used = u64::BITS;
        for (resource, &capacity) in problem.resource_capacity.iter().enumerate() {
            if problem.pauses(resource) == pauses {
                let bits = (2 * capacity as u64).next_power_of_two().ilog2() + 1;
                if used + bits > u64::BITS {
                    (words, used) = (words + 1, 0);
                }
                let (word, capacity) = (words as u16 - 1, capacity as u32);
                visit(
                    resource,
                    ResourceField { word, shift: used as u8, bits: bits as u8, capacity },
                );
                used += bits;
            }
        }
    }
    words
}

impl<'a> Packing<'a> {
    pub fn carve(problem: &Problem, arena: &mut Arena<'a>) -> Self {
        let needs = [problem.job_needs, problem.mode_needs, problem.plant().setup_needs];
        if needs.iter().all(|table| table.iter().all(|&need| need == 0)) {
            return Self::default();
        }
        let word_count = lay_out(problem, &mut |_, _| {});
        let entries = problem.plant().reduced.iter().map(|it| 1 + usize::from(it.every == 0));
        Self {
            words: arena.take(word_count),
            word_count,
            fields: arena.take(problem.resource_capacity.len()),
            needs: arena.table(problem.times.len() + problem.machines, word_count),
            reductions: arena.take(entries.sum()),
        }
    }

    pub fn prepare(&mut self, problem: &Problem) {
        if self.word_count == 0 {
            return;
        }
        lay_out(problem, &mut |resource, field| {
            let (word, guard) = (&mut self.words[field.word as usize], 1 << (field.bits - 1));
            word.supply |= (guard + u64::from(field.capacity)) << field.shift;
            word.guards |= guard << field.shift;
            word.ones |= 1 << field.shift;
            word.pauses = problem.pauses(resource).into();
            self.fields[resource] = field;
        });
        for job in problem.job_ids() {
            for mode in problem.operations_of(job).flat_map(|it| problem.modes_of(it)) {
                self.pack(mode.index(), problem.needs_of(job, mode));
            }
        }
        for machine in problem.machine_ids() {
            self.pack(problem.times.len() + machine.index(), problem.setup_needs(machine));
        }
        self.sort_reductions(problem);
    }

    fn pack(&mut self, row: usize, needs: &[i32]) {
        for (resource, &need) in needs.iter().enumerate().filter(|&(_, &need)| need > 0) {
            let at = row * self.word_count + self.word_of(resource);
            self.needs[at] = self.add(self.needs[at], resource, need.into());
        }
    }

    fn sort_reductions(&mut self, problem: &Problem) {
        let mut count = 0;
        for (tag, reduction) in (0..).zip(problem.plant().reduced) {
            let repeats = usize::from(reduction.every != 0);
            let word = self.word_of(reduction.resource as usize);
            for (moment, to) in
                [(reduction.from, 1), (reduction.to, 0)].into_iter().take(2 - repeats)
            {
                let group = (2 * word + repeats) as u32;
                self.reductions[count] = Span { group, from: moment as u32, to, tag };
                count += 1;
            }
        }
        span::sort(self.reductions);
        for (number, word) in (0u32..).zip(self.words.iter_mut()) {
            let first =
                |part: u32| self.reductions.partition_point(|it| it.group < 2 * number + part);
            word.reductions = [0, 1, 2].map(|part| first(part) as u32);
        }
    }

    pub fn word_of(&self, resource: usize) -> usize {
        self.fields[resource].word.into()
    }

    /// `packed` with `units` more of `resource`, but no more than its capacity.
    pub fn add(&self, packed: u64, resource: usize, units: i64) -> u64 {
        let ResourceField { shift, bits, capacity, .. } = self.fields[resource];
        let old = packed >> shift & ((1 << bits) - 1);
        packed - (old << shift) + (((old as i64 + units).clamp(0, capacity.into()) as u64) << shift)
    }

    #[inline(always)]
    pub fn needs(&self, mode: ModeId) -> &[u64] {
        &self.needs[mode.index() * self.word_count..][..self.word_count]
    }

    #[inline]
    pub fn setup_needs(&self, problem: &Problem, machine: u32) -> &[u64] {
        self.needs(ModeId(problem.times.len() as u32 + machine))
    }

    /// By time: each moment at which a reduction of `word` that happens once begins or ends, its
    /// resource, and the units that go missing then.
    pub fn changes(
        &self,
        problem: &Problem,
        word: usize,
    ) -> impl Iterator<Item = (Time, usize, i64)> {
        let [first, end, _] = self.words[word].reductions.map(|it| it as usize);
        self.reductions[first..end].iter().map(|span| {
            let Reduction { resource, by, .. } = problem.plant().reduced[span.tag as usize];
            (span.from as Time, resource as usize, i64::from(if span.to == 1 { by } else { -by }))
        })
    }

    /// What repeating reductions take from `word` at `moment`, and the stretch in which that holds.
    pub fn missing_at(&self, problem: &Problem, word: usize, moment: Time) -> (u64, [Time; 2]) {
        let [_, first, end] = self.words[word].reductions.map(|it| it as usize);
        let (mut missing, mut stretch) = (0, [0, Time::MAX]);
        for span in &self.reductions[first..end] {
            let Reduction { resource, from, to, every, by } =
                problem.plant().reduced[span.tag as usize];
            let began = if moment < from { 0 } else { moment - (moment - from) % every };
            let [since, until] = if moment < from {
                [0, from]
            } else if moment - began < to - from {
                missing = self.add(missing, resource as usize, by.into());
                [began, began.saturating_add(to - from)]
            } else {
                [began + (to - from), began.saturating_add(every)]
            };
            stretch = [stretch[0].max(since), stretch[1].min(until)];
        }
        (missing, stretch)
    }

    /// The repeating reductions of `word`.
    pub fn repeats(&self, word: usize) -> usize {
        let [_, first, end] = self.words[word].reductions;
        (end - first) as usize
    }
}
