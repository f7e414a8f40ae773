//! Method settings: numbered keys with a name and a range, so that new ones break no struct.
//!
//! Keys below 100 are shared by several methods. Each published method has its own hundred:
//! `mhso` 100, `edhs` 200, `mhs` 300, `ephs` 400 and `lot-mhs` 500. A key never changes its meaning.

use core::ffi::CStr;

use crate::error::{Error, Result};

/// Fractions are held in millionths, which keeps floating point out of the search.
pub(crate) const ONE: u32 = 1_000_000;

/// A number that tunes a method. [`Method::settings`](crate::Method::settings) lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    key: u32,
    name: &'static str,
    c_name: &'static CStr,
    /// 1 for a whole number, [`ONE`] for a fraction. The other numbers are multiplied by it.
    scale: u32,
    pub(super) least: u32,
    pub(super) most: u32,
    pub(super) default: Option<u32>,
}

/// The harmonies in memory (HMS).
pub(crate) const MEMORY_SIZE: Setting = Setting::whole(1, c"memory-size", 1, 10_000);
/// The probability that a note comes from memory (HMCR).
pub(crate) const MEMORY_RATE: Setting = Setting::fraction(2, c"memory-rate", 0.0, 1.0);
/// The probability that a remembered note is adjusted (PAR).
pub(crate) const PITCH_RATE: Setting = Setting::fraction(3, c"pitch-rate", 0.0, 1.0);
/// The first value of a pitch rate that changes over the run.
pub(crate) const PITCH_RATE_MIN: Setting = Setting::fraction(4, c"pitch-rate-min", 0.0, 1.0);
/// The last value of a pitch rate that changes over the run.
pub(crate) const PITCH_RATE_MAX: Setting = Setting::fraction(5, c"pitch-rate-max", 0.0, 1.0);
/// The planned length of a run, after which its schedule of rates starts again.
pub(crate) const IMPROVISATIONS: Setting = Setting::whole(6, c"improvisations", 1, u32::MAX);
/// The candidates that a flow shop evaluates side by side.
pub(crate) const BATCH: Setting = Setting::whole(7, c"batch", 1, 32);
/// The widest beam search of a flow shop; 0 turns it off.
pub(crate) const BEAM_WIDTH: Setting = Setting::whole(8, c"beam-width", 0, WIDEST_BEAM);
pub(crate) const WIDEST_BEAM: u32 = 1 << 15;

/// Room for every setting of any method that is linked. Options lie in the workspace, and for a
/// while on the stack, so firmware is spared the room for the published methods.
pub(super) const MAX_SETTINGS: usize = if cfg!(feature = "all-methods") { 32 } else { 8 };

/// A value given for a setting, multiplied by the setting's scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct SettingValue {
    pub key: u32,
    pub value: u32,
}

impl Setting {
    pub(crate) const fn whole(key: u32, c_name: &'static CStr, least: u32, most: u32) -> Self {
        let Ok(name) = c_name.to_str() else { panic!("a setting's name is ASCII") };
        Self { key, name, c_name, scale: 1, least, most, default: None }
    }

    pub(crate) const fn fraction(key: u32, c_name: &'static CStr, least: f64, most: f64) -> Self {
        Self { scale: ONE, ..Self::whole(key, c_name, scaled(least, ONE), scaled(most, ONE)) }
    }

    pub(crate) const fn with_default(self, value: f64) -> Self {
        Self { default: Some(scaled(value, self.scale)), ..self }
    }

    /// The number that stands for the setting in C.
    pub fn key(&self) -> u32 {
        self.key
    }

    /// The name in [`Options::set`](crate::Options::set) and on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn c_name(&self) -> &'static CStr {
        self.c_name
    }

    /// Whether only whole numbers are accepted. Other values are kept to six decimals.
    pub fn is_whole(&self) -> bool {
        self.scale == 1
    }

    /// The values accepted.
    pub fn range(&self) -> core::ops::RangeInclusive<f64> {
        self.unscaled(self.least)..=self.unscaled(self.most)
    }

    /// The value used when none is given; `None` if it follows from the problem.
    pub fn default_value(&self) -> Option<f64> {
        self.default.map(|value| self.unscaled(value))
    }

    fn unscaled(&self, value: u32) -> f64 {
        f64::from(value) / f64::from(self.scale)
    }

    pub(crate) fn encode(&self, value: f64) -> Result<SettingValue> {
        let given = SettingValue { key: self.key, value: scaled(value, self.scale) };
        if self.range().contains(&value) && (!self.is_whole() || f64::from(given.value) == value) {
            return Ok(given);
        }
        let text = if self.is_whole() {
            "must be a whole number from {value} to {limit}"
        } else {
            "must be from {value} to {limit}"
        };
        let (least, most) = (self.least.div_ceil(self.scale), self.most / self.scale);
        Err(Error::options(self.name, text).with_numbers(least.into(), most.into()))
    }
}

const fn scaled(value: f64, scale: u32) -> u32 {
    (value * scale as f64 + 0.5) as u32
}
