//! Whole flow-shop sequences side by side, one in each lane.
//!
//! The sequences of a batch are all parts of one longer list of jobs. The lanes walk that list
//! together, and each masks the entries that are not its own.

use core::ops::Range;

use super::{Ask, Moves, Valued};
use crate::arena::Arena;
use crate::auto::flow::Times;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::problem::{Cost, Measures, Objective, Time, Work};
use crate::schedule::Instance;
use crate::schedule::decoder::add_job;
use crate::simd::{Kernel, Lane, Narrow, Platform, Scratch, Vector, WIDEST};

pub(super) struct Lanes<'a> {
    times: Times<'a>,
    /// For each place: when the jobs before it leave each machine, and their values.
    heads: &'a mut [Time],
    before: &'a mut [Valued],
    scratch: Scratch<'a>,
    /// For each objective and lane.
    sums: &'a mut [u64],
    /// Whether every end and tardiness of every sequence fits 16 bits.
    narrow: bool,
}
persist!(struct Lanes<'_> { heads, before } skip { times, scratch, sums, narrow });

impl<'a> Lanes<'a> {
    pub fn carve(shop: &Instance<'a>, batch: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            times: Times::of(shop),
            scratch: Scratch::carve(arena, shop.machines, batch, 0),
            sums: arena.table(MAX_OBJECTIVES, if batch == 1 { 1 } else { WIDEST }),
            before: arena.take(shop.jobs),
            heads: arena.table(shop.jobs, shop.machines),
            narrow: false,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let (times, start) = (self.times, &mut self.heads[..shop.machines]);
        // A longest path takes one operation for each job and one for each machine at most.
        let mut latest = 0;
        for row in (0..shop.jobs).map(|job| times.row(job as Note)) {
            latest += Cost::from(row.iter().fold(0, |a, &b| a.max(b)));
            start.iter_mut().zip(row).for_each(|(longest, &time)| *longest = time.max(*longest));
        }
        latest += start.iter().map(|&time| Cost::from(time)).sum::<Cost>();
        start
            .iter_mut()
            .enumerate()
            .for_each(|(machine, free)| *free = shop.ready_of(machine).max(shop.now));
        latest += Cost::from(start.iter().chain(shop.release).fold(0, |a, &b| a.max(b)));
        self.narrow =
            latest - Cost::from(shop.due.iter().fold(0, |a, &b| a.min(b))) < Cost::from(u16::MAX);
    }

    pub fn most_work(&self, batch: usize) -> Work {
        let (jobs, machines) = (self.times.jobs, self.times.machines);
        (jobs * (machines + 8)) as Work + self.work(jobs + 2 * batch, batch, MAX_OBJECTIVES)
    }

    /// The work of walking `rows` jobs. A vector of operations counts as one.
    fn work(&self, rows: usize, lanes: usize, objectives: usize) -> Work {
        let vectors = lanes.div_ceil(if self.narrow { 32 } else { 16 });
        (vectors * rows * (self.times.machines + 4 * objectives + 2) + 4 * lanes + 20) as Work
    }

    /// Times the jobs at `places`.
    pub fn time(&mut self, ask: &Ask, places: Range<usize>) -> Work {
        let (Ask { shop, objectives, order, band, .. }, m) = (*ask, self.times.machines);
        for place in places.clone() {
            let (job, mut own) = (usize::from(order[place]), Measures::default());
            self.heads.copy_within(place * m..(place + 1) * m, (place + 1) * m);
            let end = self.times.append(
                &mut self.heads[(place + 1) * m..][..m],
                order[place],
                shop.release_of(job),
            );
            add_job(&mut own, shop, job, end);
            let mut valued = self.before[place];
            for (value, &objective) in valued.values.iter_mut().zip(objectives) {
                *value = join(objective, *value, own.of(objective));
            }
            valued.crowding += (own.of(Objective::MaxTardiness) - Cost::from(band)).max(0);
            self.before[place + 1] = valued;
        }
        (places.len() * (m + 8)) as Work
    }

    pub fn value(&mut self, platform: Platform, ask: &Ask, values: &mut [Valued]) -> Work {
        let Ask { objectives, order, moves, .. } = *ask;
        platform.run(moves.count, Walk { lanes: self, ask, values });
        let rows = order.len() - moves.start() + (moves.count - 1) * (1 + usize::from(moves.swap));
        self.work(rows, moves.count, objectives.len())
    }
}

fn join(objective: Objective, a: Cost, b: Cost) -> Cost {
    if matches!(objective, Objective::Makespan | Objective::MaxTardiness) {
        a.max(b)
    } else {
        a + b
    }
}

/// The lanes that have the i-th entry of a run.
#[derive(Clone, Copy)]
enum Takers {
    All,
    /// Lane i.
    Only,
    /// The lanes after i, in which the moved job is still to come.
    After,
    /// The lanes up to i.
    UpTo,
    /// All lanes, and the entry is the moved job.
    Moved,
}

/// The list that holds all the sequences of `moves` from `start` on, as runs of places in the sequence without the
/// moved job, which has `length` places.
fn runs(moves: Moves, start: usize, length: usize) -> [(Range<usize>, Takers); 6] {
    let swap = usize::from(moves.swap);
    let (first, last) = (moves.first - swap, moves.first - swap + moves.count - 1);
    [
        (first..first + swap * moves.count, Takers::Only),
        (start..first, Takers::All),
        (first..last, Takers::After),
        (0..1, Takers::Moved),
        (first + swap..last + swap, Takers::UpTo),
        (last + swap..length, Takers::All),
    ]
}

struct Walk<'w, 'a> {
    lanes: &'w mut Lanes<'a>,
    ask: &'w Ask<'w>,
    values: &'w mut [Valued],
}

impl Kernel for Walk<'_, '_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) {
        if N::LANES > 1 && self.lanes.narrow { self.walk::<N>() } else { self.walk::<W>() }
    }
}

