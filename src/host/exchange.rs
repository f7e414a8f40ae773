//! The posts that islands send each other.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::vec::Vec;

use crate::harmony::{Archive, Note, Values};
use crate::search::{Context, Stop};

/// An island's turns to post are numbered from 0. This one comes after all of them.
pub(super) const LAST_TURN: u32 = u32::MAX;

/// The points of an archive, each with its number of solutions, when they were last shared.
#[derive(Default)]
pub(super) struct Shared(Vec<(Values, usize)>);

impl Shared {
    pub fn of(archive: &Archive) -> Self {
        Self((0..archive.len()).map(|at| (*archive.values(at), archive.count(at))).collect())
    }

    fn count(&self, values: &Values) -> usize {
        self.0.binary_search_by(|(known, _)| known.cmp(values)).map_or(0, |at| self.0[at].1)
    }
}

/// What an island has learnt since its last post.
pub(super) struct Post {
    values: Vec<Values>,
    notes: Vec<Note>,
    bounds: Values,
    proof: Option<Stop>,
}

impl Post {
    pub fn write(cx: &Context, shared: &Shared) -> Self {
        let proof = cx.ended.filter(|end| matches!(end, Stop::Optimal | Stop::Infeasible));
        let mut post = Self { values: Vec::new(), notes: Vec::new(), bounds: cx.bounds, proof };
        for point in 0..cx.archive.len() {
            let values = cx.archive.values(point);
            for notes in cx.archive.solutions(point).skip(shared.count(values)) {
                post.values.push(*values);
                post.notes.extend_from_slice(notes);
            }
        }
        post
    }

    pub fn read_into(&self, cx: &mut Context) {
        let width = cx.shop.note_count();
        for (at, values) in self.values.iter().enumerate() {
            cx.import(*values, &self.notes[at * width..][..width]);
        }
        cx.bounds = core::array::from_fn(|k| cx.bounds[k].max(self.bounds[k]));
        cx.ended = self.proof.or(cx.ended);
    }
}

struct Letter {
    turn: u32,
    from: usize,
    post: Arc<Post>,
}

#[derive(Default)]
struct Desk {
    inbox: Vec<Letter>,
    /// The turns that this island has taken, or [`LAST_TURN`] once it has left.
    turns: u32,
}

pub(super) struct Exchange {
    desks: Mutex<Vec<Desk>>,
    posted: Condvar,
}

impl Exchange {
    pub fn new(islands: usize) -> Self {
        let desks = (0..islands).map(|_| Desk::default()).collect();
        Self { desks: Mutex::new(desks), posted: Condvar::new() }
    }

    /// Delivers to all the others at once, so whoever reads a proof has what it rests on.
    pub fn send(&self, from: usize, post: Post) {
        let (post, mut desks) = (Arc::new(post), self.desks());
        let turn = desks[from].turns;
        desks[from].turns += 1;
        for (_, desk) in desks.iter_mut().enumerate().filter(|&(to, _)| to != from) {
            desk.inbox.push(Letter { turn, from, post: Arc::clone(&post) });
        }
        self.posted.notify_all();
    }

    /// Says that nothing more will come from `island`.
    pub fn leave(&self, island: usize) {
        self.desks()[island].turns = LAST_TURN;
        self.posted.notify_all();
    }

    /// Waits up to `patience`, and tells whether every island has taken that many `turns`.
    pub fn await_turns(&self, turns: u32, patience: Duration) -> bool {
        let behind = |desks: &mut Vec<Desk>| desks.iter().any(|desk| desk.turns < turns);
        let waited = self.posted.wait_timeout_while(self.desks(), patience, behind);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Takes the posts of the first `turns` turns, in an order that does not depend on timing.
    pub fn collect(&self, to: usize, turns: u32) -> Vec<Arc<Post>> {
        let mut due: Vec<_> =
            self.desks()[to].inbox.extract_if(.., |letter| letter.turn < turns).collect();
        due.sort_by_key(|letter| (letter.turn, letter.from));
        due.into_iter().map(|letter| letter.post).collect()
    }

    fn desks(&self) -> MutexGuard<'_, Vec<Desk>> {
        self.desks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
