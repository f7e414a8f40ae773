//! The modified harmony search of Fadavi, Sahraeian and Rohaninejad (2017).
//!
//! ```text
//! fill the memory at random
//! in each iteration
//!     find the memory's consensus sequence for each macro period      (the repetition matrix)
//!     for each new harmony
//!         for each job, take its lot sizes and machines from a member and adjust some, or draw them
//!         for each macro period, take the consensus sequence and adjust it, or draw one
//!         try neighbours in lot size, machine and sequence, until many in a row are no better
//!         let it replace the worst member, if it is better
//! ```

mod list;
mod repetition;

use self::list::{LotGene, LotLists};
use self::repetition::RepetitionMatrix;
use crate::arena::Arena;
use crate::error::{Error, ErrorKind};
use crate::harmony::sequence::{shift, two_places};
use crate::harmony::{Memory, Note, Rng, Weights, single};
use crate::options::{MEMORY_RATE, MEMORY_SIZE, ONE, Options, PITCH_RATE, Setting};
use crate::persist::persist;
use crate::problem::{Cost, OperationId, Work};
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{SHORT, WithLotBounds, offer_plan};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::lots(Features::of(&[Feature::Modes]));

/// HMCR
const LOT_MEMORY_RATE: Setting = MEMORY_RATE.with_default(0.3);
/// PARLM
const LOT_PITCH_RATE: Setting = PITCH_RATE.with_default(0.2);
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
    LOT_MEMORY_RATE,
    LOT_PITCH_RATE,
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
const REPAIRS: u32 = 4;
/// The paper's table 3: up to so many operations, its iterations, memory size and new harmonies.
const DEFAULTS: [(usize, [u32; 3]); 3] =
    [(12, [100, 10, 20]), (28, [150, 15, 30]), (MOST_OPERATIONS, [200, 20, 40])];

/// In [`LotMhs::sources`]: the job's lots are drawn at random.
const NO_MEMBER: u32 = u32::MAX;

/// What a trial is: a new harmony, or its neighbour of one of three kinds, which take turns.
#[derive(Clone, Copy, PartialEq)]
enum TrialKind {
    New,
    Size,
    Machine,
    Sequence,
}
persist! { enum TrialKind { New, Size, Machine, Sequence } }

struct LotMhsSettings {
    memory_rate: u32,
    pitch_rate: u32,
    sequence_rate: u32,
    bandwidth: u32,
    iterations: u32,
    new_harmonies: u32,
    neighbours: u32,
}

struct LotMhs<'a> {
    settings: LotMhsSettings,
    lists: LotLists<'a>,
    matrix: RepetitionMatrix<'a>,
    memory: Memory<'a>,
    /// `[macro periods][operations]`: the consensus sequences, as jobs.
    consensus: &'a mut [Note],
    /// The macro periods whose consensus this iteration has found.
    consensus_count: usize,
    /// The new harmony, and its neighbour or its unrepaired self.
    harmony: &'a mut [Note],
    trial: &'a mut [Note],
    cost: Cost,
    iteration: u32,
    improvised: u32,
    kind: TrialKind,
    /// The neighbours in a row that were no better, and the decodings of this trial.
    failures: u32,
    repairs: u32,
    /// Scratch, `[jobs]`: the member whose lots the job takes.
    sources: &'a mut [u32],
}
persist!(struct LotMhs<'_> {
    memory, consensus, consensus_count, harmony, trial, cost, iteration, improvised, kind, failures,
    repairs
} skip { settings, lists, matrix, sources });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let operations = shop.operation_count();
    let row = DEFAULTS.iter().find(|row| operations <= row.0);
    let Some(&(_, [iterations, size, new_harmonies])) = row else {
        let text = "there are {value} operations; this method's limit is {limit}";
        let error = Error::new(ErrorKind::TooLarge, "lot-mhs", text);
        return Err(error.with_numbers(operations as i64, MOST_OPERATIONS as i64));
    };
    let lists = LotLists::carve(shop, arena);
    let size = options.get_or(&MEMORY_SIZE, size) as usize;
    let search = LotMhs {
        settings: LotMhsSettings {
            memory_rate: options.get(&LOT_MEMORY_RATE),
            pitch_rate: options.get(&LOT_PITCH_RATE),
            sequence_rate: options.get(&SEQUENCE_RATE),
            bandwidth: options.get(&BANDWIDTH),
            iterations: options.get_or(&ITERATIONS, iterations),
            new_harmonies: options.get_or(&NEW_HARMONIES, new_harmonies),
            neighbours: options.get(&NEIGHBOURS),
        },
        matrix: RepetitionMatrix::carve(operations, arena),
        memory: Memory::carve(arena, size, lists.width()),
        consensus: arena.table(lists.macros, operations),
        consensus_count: 0,
        harmony: arena.take(lists.width()),
        trial: arena.take(lists.width()),
        cost: 0,
        iteration: 0,
        improvised: 0,
        kind: TrialKind::New,
        failures: 0,
        repairs: 0,
        sources: arena.take(shop.jobs),
        lists,
    };
    place(WithLotBounds::carve(search, shop, options, arena), arena)
}

