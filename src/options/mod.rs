//! What to search for, and how.

mod setting;

use arrayvec::ArrayVec;

pub use setting::Setting;
pub(crate) use setting::*;

use crate::error::{Error, Result};
use crate::problem::limits::{MAX_EQUIVALENTS, MAX_FRONT, MAX_OBJECTIVES};
use crate::problem::{Kind, NO_DUE, Objective, PLANT, Problem, named_enum};

named_enum! {
    /// A search method.
    #[derive(Default)]
    pub enum Method {
        /// The best search known for the kind of problem. It needs no tuning.
        #[default]
        Auto = "auto",
        /// Classic harmony search, for every kind.
        Hs = "hs",
        /// The published multi-objective harmony search for flow shops.
        Mhso = "mhso",
        /// The published discrete harmony search for no-wait shops.
        Edhs = "edhs",
        /// The published harmony search for parallel machines with setups and resources.
        Mhs = "mhs",
        /// The published search with four populations, for job shops.
        Ephs = "ephs",
        /// The published harmony search for lot sizing.
        LotMhs = "lot-mhs",
        /// Enumeration, for flow and no-wait shops with few jobs.
        Exact = "exact",
    }
}

named_enum! {
    /// A set of vector instructions. It changes the speed of a search, never its result.
    /// `SHOPTUNE_SIMD` takes these names. `ALL` includes those that this processor lacks.
    pub enum BackEnd {
        /// Portable code.
        Scalar = "scalar",
        /// x86-64 with AVX2.
        Avx2 = "avx2",
        /// x86-64 with AVX-512 F and BW.
        Avx512 = "avx512",
        /// 64-bit Arm.
        Neon = "neon",
    }
}

/// Whether the build saves flash by leaving out searches. Cargo adds features together, so one that takes
/// something away must not reach a program that has `std`.
pub(crate) const LEAN: bool = cfg!(all(feature = "lean", not(feature = "std")));

/// The default capacity of a front, without `compact` and with it.
const FRONT_CAPACITY: [u32; 2] = [256, 16];

pub(crate) type Objectives = ArrayVec<Objective, MAX_OBJECTIVES>;

/// The options of a search. Begin with [`Options::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The method. Default: [`Method::Auto`].
    pub method: Method,
    /// Rank the objectives strictly in their order and give one schedule, not a front.
    pub priority: bool,
    /// The seed of the random choices. Default 1.
    pub seed: u64,
    /// Stop after this much work. 0: no limit.
    pub work_limit: u64,
    /// Stop after this many schedules or moves have been evaluated. 0: no limit.
    pub evaluation_limit: u64,
    /// Flow and no-wait shops: keep up to this many further sequences for each point.
    pub equivalents: u32,
    /// The most points of a front that the workspace holds. 0: 256, or 16 with `compact`.
    pub front_capacity: u32,
    /// Choose small memories and narrow batches, to suit a microcontroller.
    pub compact: bool,
    /// Use at most this many bytes of workspace, with the best search that fits. 0: no limit. Further threads
    /// take as much each.
    #[cfg(feature = "general")]
    pub workspace_limit: usize,
    /// Use nothing wider than this. Default: the best that the processor has.
    pub back_end: Option<BackEnd>,
    pub(crate) objectives: Objectives,
    pub(crate) settings: ArrayVec<SettingValue, MAX_SETTINGS>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            priority: false,
            seed: 1,
            work_limit: 0,
            evaluation_limit: 0,
            equivalents: 0,
            front_capacity: 0,
            compact: false,
            #[cfg(feature = "general")]
            workspace_limit: 0,
            back_end: None,
            objectives: ArrayVec::new(),
            settings: ArrayVec::new(),
        }
    }
}

impl Options {
    /// Sets what to minimise. With none it is the makespan, or the cost in lot sizing.
    pub fn set_objectives(&mut self, objectives: &[Objective]) -> Result {
        let error = Error::options("objectives", "there are {value}; the limit is {limit}");
        let too_many = |_| error.with_numbers(objectives.len() as i64, MAX_OBJECTIVES as i64);
        self.objectives = objectives.try_into().map_err(too_many)?;
        Ok(())
    }