impl Walk<'_, '_> {
    #[cfg_attr(not(small), inline(always))]
    fn walk<V: Vector>(self) {
        let Lanes { times, heads, before, scratch, sums, narrow } = self.lanes;
        let Ask { shop, objectives, order, band, mut moves } = *self.ask;
        // Crowding is counted down, since every back end saturates at zero alike.
        let most_room = if *narrow { u16::MAX.into() } else { u32::MAX };
        let band = V::splat_word(V::Lane::repeat(band as u32));
        let (m, start, zero) = (times.machines, moves.start(), V::zeroed());
        let (free, sums) =
            (&mut scratch.vectors::<V>()[..m], &mut sums[..MAX_OBJECTIVES * V::LANES]);
        // Each vector is a batch of its own, with a shorter list.
        for values in self.values.chunks_mut(V::LANES) {
            moves.count = values.len();
            free.iter_mut().zip(&heads[start * m..]).for_each(
                #[cfg_attr(not(small), inline(always))]
                |(free, &head)| *free = V::splat(head as u32),
            );
            sums.fill(0);
            let (mut makespan, mut latest, mut room) = (zero, zero, V::splat(most_room));
            for (places, takers) in runs(moves, start, order.len() - 1) {
                for (entry, place) in places.enumerate() {
                    let other = place + usize::from(place >= moves.from);
                    let (place, takers) = match takers {
                        Takers::Moved => (moves.from, u32::MAX),
                        Takers::All => (other, u32::MAX),
                        Takers::Only => (other, 1 << entry),
                        Takers::After => (other, !1 << entry),
                        Takers::UpTo => (other, !(!1 << entry)),
                    };
                    let (job, takes) = (usize::from(order[place]), V::from_bits(takers));
                    let (release, due) = (V::splat(shop.release_of(job) as u32), shop.due_of(job));
                    let mut end = release;
                    for (free, &time) in free.iter_mut().zip(times.row(order[place])) {
                        end = end.max(*free).wrapping_add(V::splat(time as u32));
                        *free = takes.select(end, *free);
                    }
                    let overdue = V::splat(due.min(0).unsigned_abs());
                    let late = end
                        .wrapping_add(overdue)
                        .saturating_sub(V::splat_word(V::Lane::repeat(due.max(0) as u32)))
                        .and(takes);
                    (makespan, latest) = (makespan.max(end.and(takes)), latest.max(late));
                    room = room.saturating_sub(late.saturating_sub(band));
                    let weight = u64::from(shop.weight_of(job) as u32);
                    for (&objective, sums) in objectives.iter().zip(sums.chunks_exact_mut(V::LANES))
                    {
                        let terms = match objective {
                            Objective::TotalFlowtime => end.saturating_sub(release).and(takes),
                            Objective::TotalTardiness => late,
                            Objective::TardyJobs => late.equal(zero).not().and(V::splat(1)),
                            _ => continue,
                        };
                        sums.iter_mut()
                            .zip(terms.lanes())
                            .for_each(|(sum, &term)| *sum += weight * u64::from(term.into()));
                    }
                }
            }
            for (k, (&objective, sums)) in
                objectives.iter().zip(sums.chunks_exact(V::LANES)).enumerate()
            {
                for (lane, values) in values.iter_mut().enumerate() {
                    let own = match objective {
                        Objective::Makespan => u64::from(makespan.lanes()[lane].into()),
                        Objective::MaxTardiness => u64::from(latest.lanes()[lane].into()),
                        _ => sums[lane],
                    };
                    values.values[k] = join(objective, before[start].values[k], own as Cost);
                }
            }
            for (valued, &room) in values.iter_mut().zip(room.lanes()) {
                valued.crowding = before[start].crowding + Cost::from(most_room - room.into());
            }
            moves.first += moves.count;
        }
    }
}
