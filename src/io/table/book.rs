//! Which sheet holds what.

use super::account::{Account, chosen, flag, is_same, some};
use super::choices::Topic;
use super::columns::Table;
use super::role::{Role, Vocabulary};
use super::sheet::Sheet;
use super::words::Sense;
use super::words::Word::*;
use crate::io::fault::{quoted, unknown};
use crate::io::prelude::*;
use crate::io::{Fault, Reading};

/// The tables of one problem.
pub(super) struct Book<'s> {
    /// The times.
    pub work: Table<'s>,
    /// Each job's machines in their order, if the times do not name them.
    pub routes: Option<Table<'s>>,
    /// Due dates, quantities and the like, of orders or of products.
    pub orders: Vec<Table<'s>>,
    /// The others, by topic.
    pub sides: Vec<(Topic, Table<'s>)>,
    pub account: Account,
}

/// What the user, or else its name, says that a sheet is about.
pub(super) fn named_topic(sheet: &Sheet, reading: &Reading) -> Option<Topic> {
    let name = sheet.name.as_deref()?;
    chosen(&reading.choices.sheet, name).or_else(|| topic_of_name(name))
}

/// Whether a sheet's name is that of a table that would be read.
pub(super) fn may_bear_on_the_plan(name: &str) -> bool {
    topic_of_name(name).is_some() || Sense::of(name).any(&[Job, Order, Route, Operation, Due])
}

fn topic_of_name(name: &str) -> Option<Topic> {
    let sense = Sense::of(name);
    let topics: [(&[_], _); 7] = [
        (&[Setup], Topic::Changeovers),
        (&[Break], Topic::Breaks),
        (&[Downtime], Topic::Downtime),
        (&[Holiday], Topic::Holidays),
        (&[Shift, Calendar], Topic::Shifts),
        (&[Move], Topic::Transport),
        (&[Centre, Resource, Capacity, Operator, Tool], Topic::Centres),
    ];
    let is_machines = sense.is(&[Machine, Line], &[&[Count, Name]]);
    topics
        .iter()
        .find(|it| sense.any(it.0))
        .map(|it| it.1)
        .or(is_machines.then_some(Topic::Centres))
}

/// What a sheet is about, if not about orders and their work. A guess gets a warning.
fn topic(sheet: &Sheet, reading: &Reading, account: &mut Account) -> Option<Topic> {
    let name = sheet.name.as_deref().unwrap_or("");
    if let Some(stated) = chosen(&reading.choices.sheet, name) {
        return Some(stated);
    }
    let [work, pairs, machines] = [Vocabulary::Work, Vocabulary::Pairs, Vocabulary::Machines]
        .map(|it| Table::sample(sheet, it, reading));
    let has = |table: &Option<Table>, roles: &[Role]| {
        table.as_ref().is_some_and(|it| roles.iter().all(|&role| it.has(role)))
    };
    let names_work = work
        .as_ref()
        .and_then(|it| it.column(Role::Job))
        .is_some_and(|it| !it.sense.is_within(&[&[Id, Name]]));
    let has_hours = has(&machines, &[Role::From])
        || machines.as_ref().is_some_and(|it| {
            it.columns.iter().any(|it| super::words::Words::of(it.name()).has(Wednesday))
        });
    let (topic, is_sure) = match named_topic(sheet, reading) {
        // "Setup and run times" and "Machines" may well list the work.
        Some(Topic::Changeovers | Topic::Transport)
            if names_work
                && has(&work, &[Role::Machine, Role::Duration])
                && !has(&pairs, &[Role::From]) =>
        {
            return None;
        }
        Some(Topic::Centres)
            if names_work
                || !has(&machines, &[Role::Machine])
                    && !has(&machines, &[Role::Count])
                    && !has(&work, &[Role::Job]) =>
        {
            return None;
        }
        Some(Topic::Shifts)
            if !has_hours && has(&machines, &[Role::Day]) && !has(&machines, &[Role::Duration]) =>
        {
            (Topic::Holidays, has(&machines, &[Role::Type]))
        }
        Some(Topic::Shifts) => (
            Topic::Shifts,
            Sense::of(name).has(Shift)
                || has(&machines, &[Role::Type])
                || has(&machines, &[Role::Shift]),
        ),
        Some(topic) => (topic, true),
        None if has(&work, &[Role::Job]) && (names_work || !has(&machines, &[Role::Machine])) => {
            return None;
        }
        None if has(&pairs, &[Role::From, Role::To, Role::Duration])
            && !has(&machines, &[Role::Day]) =>
        {
            (Topic::Changeovers, true)
        }
        None if has_hours && has(&machines, &[Role::Shift]) => (Topic::Shifts, true),
        None if has_hours && has(&machines, &[Role::Day]) => (Topic::Shifts, false),
        None if has(&machines, &[Role::Machine, Role::From, Role::To]) => {
            (Topic::Downtime, has(&machines, &[Role::Type]))
        }
        None if has(&machines, &[Role::Machine, Role::Count])
            || has(&machines, &[Role::Machine, Role::Centre]) =>
        {
            (Topic::Centres, true)
        }
        None => return None,
    };
    if !is_sure {
        let (own, other) = (
            format!("{topic:?}").to_lowercase(),
            if topic == Topic::Shifts { "downtime" } else { "shifts" },
        );
        let [confirm, change] = [&*own, other].map(|it| flag("sheet", name, it));
        account.warn(sheet.fault(
            0,
            format_args!("it is read as {own}; give {confirm}, or for instance {change}"),
        ));
    }
    Some(topic)
}

