//! What a column can hold, and which headings say so.

use clap::ValueEnum;

use super::words::Sense;
use super::words::Word::{self, *};
use crate::io::prelude::*;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[expect(missing_docs)]
pub enum Role {
    Job,
    Product,
    Step,
    /// An operation's name
    Name,
    /// The machine's name; in a table with one row a job, that machine's times
    Machine,
    /// A further machine that can do the work
    Alternative,
    /// The machines of a work centre, or the units of an operator or tool
    Count,
    /// The work centre that a machine belongs to
    Centre,
    /// A job's machines, in their order
    Route,
    Duration,
    PieceTime,
    /// Pieces in a unit of time
    Rate,
    Quantity,
    /// The pieces that a time is given for
    BaseQuantity,
    Setup,
    /// The time that a running operation still needs
    Remaining,
    /// The least time until the next operation
    Move,
    /// The least time since the previous operation
    MoveBefore,
    /// The unit of the time to its left
    Unit,
    Due,
    Deadline,
    Release,
    /// More counts more
    Weight,
    /// 1 counts most
    Rank,
    Family,
    Predecessor,
    Successor,
    /// Any one of those listed
    Operator,
    /// All of those listed
    Tool,
    Status,
    From,
    To,
    /// A weekday or a date
    Day,
    Every,
    /// Whether a window is a break
    Type,
    /// The name of a shift, or of a pattern of shifts
    Shift,
    Ignore,
    /// The times on the machine, to the family, or on the weekday that the header names.
    #[value(skip)]
    Times,
}

impl Role {
    pub(super) fn name(self) -> String {
        self.to_possible_value().unwrap_or_default().get_name().to_owned()
    }
}

/// The sorts of table, each with its own roles.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Vocabulary {
    /// Orders, routings and operations.
    Work,
    /// Times from one thing to another.
    Pairs,
    /// Machines and people, and their hours.
    Machines,
}

const LABEL: &[Word] = &[Id, Name];
const WORK: &[Word] = &[Job, Order, Batch, Task, Part, Product, Operation, Sequence];
const PLACE: &[Word] = &[Machine, Centre, Resource, Line];
const TIME: &[Word] = &[Time, Run];
const MOMENT: &[Word] = &[Date, Time];

impl Vocabulary {
    /// In the order in which they choose their columns.
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Work => &[
                Job,
                Step,
                Machine,
                Duration,
                Due,
                Release,
                Weight,
                Rank,
                Family,
                Product,
                Name,
                Alternative,
                Count,
                PieceTime,
                Rate,
                Quantity,
                BaseQuantity,
                Setup,
                Remaining,
                Move,
                Predecessor,
                Successor,
                Operator,
                Tool,
                Status,
            ],
            Self::Pairs => &[Machine, From, To, Duration, Family],
            Self::Machines => {
                &[Machine, Centre, Count, Release, From, To, Duration, Day, Every, Type, Shift]
            }
        }
    }

    /// How well a heading suits `role`: less is better.
    pub fn rank(self, role: Role, sense: &Sense) -> Option<(usize, usize)> {
        let listed = whole_headings(role)
            .filter(|_| self == Self::Work || matches!(role, Role::Machine | Role::Duration));
        let place = listed.and_then(|headings| sense.place_in(headings));
        let classes = match self {
            Self::Work => of_work(role, sense),
            Self::Pairs => of_pairs(role, sense),
            Self::Machines => of_machines(role, sense),
        };
        let class = classes.iter().position(|&suits| suits).or(place.map(|_| classes.len()))?;
        Some((class, place.unwrap_or(usize::MAX)))
    }

    pub fn knows(self, sense: &Sense) -> bool {
        self.roles().iter().any(|&role| self.rank(role, sense).is_some())
    }
}

fn whole_headings(role: Role) -> Option<Word> {
    Some(match role {
        Role::Job => JobHeadings,
        Role::Step => StepHeadings,
        Role::Machine => MachineHeadings,
        Role::Duration => DurationHeadings,
        Role::Due => DueHeadings,
        Role::Release => ReleaseHeadings,
        Role::Weight => WeightHeadings,
        Role::Family => FamilyHeadings,
        _ => return None,
    })
}

