//! The flags that several commands share.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;
use shoptune::internal::io::{
    self, DateOrder, DecimalMark, Fault, Format, Model, Outcome, PlanInForce, Reading, Role,
    SideTable, Topic, Unit, choose, printable,
};
use shoptune::{BackEnd, Kind, Method, Objective, Options, Time};

use crate::failure::tell;

/// A parser for one of `all`, which `--help` and the completions then list.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .try_map(move |word| choose("value", &word, all, name))
}

/// The problem file, and how to read it.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The problem: JSON, a table (CSV, TSV, .xlsx) or a benchmark file; - for standard input
    #[arg(help_heading = None)]
    pub file: PathBuf,
    /// The kind of problem, in place of the file's
    #[arg(long, value_parser = one_of(Kind::ALL, Kind::name))]
    kind: Option<Kind>,
    /// The layout, where the content leaves it open
    #[arg(long)]
    format: Option<Format>,
    /// One of a file's several instances or sheets; numbers count from 1
    #[arg(long, value_name = "NAME-OR-NUMBER")]
    instance: Option<String>,
    /// The number of a benchmark file's first machine
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    first_machine: Option<u8>,
    /// The code page of a file that is not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    #[command(flatten)]
    tables: Tables,
    #[command(flatten)]
    replanning: ReplanningFlags,
    /// The file as it was read, if it may be needed twice: standard input cannot be read again.
    #[arg(skip)]
    model: OnceCell<Model>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
struct Tables {
    /// The date and time that the plan counts from, such as "2027-03-04 06:00"
    #[arg(long, value_name = "DATE")]
    start: Option<String>,
    /// The unit of plain numbers: seconds, minutes, hours or days
    #[arg(long, value_parser = unit)]
    unit: Option<Unit>,
    /// The decimal mark, which settles 1,250
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The order of day and month, which settles 03/04/2027
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// Say what a column holds: job, step, machine, duration, due, release, weight, family, from,
    /// to, every, type or ignore
    #[arg(long, value_name = "HEADING=ROLE", value_parser = column)]
    column: Vec<(String, Role)>,
    /// A table of changeovers: from, to, duration and perhaps machine; or a matrix
    #[arg(long, value_name = "FILE")]
    changeovers: Vec<PathBuf>,
    /// A table of windows that no work overlaps: machine, from, to and perhaps every
    #[arg(long, value_name = "FILE")]
    downtime: Vec<PathBuf>,
    /// A table of windows in which work pauses, with the same columns
    #[arg(long, value_name = "FILE")]
    breaks: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Replanning")]
struct ReplanningFlags {
    /// Start from an earlier result, even of a problem that has changed since
    #[arg(long, value_name = "RESULT.json")]
    from: Vec<PathBuf>,
    /// Begin nothing before this moment, and keep what the first --from plan began before it
    #[arg(long, value_name = "T")]
    now: Option<String>,
    /// Also keep what that plan starts within this long after --now, and begin nothing else sooner
    #[arg(long, value_name = "TIME", requires_all = ["from", "now"])]
    frozen: Option<String>,
    /// The point of that plan's front that the shop has followed [default: 1]
    #[arg(long, value_name = "N", requires_all = ["from", "now"])]
    from_point: Option<NonZeroUsize>,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or("no such encoding is known")
}

fn unit(word: &str) -> Result<Unit, Fault> {
    Unit::from_word(word).map_or_else(|| choose("unit", word, Unit::ALL, Unit::name), Ok)
}

fn column(text: &str) -> Result<(String, Role), String> {
    let (heading, role) = text.rsplit_once('=').ok_or("it needs the form HEADING=ROLE")?;
    let role = clap::ValueEnum::from_str(role.trim(), true).or(Err("--help lists the roles"))?;
    Ok((heading.to_owned(), role))
}

impl Input {
    /// The problem, and the earlier results to start from.
    pub fn read(&self) -> Result<(Model, Vec<Outcome>), Fault> {
        self.read_as(None)
    }