impl LotMhs<'_> {
    fn find_next_consensus(&mut self, shop: &Instance) {
        self.matrix.clear();
        for member in 0..self.memory.len() {
            self.lists.read_sequence(shop, self.memory.notes(member), self.consensus_count);
            self.matrix.count(self.lists.sequence);
        }
        let length = self.lists.operations;
        let jobs = &mut self.consensus[self.consensus_count * length..][..length];
        self.matrix.consensus(self.memory.len(), jobs);
        jobs.iter_mut().for_each(|note| *note = shop.job(OperationId((*note).into())).0);
        self.consensus_count += 1;
    }

    /// Until the memory is full, everything is random.
    fn improvise(&mut self, shop: &Instance, rng: &mut Rng) {
        let (memory, settings) = (&self.memory, &self.settings);
        self.sources.fill_with(|| {
            let remembers = memory.is_full() && rng.chance(settings.memory_rate);
            if remembers { memory.random(rng) as u32 } else { NO_MEMBER }
        });
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| {
            let (member, range) = (self.sources[bounds.job], bounds.most - bounds.least);
            if member == NO_MEMBER {
                gene.size = bounds.least + rng.below(range as usize + 1) as i64;
                gene.choice = rng.below(bounds.choices);
                return;
            }
            *gene = LotGene::read(memory.notes(member as usize), bounds.at);
            if rng.chance(settings.pitch_rate) {
                let choice = gene.choice as i64 + settings.pitch(bounds.choices as i64, rng);
                gene.choice = choice.max(0) as usize;
                gene.size += settings.pitch(range, rng);
            }
        });
        for (macro_period, consensus) in self.consensus.chunks(self.lists.operations).enumerate() {
            let jobs = &mut self.trial[self.lists.jobs_of(macro_period)];
            if memory.is_full() && rng.chance(settings.sequence_rate) {
                jobs.copy_from_slice(consensus);
                reorder(jobs, rng);
            } else {
                shop.job_ids().for_each(|job| jobs[shop.operations_of(job).indices()].fill(job.0));
                rng.shuffle(jobs);
            }
        }
    }

    fn make_neighbour(&mut self, shop: &Instance, rng: &mut Rng) {
        self.trial.copy_from_slice(self.harmony);
        let macro_period = rng.below(self.lists.macros);
        if self.kind == TrialKind::Sequence {
            return reorder(&mut self.trial[self.lists.jobs_of(macro_period)], rng);
        }
        let operation = OperationId::new(rng.below(self.lists.operations));
        let at = self.lists.gene_at(macro_period, operation);
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| match self.kind {
            _ if bounds.at != at => {}
            TrialKind::Size => gene.size += self.settings.pitch(bounds.most - bounds.least, rng),
            _ => gene.choice = (gene.choice + 1 + rng.below(bounds.choices - 1)) % bounds.choices,
        });
    }

    fn repair(&mut self, shop: &Instance) {
        let is_last = self.repairs >= REPAIRS;
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| {
            gene.size = if is_last { bounds.least } else { (gene.size + bounds.least) / 2 };
        });
    }

    fn end_trial(&mut self, cost: Cost) {
        (self.failures, self.repairs) = (self.failures + 1, 0);
        if self.kind == TrialKind::New || cost < self.cost {
            self.harmony.copy_from_slice(self.trial);
            (self.cost, self.failures) = (cost, 0);
        }
        let is_improvised = self.memory.is_full();
        if is_improvised && self.failures < self.settings.neighbours {
            self.kind = match self.kind {
                TrialKind::New | TrialKind::Sequence => TrialKind::Size,
                TrialKind::Size => TrialKind::Machine,
                TrialKind::Machine => TrialKind::Sequence,
            };
            return;
        }
        self.memory.offer(&Weights::FIRST, self.harmony, single(self.cost));
        (self.kind, self.improvised) = (TrialKind::New, self.improvised + u32::from(is_improvised));
        if self.improvised == self.settings.new_harmonies {
            (self.iteration, self.improvised, self.consensus_count) = (self.iteration + 1, 0, 0);
        }
        if self.iteration == self.settings.iterations {
            self.iteration = 0;
            self.memory.truncate(0);
        }
    }

    fn trial_work(&self, cx: &Context) -> Work {
        let decoding = BackwardPass::work(&cx.shop) + 6 * self.lists.width() as Work;
        decoding + cx.evaluation_work() + self.memory.offer_work()
    }
}

impl LotMhsSettings {
    /// A random step, up or down, of at most the bandwidth's share of `range`.
    fn pitch(&self, range: i64, rng: &mut Rng) -> i64 {
        let share = rng.below(self.bandwidth as usize + 1) as i64;
        let step = (range * share + i64::from(ONE / 2)) / i64::from(ONE);
        if rng.coin() { step } else { -step }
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

impl Search for LotMhs<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        cx.shop.fill_total_needs(self.lists.total);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.memory.is_full() && self.consensus_count < self.lists.macros {
            self.find_next_consensus(&cx.shop);
            return self.matrix.work(self.memory.size());
        }
        match (self.kind, self.repairs) {
            (TrialKind::New, 0) => self.improvise(&cx.shop, &mut cx.rng),
            (_, 0) => self.make_neighbour(&cx.shop, &mut cx.rng),
            _ => self.repair(&cx.shop),
        }
        let is_last = self.repairs > REPAIRS;
        let unmade = self.lists.decode(cx, self.trial, is_last);
        match offer_plan(cx, self.lists.plan) {
            None if !is_last => self.repairs += 1,
            cost => self.end_trial(cost.unwrap_or(SHORT + unmade)),
        }
        self.trial_work(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.matrix.work(self.memory.size()).max(self.trial_work(cx) + cx.archive.offer_work())
    }
}
