//! The modified harmony search of Fadavi, Sahraeian and Rohaninejad (2017).
//!
//! ```text
//! fill the memory at random
//! in each iteration
//!     find the sequences that the memory agrees on most            (the repetition matrix)
//!     for each new harmony
//!         for each job, take its lot sizes and machines from a member and adjust some, or draw them
//!         for each macro period, take the agreed sequence and adjust it, or draw one
//!         try neighbours in lot size, machine and sequence, until they have long been no better
//!         let it replace the worst member, if it is better
//! ```

mod list;
mod repetition;

use self::list::{Gene, Lists, Locus};
use self::repetition::Repetition;
use crate::arena::Arena;
use crate::error::{Error, ErrorKind};
use crate::harmony::sequence::{shift, two_places};
use crate::harmony::{Memory, Note, Rng, Weights, single};
use crate::options::{MEMORY_RATE, MEMORY_SIZE, ONE, Options, PITCH_RATE, Setting};
use crate::persist::persist;
use crate::problem::{Cost, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{Bounded, SHORT, judge};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::lots(Features::of(&[Feature::Modes]));

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let search = Mhs::carve(shop, options, arena)?;
    place(Bounded::carve(search, shop, options, arena), arena)
}

/// HMCR
const REMEMBER: Setting = MEMORY_RATE.with_default(0.3);
/// PARLM
const ADJUST: Setting = PITCH_RATE.with_default(0.2);
/// PARS
const SEQUENCE_RATE: Setting = Setting::fraction(500, c"sequence-rate", 0.0, 1.0).with_default(0.5);
/// BWLM
const BANDWIDTH: Setting = Setting::fraction(501, c"bandwidth", 0.0, 1.0).with_default(0.4);
const ITERATIONS: Setting = Setting::whole(502, c"iterations", 1, 1_000_000_000);
/// nNew
const NEW_HARMONIES: Setting = Setting::whole(503, c"new-harmonies", 1, 10_000);
const NEIGHBOURS: Setting = Setting::whole(504, c"neighbours", 0, 1_000_000).with_default(300.0);
pub(crate) const SETTINGS: &[Setting] = &[
    MEMORY_SIZE,
    REMEMBER,
    ADJUST,
    SEQUENCE_RATE,
    BANDWIDTH,
    ITERATIONS,
    NEW_HARMONIES,
    NEIGHBOURS,
];

/// The repetition matrix grows with the square of this.
const MOST_OPERATIONS: usize = 1024;
/// How often the lots of a list that does not fit are halved towards their lower bounds. The last
/// time they go all the way, and after that the machines are chosen freely.
const RETREATS: u32 = 4;

/// In [`Mhs::sources`]: the job's lots are drawn at random.
const NO_MEMBER: u32 = u32::MAX;

/// What a trial is: a new harmony, or its neighbour of one of three kinds, which take turns.
#[derive(Clone, Copy, PartialEq)]
enum Trial {
    New,
    Size,
    Machine,
    Sequence,
}
persist! { enum Trial { New, Size, Machine, Sequence } }

struct Rules {
    memory_rate: u32,
    pitch_rate: u32,
    sequence_rate: u32,
    bandwidth: u32,
    iterations: u32,
    new_harmonies: u32,
    neighbours: u32,
}

pub(crate) struct Mhs<'a> {
    rules: Rules,
    lists: Lists<'a>,
    matrix: Repetition<'a>,
    memory: Memory<'a>,
    /// `[macro periods][operations]`: the job lists that the memory agrees on.
    agreed: &'a mut [Note],
    /// The macro periods that are agreed on in this iteration.
    agreed_count: usize,
    /// The new harmony, and its neighbour or its unrepaired self.
    harmony: &'a mut [Note],
    trial: &'a mut [Note],
    cost: Cost,
    iteration: u32,
    improvised: u32,
    kind: Trial,
    /// The neighbours in a row that were no better, and the decodings of this trial.
    failures: u32,
    retreats: u32,
    /// Scratch, `[jobs]`: the member whose lots the job takes.
    sources: &'a mut [u32],
}
persist!(struct Mhs<'_> {
    memory, agreed, agreed_count, harmony, trial, cost, iteration, improvised, kind, failures,
    retreats
} skip { rules, lists, matrix, sources });

