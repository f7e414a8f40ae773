//! Threading the missing operations of one job into a list, by beam search.
//!
//! Each operation in turn is tried on each of its machines, before each step there that is still to
//! come. The list is timed as the search goes along it, so a job meets the queues that it has itself
//! held up. What lies further on is known only by its slack.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::floor::{Floor, Floors, SCRATCH, Step};
use super::slack::{Slacks, Times};
use crate::arena::Arena;
use crate::auto::general::guide::{Guide, Peaks, Score, score};
use crate::harmony::Rng;
use crate::problem::{Cost, Time, Work};
use crate::schedule::Instance;

/// The ways that are followed at once.
const WIDTH: usize = 3;
/// Those of two operations in a row have a floor each.
pub(super) const FLOORS: usize = SCRATCH + 1 + 2 * WIDTH;
/// One in so many insertions is wild.
const WILD: usize = 32;
const CLOSED: u32 = u32::MAX;

/// A way for the job up to one of its operations.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Way {
    /// Of the other jobs, and what they cost.
    delays: Times,
    harm: Score,
    /// For the machines' time that it takes.
    rent: Score,
    /// Both, with a guess at the job's own cost.
    rank: Cost,
    /// The operation goes before the step at this place, in this mode.
    place: u32,
    mode: u32,
    /// Among the ways of the operation before.
    parent: u64,
}

/// What the insertions of one move share.
pub(super) struct Errand<'e> {
    pub shop: &'e Instance<'e>,
    pub guide: &'e Guide,
    pub rng: &'e mut Rng,
    /// The work so far. The beam narrows at half of the limit, and gives up beyond it.
    pub work: Work,
    pub limit: Work,
}

/// How an insertion weighs what it cannot know. Each draws its own, so that no two are alike.
struct Taste {
    /// The time that the job's later operations will take, in 16ths of their least.
    pace: Cost,
    /// How far a tick of one machine's time is taken to delay all later jobs, in 4,096ths.
    rent: Score,
    /// The most that chance adds to a way's rank.
    noise: Score,
    /// Any way has its chance, even one that passes a free gap.
    is_wild: bool,
}

impl Taste {
    fn draw(Errand { shop, guide, rng, .. }: &mut Errand) -> Self {
        let is_wild = rng.below(WILD) == 0;
        Self {
            pace: rng.between(16, 28) as Cost,
            rent: score((rng.below(3000) / shop.machines) as Cost),
            noise: score(if is_wild { 8 * guide.scale } else { guide.scale / 6 }),
            is_wild,
        }
    }
}

pub(super) struct Beam<'a> {
    /// `[longest route + 1][WIDTH]`, each row by rank.
    ways: &'a mut [Way],
    /// For each machine, the operation's mode on it while later places there are worth trying.
    open: &'a mut [u32],
    slacks: Slacks<'a>,
}

/// The search for the ways of one operation.
struct Turn<'t, 'e> {
    errand: &'t mut Errand<'e>,
    taste: &'t Taste,
    slacks: &'t Slacks<'t>,
    steps: &'t [Step],
    peaks: Peaks,
    job: usize,
    /// The time that the job will need after this operation, and what a tick sooner is worth anyway.
    rest: Time,
    haste: Score,
    /// The first `found` are the best so far.
    ways: &'t mut [Way],
    found: usize,
}

fn floor_of(row: usize, way: usize) -> usize {
    SCRATCH + 1 + row % 2 * WIDTH + way
}

