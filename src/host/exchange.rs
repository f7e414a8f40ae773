//! The migrations that islands send each other.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::vec::Vec;

use crate::harmony::{Archive, Note, Values};
use crate::search::{Context, Stop};

/// Epochs are numbered from 0, and each ends with a migration. This one comes after all of them.
pub(super) const LAST_EPOCH: u32 = u32::MAX;

/// The points of an archive, each with its number of solutions, as of the last migration.
#[derive(Default)]
pub(super) struct SentPoints(Vec<(Values, usize)>);

impl SentPoints {
    pub fn of(archive: &Archive) -> Self {
        Self((0..archive.len()).map(|at| (*archive.values(at), archive.count(at))).collect())
    }

    fn count(&self, values: &Values) -> usize {
        self.0.binary_search_by(|(known, _)| known.cmp(values)).map_or(0, |at| self.0[at].1)
    }
}

/// What an island has learnt since its last migration.
pub(super) struct Migration {
    values: Vec<Values>,
    notes: Vec<Note>,
    bounds: Values,
    proof: Option<Stop>,
}

impl Migration {
    pub fn since(cx: &Context, sent: &SentPoints) -> Self {
        let proof = cx.ended.filter(|end| matches!(end, Stop::Optimal | Stop::Infeasible));
        let (mut values, mut notes) = (Vec::new(), Vec::new());
        for point in 0..cx.archive.len() {
            let point_values = cx.archive.values(point);
            for solution in cx.archive.solutions(point).skip(sent.count(point_values)) {
                values.push(*point_values);
                notes.extend_from_slice(solution);
            }
        }
        Self { values, notes, bounds: cx.bounds, proof }
    }

    pub fn import_into(&self, cx: &mut Context) {
        let width = cx.shop.note_count();
        for (at, values) in self.values.iter().enumerate() {
            cx.import(*values, &self.notes[at * width..][..width]);
        }
        cx.bounds = core::array::from_fn(|k| cx.bounds[k].max(self.bounds[k]));
        cx.ended = self.proof.or(cx.ended);
    }
}

#[derive(Default)]
struct Inbox {
    /// By epoch and sender, so their order does not depend on timing.
    messages: BTreeMap<(u32, usize), Arc<Migration>>,
    /// The epochs that this island has completed, or [`LAST_EPOCH`] once it has left.
    epochs: u32,
}

pub(super) struct Exchange {
    inboxes: Mutex<Vec<Inbox>>,
    delivered: Condvar,
}

impl Exchange {
    pub fn new(islands: usize) -> Self {
        let inboxes = (0..islands).map(|_| Inbox::default()).collect();
        Self { inboxes: Mutex::new(inboxes), delivered: Condvar::new() }
    }

    /// Delivers to all the others at once, so whoever reads a proof has what it rests on.
    pub fn send(&self, from: usize, migration: Migration) {
        let (migration, mut inboxes) = (Arc::new(migration), self.inboxes());
        let epoch = inboxes[from].epochs;
        inboxes[from].epochs += 1;
        for (_, inbox) in inboxes.iter_mut().enumerate().filter(|&(to, _)| to != from) {
            inbox.messages.insert((epoch, from), Arc::clone(&migration));
        }
        self.delivered.notify_all();
    }

    /// Says that nothing more will come from `island`.
    pub fn leave(&self, island: usize) {
        self.inboxes()[island].epochs = LAST_EPOCH;
        self.delivered.notify_all();
    }

    /// Waits up to `timeout`, and tells whether every island has completed that many `epochs`.
    pub fn await_epochs(&self, epochs: u32, timeout: Duration) -> bool {
        let behind = |inboxes: &mut Vec<Inbox>| inboxes.iter().any(|inbox| inbox.epochs < epochs);
        let waited = self.delivered.wait_timeout_while(self.inboxes(), timeout, behind);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Takes the migrations of the first `epochs` epochs.
    pub fn collect(&self, to: usize, epochs: u32) -> Vec<Arc<Migration>> {
        let messages = &mut self.inboxes()[to].messages;
        messages.extract_if(..(epochs, 0), |_, _| true).map(|(_, migration)| migration).collect()
    }

    fn inboxes(&self) -> MutexGuard<'_, Vec<Inbox>> {
        self.inboxes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
