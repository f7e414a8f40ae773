//! `auto` and the published methods, each a state machine over `harmony` and `shop`.

mod stop;
mod context;
mod shares;
mod spare;
mod instrument;
mod hs;
mod general;
mod exact;
mod mhso;
mod edhs;
mod flow;
mod no_wait;
mod fronts;
mod job;
mod parallel;
mod lot;

pub(crate) use context::Context;

use shares::Shares;
use spare::Spare;
pub use stop::Stop;

use crate::arena::{Arena, Placed};
use crate::options::{BATCH, BEAM_WIDTH, MEMORY_SIZE};
use crate::persist::Persist;
use crate::shop::{GENERAL, Shop};
use crate::{Error, Kind, Method, Options, Setting, Work};

/// A search that runs in bounded pieces.
///
/// Its path depends only on the problem and the options, never on the processor. Within its first
/// few pieces it offers a solution.
pub(crate) trait Search: Persist + Send {
    /// Fills tables that never change, in time linear in the input. It is called once, at `init`.
    fn prepare(&mut self, _cx: &mut Context) {}

    /// Does one piece and returns its work, apart from the archive's, which counts its own.
    fn advance(&mut self, cx: &mut Context) -> Work;

    /// The most work of any piece, with `cx.archive.offer_work()` for each offer in it.
    fn piece_work(&self, cx: &Context) -> Work;
}

/// A search in the workspace; `None` while the arena only counts.
pub(crate) type Built<'a> = Result<Option<Placed<'a, dyn Search + 'a>>, Error>;

#[inline(always)]
fn place<'a, S: Search + 'a>(search: S, arena: &mut Arena<'a>) -> Built<'a> {
    Ok(arena
        .place(search)
        .and_then(|placed| placed.erase(|search| search as *mut (dyn Search + 'a))))
}

/// Carves the search that the resolved `options` name, or refuses what it does not handle.
pub(crate) fn build<'a>(shop: &Shop<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let name = options.method.name();
    if options.method != Method::Auto && !cfg!(feature = "all-methods") {
        return Err(Error::unsupported(name, "this build lacks the Cargo feature all-methods"));
    }
    options.check_settings(options.method.settings())?;
    match options.method {
        Method::Auto => build_auto(shop, options, arena),
        _ if !cfg!(feature = "all-methods") => Ok(None),
        Method::Hs if shop.is(Kind::LotSizing) => lot::build_hs(shop, options, arena),
        Method::Hs => hs::build(shop, options, arena),
        Method::Mhso if shop.is_sequence() => mhso::build(shop, options, arena),
        Method::Edhs if shop.is_sequence() => edhs::build(shop, options, arena),
        Method::Exact if shop.is_sequence() => exact::build(shop, options, arena),
        Method::Ephs if shop.is(Kind::JobShop) => job::build_ephs(shop, options, arena),
        Method::Mhs if shop.is(Kind::Parallel) => parallel::build_mhs(shop, options, arena),
        Method::LotMhs if shop.is(Kind::LotSizing) => lot::build_mhs(shop, options, arena),
        Method::Ephs => Err(Error::unsupported(name, "this method is for job shops")),
        Method::Mhs => Err(Error::unsupported(name, "this method is for parallel machines")),
        Method::LotMhs => Err(Error::unsupported(name, "this method is for lot sizing")),
        _ => Err(Error::unsupported(name, "this method is for flow and no-wait shops")),
    }
}

/// `auto` takes a kind's fast path where the rules and objectives allow, else the general one.
fn build_auto<'a>(shop: &Shop<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    if shop.is(Kind::LotSizing) {
        lot::build_auto(shop, options, arena)
    } else if shop.is(Kind::FlowShop) && flow::suits(shop, options) {
        flow::build(shop, options, arena)
    } else if shop.is(Kind::NoWait) && no_wait::suits(shop, options) {
        no_wait::build(shop, options, arena)
    } else if GENERAL && shop.is_sequence() && fronts::suits(shop, options) {
        fronts::build(shop, options, arena)
    } else if shop.is(Kind::JobShop) && job::suits(shop, options) {
        job::build_auto(shop, options, arena)
    } else if shop.is(Kind::Parallel) && parallel::suits(shop, options) {
        parallel::build_auto(shop, options, arena)
    } else if GENERAL {
        general::build(shop, options, arena)
    } else {
        Err(Error::unsupported("objectives or rules", "this build lacks the Cargo feature general"))
    }
}

impl Method {
    /// The settings that this method takes.
    pub fn settings(self) -> &'static [Setting] {
        match self {
            Self::Auto => &[MEMORY_SIZE, BATCH, BEAM_WIDTH],
            _ if !cfg!(feature = "all-methods") => &[],
            Self::Hs => hs::SETTINGS,
            Self::Mhso => mhso::SETTINGS,
            Self::Edhs => edhs::SETTINGS,
            Self::Mhs => parallel::MHS_SETTINGS,
            Self::Ephs => job::EPHS_SETTINGS,
            Self::LotMhs => lot::MHS_SETTINGS,
            Self::Exact => &[],
        }
    }
}

impl Options {
    /// Gives a value to one of the [settings](Method::settings) of [`method`](Self::method).
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let setting = self.method.settings().iter().find(|setting| setting.name() == name);
        let unknown = Error::options(self.method.name(), "this method has no setting of that name");
        self.keep(setting.ok_or(unknown)?.choose(value)?)
    }
}
