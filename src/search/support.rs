//! What a search can solve. Whatever it does not name is refused, so a new rule or objective is
//! never ignored.

use crate::error::Error;
use crate::options::Options;
use crate::problem::{Kind, Objective};
use crate::schedule::{Features, Instance};

#[derive(Clone, Copy)]
pub(crate) struct Support {
    /// See [`Kind::bits`].
    pub kinds: u8,
    pub features: Features,
    /// It takes any mix of these.
    pub objectives: &'static [Objective],
    /// Whether it looks for further sequences with equal values.
    pub equivalents: bool,
}

impl Support {
    /// The objectives that depend only on when jobs end and on the setups between them.
    pub const COMPLETION_AND_SETUP: &'static [Objective] = &[
        Objective::Makespan,
        Objective::MaxTardiness,
        Objective::TotalFlowtime,
        Objective::TotalTardiness,
        Objective::TardyJobs,
        Objective::TotalSetup,
    ];

    /// A search for the least makespan alone.
    pub const fn makespan(kinds: &[Kind], features: Features) -> Self {
        Self {
            kinds: Kind::bits(kinds),
            features,
            objectives: &[Objective::Makespan],
            equivalents: false,
        }
    }

    /// A search for any of [`COMPLETION_AND_SETUP`](Self::COMPLETION_AND_SETUP), alone or together.
    pub const fn fronts(kinds: &[Kind], features: Features) -> Self {
        Self {
            kinds: Kind::bits(kinds),
            features,
            objectives: Self::COMPLETION_AND_SETUP,
            equivalents: true,
        }
    }

    /// A search for the cheapest lot-sizing plan.
    pub const fn lots(features: Features) -> Self {
        Self { objectives: &[Objective::Cost], ..Self::makespan(&[Kind::LotSizing], features) }
    }

    /// A constant `false` in a build that has none of the kinds, so the search's code is dropped.
    #[inline(always)]
    pub fn has_kind(&self, shop: &Instance) -> bool {
        self.kinds & 1 << shop.kind as u8 != 0
    }

    #[inline(always)]
    pub fn covers(&self, shop: &Instance, options: &Options) -> bool {
        self.has_kind(shop)
            && self.features.includes(shop.features)
            && self.missing_objective(options).is_none()
            && (self.equivalents || options.equivalents == 0)
    }

    /// Refuses by name a feature or an objective that the search lacks.
    pub fn check(&self, shop: &Instance, options: &Options) -> Result<(), Error> {
        if let Some(feature) = shop.features.first_outside(self.features) {
            return Err(Error::unsupported(
                feature.name(),
                "this method lacks that rule; use auto",
            ));
        }
        let text = "this method does not minimise that objective; use auto";
        self.missing_objective(options)
            .map_or(Ok(()), |it| Err(Error::unsupported(it.name(), text)))
    }

    fn missing_objective(&self, options: &Options) -> Option<Objective> {
        options.objectives.iter().copied().find(|objective| !self.objectives.contains(objective))
    }
}