    /// [`read`](Self::read), with a kind for a file that names none.
    pub fn read_as(&self, usual_kind: Option<Kind>) -> Result<(Model, Vec<Outcome>), Fault> {
        self.read_with(usual_kind, |model, times, plan| match (times, plan) {
            (Some([now, frozen]), _) => model.replanned(now, frozen, plan),
            (None, Some(plan)) => model.with_planned(plan),
            (None, None) => Ok(model),
        })
    }

    /// The problem as the release of format 1 derived it from `--from` and `--now`, if they are given.
    pub fn read_as_in_format_1(&self, usual_kind: Option<Kind>) -> Option<Model> {
        let derive = |model: Model, times: Option<[Time; 2]>, plan: Option<&PlanInForce>| match (
            times, plan,
        ) {
            (Some([now, 0]), Some(plan)) => model.replanned_as_in_format_1(now, plan),
            _ => Err(Fault::new("nothing was derived")),
        };
        Some(self.read_with(usual_kind, derive).ok()?.0)
    }

    /// `derive` gets `--now` and `--frozen`, and the plan in force.
    fn read_with(
        &self,
        usual_kind: Option<Kind>,
        derive: impl FnOnce(Model, Option<[Time; 2]>, Option<&PlanInForce>) -> Result<Model, Fault>,
    ) -> Result<(Model, Vec<Outcome>), Fault> {
        let reading = Reading { usual_kind, ..self.reading()? };
        let model = match self.model.get() {
            Some(model) => model.clone(),
            None => io::read_problem_file(&self.file, &reading)?,
        };
        let ReplanningFlags { from, now, frozen, from_point } = &self.replanning;
        if now.is_some() && !from.is_empty() {
            self.model.get_or_init(|| model.clone());
        }
        let earlier = |path: &PathBuf| {
            io::read_result_file(path)?.as_start_for(&model).map_err(|fault| fault.in_file(path))
        };
        let earlier: Vec<_> = from.iter().map(earlier).collect::<Result<_, _>>()?;
        let derived = || {
            let times = now
                .as_deref()
                .map(|now| model.replanning_times(now, frozen.as_deref(), &reading))
                .transpose()?;
            let plan = earlier
                .first()
                .map(|plan| PlanInForce::new(plan, from_point.map_or(0, |it| it.get() - 1)));
            derive(model, times, plan.transpose()?.as_ref())
        };
        Ok((derived().map_err(|fault| fault.in_file(&self.file))?, earlier))
    }

    /// The files that describe the problem.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.side_tables().map(|(_, path)| path).chain([&self.file]).map(PathBuf::as_path)
    }

    fn side_tables(&self) -> impl Iterator<Item = (Topic, &PathBuf)> {
        let Tables { changeovers, downtime, breaks, .. } = &self.tables;
        [(Topic::Changeovers, changeovers), (Topic::Downtime, downtime), (Topic::Breaks, breaks)]
            .into_iter()
            .flat_map(|(topic, paths)| paths.iter().map(move |path| (topic, path)))
    }

    fn reading(&self) -> Result<Reading, Fault> {
        let side = |(topic, path): (Topic, &PathBuf)| {
            Ok(SideTable { topic, file: path.display().to_string(), bytes: io::load(path)? })
        };
        Ok(Reading {
            kind: self.kind,
            usual_kind: None,
            format: self.format,
            instance: self.instance.clone(),
            first_machine: self.first_machine,
            encoding: self.encoding,
            start: self.tables.start.clone(),
            unit: self.tables.unit,
            decimal: self.tables.decimal,
            dates: self.tables.dates,
            columns: self.tables.column.clone(),
            side_tables: self.side_tables().map(side).collect::<Result<_, Fault>>()?,
        })
    }
}

/// Says how the file was read, where standard output is for a program.
pub fn tell_notes(model: &Model) {
    model.notes.iter().for_each(|note| tell(printable(note)));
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