fn is_work(topic: Option<Topic>) -> bool {
    matches!(topic, None | Some(Topic::Orders | Topic::Routings | Topic::Routes))
}

/// Whether a sheet may list the work, and so may run across.
pub(super) fn may_list_work(sheet: &Sheet, is_alone: bool, reading: &Reading) -> bool {
    is_alone || is_work(named_topic(sheet, reading))
}

impl<'s> Book<'s> {
    /// `own` are the sheets of the problem's file, and `others` those of further files.
    pub fn new(
        own: &'s [Sheet],
        others: &'s [(Topic, Sheet)],
        reading: &Reading,
    ) -> Result<Self, Fault> {
        if let Some((name, _)) = reading.choices.sheet.iter().find(|it| {
            !own.iter().any(|sheet| sheet.name.as_deref().is_some_and(|name| is_same(&it.0, name)))
        }) {
            return Err(Fault::new(unknown(
                "--sheet",
                name,
                own.iter().filter_map(|it| it.name.as_deref()),
            )));
        }
        let mut account = Account::accepting(&reading.choices.accept);
        let sheets = own.iter().map(|sheet| {
            (if own.len() > 1 { topic(sheet, reading, &mut account) } else { None }, sheet)
        });
        let sheets: Vec<_> =
            sheets.chain(others.iter().map(|(topic, sheet)| (Some(*topic), sheet))).collect();
        let (listing, rest): (Vec<_>, Vec<_>) = sheets.into_iter().partition(|it| is_work(it.0));
        let mut sides = Vec::new();
        for (topic, sheet) in rest
            .into_iter()
            .filter_map(|(topic, sheet)| Some((topic.filter(|&it| it != Topic::Ignore)?, sheet)))
        {
            let is_pairs = matches!(topic, Topic::Changeovers | Topic::Transport);
            let advise = |fault: Fault| {
                sheet.name.as_ref().filter(|_| sheet.file.is_none()).map_or(fault.clone(), |name| {
                    fault.with_advice(&flag("sheet", name, "ignore"), "leaves the sheet out")
                })
            };
            let mut table = Table::new(
                sheet,
                if is_pairs { Vocabulary::Pairs } else { Vocabulary::Machines },
                reading,
            )
            .map_err(advise)?;
            if is_pairs {
                table.settle_pairs_table()
            } else {
                table.settle_machines_table(topic)
            }
            table.drop_summaries(reading);
            table.finish(reading)?;
            sides.push((topic, table));
        }
        let book = Self::of_work(&listing, sides, account, reading)?;
        book.check_stated_columns(reading).map(|()| book)
    }