    /// Fills in the defaults, or refuses what does not suit the valid `problem`.
    #[inline(never)]
    pub(crate) fn resolve(&mut self, problem: &Problem) -> Result {
        let lots = problem.is(Kind::LotSizing);
        self.compact |= LEAN;
        if self.objectives.is_empty() {
            self.objectives.push(if lots { Objective::Cost } else { Objective::Makespan });
        }
        for (at, &objective) in self.objectives.iter().enumerate() {
            let text = if self.objectives[..at].contains(&objective) {
                "this objective is listed twice"
            } else if !objective.suits(problem) {
                "not an objective of this kind of problem"
            } else if objective.needs_due_dates() && problem.due.iter().all(|&due| due == NO_DUE) {
                "this objective needs a job with a due date"
            } else if PLANT && objective == Objective::Changes && problem.plant().planned.is_empty()
            {
                "this objective needs a plan in force"
            } else {
                continue;
            };
            return Err(Error::options(objective.name(), text));
        }
        if self.equivalents > 0 && !problem.is_sequence() {
            return Err(Error::options("equivalents", "only flow and no-wait shops have them"));
        }
        check_range("equivalents", self.equivalents, 0, MAX_EQUIVALENTS as u32)?;
        let count = self.objectives.len() as u32;
        self.priority &= count > 1;
        if count == 1 || self.priority {
            self.front_capacity = 1;
        } else if self.front_capacity == 0 {
            self.front_capacity = FRONT_CAPACITY[usize::from(self.compact)];
        } else {
            // A full front keeps the best point for each objective.
            check_range("front_capacity", self.front_capacity, count, MAX_FRONT as u32)?;
        }
        Ok(())
    }

    /// A constant `true` in a [`LEAN`] build, so the compiler drops what `compact` goes without.
    #[inline(always)]
    pub(crate) fn is_compact(&self) -> bool {
        LEAN || self.compact
    }

    /// The size of `auto`'s memory, given the kind's defaults without `compact` and with it.
    pub(crate) fn memory_size(&self, defaults: [u32; 2]) -> usize {
        self.get_or(&MEMORY_SIZE, defaults[usize::from(self.compact)]) as usize
    }

    pub(crate) fn store(&mut self, given: SettingValue) -> Result {
        self.settings.retain(|earlier| earlier.key != given.key);
        let full = Error::options("settings", "at most {limit} can be given")
            .with_numbers(0, self.settings.capacity() as i64);
        self.settings.try_push(given).map_err(|_| full)
    }

    /// Refuses a value that is not for one of `settings`, or is outside its range.
    pub(crate) fn check_settings(&self, settings: &[Setting]) -> Result {
        for given in &self.settings {
            let Some(setting) = settings.iter().find(|setting| setting.key() == given.key) else {
                let text = "this method has no setting with key {value}";
                let error = Error::options(self.method.name(), text);
                return Err(error.with_numbers(given.key.into(), 0));
            };
            check_range(setting.name(), given.value, setting.least, setting.most)?;
        }
        Ok(())
    }

    /// The value given for `setting`, or else its default. A fraction comes in millionths.
    pub(crate) fn get(&self, setting: &Setting) -> u32 {
        self.get_or(setting, setting.default.unwrap_or(setting.least))
    }

    /// The value given for a setting whose default follows from the problem.
    pub(crate) fn get_or(&self, setting: &Setting, default: u32) -> u32 {
        let given = self.settings.iter().find(|given| given.key == setting.key());
        given.map_or(default, |given| given.value)
    }
}

#[inline(never)]
fn check_range(field: &'static str, value: u32, least: u32, most: u32) -> Result {
    let (text, limit) = if value < least {
        ("is {value}; the least is {limit}", least)
    } else if value > most {
        ("is {value}; the limit is {limit}", most)
    } else {
        return Ok(());
    };
    Err(Error::options(field, text).with_numbers(value.into(), limit.into()))
}