/// For each sort of heading that has `role`, best first: whether this is one.
fn of_work(role: Role, it: &Sense) -> Vec<bool> {
    let is_plain = it.number.is_none() && it.unit.is_none();
    let names = |heads: &[Word], others: &[Word]| is_plain && it.is(heads, &[LABEL, others]);
    let times = |heads: &[Word]| it.is(heads, &[TIME, WORK, &[Total]]) && it.number.is_none();
    match role {
        Role::Job => vec![
            names(&[Job], &[Order]),
            names(&[Order], &[]),
            names(&[Name], &[]),
            names(&[Id], &[]) && it.key == "id",
            names(&[Batch], &[]),
            names(&[Task], &[]),
            names(&[Part], &[]),
            names(&[Product], &[Part]),
            names(&[Route], &[]),
        ],
        Role::Step => vec![
            !it.has(Name)
                && !it.any(PLACE)
                && (names(&[Sequence], &[Operation, Task, Route, Run, Job])
                    || names(&[Operation], &[]) && it.has(Id)),
            is_plain && it.is(&[Operation, Order], &[&[Run]]) && it.has(Operation),
            names(&[Operation, Sequence], &[]),
            names(&[Task], &[]),
        ],
        Role::Name => vec![
            names(&[Operation, Sequence, Task], &[]),
            is_plain && !it.has(Time) && it.is(&[Run], &[LABEL]) && it.has(Name),
        ],
        Role::Product => vec![names(&[Product, Part], &[]), names(&[Route], &[])],
        Role::Machine => vec![
            names(&[Machine], &[Operation]),
            names(PLACE, &[Operation]),
            names(PLACE, &[Family, Type, Delivery]),
        ],
        Role::Alternative => vec![it.is(&[Alternative], &[PLACE, LABEL])],
        Role::Count => vec![
            is_plain
                && it.any(PLACE)
                && (it.is(&[Count, Quantity], &[PLACE, &[Release]])
                    || it.has(Release) && it.is_within(&[PLACE, &[Release]])),
        ],
        Role::Duration => vec![
            it.is_timed()
                && it.number.is_none()
                && it.is_within(&[
                    TIME,
                    &[Job, Task, Operation, Sequence, Machine, Order, Delivery],
                ])
                && (!it.has(Delivery) || it.any(TIME) && it.key.contains("required")),
            it.is_timed() && times(&[Total]),
        ],
        Role::PieceTime => {
            let is_per_piece = it.any(&[Piece, Cycle])
                || it.any(&[Part, Product]) && (it.has(Per) || it.unit.is_some());
            let has_base = it.has(Per) && it.number.is_some();
            let within =
                it.is_within(&[TIME, &[Piece, Cycle, Per, Part, Product, Machine, Operation]]);
            vec![it.is_timed() && (is_per_piece || has_base) && within && !it.is_rate]
        }
        Role::Rate => vec![it.is_rate],
        Role::Quantity => vec![
            is_plain && it.has(Remaining) && it.is(&[Quantity, Piece], &[WORK, &[Remaining]]),
            is_plain && it.is(&[Quantity], &[WORK, &[Piece, Total, Delivery]]),
            is_plain && it.is(&[Piece, Count], &[&[Part, Total]]),
        ],
        Role::BaseQuantity => vec![is_plain && it.is(&[Base, Per], &[&[Quantity, Piece]])],
        Role::Setup => vec![it.is(&[Setup], &[TIME, WORK, &[Per, Machine]]) && it.number.is_none()],
        Role::Remaining => vec![it.is_timed() && times(&[Remaining])],
        Role::Move => vec![times(&[Move])],
        Role::Due => vec![
            it.is(&[Due], &[MOMENT, WORK, &[Delivery, Harmless]]),
            it.is(&[Delivery], &[MOMENT, WORK, &[Harmless, End]])
                && (it.has(Date) || !it.has(Harmless)),
            it.has(Due) && !it.any(&[Quantity, Harmless, Outcome, Start]),
        ],
        Role::Release => vec![it.is(&[Release], &[MOMENT, WORK, &[Start, From]])],
        Role::Weight => vec![
            names(&[Weight], &[Job, Order, Priority, Outcome]),
            names(&[Priority], &[Job, Order, Harmless, Type]),
        ],
        Role::Rank => vec![names(&[Rank], &[Job, Order, Priority])],
        Role::Family => vec![
            names(&[Family], &[Job, Product, Part, Setup]),
            names(&[Type], &[Job, Product, Part, Setup]),
            names(&[Setup], &[]) && it.any(LABEL),
        ],
        Role::Predecessor => vec![
            it.is(&[Predecessor], &[WORK, LABEL, &[Start]])
                || it.any(WORK) && it.is(&[From], &[WORK, LABEL]),
        ],
        Role::Successor => vec![
            it.is(&[Successor], &[WORK, LABEL]) || it.any(WORK) && it.is(&[To], &[WORK, LABEL]),
        ],
        Role::Operator => vec![names(&[Operator], &[Delivery, Type])],
        Role::Tool => vec![names(&[Tool], &[Delivery, Type])],
        Role::Status => vec![
            it.is(&[Status], &[&[Operation, Task, Sequence]])
                && it.any(&[Operation, Task, Sequence]),
            names(&[Status], WORK),
            names(&[Status], &[Route]),
        ],
        _ => Vec::new(),
    }
}