impl<'a> Beam<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let longest = (0..shop.jobs).map(|job| shop.operations(job).len()).fold(0, usize::max);
        Self {
            ways: arena.table(longest + 1, WIDTH),
            open: arena.take(shop.machines),
            slacks: Slacks::carve(shop, arena),
        }
    }

    /// The most by which an insertion can overrun its errand's limit.
    pub fn overrun(shop: &Instance) -> Work {
        let (steps, modes) = (shop.operation_count() as Work, shop.times.len() as Work);
        6 * steps
            + (2 * shop.jobs + 8 * shop.machines) as Work
            + WIDTH as Work * (24 * steps + 20 * modes + Self::copy_work(shop))
    }

    fn copy_work(shop: &Instance) -> Work {
        (shop.machines + shop.jobs / 4 + 16) as Work
    }

    /// Inserts the last `missing` operations of `job`, for which `list` has room at its end, and
    /// returns the first place changed. The rest of the list has just been timed.
    pub fn insert(
        &mut self,
        errand: &mut Errand,
        floors: &mut Floors,
        list: &mut [Step],
        job: usize,
        missing: usize,
    ) -> Option<usize> {
        let (shop, mut end) = (errand.shop, list.len() - missing);
        let operations = shop.operations(job).end - missing..shop.operations(job).end;
        self.search(errand, floors, &list[..end], job, operations.clone())?;
        let mut number = 0;
        for (row, operation) in operations.enumerate().rev() {
            let way = &self.ways[(row + 1) * WIDTH + number];
            let place = way.place as usize;
            list.copy_within(place..end, place + row + 1);
            list[place + row] = Step::new(shop, job, operation, way.mode as usize);
            (number, end) = (way.parent as usize, place);
        }
        Some(end)
    }

    /// Fills a row of ways for each of `operations`.
    fn search(
        &mut self,
        errand: &mut Errand,
        floors: &mut Floors,
        steps: &[Step],
        job: usize,
        operations: Range<usize>,
    ) -> Option<()> {
        let (shop, guide, taste) = (errand.shop, errand.guide, &Taste::draw(errand));
        let peaks = self.set_out(errand, floors, steps, job);
        let least = |operation| {
            Cost::from(shop.modes(operation).map(|mode| shop.times[mode]).min().unwrap_or(0))
        };
        let (mut rest, mut count) = (operations.clone().map(least).sum::<Cost>(), 1);
        for (row, operation) in operations.clone().enumerate() {
            rest -= least(operation);
            let is_last = operation + 1 == operations.end;
            let width = if is_last || errand.work > errand.limit / 2 { 1 } else { WIDTH };
            let (parents, ways) = self.ways[row * WIDTH..].split_at_mut(WIDTH);
            let mut turn = Turn {
                errand,
                taste,
                slacks: &self.slacks,
                steps,
                peaks,
                job,
                rest: (rest * taste.pace / 16).min(Time::MAX.into()) as Time,
                haste: score(if is_last { 0 } else { guide.scale / 8 / guide.time }),
                ways: &mut ways[..width],
                found: 0,
            };
            for (number, parent) in parents[..count].iter().enumerate() {
                let floor = floors.copy(floor_of(row, number), SCRATCH);
                turn.extend(floor, self.open, operation, &Way { parent: number as u64, ..*parent });
            }
            count = turn.found;
            for (number, way) in ways[..count].iter().enumerate().filter(|_| !is_last) {
                let (parent, from) = (way.parent as usize, parents[way.parent as usize].place);
                let mut floor = floors.copy(floor_of(row, parent), floor_of(row + 1, number));
                for place in from..way.place {
                    pass(shop, &mut floor, steps, &self.slacks, place as usize)?;
                }
                floor.run(shop, &Step::new(shop, job, operation, way.mode as usize))?;
                errand.work += 2 * Work::from(way.place - from) + Self::copy_work(shop);
            }
            if count == 0 || errand.work > errand.limit {
                return None;
            }
        }
        Some(())
    }

    /// Makes the one way that has no operation yet, and finds the slacks from its place on.
    fn set_out(
        &mut self,
        errand: &mut Errand,
        floors: &mut Floors,
        steps: &[Step],
        job: usize,
    ) -> Peaks {
        let (shop, ends) = (errand.shop, &*floors.get(SCRATCH).ends);
        let (peaks, arrival) = (Peaks::of(shop, ends), ends[job].max(shop.release_of(job)));
        // The job's own steps stay in front, and so does any that is over when it arrives.
        let own = steps.iter().rposition(|step| usize::from(step.job) == job);
        let mut first = own.map_or(0, |place| place + 1);
        first += steps[first..].iter().take_while(|step| step.end <= arrival).count();
        self.slacks.survey(shop, errand.guide, steps, first, ends, &peaks);
        floors.seek(floor_of(0, 0), &steps[..first]);
        let stations = floors.get(floor_of(0, 0)).stations.iter_mut();
        stations
            .zip(&*self.slacks.machines)
            .for_each(|(station, ahead)| station.next = ahead.first);
        self.ways[0] = Way { place: first as u32, ..Way::zeroed() };
        self.open.fill(CLOSED);
        errand.work += (5 * steps.len() - 4 * first + 2 * shop.jobs + 8 * shop.machines) as Work;
        peaks
    }
}