impl<'a> Mhs<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Result<Self, Error> {
        let operations = shop.operation_count();
        if operations > MOST_OPERATIONS {
            let text = "there are {value} operations; this method's limit is {limit}";
            let error = Error::new(ErrorKind::TooLarge, "lot-mhs", text);
            return Err(error.with_numbers(operations as i64, MOST_OPERATIONS as i64));
        }
        // The paper's table 3, for its small, medium and large problems.
        let (iterations, size, new_harmonies) = match operations {
            0..=12 => (100, 10, 20),
            13..=28 => (150, 15, 30),
            _ => (200, 20, 40),
        };
        let lists = Lists::carve(shop, arena);
        Ok(Self {
            rules: Rules {
                memory_rate: options.get(&REMEMBER),
                pitch_rate: options.get(&ADJUST),
                sequence_rate: options.get(&SEQUENCE_RATE),
                bandwidth: options.get(&BANDWIDTH),
                iterations: options.get_or(&ITERATIONS, iterations),
                new_harmonies: options.get_or(&NEW_HARMONIES, new_harmonies),
                neighbours: options.get(&NEIGHBOURS),
            },
            matrix: Repetition::carve(operations, arena),
            memory: Memory::carve(
                arena,
                options.get_or(&MEMORY_SIZE, size) as usize,
                lists.width(),
            ),
            agreed: arena.table(lists.macros, operations),
            agreed_count: 0,
            harmony: arena.take(lists.width()),
            trial: arena.take(lists.width()),
            cost: 0,
            iteration: 0,
            improvised: 0,
            kind: Trial::New,
            failures: 0,
            retreats: 0,
            sources: arena.take(shop.jobs),
            lists,
        })
    }

    fn agree_on_next_sequence(&mut self, shop: &Instance) {
        self.matrix.clear();
        for member in 0..self.memory.len() {
            self.lists.spell(shop, self.memory.notes(member), self.agreed_count);
            self.matrix.count(self.lists.sequence);
        }
        let jobs =
            &mut self.agreed[self.agreed_count * self.lists.operations..][..self.lists.operations];
        self.matrix.agree(self.memory.len(), jobs);
        jobs.iter_mut().for_each(|note| *note = shop.job_of((*note).into()) as Note);
        self.agreed_count += 1;
    }

    /// Until the memory is full, everything is random.
    fn improvise(&mut self, shop: &Instance, rng: &mut Rng) {
        let (memory, rules) = (&self.memory, &self.rules);
        self.sources.fill_with(|| {
            let remembers = memory.is_full() && rng.chance(rules.memory_rate);
            if remembers { memory.random(rng) as u32 } else { NO_MEMBER }
        });
        self.lists.set_genes(shop, self.trial, &mut |_, locus| {
            let member = self.sources[locus.job];
            if member == NO_MEMBER {
                let size = locus.least + rng.below((locus.most - locus.least) as usize + 1) as i64;
                return Gene { size, choice: rng.below(locus.choices) };
            }
            let gene = Gene::read(memory.notes(member as usize), locus.at);
            if !rng.chance(rules.pitch_rate) {
                return gene;
            }
            let choice = gene.choice as i64 + rules.pitch(locus.choices as i64, rng);
            Gene { choice: choice.max(0) as usize, ..rules.resized(gene, locus, rng) }
        });
        for (macro_period, agreed) in self.agreed.chunks_exact(self.lists.operations).enumerate() {
            let jobs = &mut self.trial[self.lists.jobs_of(macro_period)];
            if memory.is_full() && rng.chance(rules.sequence_rate) {
                jobs.copy_from_slice(agreed);
                reorder(jobs, rng);
            } else {
                (0..shop.jobs).for_each(|job| jobs[shop.operations(job)].fill(job as Note));
                rng.shuffle(jobs);
            }
        }
    }

    fn make_neighbour(&mut self, shop: &Instance, rng: &mut Rng) {
        self.trial.copy_from_slice(self.harmony);
        let macro_period = rng.below(self.lists.macros);
        if self.kind == Trial::Sequence {
            return reorder(&mut self.trial[self.lists.jobs_of(macro_period)], rng);
        }
        let at = self.lists.gene_at(macro_period, rng.below(self.lists.operations));
        self.lists.set_genes(shop, self.trial, &mut |gene, locus| match self.kind {
            _ if locus.at != at => gene,
            Trial::Size => self.rules.resized(gene, locus, rng),
            _ => Gene {
                choice: (gene.choice + 1 + rng.below(locus.choices - 1)) % locus.choices,
                ..gene
            },
        });
    }

    fn retreat(&mut self, shop: &Instance) {
        let is_last = self.retreats >= RETREATS;
        self.lists.set_genes(shop, self.trial, &mut |gene, locus| Gene {
            size: if is_last { locus.least } else { (gene.size + locus.least) / 2 },
            ..gene
        });
    }

    fn end_trial(&mut self, cost: Cost) {
        (self.failures, self.retreats) = (self.failures + 1, 0);
        if self.kind == Trial::New || cost < self.cost {
            self.harmony.copy_from_slice(self.trial);
            (self.cost, self.failures) = (cost, 0);
        }
        let is_improvised = self.memory.is_full();
        if is_improvised && self.failures < self.rules.neighbours {
            self.kind = match self.kind {
                Trial::New | Trial::Sequence => Trial::Size,
                Trial::Size => Trial::Machine,
                Trial::Machine => Trial::Sequence,
            };
        } else {
            self.end_harmony(is_improvised);
        }
    }

    fn end_harmony(&mut self, is_improvised: bool) {
        self.memory.offer(&Weights::FIRST, self.harmony, single(self.cost));
        (self.kind, self.improvised) = (Trial::New, self.improvised + u32::from(is_improvised));
        if self.improvised == self.rules.new_harmonies {
            (self.iteration, self.improvised, self.agreed_count) = (self.iteration + 1, 0, 0);
        }
        if self.iteration == self.rules.iterations {
            self.iteration = 0;
            self.memory.truncate(0);
        }
    }

    fn trial_work(&self, cx: &Context) -> Work {
        self.lists.work(&cx.shop) + cx.evaluation_work() + self.memory.offer_work()
    }
}