    /// Picks the table of the times, and those that go with it.
    fn of_work(
        sheets: &[(Option<Topic>, &'s Sheet)],
        sides: Vec<(Topic, Table<'s>)>,
        mut account: Account,
        reading: &Reading,
    ) -> Result<Self, Fault> {
        let read = |sheet, may_guess| {
            let mut table = Table::new(sheet, Vocabulary::Work, reading)?;
            let names_jobs = table.has(Role::Job) || table.column(Role::Duration).is_some();
            table.settle_work(reading, may_guess).map(|()| (table, names_jobs))
        };
        let (mut tables, mut unused, mut refusal) = (Vec::new(), Vec::new(), None);
        for &(topic, sheet) in sheets {
            match read(sheet, topic != Some(Topic::Orders)) {
                Ok((table, names_jobs)) => {
                    tables.push((topic, table, names_jobs || topic.is_some()))
                }
                Err(fault) if topic.is_some() => return Err(fault),
                Err(fault) => {
                    refusal.get_or_insert(fault);
                    unused.push(sheet);
                }
            }
        }
        let routes = take_routes(&mut tables, reading);
        // Notes and cover pages have no column of jobs.
        let any_names_jobs = tables.iter().any(|it| it.2 && it.1.has_times());
        unused.extend(tables.extract_if(.., |it| any_names_jobs && !it.2).map(|it| it.1.sheet));
        let work = match pick(&tables, reading)? {
            Some(at) => tables.remove(at).1,
            None => {
                return Err(refusal
                    .or(tables.first().map(|it| it.1.lacks(Role::Duration)))
                    .unwrap_or(Fault::new("no sheet lists jobs")));
            }
        };
        let (mut orders, is_joined) =
            (Vec::new(), reading.instance.is_none() || work.is_by_product());
        for (topic, table, _) in tables {
            if topic != Some(Topic::Orders) && table.surely_has_times()
                || !is_joined && table.has_times()
            {
                match &reading.instance {
                    Some(_) => {
                        account.notes.push(format!("{} is another instance.", table.sheet.title()))
                    }
                    None => unused.push(table.sheet),
                }
                continue;
            }
            let table = if table.has_times() { read(table.sheet, false)?.0 } else { table };
            let tells = table
                .columns
                .iter()
                .any(|it| !matches!(it.role, None | Some(Role::Job | Role::Ignore)));
            if table.has(Role::Job) && (tells && is_joined || topic.is_some()) {
                orders.push(table)
            } else {
                unused.push(table.sheet)
            }
        }
        orders.sort_by_key(|table| (table.is_by_product(), !table.has(Role::Quantity)));
        for (sheet, name) in
            unused.into_iter().filter_map(|sheet| Some((sheet, sheet.name.as_deref()?)))
        {
            if Sense::of(name).any(&[Harmless, Outcome]) {
                account.notes.push(format!("{} is not used.", sheet.title()));
            } else {
                let [confirm, change] = ["ignore", "TOPIC"].map(|it| flag("sheet", name, it));
                account.warn(sheet.fault(
                    0,
                    format_args!(
                        "it is not used; {confirm} confirms that, and {change} says what it holds"
                    ),
                ));
            }
        }
        Ok(Self { work, routes, orders, sides, account })
    }

    fn check_stated_columns(&self, reading: &Reading) -> Result<(), Fault> {
        let tables = self
            .sides
            .iter()
            .map(|side| &side.1)
            .chain(&self.orders)
            .chain(&self.routes)
            .chain([&self.work]);
        let columns = || tables.clone().flat_map(|table| &table.columns);
        match reading
            .columns
            .iter()
            .find(|(name, _)| name != "*" && !columns().any(|it| it.is_called(name)))
        {
            Some((name, _)) => {
                Err(Fault::new(unknown("--column", name, columns().map(|it| &*it.heading))))
            }
            None => Ok(()),
        }
    }
}

/// A table with its stated topic, and whether a heading names its jobs.
type Candidate<'s> = (Option<Topic>, Table<'s>, bool);

/// Takes out the table that only lists each job's machines, if there is one beside another of the same shape.
fn take_routes<'s>(tables: &mut Vec<Candidate<'s>>, reading: &Reading) -> Option<Table<'s>> {
    let is_routes = |(topic, table, _): &Candidate| {
        let name = Sense::of(table.sheet.name.as_deref().unwrap_or(""));
        let steps: Vec<_> = table.step_columns().collect();
        let lists_each_once = |row: &super::sheet::Row| {
            let mut numbers: Vec<_> = steps
                .iter()
                .filter_map(|it| row.get(it.place)?.text.parse::<usize>().ok())
                .collect();
            numbers.sort_unstable();
            numbers.len() == steps.len()
                && numbers[0] <= 1
                && numbers.windows(2).all(|it| it[0].checked_add(1) == Some(it[1]))
        };
        let is_named = name.any(&[Machine, Sequence, Route])
            && !name.is_timed()
            && steps.iter().all(|it| !it.sense.is_timed());
        let is_twin = |other: &Table| {
            !std::ptr::eq(other, table)
                && other.rows.len() == table.rows.len()
                && other.with(Role::Times).count() >= steps.len()
        };
        let is_shaped =
            steps.len() > 1 && !table.has_operations() && tables.iter().any(|it| is_twin(&it.1));
        *topic == Some(Topic::Routes)
            || topic.is_none()
                && reading.instance.is_none()
                && is_shaped
                && (is_named || steps.len() > 2 && table.rows.iter().all(lists_each_once))
    };
    let at = tables.iter().position(is_routes)?;
    Some(tables.remove(at).1)
}

/// The place of the table that has the times.
fn pick(tables: &[Candidate], reading: &Reading) -> Result<Option<usize>, Fault> {
    let name = |at: usize| tables[at].1.sheet.name.as_deref().unwrap_or("");
    if let Some(wanted) = &reading.instance {
        let numbered =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < tables.len());
        let found = (0..tables.len()).find(|&at| is_same(wanted, name(at))).or_else(numbered);
        let names = (0..tables.len()).map(name).filter(|name| !name.is_empty());
        return found.map(Some).ok_or_else(|| Fault::new(unknown("sheet", wanted, names)));
    }
    let rank = |(topic, table, _): &Candidate| match topic {
        Some(Topic::Routings) => 4,
        Some(_) => 0,
        None => u8::from(table.has_times()) + u8::from(table.surely_has_times()),
    };
    let best = tables.iter().map(rank).max().filter(|&it| it > 0);
    match (0..tables.len()).filter(|&at| Some(rank(&tables[at])) == best).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        ref all => {
            let names = some(&all.iter().map(|&at| quoted(name(at))).collect::<Vec<_>>());
            Err(Fault::new(format!(
                "the sheets {names} each list jobs with times; --instance NAME picks one, and --sheet NAME=TOPIC says what another holds"
            )))
        }
    }
}
