//! Work centres, their machines, and the operators and tools that they share.

use std::collections::{HashMap, HashSet};

use super::cells::{Interpreter, Source};
use super::choices::{Choices, Lists};
use super::columns::{Column, Table, filled};
use super::names::{Names, listed, stem};
use super::role::Role;
use super::sheet::Row;
use super::words::{Word, Words};
use crate::io::Fault;
use crate::io::prelude::*;
use crate::io::spec::{Machine, Resource};
use crate::problem::Time;
use crate::problem::limits::{MAX_MACHINES, MAX_RESOURCES};

/// What is known of a name: a work centre, a machine, an operator or a tool.
#[derive(Clone, Default)]
pub(super) struct Listing<'t> {
    count: Option<i32>,
    members: Vec<&'t str>,
    /// The shifts that it works.
    pub shifts: Option<Source<'t>>,
    ready: Option<Time>,
}

pub(super) struct Centres<'t> {
    /// The names that the work uses, in the order of their first use.
    pub used: Names,
    pub resources: Names,
    /// For each resource: whether it is a person, who is free during a break.
    are_people: Vec<bool>,
    listed: Names,
    listings: Vec<Listing<'t>>,
    /// Every machine, once [`expand`](Self::expand) has made them, and those of each of `used`.
    pub machines: Names,
    pub members: Vec<Vec<usize>>,
    /// What each cell's text has been split into.
    splits: HashMap<&'t str, Vec<u32>>,
}

impl<'t> Centres<'t> {
    pub fn new(choices: &Choices) -> Self {
        let [used, resources, listed, machines] = [(); 4].map(|()| Names::new(choices.lookalikes));
        Self {
            used,
            resources,
            are_people: Vec::new(),
            listed,
            listings: Vec::new(),
            machines,
            members: Vec::new(),
            splits: HashMap::new(),
        }
    }