impl Rules {
    /// A random step, up or down, of at most the bandwidth's share of `range`.
    fn pitch(&self, range: i64, rng: &mut Rng) -> i64 {
        let share = rng.below(self.bandwidth as usize + 1) as i64;
        let step = (range * share + i64::from(ONE / 2)) / i64::from(ONE);
        if rng.coin() { step } else { -step }
    }

    fn resized(&self, gene: Gene, locus: &Locus, rng: &mut Rng) -> Gene {
        Gene { size: gene.size + self.pitch(locus.most - locus.least, rng), ..gene }
    }
}

/// One insertion, inversion or swap.
fn reorder(jobs: &mut [Note], rng: &mut Rng) {
    let (a, b) = two_places(jobs.len(), rng);
    match rng.below(3) {
        0 => shift(jobs, a, b),
        1 => jobs[a.min(b)..=a.max(b)].reverse(),
        _ => jobs.swap(a, b),
    }
}

impl Search for Mhs<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.lists.prepare(&cx.shop);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.memory.is_full() && self.agreed_count < self.lists.macros {
            self.agree_on_next_sequence(&cx.shop);
            return self.matrix.work(self.memory.size());
        }
        match (self.kind, self.retreats) {
            (Trial::New, 0) => self.improvise(&cx.shop, &mut cx.rng),
            (_, 0) => self.make_neighbour(&cx.shop, &mut cx.rng),
            _ => self.retreat(&cx.shop),
        }
        let is_last = self.retreats > RETREATS;
        let unmade = self.lists.decode(&cx.shop, &mut cx.plan_evaluator, self.trial, is_last);
        match judge(cx, self.lists.plan) {
            None if !is_last => self.retreats += 1,
            cost => self.end_trial(cost.unwrap_or(SHORT + unmade)),
        }
        self.trial_work(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.matrix.work(self.memory.size()).max(self.trial_work(cx) + cx.archive.offer_work())
    }
}
