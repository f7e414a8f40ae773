//! Sizing a solver, and setting it up.
//!
//! A problem, its options and a search's state are hundreds of bytes each, and firmware has little
//! stack. So the first two are filled in where they stand, and the functions that make the others
//! are kept out of line: each frame has gone before the next is made.

use super::floor_search;
use super::kept::KeptOptions;
use super::{Replanned, Solver, SolverState};
use crate::arena::{Arena, Placed};
use crate::error::{Error, Result};
use crate::method;
use crate::options::Options;
use crate::problem::{Kind, Problem};
use crate::schedule::Instance;
use crate::search::{Built, Context, GeneralPart, Search};

/// `None` if the arena is too short, or only counts.
type PlacedState<'a> = Option<Placed<'a, SolverState<'a>>>;

impl<'a> Solver<'a> {
    /// The bytes that [`new`](Self::new) needs, at any alignment.
    pub fn workspace_size(problem: &Problem, options: &Options) -> Result<usize> {
        size(&(problem, options))
    }

    /// Sets up a search in `buffer`, whatever that holds, in time linear in the problem's size.
    pub fn new(buffer: &'a mut [u8], problem: &Problem<'a>, options: &Options) -> Result<Self> {
        init(buffer, &(problem, options))
    }
}

/// A problem and options, as Rust or C gives them.
pub(crate) trait Inputs<'a> {
    /// `problem` comes with every array empty.
    fn problem(&self, problem: &mut Problem<'a>) -> Result;
    /// `options` come as the defaults.
    fn options(&self, options: &mut Options) -> Result;
    /// The bytes of the buffer that replanning takes.
    #[cfg(feature = "general")]
    fn kept(&self) -> usize {
        0
    }
}

impl<'a> Inputs<'a> for (&Problem<'a>, &Options) {
    fn problem(&self, problem: &mut Problem<'a>) -> Result {
        *problem = *self.0;
        Ok(())
    }

    fn options(&self, options: &mut Options) -> Result {
        options.clone_from(self.1);
        Ok(())
    }
}

pub(crate) fn size<'a>(inputs: &dyn Inputs<'a>) -> Result<usize> {
    let mut arena = Arena::new(&mut []);
    carve(inputs, &mut arena)?;
    arena.possible_size()
}

pub(crate) fn init<'a>(buffer: &'a mut [u8], inputs: &dyn Inputs<'a>) -> Result<Solver<'a>> {
    let given = buffer.len();
    let mut arena = Arena::new(buffer);
    let state = carve(inputs, &mut arena)?;
    let mut state = arena.finish(state, given)?;
    prepare(&mut state.edit())?;
    Ok(Solver { state })
}

/// [`init`] in what is left of a buffer of `given` bytes, of which replanning has `kept` some.
pub(super) fn init_replanned<'a>(
    buffer: &'a mut [u8],
    inputs: &dyn Inputs<'a>,
    replanned: Replanned<'a>,
    [given, kept]: [usize; 2],
) -> Result<Solver<'a>> {
    let mut arena = Arena::new(buffer);
    let mut state = carve(inputs, &mut arena)?;
    let part = arena.slot().map(|slot| slot.fill(replanned));
    Error::check_room("buffer", given, kept.saturating_add(arena.possible_size()?))?;
    if let Some(state) = &mut state {
        state.replanned = GeneralPart::of(part);
    }
    let mut state = arena.finish(state, given)?;
    prepare(&mut state.edit())?;
    Ok(Solver { state })
}

#[inline(never)]
fn carve<'a>(inputs: &dyn Inputs<'a>, arena: &mut Arena<'a>) -> Result<PlacedState<'a>> {
    let mut shop = Instance::of(Problem::new(Kind::FlowShop, 0, 0, &[]));
    inputs.problem(&mut shop.problem)?;
    let mut options = Options::default();
    inputs.options(&mut options)?;
    shop.carve(&options.objectives, arena)?;
    #[cfg(feature = "general")]
    if options.workspace_limit != 0 {
        let taken = arena.possible_size()?.saturating_add(inputs.kept());
        super::fit::fit(shop.kind, &mut options, &|options| size_after(taken, &shop, options))?;
    }
    options.resolve(&shop)?;
    let search = build(&shop, &options, arena)?;
    let (Some(for_shop), Some(search)) = (arena.slot(), search) else {
        count_state(&shop, &options, arena);
        return Ok(None);
    };
    Ok(place_state(for_shop.fill(shop), &options, search, arena))
}

/// The size of a workspace in which so many bytes are `taken` before the search.
#[cfg(feature = "general")]
fn size_after(taken: usize, shop: &Instance, mut options: Options) -> Result<usize> {
    let mut arena = Arena::new(&mut []);
    options.resolve(shop)?;
    build(shop, &options, &mut arena)?;
    arena.slot::<Instance>();
    count_state(shop, &options, &mut arena);
    // This arena's own slack covers any other alignment of the search's arrays.
    Ok(taken.saturating_add(arena.possible_size()?))
}

#[inline(never)]
fn build<'a>(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    floor_search::add(shop, options, method::build(shop, options, arena), arena)
}

#[inline(never)]
fn place_state<'a>(
    shop: Placed<'a, Instance<'a>>,
    options: &Options,
    search: Placed<'a, dyn Search + 'a>,
    arena: &mut Arena<'a>,
) -> PlacedState<'a> {
    let slot = arena.slot();
    let kept = keep(options, arena);
    let cx = Context::carve(shop, options, arena);
    Some(slot?.fill(SolverState {
        cx,
        search,
        options: kept?,
        work: 0,
        audit: None,
        replanned: GeneralPart::of(None),
        #[cfg(feature = "documents")]
        last_run: None,
        seal: 0,
    }))
}

#[inline(never)]
fn keep<'a>(options: &Options, arena: &mut Arena<'a>) -> Option<Placed<'a, KeptOptions<'a>>> {
    let kept = KeptOptions::carve(options, arena);
    Some(arena.slot()?.fill(kept))
}

/// Counts the room that [`place_state`] takes.
#[inline(never)]
fn count_state(shop: &Instance, options: &Options, arena: &mut Arena) {
    arena.slot::<SolverState>();
    keep(options, arena);
    Context::carve_arrays(shop, options, arena);
}

#[inline(never)]
fn prepare(state: &mut SolverState) -> Result {
    state.cx.prepare()?;
    state.search.prepare(&mut state.cx);
    Ok(())
}