    fn entry(&mut self, name: &str) -> &mut Listing<'t> {
        let at = self.listed.add(name);
        self.listings.resize(self.listed.list.len(), Listing::default());
        &mut self.listings[at]
    }

    pub fn listing(&self, name: &str) -> Option<&Listing<'t>> {
        self.listed.find(name).map(|at| &self.listings[at])
    }

    /// Each listed name, with its listing.
    pub fn listings(&self) -> impl Iterator<Item = (&String, &Listing<'t>)> {
        self.listed.list.iter().zip(&self.listings)
    }

    /// Reads a table of work centres, or of operators or tools.
    pub fn read(&mut self, table: &'t Table<'t>, cx: &mut Interpreter) -> Result<(), Fault> {
        let (names, groups) = (table.required(Role::Machine)?, table.column(Role::Centre));
        let mut above = None;
        for &row in &table.rows {
            above = groups.and_then(|it| filled(row, it)).or(above);
            let cell = filled(row, names).or(above).ok_or_else(|| table.missing(row, names))?;
            let members = if above.is_some() && cx.choices.lists != Some(Lists::Whole) {
                listed(&cell.text)
            } else {
                vec![&*cell.text]
            };
            if let Some(group) = above.filter(|it| it.text != cell.text) {
                self.entry(&group.text).members.extend(&members);
            }
            let is_list = members.len() > 1;
            for name in members {
                self.count(name, table, row, table.column(Role::Count).filter(|_| !is_list))?;
                let ready = table.moment(row, table.column(Role::Release), cx)?;
                let listing = self.entry(name);
                listing.shifts = table.source(row, table.column(Role::Shift)).or(listing.shifts);
                listing.ready = ready.or(listing.ready);
            }
        }
        Ok(())
    }

    /// Takes the number of machines, or units, that `name` has from a cell.
    pub fn count(
        &mut self,
        name: &str,
        table: &Table,
        row: Row,
        column: Option<&Column>,
    ) -> Result<(), Fault> {
        let Some((count, cell)) =
            table.whole(row, column)?.zip(column.and_then(|it| filled(row, it)))
        else {
            return Ok(());
        };
        let cause = if !(1..=MAX_MACHINES as i32).contains(&count) {
            format!("is no number of machines from 1 to {MAX_MACHINES}")
        } else if *self.entry(name).count.get_or_insert(count) != count {
            format!("differs from the number of machines that \"{name}\" has in an earlier row")
        } else {
            return Ok(());
        };
        Err(table.sheet.cell_fault(
            cell,
            format_args!(
                "{cause}; correct it, or give {}",
                column.map_or(String::new(), |it| it.flag("ignore"))
            ),
        ))
    }

    /// The names in the cells of `columns` that stand alone, or in more than one list. A list with one of them is surely a list.
    pub fn known_parts(table: &Table<'t>, columns: &[&Column]) -> Names {
        let texts: HashSet<_> =
            columns.iter().flat_map(|it| table.cells(it)).map(|cell| &*cell.text).collect();
        let (mut seen, mut known) = (Names::default(), Names::default());
        for parts in texts.into_iter().map(listed) {
            for part in &parts {
                let count = seen.list.len();
                if seen.add(part) < count || parts.len() == 1 {
                    known.add(part);
                }
            }
        }
        known
    }

    /// The centres that a cell names; none if it says that no machine is needed.
    pub fn named_in(
        &mut self,
        source: Source<'t>,
        known: &Names,
        cx: &mut Interpreter,
    ) -> Result<Vec<u32>, Fault> {
        let text = &*source.cell.text;
        if let Some(centres) = self.splits.get(text) {
            return Ok(centres.clone());
        }
        let parts = listed(text);
        let is_known = |name: &&str| known.find(name).or(self.listed.find(name)).is_some();
        let is_sure =
            parts.iter().any(is_known) || parts.iter().all(|it| stem(it) == stem(parts[0]));
        let is_list = parts.len() > 1 && self.listed.find(text).is_none();
        let splits = is_list
            && cx.choices.lists.map_or(is_sure || !text.contains('/'), |it| it == Lists::Split);
        let is_joint =
            text.contains(['+', '&']) && text.split(['+', '&']).all(|it| is_known(&it.trim()));
        if is_list && !is_sure && cx.choices.lists.is_none() {
            let how = if splits { "a choice of machines" } else { "the name of one machine" };
            cx.account.warn_once("lists", source.table.sheet, source.cell, || {
                format!("is read as {how}; give --lists split or --lists whole")
            });
        } else if is_joint {
            cx.account.question_cell(
                text,
                source.table.sheet,
                source.cell,
                "is read as a machine of its own, since a step cannot take two",
            );
        }
        let names = match splits {
            true => parts,
            false if Words::of(text).has(Word::NoMachine) && self.listed.find(text).is_none() => {
                cx.account.question_cell(
                    text,
                    source.table.sheet,
                    source.cell,
                    "is read as no machine, so any number of jobs can be there at once",
                );
                Vec::new()
            }
            false if parts.len() == 1 && text.starts_with(['[', '{']) => parts,
            false => vec![text],
        };
        let centres: Vec<_> = names.into_iter().map(|name| self.used.add(name) as u32).collect();
        if self.used.list.len() > MAX_MACHINES {
            return Err(source.fault(format_args!(
                "makes {} or more machines; the limit is {MAX_MACHINES}",
                self.used.list.len()
            )));
        }
        Ok(self.splits.entry(text).or_insert(centres).clone())
    }

    /// The operators of whom one is needed, and the tools that all are.
    pub fn needs(
        &mut self,
        table: &'t Table<'t>,
        row: Row<'t>,
        cx: &mut Interpreter,
    ) -> Result<[Vec<u32>; 2], Fault> {
        let mut needs = [Vec::new(), Vec::new()];
        for column in
            table.columns.iter().filter(|it| matches!(it.role, Some(Role::Operator | Role::Tool)))
        {
            let Some(source) = table.source(row, Some(column)) else { continue };
            let (text, is_person) = (&*source.cell.text, column.role == Some(Role::Operator));
            let is_joint = text.contains(['+', '&']);
            let names = if is_joint {
                text.split(['+', '&']).map(str::trim).collect()
            } else {
                listed(text)
            };
            let names =
                if self.listed.find(text).is_some() || cx.choices.lists == Some(Lists::Whole) {
                    vec![text]
                } else {
                    names
                };
            if names.len() > 1 && !is_joint && !column.is_stated {
                let (any, all, how) = (
                    column.flag("operator"),
                    column.flag("tool"),
                    if is_person { "any one" } else { "all" },
                );
                let cause = || {
                    format!(
                        "is read as needing {how} of them; give {any} for any one, {all} for all, or --lists whole"
                    )
                };
                cx.account.warn_once(&column.heading, table.sheet, source.cell, cause);
            }
            for name in names.into_iter().filter(|it| !it.is_empty()) {
                needs[usize::from(!is_person || is_joint)].push(self.resources.add(name) as u32);
                self.are_people.resize(self.resources.list.len(), is_person);
            }
            table.hold(row, "operators and tools", self.resources.list.len(), MAX_RESOURCES)?;
        }
        Ok(needs)
    }

    /// Makes the machines of each centre for which `is_needed`, and the resources.
    pub fn expand(&mut self, is_needed: &[bool]) -> Result<(Vec<Machine>, Vec<Resource>), Fault> {
        for (name, &is_needed) in self.used.list.iter().zip(is_needed) {
            let names = if is_needed { self.machine_names(name) } else { Vec::new() };
            self.members.push(names.iter().map(|name| self.machines.add(name)).collect());
            crate::io::fault::allow("or more machines", &[self.machines.list.len()], MAX_MACHINES)?;
        }
        let mut machines: Vec<_> = self
            .machines
            .list
            .iter()
            .map(|name| Machine { name: name.clone(), ..Machine::default() })
            .collect();
        for (name, ready) in self.listings().filter_map(|(name, it)| Some((name, it.ready?))) {
            self.machines_called(name)
                .into_iter()
                .flatten()
                .for_each(|at| machines[at].ready = ready.max(0));
        }
        let resource = |(name, &pauses): (&String, &bool)| {
            let capacity = self
                .listing(name)
                .map_or(1, |it| it.count.unwrap_or(it.members.len().max(1) as i32));
            Resource { name: name.clone(), capacity, reduced: Vec::new(), pauses }
        };
        Ok((machines, self.resources.list.iter().zip(&self.are_people).map(resource).collect()))
    }

    fn machine_names(&self, name: &str) -> Vec<String> {
        let copies = |name: &str| match self.listing(name).and_then(|it| it.count) {
            Some(count @ 2..) => {
                // "Lathe 1" may be another centre already.
                let mark =
                    if (1..=count).any(|it| self.used.find(&format!("{name} {it}")).is_some()) {
                        "#"
                    } else {
                        ""
                    };
                (1..=count).map(|number| format!("{name} {mark}{number}")).collect()
            }
            _ => vec![name.to_owned()],
        };
        match self.listing(name).filter(|it| !it.members.is_empty()) {
            Some(centre) => {
                centre.members.iter().flat_map(|it| copies(it)).take(MAX_MACHINES + 1).collect()
            }
            None => copies(name),
        }
    }

    /// The machines that a further table means by `name`: none if they are known but have no work.
    pub fn machines_called(&self, name: &str) -> Option<Vec<usize>> {
        if let Some(machine) = self
            .machines
            .find(name)
            .filter(|_| self.listing(name).is_none_or(|it| it.members.is_empty()))
        {
            return Some(vec![machine]);
        }
        self.used.find(name).or(self.listed.find(name))?;
        Some(self.machine_names(name).iter().filter_map(|it| self.machines.find(it)).collect())
    }

    /// The same for a cell, which may list several; `None` if it is empty or says "all".
    pub fn machines_in(
        &self,
        source: Option<Source>,
        cx: &mut Interpreter,
    ) -> Result<Option<Vec<usize>>, Fault> {
        let Some(source) = source else { return Ok(None) };
        let text = &*source.cell.text;
        if let Some(machines) = self.machines_called(text) {
            return Ok(Some(machines));
        } else if text == "*" || Words::of(text).has(Word::All) {
            return Ok(None);
        }
        let mut machines = Vec::new();
        for name in listed(text).into_iter().filter(|it| self.resources.find(it).is_none()) {
            let known = self.machines_called(name);
            // A plant's table covers machines that today's orders do not use, but a slip of the hand is none.
            let is_slip = |it: &String| {
                stem(it) != stem(name)
                    && strsim::osa_distance(&it.to_lowercase(), &name.to_lowercase())
                        <= usize::from(name.len() > 3)
            };
            if known.is_none() && self.machines.list.iter().take(200).any(is_slip) {
                let advice = super::account::flag("row", text, "ignore");
                return Err(source.table.sheet.fault(
                    source.cell.line as usize,
                    format_args!(
                        "{}. {advice} leaves its rows out",
                        self.machines.unknown("machine", name)
                    ),
                ));
            } else if known.is_none() {
                cx.account.question_cell(
                    name,
                    source.table.sheet,
                    source.cell,
                    "is no machine that the work uses, so its rows are not used",
                );
            }
            machines.extend(known.into_iter().flatten());
        }
        Ok(Some(machines))
    }
}
