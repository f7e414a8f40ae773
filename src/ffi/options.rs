//! `shoptune_options`, and the methods' settings.

use core::ffi::{CStr, c_char};
use core::mem::offset_of;

use bytemuck::Zeroable;

use super::pointers::{Array, check_number, input, sized_up_to};
use super::status::{call, call_explained, shoptune_error, shoptune_status};
use crate::error::{Error, Result};
use crate::options::{BackEnd, Method, Options, Setting, SettingValue};
use crate::problem::Objective;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::schedule::GENERAL;

/// The length of `shoptune_options.settings`. No method has more settings than this.
pub const SHOPTUNE_MAX_SETTINGS: usize = 48;

/// A search method.
#[repr(C)]
pub enum shoptune_method {
    /// The best search known for the kind of problem. It needs no tuning.
    SHOPTUNE_METHOD_AUTO = 0,
    /// Classic harmony search, for every kind.
    SHOPTUNE_METHOD_HS = 1,
    /// The published multi-objective harmony search for flow shops.
    SHOPTUNE_METHOD_MHSO = 2,
    /// The published discrete harmony search for no-wait shops.
    SHOPTUNE_METHOD_EDHS = 3,
    /// The published harmony search for parallel machines with setups and resources.
    SHOPTUNE_METHOD_MHS = 4,
    /// The published search with four populations, for job shops.
    SHOPTUNE_METHOD_EPHS = 5,
    /// The published harmony search for lot sizing.
    SHOPTUNE_METHOD_LOT_MHS = 6,
    /// Enumeration, for flow and no-wait shops with few jobs.
    SHOPTUNE_METHOD_EXACT = 7,
}

/// Something to minimise. C is a job's end, T = max(0, C - due) its tardiness, and w its weight.
#[repr(C)]
pub enum shoptune_objective {
    /// max C
    SHOPTUNE_OBJECTIVE_MAKESPAN = 1,
    /// max T
    SHOPTUNE_OBJECTIVE_MAX_TARDINESS = 2,
    /// The sum of w (C - release)
    SHOPTUNE_OBJECTIVE_TOTAL_FLOWTIME = 3,
    /// The sum of w T
    SHOPTUNE_OBJECTIVE_TOTAL_TARDINESS = 4,
    /// The sum of w over the jobs with T > 0
    SHOPTUNE_OBJECTIVE_TARDY_JOBS = 5,
    /// The sum of the setup times
    SHOPTUNE_OBJECTIVE_TOTAL_SETUP = 6,
    /// In a job shop, the costs of the chosen modes. In lot sizing, where it is the one objective:
    /// holding, production and idle cost.
    SHOPTUNE_OBJECTIVE_COST = 7,
    /// The sum of e max(0, due - C) + w T, where e is the job's earliness weight.
    SHOPTUNE_OBJECTIVE_EARLINESS_TARDINESS = 8,
    /// The fewest operations that must be put elsewhere to turn the plan in force into this one.
    SHOPTUNE_OBJECTIVE_CHANGES = 9,
}

/// A set of vector instructions. It changes the speed of a search, never its result.
#[repr(C)]
pub enum shoptune_back_end {
    /// Portable code.
    SHOPTUNE_BACK_END_SCALAR = 1,
    /// x86-64 with AVX2.
    SHOPTUNE_BACK_END_AVX2 = 2,
    /// x86-64 with AVX-512 F and BW.
    SHOPTUNE_BACK_END_AVX512 = 3,
    /// 64-bit Arm.
    SHOPTUNE_BACK_END_NEON = 4,
}

/// A value for one of a method's settings.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C)]
pub struct shoptune_setting {
    /// The setting's key.
    pub key: u32,
    /// A whole number as it is; any other in millionths.
    pub value: u32,
}

/// What to search for, and how. Begin with `shoptune_default_options`.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C)]
pub struct shoptune_options {
    /// sizeof(shoptune_options)
    pub size: u32,
    /// A `shoptune_method`.
    pub method: u32,
    /// The seed of the random choices. Default 1.
    pub seed: u64,
    /// Stop after this much work. Default: no limit.
    pub work_limit: u64,
    /// Stop after this many schedules or moves have been valued. Default: no limit.
    pub evaluation_limit: u64,
    /// Each a `shoptune_objective`, or 0 if unused. Several give a front. Default: the makespan, or
    /// the cost in lot sizing.
    pub objectives: [u32; MAX_OBJECTIVES],
    /// 1: rank the objectives strictly in their order and give one schedule, not a front.
    pub priority: u32,
    /// 1: choose small memories and narrow batches, to suit a microcontroller.
    pub compact: u32,
    /// Flow and no-wait shops: keep up to this many further sequences for each point.
    pub equivalents: u32,
    /// The most points of a front that the workspace holds. Default 256, or 16 with `compact`.
    pub front_capacity: u32,
    /// Use nothing wider than this `shoptune_back_end`. Default: the best that the processor has.
    pub back_end: u32,
    /// The entries of `settings` in use.
    pub setting_count: u32,
    /// Values for the method's settings. `shoptune_options_set` fills them in by name; firmware
    /// that wants no floating point can write them directly.
    pub settings: [shoptune_setting; SHOPTUNE_MAX_SETTINGS],
    /// Use at most this many bytes of workspace, with the best search that fits. Further threads take as much
    /// each. It needs the Cargo feature `general`. Default: no limit.
    pub workspace_limit: u64,
}

