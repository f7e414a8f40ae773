//! The modified harmony search of Fadavi, Sahraeian and Rohaninejad (2017).
//!
//! ```text
//! fill the memory at random
//! in each iteration
//!     find the memory's consensus sequence for each macro period      (the repetition matrix)
//!     for each new harmony
//!         for each job, take its lot sizes and machines from a member and adjust some, or draw them
//!         for each macro period, take the consensus sequence and adjust it, or draw one
//!         try neighbours in lot size, machine and sequence, while one of them is better
//!         let it replace the worst member, if it is better
//!     spend the rest of the iteration's share of the limit on the best member's local search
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
use crate::problem::{Cost, Work};
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{SHORT, WithLotBounds, offer_plan};
use crate::search::pace::share;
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
const NEIGHBOURS: Setting = Setting::whole(504, c"neighbours", 0, 1_000_000);
/// N
const POSITIONS: Setting = Setting::whole(505, c"positions", 1, 16);
pub(crate) const SETTINGS: &[Setting] = &[
    MEMORY_SIZE,
    LOT_MEMORY_RATE,
    LOT_PITCH_RATE,
    SEQUENCE_RATE,
    BANDWIDTH,
    ITERATIONS,
    NEW_HARMONIES,
    NEIGHBOURS,
    POSITIONS,
];

/// The repetition matrix grows with the square of this.
const MOST_LOTS: usize = 1024;
/// How often the lots of a list that does not fit are halved towards their lower bounds. The last
/// time they go all the way, and after that the machines are chosen freely.
const REPAIRS: u32 = 2;
/// The paper's table 3: up to so many operations, its iterations, memory size and new harmonies. Then the positions and the neighbours.
const DEFAULTS: [(usize, [u32; 5]); 3] =
    [(12, [100, 10, 20, 3, 1000]), (28, [150, 15, 30, 2, 100]), (usize::MAX, [200, 20, 40, 1, 3])];

/// In [`LotMhs::sources`]: the job's lots are drawn at random.
const ANY_SIZES: u32 = u32::MAX - 1;
const DUE_SIZES: u32 = u32::MAX;
/// The least neighbours of the best member in an iteration, for each new harmony.
const RESUMED_NEIGHBOURS: u32 = 6;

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
    /// `[macro periods][lots]`: the consensus sequences.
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
    /// The neighbours of the best member in this iteration.
    resumed: u32,
    /// Scratch, `[jobs]`: the member whose lots the job takes.
    sources: &'a mut [u32],
}
persist!(struct LotMhs<'_> {
    memory, consensus, consensus_count, harmony, trial, cost, iteration, improvised, kind, failures,
    repairs, resumed
} skip { settings, lists, matrix, sources });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let operations = shop.operation_count();
    let row = DEFAULTS.iter().find(|row| operations <= row.0).unwrap_or(&DEFAULTS[0]);
    let [iterations, size, new_harmonies, positions, neighbours] = row.1;
    let positions = options.get_or(&POSITIONS, positions) as usize;
    if operations * positions > MOST_LOTS {
        let text = "there are {value} operations; this method's limit is {limit}";
        let error = Error::new(ErrorKind::TooLarge, "lot-mhs", text);
        return Err(error.with_numbers(operations as i64, (MOST_LOTS / positions) as i64));
    }
    let lists = LotLists::carve(shop, positions, arena);
    let size = options.get_or(&MEMORY_SIZE, size) as usize;
    let search = LotMhs {
        settings: LotMhsSettings {
            memory_rate: options.get(&LOT_MEMORY_RATE),
            pitch_rate: options.get(&LOT_PITCH_RATE),
            sequence_rate: options.get(&SEQUENCE_RATE),
            bandwidth: options.get(&BANDWIDTH),
            iterations: options.get_or(&ITERATIONS, iterations),
            new_harmonies: options.get_or(&NEW_HARMONIES, new_harmonies),
            neighbours: options.get_or(&NEIGHBOURS, neighbours),
        },
        matrix: RepetitionMatrix::carve(lists.lots, arena),
        memory: Memory::carve(arena, size, lists.width()),
        consensus: arena.table(lists.macros, lists.lots),
        consensus_count: 0,
        harmony: arena.take(lists.width()),
        trial: arena.take(lists.width()),
        cost: 0,
        iteration: 0,
        improvised: 0,
        kind: TrialKind::New,
        failures: 0,
        repairs: 0,
        resumed: 0,
        sources: arena.take(shop.jobs),
        lists,
    };
    place(WithLotBounds::carve(search, shop, options, arena), arena)
}

