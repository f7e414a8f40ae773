//! From the options' method to its search.

use crate::arena::Arena;
use crate::error::Error;
use crate::options::{Method, Options, Setting};
use crate::published::{edhs, ephs, hs, lot_hs, lot_mhs, mhs, mhso};
use crate::schedule::Instance;
use crate::search::{Built, Support};
use crate::{auto, exact};

type Build = for<'a> fn(&Instance<'a>, &Options, &mut Arena<'a>) -> Built<'a>;

/// Carves the search that the resolved `options` name, or refuses what it does not support.
pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    const SEQUENCES: &str = "this method is for flow and no-wait shops";
    let name = options.method.name();
    if options.method != Method::Auto && !cfg!(feature = "all-methods") {
        return Err(Error::unsupported(name, "this build lacks the Cargo feature all-methods"));
    }
    options.check_settings(options.method.settings())?;
    let (support, build, other_kind): (Support, Build, _) = match options.method {
        Method::Auto => return auto::build(shop, options, arena),
        _ if !cfg!(feature = "all-methods") => return Ok(None),
        Method::Hs if lot_hs::SUPPORT.has_kind(shop) => (lot_hs::SUPPORT, lot_hs::build, ""),
        Method::Hs => (hs::SUPPORT, hs::build, "this method lacks that kind; use auto"),
        Method::Mhso => (mhso::SUPPORT, mhso::build, SEQUENCES),
        Method::Edhs => (edhs::SUPPORT, edhs::build, SEQUENCES),
        Method::Exact => (exact::SUPPORT, exact::build, SEQUENCES),
        Method::Ephs => (ephs::SUPPORT, ephs::build, "this method is for job shops"),
        Method::Mhs => (mhs::SUPPORT, mhs::build, "this method is for parallel machines"),
        Method::LotMhs => (lot_mhs::SUPPORT, lot_mhs::build, "this method is for lot sizing"),
    };
    if !support.has_kind(shop) {
        return Err(Error::unsupported(name, other_kind));
    }
    support.check(shop, options)?;
    build(shop, options, arena)
}

impl Method {
    /// The settings that this method takes.
    pub fn settings(self) -> &'static [Setting] {
        match self {
            Self::Auto => auto::SETTINGS,
            _ if !cfg!(feature = "all-methods") => &[],
            Self::Hs => hs::SETTINGS,
            Self::Mhso => mhso::SETTINGS,
            Self::Edhs => edhs::SETTINGS,
            Self::Mhs => mhs::SETTINGS,
            Self::Ephs => ephs::SETTINGS,
            Self::LotMhs => lot_mhs::SETTINGS,
            Self::Exact => &[],
        }
    }
}

impl Options {
    /// Gives a value to one of the [settings](Method::settings) of [`method`](Self::method).
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let setting = self.method.settings().iter().find(|setting| setting.name() == name);
        let unknown = Error::options(self.method.name(), "this method has no setting of that name");
        self.store(setting.ok_or(unknown)?.encode(value)?)
    }
}