/// Advances `floor` past the step at `place`, and returns its machine.
#[cfg_attr(not(small), inline(always))]
fn pass(
    shop: &Instance,
    floor: &mut Floor,
    steps: &[Step],
    slacks: &Slacks,
    place: usize,
) -> Option<usize> {
    let machine = usize::from(steps[place].machine);
    floor.run(shop, &steps[place])?;
    floor.stations[machine].next = slacks.rows[place].next;
    Some(machine)
}

impl Turn<'_, '_> {
    /// Tries `operation` at every worthwhile place after `parent`, whose shop is `floor`.
    fn extend(&mut self, mut floor: Floor, open: &mut [u32], operation: usize, parent: &Way) {
        let (shop, steps, slacks) = (self.errand.shop, self.steps, self.slacks);
        let (mut place, mut count) = (parent.place as usize, 0);
        for mode in shop.modes(operation) {
            if shop.allows(self.job, mode) && self.weigh(&floor, parent, place, mode) {
                open[shop.machine_of(mode)] = mode as u32;
                count += 1;
            }
        }
        while count > 0 && place < steps.len() {
            let Some(machine) = pass(shop, &mut floor, steps, slacks, place) else { break };
            place += 1;
            if open[machine] != CLOSED && !self.weigh(&floor, parent, place, open[machine] as usize)
            {
                (open[machine], count) = (CLOSED, count - 1);
            }
        }
        shop.modes(operation).for_each(|mode| open[shop.machine_of(mode)] = CLOSED);
        self.errand.work += 2 * (place as Work - Work::from(parent.place));
    }

    /// Ranks the way that does `mode` next on its machine, and returns whether a later place there
    /// could be better.
    #[inline(never)]
    fn weigh(&mut self, floor: &Floor, parent: &Way, place: usize, mode: usize) -> bool {
        let (shop, guide, job) = (self.errand.shop, self.errand.guide, self.job);
        let (machine, task) = (shop.machine_of(mode), shop.task(job, shop.times[mode]));
        let (mut station, arrival) = (floor.stations[machine], floor.ends[job]);
        let next = self.steps.get(station.next as usize);
        self.errand.work += 4;
        if next.is_some_and(|next| next.end <= arrival.max(task.release)) {
            return true;
        }
        self.errand.work += 16;
        let Some(placed) = station.state.run(shop, machine, &task, arrival) else {
            return next.is_some();
        };
        let (end, mut peaks) = (placed.end.saturating_add(self.rest), self.peaks);
        peaks.add(shop, job, end);
        let own =
            guide.job_cost(shop, job, end) + guide.peak_cost(&peaks) + self.haste * score(end);
        let worst =
            if self.found < self.ways.len() { Cost::MAX } else { self.ways[self.found - 1].rank };
        if (own + parent.harm + parent.rent).0 >= worst {
            return false;
        }
        let mut way = Way { place: place as u32, mode: mode as u32, ..*parent };
        let mut setups = score(placed.setup);
        if let Some(next) = next {
            let Some(pushed) = station.state.run(shop, machine, &next.task, 0) else { return true };
            way.harm = self.slacks.push(&mut way.delays, station.next as usize, pushed.start);
            setups += score(pushed.setup - next.setup);
        }
        let (rate, changes) =
            (self.slacks.rows[place].crowd * self.taste.rent, score(guide.setup) * setups);
        way.rent += ((rate * (score(task.time) + setups)) >> 12) + changes;
        let noise = (self.taste.noise * score(self.errand.rng.bits() >> 24)) >> 8;
        way.rank = (own + way.harm + way.rent + noise).0;
        if way.rank < worst {
            self.found = (self.found + 1).min(self.ways.len());
            let mut at = self.found - 1;
            while at > 0 && self.ways[at - 1].rank > way.rank {
                self.ways[at] = self.ways[at - 1];
                at -= 1;
            }
            self.ways[at] = way;
        }
        next.is_some() && (way.harm != parent.harm || changes.0 > 0 || self.taste.is_wild)
    }
}