impl Default for shoptune_options {
    fn default() -> Self {
        Self::zeroed()
    }
}

/// One of a method's settings.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct shoptune_setting_info {
    /// The number that stands for it. A key never changes its meaning.
    pub key: u32,
    /// 1 if only whole numbers are accepted.
    pub is_whole: u32,
    /// The least value accepted.
    pub least: f64,
    /// The greatest value accepted.
    pub most: f64,
    /// The value used when none is given, or -1 if that follows from the problem.
    pub default_value: f64,
    /// The name, such as "memory-size".
    pub name: *const c_char,
}

/// Lists the settings that a `shoptune_method` takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_method_settings(
    method: u32,
    settings: *mut shoptune_setting_info,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let describe = |setting: &Setting| shoptune_setting_info {
        key: setting.key(),
        is_whole: setting.is_whole().into(),
        least: *setting.range().start(),
        most: *setting.range().end(),
        default_value: setting.default_value().unwrap_or(-1.0),
        name: setting.c_name().as_ptr(),
    };
    call(|| {
        check_number("method", method, Method::ALL.len() - 1)?;
        let all = Method::ALL[method as usize].settings().iter().map(describe);
        // SAFETY: the header's conventions.
        unsafe { Array(settings, capacity, count).fill_from("settings", all) }
    })
}

/// Gives a value to the setting called `name`. Set `options->method` first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_options_set(
    options: *mut shoptune_options,
    name: *const c_char,
    value: f64,
    error: *mut shoptune_error,
) -> shoptune_status {
    // Not the struct's size, which may grow past what an older program has.
    const SETTINGS_END: usize = offset_of!(shoptune_options, settings)
        + size_of::<[shoptune_setting; SHOPTUNE_MAX_SETTINGS]>();
    // SAFETY: the header's conventions; the struct is written only if it has all the settings.
    unsafe {
        call_explained(error, || {
            let mut changed = Options::default();
            fill_options(options, &mut changed)?;
            Error::check_room("options", (*options).size as usize, SETTINGS_END)?;
            let name = CStr::from_ptr(input("name", name, 1).map(|_| name)?);
            changed
                .set(name.to_str().map_err(|_| Error::argument("name", "is not UTF-8"))?, value)?;
            (*options).setting_count = changed.settings.len() as u32;
            for (place, choice) in (*options).settings.iter_mut().zip(changed.settings) {
                *place = shoptune_setting { key: choice.key, value: choice.value };
            }
            Ok(())
        })
    }
}

/// `options` come as the defaults.
#[inline(never)]
pub(super) unsafe fn fill_options(given: *const shoptune_options, options: &mut Options) -> Result {
    const END: usize = if GENERAL {
        size_of::<shoptune_options>()
    } else {
        offset_of!(shoptune_options, workspace_limit)
    };
    // SAFETY: any bytes are a valid `shoptune_options`; the rest is the caller's promise.
    let c = unsafe { sized_up_to(END, "options", given)? };
    // Back ends and objectives count from 1, with 0 for none.
    const LISTS: &[(&str, usize)] = &[
        ("method", Method::ALL.len() - 1),
        ("priority", 1),
        ("compact", 1),
        ("back_end", BackEnd::ALL.len()),
    ];
    for (&(field, last), number) in LISTS.iter().zip(&[c.method, c.priority, c.compact, c.back_end])
    {
        check_number(field, *number, last)?;
    }
    for &number in &c.objectives {
        check_number("objectives", number, Objective::ALL.len())?;
        if let Some(&objective) = Objective::ALL.get((number as usize).wrapping_sub(1)) {
            options.objectives.push(objective);
        }
    }
    options.method = Method::ALL[c.method as usize];
    options.back_end = BackEnd::ALL.get((c.back_end as usize).wrapping_sub(1)).copied();
    (options.priority, options.compact) = (c.priority == 1, c.compact == 1);
    options.seed = c.seed.max(1);
    (options.work_limit, options.evaluation_limit) = (c.work_limit, c.evaluation_limit);
    (options.equivalents, options.front_capacity) = (c.equivalents, c.front_capacity);
    #[cfg(feature = "general")]
    {
        options.workspace_limit = c.workspace_limit.try_into().unwrap_or(usize::MAX);
    }
    let Some(settings) = c.settings.get(..c.setting_count as usize) else {
        let error = Error::argument("setting_count", "is {value}; the limit is {limit}");
        return Err(error.with_numbers(c.setting_count.into(), SHOPTUNE_MAX_SETTINGS as i64));
    };
    for &shoptune_setting { key, value } in settings {
        options.store(SettingValue { key, value })?;
    }
    Ok(())
}
