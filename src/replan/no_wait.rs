//! A no-wait job that has begun is bound to its later times. If facts leave it no way to keep them, it must
//! wait after all, which only a started operation can. So the rest of every begun job is then fixed, as
//! early as it can run.

use super::history::{Circumstances, MachineHistory};
use super::situation::{DerivedArrays, KeptSetup, NONE, Situation};
use crate::problem::{FORBIDDEN, JobId, OperationId, Rule, Started, UNSPECIFIED};
use crate::sort::sort_by_key;

/// `trial` is scratch, by machine.
pub(super) fn fix_waiting_jobs(
    cx: &Circumstances,
    situation: &mut Situation,
    arrays: &mut DerivedArrays,
    [machines, trial]: [&mut [MachineHistory]; 2],
) {
    let (problem, scratch) = (cx.problem, core::mem::take(&mut situation.scratch));
    let first = |job: u32| problem.route_of(JobId(job as u16)).next().unwrap_or_default();
    let begun = (0..problem.jobs as u32).filter(|&job| arrays.started[first(job)].begun != 0);
    let count = scratch.iter_mut().zip(begun).map(|(place, job)| *place = job).count();
    sort_by_key(&mut scratch[..count], |job| {
        (situation.row_of[first(job)], arrays.started[first(job)].start)
    });
    trial.copy_from_slice(machines);
    if run_on(cx, situation, arrays, &scratch[..count], trial, false) {
        run_on(cx, situation, arrays, &scratch[..count], machines, true);
    }
    situation.scratch = scratch;
}

/// Times the rest of `jobs`, and with `fixes` makes it started. Returns whether any of it waits.
fn run_on(
    cx: &Circumstances,
    situation: &mut Situation,
    arrays: &mut DerivedArrays,
    jobs: &[u32],
    machines: &mut [MachineHistory],
    fixes: bool,
) -> bool {
    let (problem, mut waits) = (cx.problem, false);
    let family = |it: OperationId| problem.operation_family(problem.job(it), it);
    for job in jobs.iter().map(|&job| JobId(job as u16)) {
        let (mut before, mut arrival) = (OperationId(NONE), 0);
        for operation in problem.route_of(job) {
            let id = problem.machine(problem.modes_of(operation).at(0));
            let (number, machine) = (u32::from(id.0), &mut machines[id]);
            if arrays.started[operation].begun != 0 {
                (before, arrival) = (operation, arrays.started[operation].end);
                continue;
            }
            let last = Some(machine.last).filter(|it| it.0 != NONE);
            let kept = Some(arrays.set_up_for[id]).filter(|&it| {
                it != UNSPECIFIED && last.is_none_or(|it| arrays.started[it].begun != 0)
            });
            let setup = problem.setup_from(
                id,
                kept.map(|it| it as usize),
                last.map(family),
                family(operation),
            );
            let free = machine.free.max(arrays.ready[id]).max(cx.horizon).max(problem.release(job));
            let setup_span =
                cx.clock.clear_span(number, free, if setup == FORBIDDEN { 0 } else { setup });
            let [start, end] =
                cx.clock.clear_span(number, setup_span[1].max(arrival), problem.times[operation]);
            if fixes {
                arrays.started[operation] = Started { begun: 1, machine: number, start, end };
                let own = situation.kept[id].span;
                let is_kept = kept.is_some() && setup == 0 && own[0] < own[1];
                situation.fixed_setups[operation] = if is_kept { own } else { setup_span };
                (arrays.set_up_for[id], situation.kept[id]) = (UNSPECIFIED, KeptSetup::NONE);
                if start > arrival {
                    situation.drop_rule(Rule::MaxLag, [operation, before], start - arrival);
                }
            }
            (machine.free, machine.last, waits) = (end, operation, waits || start > arrival);
            (before, arrival) = (operation, end);
        }
    }
    waits
}
