//! The choices that settle what a table leaves open. Each is a flag, which a warning names.
#![expect(missing_docs)]

use clap::ValueEnum;

use crate::io::prelude::*;

macro_rules! choices {
    ($($(#[$meaning:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident),* })*) => {$(
        $(#[$meaning])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
        pub enum $name { $($(#[$doc])* $variant),* }
    )*};
}

choices! {
    /// The character before a number's decimals.
    DecimalMark {
        /// 1,250.5
        Point,
        /// 1.250,5
        Comma
    }
    /// The order in a date such as 03/04/2027.
    DateOrder {
        /// The day first
        Dmy,
        /// The month first
        Mdy
    }
    /// What a table is about.
    Topic { Orders, Routings, Routes, Centres, Changeovers, Transport, Shifts, Holidays, Downtime, Breaks, Ignore }
    RowUse { Job, Ignore }
    WorkStatus { Open, Running, Done }
    JobsIn { Rows, Columns }
    Treatment { Keep, Skip }
    Repeats { Steps, Alternatives }
    BlankMachine { None, Above }
    Lists { Split, Whole }
    Lookalikes { Same, Different }
    Dashes { Zero, Forbidden }
    Colons {
        #[value(name = "h:mm")] Hours,
        #[value(name = "mm:ss")] Minutes
    }
    DayEdge { Start, End }
    DateNumbers { Dates, Numbers }
}

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
pub struct Choices {
    /// Say what a sheet holds: orders, routings, routes (each job's machines in order, beside a sheet of times),
    /// centres, changeovers, transport, shifts, holidays, downtime, breaks or ignore
    #[arg(long, value_name = "NAME=TOPIC", value_parser = named::<Topic>)]
    pub sheet: Vec<(String, Topic)>,
    /// Say whether the rows of that name are a job, or to ignore
    #[arg(long, value_name = "NAME=job|ignore", value_parser = named::<RowUse>)]
    pub row: Vec<(String, RowUse)>,
    /// Say what a status means: open, running, or done and so left out
    #[arg(long, value_name = "WORD=STATUS", value_parser = named::<WorkStatus>)]
    pub status: Vec<(String, WorkStatus)>,
    /// The time zone of dates and shifts, such as Europe/Berlin, so that summer time counts
    #[arg(long, value_name = "NAME")]
    pub zone: Option<String>,
    /// Round every time up to a multiple of this, such as 1s or 0.01
    #[arg(long, value_name = "TIME")]
    pub round: Option<String>,
    /// Whether each job is a row or a column
    #[arg(long, value_name = "WHERE")]
    pub jobs_in: Option<JobsIn>,
    /// Whether a time of 0 keeps its turn on the machine, or skips it
    #[arg(long, value_name = "HOW")]
    pub zeros: Option<Treatment>,
    /// What becomes of hidden rows and columns
    #[arg(long, value_name = "HOW")]
    pub hidden: Option<Treatment>,
    /// Whether a job's rows with the same step's name, or with no step, follow one another
    #[arg(long, value_name = "WHAT")]
    pub repeats: Option<Repeats>,
    /// Whether an empty machine cell is a step without a machine, or repeats the one above
    #[arg(long, value_name = "WHAT")]
    pub blank_machine: Option<BlankMachine>,
    /// Whether a cell such as Cut/Weld lists machines, or is one name
    #[arg(long, value_name = "HOW")]
    pub lists: Option<Lists>,
    /// Whether names that differ only in accents or punctuation are one
    #[arg(long, value_name = "WHAT")]
    pub lookalikes: Option<Lookalikes>,
    /// What a dash or n/a means as a changeover
    #[arg(long, value_name = "WHAT")]
    pub dashes: Option<Dashes>,
    /// How to read a length of time such as 1:30
    #[arg(long, value_name = "FORM")]
    pub colons: Option<Colons>,
    /// The edge of the day that a due date, or a window's last date, stands for if it has no time
    #[arg(long, value_name = "EDGE")]
    pub bare_dates: Option<DayEdge>,
    /// Whether moments such as 20270302 and 46448 are dates
    #[arg(long, value_name = "WHAT")]
    pub date_numbers: Option<DateNumbers>,
    /// Confirm the reading that a warning names this subject for
    #[arg(long, value_name = "SUBJECT")]
    pub accept: Vec<String>,
}

impl Choices {
    /// Whether any is given that means nothing to another layout.
    pub(in crate::io) fn are_for_tables(&self) -> bool {
        *self != Self { zone: self.zone.clone(), ..Self::default() }
    }
}

/// Reads `NAME=CHOICE`.
pub fn named<T: ValueEnum>(text: &str) -> Result<(String, T), String> {
    let (name, choice) = text.rsplit_once('=').ok_or("it needs a name, then = and a choice")?;
    let all = || {
        T::value_variants()
            .iter()
            .filter_map(T::to_possible_value)
            .map(|it| it.get_name().to_owned())
    };
    let choice = T::from_str(choice.trim(), true)
        .map_err(|_| format!("the choices are {}", all().collect::<Vec<_>>().join(", ")))?;
    Ok((name.to_owned(), choice))
}