fn of_pairs(role: Role, it: &Sense) -> Vec<bool> {
    const THINGS: &[Word] = &[Family, Type, Job, Order, Product, Part, Id, Name];
    match role {
        Role::Machine => of_work(role, it),
        // French, Spanish and Portuguese have no better word for "from" than the one that also fills.
        Role::From => vec![it.is(&[From], &[THINGS, PLACE, &[To]]), it.key == "de"],
        Role::To => vec![it.is(&[To], &[THINGS, PLACE])],
        Role::Duration => {
            vec![it.is(&[Setup, Move], &[TIME]), it.is_timed() && it.is_within(&[TIME])]
        }
        Role::Family => vec![it.is(&[Family, Product, Part, Job], &[THINGS])],
        _ => Vec::new(),
    }
}

fn of_machines(role: Role, it: &Sense) -> Vec<bool> {
    const OF_WINDOW: &[Word] = &[Date, Time, Shift, Downtime, Break, Holiday, Release];
    let names = |heads: &[Word]| it.is(heads, &[LABEL]) && it.unit.is_none();
    match role {
        Role::Machine => vec![names(&[Machine]), names(PLACE), names(&[Operator, Tool])],
        Role::Centre => vec![
            names(&[Centre]),
            it.is(&[Family, Type], &[PLACE, LABEL]) && (it.any(PLACE) || it.has(Family)),
        ],
        Role::Count => vec![
            it.unit.is_none()
                && it.is(&[Count, Quantity, Piece], &[PLACE, &[Operator, Tool, Release]]),
            it.unit.is_none() && it.is(&[Capacity], &[]),
        ],
        Role::Release => vec![it.is(&[Release], &[MOMENT, &[From, Start]])],
        Role::From => vec![it.is(&[From, Start], &[OF_WINDOW]), it.key == "de"],
        Role::To => vec![it.is(&[To, End], &[OF_WINDOW])],
        Role::Duration => vec![
            it.is_timed()
                && it.unit != Some(crate::io::Unit::Days)
                && it.is_within(&[TIME, &[Downtime, Break, Shift]])
                || it.has(Run) && it.is_within(&[TIME]),
        ],
        Role::Day => vec![
            it.is(&[Date], &[&[Holiday]]),
            it.is(&[Weekday], &[]),
            it.unit == Some(crate::io::Unit::Days) && it.is_within(&[]),
        ],
        Role::Every => vec![it.is(&[Every], &[])],
        Role::Type => vec![it.is(&[Type], &[OF_WINDOW])],
        Role::Shift => vec![it.is(&[Shift, Calendar], &[LABEL])],
        _ => Vec::new(),
    }
}

/// Whether a heading that has no role cannot change a plan.
pub(super) fn is_harmless(it: &Sense) -> bool {
    const BEARING: &[Word] =
        &[Due, Delivery, Release, Priority, Quantity, Setup, Predecessor, Status, Unread, Run];
    let is_cost =
        it.has(Harmless) && it.is_within(&[&[Harmless, Setup, Run, Unread]]) && !it.is_timed();
    it.any(&[Harmless, Outcome]) && (!it.any(BEARING) || is_cost)
        || it.number.is_none() && it.key.len() > 1 && it.is(&[Id, Name, Total, Statistic], &[TIME])
        || it.is(&[Date], &[&[Order]]) && it.has(Order)
}

/// Whether a heading is surely not a machine's.
pub(super) fn is_no_machine(it: &Sense) -> bool {
    const NEVER: &[Word] =
        &[Total, Quantity, Date, Status, Due, Priority, Predecessor, Harmless, Outcome];
    let is_worded = it.unknown == 0
        && it.number.is_none()
        && !it.any(&[Process, Machine, Centre, Line, Resource]);
    it.key.is_empty()
        || it.any(NEVER)
        || it.has(Statistic) && !it.has(Process)
        || is_worded
            && !it.key.chars().all(char::is_numeric)
            && !it.is_within(&[TIME, &[Operator, Tool, Break]])
}

/// Whether a heading is surely a machine's: it names a process, or it is a code such as M1.
pub(super) fn is_machine(it: &Sense) -> bool {
    let is_code =
        it.number.is_some() && it.unknown <= 3 || it.key.len() == 1 && it.key.as_str() < "d";
    let has_place = it.any(&[Machine, Centre, Resource, Line])
        || it.any(&[Operation, Sequence, Run, Task]) && it.unknown == 1;
    !is_no_machine(it) && (it.has(Process) || is_code || has_place)
}
