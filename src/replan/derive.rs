//! The steps of replanning, in a buffer.

use super::clock::ShopClock;
use super::history::{Circumstances, History, MachineHistory};
use super::input::Replanning;
use super::no_wait::fix_waiting_jobs;
use super::relaxation::RelaxedRules;
use super::situation::{DerivedArrays, KeptSetup, SETUP_PARTS, Situation};
use crate::arena::Arena;
use crate::error::{Error, Result};
use crate::problem::{Kind, PLANT, Problem, Reduction, Time, UNSPECIFIED};
use crate::schedule::GENERAL;

/// Makes `problem` the one that is left to solve, with arrays from the front of `buffer`. Returns what it
/// found out, the rest of the buffer, and the bytes that it has kept. If the buffer is short, the error
/// has the length that the next step needs.
pub(crate) fn derive<'a>(
    problem: &mut Problem<'a>,
    replanning: &Replanning,
    buffer: &'a mut [u8],
) -> Result<(Situation<'a>, &'a mut [u8], usize)> {
    if !GENERAL {
        return Err(Error::unsupported("replanning", "this build lacks the Cargo feature general"));
    }
    problem.validate()?;
    problem.require_schedule()?;
    let Replanning { now, frozen, plan, reports, .. } = *replanning;
    let error = Error::argument(
        "now",
        "is {value}, and frozen is {limit}; both and their sum must be from 0 to 2147483647",
    );
    let horizon = now
        .checked_add(frozen)
        .filter(|_| now.min(frozen) >= 0)
        .ok_or(error.with_numbers(now.into(), frozen.into()))?;

    let (given, mut arena) = (buffer.len(), Arena::new(buffer));
    let (mut situation, mut arrays) = (
        Situation::carve(problem, replanning, &mut arena),
        DerivedArrays::carve(problem, &mut arena),
    );
    let (mut relaxed, planned) = (
        RelaxedRules::carve(problem, &mut arena),
        arena.take(if PLANT { problem.operation_count() } else { 0 }),
    );
    let (kept, rest) = (arena.possible_size()?, arena.into_rest());

    let mut arena = Arena::new(rest);
    let (mut history, windows) =
        (History::carve(problem, plan.len(), &mut arena), ShopClock::scratch(problem, &mut arena));
    let trial = arena.take(if problem.is(Kind::NoWait) { problem.machines } else { 0 });
    Error::check_room("buffer", given, kept.saturating_add(arena.possible_size()?))?;
    situation.jobs.prepare("job_ids", replanning.job_ids)?;
    situation.machines.prepare("machine_ids", replanning.machine_ids)?;
    situation.match_plan(problem, plan, planned)?;
    let cx = Circumstances { problem, clock: &ShopClock::new(problem, windows), plan, horizon };
    arrays.take_facts(problem, (&situation, cx.clock), reports, [history.told, history.states])?;
    history.follow(&cx, &mut situation, &mut arrays)?;
    let reductions = arrays.keep_setups(&cx, situation.kept, history.machines);
    if problem.is(Kind::NoWait) {
        fix_waiting_jobs(&cx, &mut situation, &mut arrays, [history.machines, trial]);
    }

    arrays.lend(problem, horizon, reductions, &situation);
    let needed = relaxed.relax(problem, &mut situation, rest)?;
    Error::check_room("buffer", given, kept.saturating_add(needed))?;
    relaxed.lend(problem);
    Ok((situation, rest, kept))
}

impl<'a> DerivedArrays<'a> {
    /// A setup that has begun makes its machine ready at its end, and holds its needs until then. Returns
    /// the number of reductions.
    fn keep_setups(
        &mut self,
        cx: &Circumstances,
        kept: &mut [KeptSetup],
        machines: &[MachineHistory],
    ) -> usize {
        let (problem, mut count) = (cx.problem, cx.problem.plant().reduced.len());
        self.reduced[..count].copy_from_slice(problem.plant().reduced);
        for (machine, kept) in problem.machine_ids().zip(kept) {
            let stated =
                problem.set_up_for(machine).filter(|_| machines[machine].is_superseded == 0);
            if stated.is_some() || kept.family == UNSPECIFIED {
                *kept = KeptSetup::NONE;
            }
            self.set_up_for[machine] = stated.map_or(kept.family, |family| family as u32);
            let (end, ready) =
                (kept.span[1], problem.ready.get(machine.index()).copied().unwrap_or(0));
            self.ready[machine] = if end > cx.horizon { ready.max(end) } else { ready };
            for (resource, &by) in
                (0..).zip(problem.setup_needs(machine)).filter(|&(_, &units)| units > 0)
            {
                let mut from = cx.horizon;
                for part in (1..=SETUP_PARTS).take_while(|_| end > cx.horizon) {
                    let pauses = part < SETUP_PARTS && problem.pauses(resource as usize);
                    let [to, next] = cx
                        .clock
                        .first_break(machine.0.into(), [from, end])
                        .filter(|_| pauses)
                        .unwrap_or([end; 2]);
                    self.reduced[count] = Reduction { resource, from, to, every: 0, by };
                    (count, from) = (count + usize::from(from < to), next);
                }
            }
        }
        count
    }

    #[cfg_attr(not(feature = "plant"), expect(unused_variables))]
    fn lend(
        self,
        problem: &mut Problem<'a>,
        horizon: Time,
        reductions: usize,
        situation: &Situation<'a>,
    ) {
        (problem.started, problem.ready, problem.now) = (self.started, self.ready, horizon);
        #[cfg(feature = "general")]
        {
            let is_used = self.set_up_for.iter().any(|&family| family != UNSPECIFIED);
            problem.set_up_for = if is_used { self.set_up_for } else { &[] };
        }
        #[cfg(feature = "plant")]
        {
            (problem.plant.started_mode, problem.plant.planned) =
                (self.started_mode, situation.planned);
            problem.plant.reduced = &self.reduced[..reductions];
        }
    }
}

impl<'a> RelaxedRules<'a> {
    #[cfg_attr(not(feature = "plant"), expect(unused_variables))]
    fn lend(self, problem: &mut Problem<'a>) {
        #[cfg(feature = "plant")]
        {
            let plant = &mut problem.plant;
            (plant.pins, plant.deadline, plant.operation_deadline) =
                (self.pins, self.deadline, self.operation_deadline);
            plant.links = if self.links.is_empty() { plant.links } else { self.links };
        }
    }
}
