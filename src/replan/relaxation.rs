//! Dropping the most times, pins and deadlines that no schedule can keep any more.

use super::situation::Situation;
use crate::arena::Arena;
use crate::bound::plant::PlantBounds;
use crate::error::{Error, Result};
use crate::problem::{Kind, Link, NO_DUE, PLANT, Pin, Problem, Rule, Time};
use crate::schedule::{Feature, Instance, PartialSchedule};

/// Copies of the problem's arrays.
pub(super) struct RelaxedRules<'a> {
    pub links: &'a mut [Link],
    pub pins: &'a mut [Pin],
    pub deadline: &'a mut [Time],
    pub operation_deadline: &'a mut [Time],
}

impl<'a> RelaxedRules<'a> {
    pub fn carve(problem: &Problem, arena: &mut Arena<'a>) -> Self {
        let plant = problem.plant();
        let has_max = plant.links.iter().any(|link| link.has_max != 0);
        Self {
            links: arena.take(if has_max { plant.links.len() } else { 0 }),
            pins: arena.take(plant.pins.len()),
            deadline: arena.take(plant.deadline.len()),
            operation_deadline: arena.take(plant.operation_deadline.len()),
        }
    }

    /// Fills the copies, without what is impossible. Returns the bytes of `scratch` that it needs, and
    /// does nothing if there are fewer.
    pub fn relax(
        &mut self,
        problem: &Problem,
        situation: &mut Situation,
        scratch: &mut [u8],
    ) -> Result<usize, Error> {
        let (plant, given) = (problem.plant(), scratch.len());
        self.links.iter_mut().zip(plant.links).for_each(|(own, link)| *own = *link);
        self.pins.copy_from_slice(plant.pins);
        self.deadline.copy_from_slice(plant.deadline);
        self.operation_deadline.copy_from_slice(plant.operation_deadline);
        if !PLANT
            || self.links.len()
                + self.pins.len()
                + self.deadline.len()
                + self.operation_deadline.len()
                == 0
        {
            return Ok(0);
        }
        let (mut shop, mut arena) = (Instance::of(*problem), Arena::new(scratch));
        shop.carve(&[], &mut arena)?;
        let mut merge = PartialSchedule::carve(&shop, &mut arena).merge;
        let mut bounds = PlantBounds::carve(&shop, &mut arena);
        let needed = arena.possible_size()?;
        if needed > given || !shop.is_plant() {
            return Ok(needed);
        }
        shop.prepare();
        shop.prepare_network()?;
        if shop.has(Feature::Started) {
            shop.apply_started(&mut merge)?;
        }
        bounds.run(&shop, &mut |operation, rule, other, amount| {
            let (job, end) = (
                shop.job(operation),
                amount + i64::from(shop.deadline(shop.job(operation), operation)),
            );
            let is_dropped = match rule {
                Rule::Pin => core::mem::take(&mut self.pins[operation].has_start) != 0,
                Rule::Deadline => {
                    let both = [
                        self.deadline.get_mut(job.index()),
                        self.operation_deadline.get_mut(operation.index()),
                    ];
                    both.into_iter()
                        .flatten()
                        .filter(|it| i64::from(**it) < end)
                        .map(|it| *it = NO_DUE)
                        .count()
                        > 0
                }
                _ => {
                    !self.links.is_empty()
                        && !shop.is(Kind::NoWait)
                        && other.is_some_and(|it| shop.started(it).is_some())
                }
            };
            if is_dropped {
                situation.drop_rule(
                    rule,
                    [operation, other.unwrap_or(operation)],
                    amount.min(Time::MAX.into()) as Time,
                );
            }
        })?;
        // The dropped rules are in the order of the operations' ranks.
        let (dropped, rank) = (&situation.dropped[..situation.dropped_count], |it: u32| {
            shop.network().operations[it as usize].rank
        });
        for link in self.links.iter_mut() {
            let own =
                &dropped[dropped.partition_point(|it| rank(it.operation.0) < rank(link.to))..];
            let mut own = own.iter().take_while(|it| it.operation.0 == link.to);
            link.has_max *=
                u32::from(!own.any(|it| it.rule == Rule::MaxLag as u32 && it.other.0 == link.from));
        }
        Ok(needed)
    }
}