impl LotMhs<'_> {
    fn find_next_consensus(&mut self) {
        self.matrix.clear();
        for member in 0..self.memory.len() {
            self.lists.read_sequence(self.memory.notes(member), self.consensus_count);
            self.matrix.count(self.lists.sequence);
        }
        let length = self.lists.lots;
        let order = &mut self.consensus[self.consensus_count * length..][..length];
        self.matrix.consensus(self.memory.len(), order);
        order.iter_mut().for_each(|lot| *lot /= self.lists.positions as Note);
        self.consensus_count += 1;
    }

    /// Until the memory is full, everything is random.
    fn improvise(&mut self, shop: &Instance, rng: &mut Rng) {
        let (memory, settings) = (&self.memory, &self.settings);
        self.sources.fill_with(|| {
            let remembers = memory.is_full() && rng.chance(settings.memory_rate);
            if remembers {
                memory.random(rng) as u32
            } else if rng.coin() {
                ANY_SIZES
            } else {
                DUE_SIZES
            }
        });
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| {
            let (member, range) = (self.sources[bounds.job], bounds.most - bounds.least);
            if member >= ANY_SIZES {
                // A job makes either what each macro period needs, or any amount that its bounds allow.
                let most =
                    if member == ANY_SIZES { bounds.most } else { bounds.due.min(bounds.most) };
                gene.size =
                    bounds.least + rng.below((most - bounds.least).max(0) as usize + 1) as i64;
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
        for (macro_period, consensus) in self.consensus.chunks(self.lists.lots).enumerate() {
            let order = &mut self.trial[self.lists.order_of(macro_period)];
            if memory.is_full() && rng.chance(settings.sequence_rate) {
                order.copy_from_slice(consensus);
                reorder(order, rng);
            } else {
                (0..)
                    .zip(order.chunks_mut(self.lists.positions))
                    .for_each(|(operation, lots)| lots.fill(operation));
                rng.shuffle(order);
            }
        }
    }

    fn make_neighbour(&mut self, shop: &Instance, rng: &mut Rng) {
        self.trial.copy_from_slice(self.harmony);
        let macro_period = rng.below(self.lists.macros);
        if self.kind == TrialKind::Sequence {
            return reorder(&mut self.trial[self.lists.order_of(macro_period)], rng);
        }
        let at = self.lists.gene_at(macro_period, rng.below(self.lists.lots));
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| match self.kind {
            _ if bounds.at != at => {}
            TrialKind::Size if gene.size > bounds.due && rng.coin() => gene.size = bounds.due,
            TrialKind::Size => gene.size += self.settings.pitch(bounds.most - bounds.least, rng),
            _ => gene.choice = (gene.choice + 1 + rng.below(bounds.choices - 1)) % bounds.choices,
        });
    }

    fn repair(&mut self, shop: &Instance) {
        let is_last = self.repairs >= REPAIRS;
        self.lists.set_genes(shop, self.trial, &mut |gene, bounds| {
            let due = gene.size.min(bounds.due);
            gene.size = if is_last { due } else { (gene.size + due) / 2 };
        });
    }

    fn end_trial(&mut self, cost: Cost, spent: Option<u32>) {
        (self.failures, self.repairs) = (self.failures.saturating_add(1), 0);
        if self.kind == TrialKind::New || cost < self.cost {
            self.failures = 0;
        }
        if self.failures == 0 || cost == self.cost {
            self.harmony.copy_from_slice(self.trial);
            self.cost = cost;
        }
        let LotMhsSettings { neighbours, iterations, new_harmonies, .. } = self.settings;
        let is_early =
            spent.is_some() && spent < share([self.iteration + 1, iterations].map(u64::from));
        let (is_improvised, is_resumed) = (self.memory.is_full(), self.improvised == new_harmonies);
        self.resumed = if is_resumed { self.resumed.saturating_add(1) } else { 0 };
        if is_improvised
            && if is_resumed {
                is_early || self.resumed < RESUMED_NEIGHBOURS * new_harmonies
            } else {
                self.failures < neighbours
            }
        {
            self.kind = match self.kind {
                TrialKind::New | TrialKind::Sequence => TrialKind::Size,
                TrialKind::Size => TrialKind::Machine,
                TrialKind::Machine => TrialKind::Sequence,
            };
            return;
        }
        self.memory.offer(&Weights::FIRST, self.harmony, single(self.cost));
        (self.kind, self.improvised) = (TrialKind::New, self.improvised + u32::from(is_improvised));
        if self.improvised == new_harmonies && neighbours > 0 {
            let best = self.memory.best(&Weights::FIRST);
            self.harmony.copy_from_slice(self.memory.notes(best));
            (self.kind, self.cost) = (TrialKind::Size, self.memory.values(best)[0]);
        } else if self.improvised >= new_harmonies {
            (self.iteration, self.improvised, self.consensus_count) = (self.iteration + 1, 0, 0);
        }
        if self.iteration == iterations {
            self.iteration = 0;
            self.memory.truncate(0);
        }
    }

    fn decoding_work(&self, cx: &Context) -> Work {
        let passes = (2 * self.lists.lots * cx.shop.periods + 6 * self.lists.width()) as Work;
        BackwardPass::work(&cx.shop) + passes
    }

    fn trial_work(&self, cx: &Context) -> Work {
        self.decoding_work(cx) + cx.evaluation_work() + self.memory.offer_work()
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
fn reorder(order: &mut [Note], rng: &mut Rng) {
    let (a, b) = two_places(order.len(), rng);
    match rng.below(3) {
        0 => shift(order, a, b),
        1 => order[a.min(b)..=a.max(b)].reverse(),
        _ => order.swap(a, b),
    }
}

impl Search for LotMhs<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        cx.shop.fill_total_needs(self.lists.total);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.memory.is_full() && self.consensus_count < self.lists.macros {
            self.find_next_consensus();
            return self.matrix.work(self.memory.size());
        }
        match (self.kind, self.repairs) {
            (TrialKind::New, 0) => self.improvise(&cx.shop, &mut cx.rng),
            (_, 0) => self.make_neighbour(&cx.shop, &mut cx.rng),
            _ => self.repair(&cx.shop),
        }
        let is_last = self.repairs > REPAIRS;
        let unmade = self.lists.decode(cx, self.trial, is_last);
        let may_repair = !is_last && (self.kind == TrialKind::New || self.cost >= SHORT);
        if unmade > 0 && may_repair {
            self.repairs += 1;
            return self.decoding_work(cx);
        }
        let cost = offer_plan(cx, self.lists.plan).unwrap_or(SHORT + unmade);
        self.end_trial(cost, cx.pace.spent());
        self.trial_work(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.matrix.work(self.memory.size()).max(self.trial_work(cx) + cx.archive.offer_work())
    }
}
