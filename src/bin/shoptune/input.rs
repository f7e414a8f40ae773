//! The problem's file, and the flags that say how to read it.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use shoptune::internal::io::{
    self, Choices, DateOrder, DecimalMark, Fault, Format, Model, Outcome, PlanInForce, Reading,
    Role, SideTable, Topic, Unit, choose, named, printable,
};
use shoptune::{Kind, Objective, Time};

use crate::failure::tell;
use crate::flags::one_of;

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
    /// Say what a column holds: job, product, step, name, machine, centre, count, duration, piece-time, setup,
    /// quantity, due, deadline, release, weight, rank, family, status, predecessor, move, operator, tool, from, to,
    /// day, every or ignore; docs/tables.md has the rest. * stands for every column that is not understood
    #[arg(long, value_name = "HEADING=ROLE", value_parser = named::<Role>)]
    column: Vec<(String, Role)>,
    #[command(flatten)]
    choices: Choices,
    /// Refuse a file that needs a guess, in place of a warning
    #[arg(long)]
    strict: bool,
    /// Take flags that settle the file from here. Those on the command line win
    #[arg(long = "choices", value_name = "FILE")]
    saved_choices: Option<PathBuf>,
    /// Save the flags that settle the file, for --choices
    #[arg(long, value_name = "FILE")]
    save_choices: Option<PathBuf>,
    /// A table of orders, with quantities and due dates, for the routings of FILE
    #[arg(long, value_name = "FILE")]
    orders: Vec<PathBuf>,
    /// A table of each product's steps, for the orders of FILE
    #[arg(long, value_name = "FILE")]
    routings: Vec<PathBuf>,
    /// A table of work centres: each with its count of machines, or each machine with its centre
    #[arg(long, value_name = "FILE")]
    centres: Vec<PathBuf>,
    /// A table of working hours: from, to and perhaps day and machine
    #[arg(long, value_name = "FILE")]
    shifts: Vec<PathBuf>,
    /// A table of days without work
    #[arg(long, value_name = "FILE")]
    holidays: Vec<PathBuf>,
    /// A table of the times to move a job between machines: from, to and duration; or a matrix
    #[arg(long, value_name = "FILE")]
    transport: Vec<PathBuf>,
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

impl Input {
    /// The problem, and the earlier results to start from.
    /// `objectives` are those asked for, and none means the makespan.
    pub fn read(&self, objectives: &[Objective]) -> Result<(Model, Vec<Outcome>), Fault> {
        self.read_as(None, objectives)
    }

    /// [`read`](Self::read), with a kind for a file that names none.
    pub fn read_as(
        &self,
        usual_kind: Option<Kind>,
        objectives: &[Objective],
    ) -> Result<(Model, Vec<Outcome>), Fault> {
        self.read_with(usual_kind, objectives, |model, times, plan| match (times, plan) {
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
        Some(self.read_with(usual_kind, &[], derive).ok()?.0)
    }

    /// `derive` gets `--now` and `--frozen`, and the plan in force.
    fn read_with(
        &self,
        usual_kind: Option<Kind>,
        objectives: &[Objective],
        derive: impl FnOnce(Model, Option<[Time; 2]>, Option<&PlanInForce>) -> Result<Model, Fault>,
    ) -> Result<(Model, Vec<Outcome>), Fault> {
        let is_for_makespan = objectives.iter().all(|&it| it == Objective::Makespan);
        let reading = Reading { usual_kind, is_for_makespan, ..self.reading()? };
        let model = match self.model.get() {
            Some(model) => model.clone(),
            None => io::read_problem_file(&self.file, &reading)?,
        };
        if let Some((last, others)) = model.warnings.split_last().filter(|_| self.tables.strict) {
            others.iter().for_each(|text| {
                tell(format_args!("error: {}", Fault::new(text).in_file(&self.file)))
            });
            return Err(Fault::new(last).in_file(&self.file));
        }
        let ReplanningFlags { from, now, frozen, from_point } = &self.replanning;
        if now.is_some() && !from.is_empty() {
            self.model.get_or_init(|| model.clone());
        }
        let earlier = |path: &PathBuf| {
            io::read_result_file(path)?.into_start_for(&model).map_err(|fault| fault.in_file(path))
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
        self.side_tables()
            .map(|(_, path)| path)
            .chain([&self.file])
            .chain(&self.tables.saved_choices)
            .chain(&self.tables.save_choices)
            .map(PathBuf::as_path)
    }

    fn side_tables(&self) -> impl Iterator<Item = (Topic, &PathBuf)> {
        let it = &self.tables;
        [
            (Topic::Orders, &it.orders),
            (Topic::Routings, &it.routings),
            (Topic::Centres, &it.centres),
            (Topic::Shifts, &it.shifts),
            (Topic::Holidays, &it.holidays),
            (Topic::Transport, &it.transport),
            (Topic::Changeovers, &it.changeovers),
            (Topic::Downtime, &it.downtime),
            (Topic::Breaks, &it.breaks),
        ]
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
            choices: self.tables.choices.clone(),
            is_for_makespan: false,
            side_tables: self.side_tables().map(side).collect::<Result<_, Fault>>()?,
        })
    }
}

/// Says how the file was read, where standard output is for a program.
pub fn tell_notes(model: &Model) {
    model.notes.iter().for_each(|note| tell(printable(note)));
}

pub fn tell_warnings(model: &Model) {
    model.warnings.iter().for_each(|text| tell(format_args!("warning: {}", printable(text))));
}
