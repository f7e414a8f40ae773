//! The checksum, and the digests that tie a checkpoint to its problem and its search.
//!
//! Stored checkpoints depend on the checksum and on the problem's digest, so those never change.

use crate::problem::{PLANT, PlantRules, Problem};
use crate::schedule::Feature;
use crate::solver::SolverState;
use crate::solver::kept::KeptOptions;

/// Each step permutes the state, so a change within any one word always shows.
struct Digest(u64);

impl Digest {
    #[inline]
    fn add(&mut self, word: u32) {
        self.0 = (self.0.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline(never)]
    fn add_all(&mut self, words: &[u32]) {
        words.iter().for_each(|&word| self.add(word));
    }

    /// Pads with zeros to whole words.
    #[inline(never)]
    fn add_bytes(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.add(u32::from_le_bytes(word)));
        self.add(rest.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)));
    }

    /// A field that is empty adds nothing, so a new one leaves older problems' digests alone.
    fn begin_field(&mut self, number: u32, length: usize) {
        if length > 0 {
            self.add_all(&[number, length as u32]);
        }
    }
}

pub(super) fn checksum(bytes: &[u8]) -> u64 {
    let mut digest = Digest(1);
    digest.add_bytes(bytes);
    digest.0
}

pub(super) fn of_problem(problem: &Problem) -> u64 {
    // Every field is named, so that a new one cannot be forgotten. It gets the next free number.
    #[rustfmt::skip]
    let Problem {
        kind, jobs, machines, families, setup_tables, periods, lead, now,
        first_operation, first_mode, mode_machine, family, setup_table,
        times, release, due, weight, setup_first, setup_after, ready, resource_capacity, job_needs,
        mode_needs, capacity, idle_cost, demand, holding, ratio, stock, mode_cost,
        down, breaks, started,
        #[cfg(feature = "plant")]
        plant: _,
        #[cfg(feature = "general")]
        set_up_for: _,
    } = problem;
    let mut digest = Digest(2);
    digest.add_bytes(kind.name().as_bytes());
    for count in [jobs, machines, families, setup_tables, periods] {
        digest.add_all(&[*count as u32]);
    }
    digest.add_all(&[*lead, *now as u32]);
    let unsigned = [first_operation, first_mode, mode_machine, family, setup_table];
    for (number, array) in (1..).zip(unsigned) {
        digest.begin_field(number, array.len());
        digest.add_all(array);
    }
    #[rustfmt::skip]
    let signed = [
        times, release, due, weight, setup_first, setup_after, ready, resource_capacity, job_needs,
        mode_needs, capacity, idle_cost, demand, holding, ratio, stock, mode_cost,
    ];
    for (number, array) in (101..).zip(signed) {
        digest.begin_field(number, array.len());
        digest.add_all(bytemuck::cast_slice(array));
    }
    for (number, windows) in (201..).zip([down, breaks]) {
        digest.begin_field(number, windows.len());
        for it in *windows {
            digest.add_all(&[it.machine, it.from as u32, it.to as u32, it.every as u32]);
        }
    }
    for (operation, it) in (0..).zip(*started).filter(|(_, it)| it.begun != 0) {
        digest.add_all(&[301, operation, it.machine, it.start as u32, it.end as u32]);
    }
    for (machine, family) in
        problem.machine_ids().filter_map(|it| Some((it.0, problem.set_up_for(it)?)))
    {
        digest.add_all(&[302, machine.into(), family as u32]);
    }
    if PLANT {
        add_plant_rules(&mut digest, problem.plant());
    }
    digest.0
}

fn add_plant_rules(digest: &mut Digest, rules: &PlantRules) {
    #[rustfmt::skip]
    let PlantRules {
        unordered, operation_family, started_mode, resource_pauses, setup_attached, buffer,
        transport, operation_release, operation_deadline, deadline, earliness_weight, setup_needs,
        links, pins, reduced,
        // It is no rule, so it belongs to the search.
        planned: _,
    } = *rules;
    let unsigned =
        [unordered, operation_family, started_mode, resource_pauses, setup_attached, buffer];
    let signed =
        [transport, operation_release, operation_deadline, deadline, earliness_weight, setup_needs];
    for (number, array) in
        (401..).zip(unsigned).chain((501..).zip(signed.map(bytemuck::cast_slice)))
    {
        digest.begin_field(number, array.len());
        digest.add_all(array);
    }
    let given = |flag: u32, value: u32| if flag != 0 { [1, value] } else { [0, 0] };
    for it in links {
        digest.add_all(&[601, it.from, it.to, it.relation, it.min as u32]);
        digest.add_all(&given(it.has_max, it.max as u32));
    }
    for it in pins {
        digest.add(602);
        digest.add_all(
            [given(it.has_machine, it.machine), given(it.has_start, it.start as u32)]
                .as_flattened(),
        );
    }
    for it in reduced {
        digest.add_all(&[
            603,
            it.resource,
            it.from as u32,
            it.to as u32,
            it.every as u32,
            it.by as u32,
        ]);
    }
}

/// Covers all that decides the path of a search besides its problem: its code and its options.
pub(super) fn of_search(state: &SolverState) -> u64 {
    #[rustfmt::skip]
    let KeptOptions {
        method, priority, seed, equivalents, front_capacity, compact, settings,
        work_limit: _, evaluation_limit: _, #[cfg(feature = "std")] back_end: _,
    } = &*state.options;
    let (mut digest, objectives) = (Digest(3), &state.cx.objectives);
    digest.add_bytes(env!("SHOPTUNE_SEARCH").as_bytes());
    digest.add_all(&[*method as u32, (*priority).into(), *seed as u32, (*seed >> 32) as u32]);
    digest.add_all(&[*equivalents, *front_capacity, (*compact).into(), objectives.len() as u32]);
    objectives.iter().for_each(|&objective| digest.add(objective as u32));
    for it in
        state.cx.shop.plant().planned.iter().take_while(|_| state.cx.shop.has(Feature::Changes))
    {
        digest.add_all(&[it.is_planned, it.machine, it.start as u32]);
    }
    #[cfg(feature = "std")]
    if state.cx.archive.grows() && !state.cx.archive.is_lexicographic() {
        digest.add(u32::MAX);
    }
    // A sum, because settings may be given in any order.
    settings.iter().fold(digest.0, |sum, choice| {
        let mut digest = Digest(4);
        digest.add_all(&[choice.key, choice.value, 0]);
        sum.wrapping_add(digest.0)
    })
}
