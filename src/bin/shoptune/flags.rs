//! The flags that several commands share.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use shoptune::internal::io::{Fault, choose};
use shoptune::{BackEnd, Method, Objective, Options};

/// A parser for one of `all`, which `--help` and the completions then list.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .try_map(move |word| choose("value", &word, all, name))
}

/// What to search for, and how.
#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// What to minimise; with two to four, the result is a front [default: makespan, or cost]
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    #[arg(value_parser = one_of(Objective::ALL, Objective::name))]
    objectives: Vec<Objective>,
    /// Rank the objectives strictly in their order, and give one schedule
    #[arg(long)]
    priority: bool,
    /// The search method
    #[arg(long, default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Give a value to one of the method's settings
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Keep up to N further sequences for each point
    #[arg(long, value_name = "N", default_value_t = 0)]
    equivalents: u32,
    /// Use the small memories and narrow batches that suit a microcontroller
    #[arg(long)]
    compact: bool,
    /// Use at most this much workspace on each thread, with the best search that fits
    #[arg(long, value_name = "BYTES")]
    workspace_limit: Option<NonZeroUsize>,
}

impl SearchFlags {
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    pub fn options(&self) -> Result<Options, Fault> {
        let mut options = Options::default();
        options.set_objectives(&self.objectives)?;
        (options.method, options.priority, options.seed) = (self.method, self.priority, self.seed);
        (options.equivalents, options.compact) = (self.equivalents, self.compact);
        options.workspace_limit = self.workspace_limit.map_or(0, NonZeroUsize::get);
        for setting in &self.settings {
            set(&mut options, setting).map_err(|cause| Fault::new(format!("--set: {cause}")))?;
        }
        if let Some(name) = std::env::var_os("SHOPTUNE_SIMD").filter(|name| !name.is_empty()) {
            let name = name.to_string_lossy();
            options.back_end = Some(choose("SHOPTUNE_SIMD", &name, BackEnd::ALL, BackEnd::name)?);
        }
        Ok(options)
    }
}

fn set(options: &mut Options, setting: &str) -> Result<(), String> {
    let (name, value) =
        setting.split_once('=').ok_or(format!("\"{setting}\" is not NAME=VALUE"))?;
    let known: Vec<_> = options.method.settings().iter().map(|setting| setting.name()).collect();
    if !known.contains(&name) {
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        return Err(format!("{} has no setting \"{name}\"; it has {known}", options.method.name()));
    }
    let value = value.parse().map_err(|_| format!("{name}: \"{value}\" is not a number"))?;
    options.set(name, value).map_err(|error| error.to_string())
}
