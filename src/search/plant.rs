//! What a search under a plant's rules works on, beside the context that every search has.

use crate::arena::Arena;
use crate::bound::plant::PlantBounds;
use crate::harmony::Note;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Rule, Violation};
use crate::schedule::Instance;
use crate::schedule::plant::PlantDecoder;

pub(crate) struct PlantContext<'a> {
    /// Scratch: the host's reads and warm starts overwrite it.
    pub decoder: PlantDecoder<'a>,
    pub bounds: PlantBounds<'a>,
    pub nearest: NearestAttempt<'a>,
}
persist!(struct PlantContext<'_> { nearest } skip { decoder, bounds });

impl<'a> PlantContext<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let nearest = NearestAttempt {
            violation: Cost::MAX,
            worst: None,
            notes: arena.take(shop.note_count()),
        };
        Self {
            decoder: PlantDecoder::carve(shop, arena),
            bounds: PlantBounds::carve(shop, arena),
            nearest,
        }
    }
}

/// While there is no schedule: the timetable that broke the rules by least.
pub(crate) struct NearestAttempt<'a> {
    /// The sum of its amounts; `Cost::MAX` before the first.
    pub violation: Cost,
    /// The rule that it broke by most.
    pub worst: Option<Violation>,
    pub notes: &'a mut [Note],
}
persist! { enum Rule { Deadline, Pin, MaxLag, Changeover, NoPlace } }

impl Persist for NearestAttempt<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let none = Violation {
            rule: Rule::NoPlace,
            job: 0,
            index: 0,
            machine: None,
            other: None,
            amount: 0,
        };
        let Violation { mut rule, job, index, mut machine, other, mut amount } =
            self.worst.unwrap_or(none);
        let (mut place, mut other) = ([job, index], other.map(<[u32; 2]>::from));
        for part in
            [&mut rule as &mut dyn Persist, &mut place, &mut machine, &mut other, &mut amount]
        {
            part.persist(tape);
        }
        let [job, index] = place;
        self.worst = (amount > 0).then_some(Violation {
            rule,
            job,
            index,
            machine,
            other: other.map(Into::into),
            amount,
        });
        self.violation.persist(tape);
        self.notes.persist(tape);
    }
}
