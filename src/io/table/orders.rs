//! Joining a table of orders to the routings: by the order's own name, or by its product.

use super::account::flag;
use super::cells::Interpreter;
use super::choices::WorkStatus;
use super::columns::{Column, Table, filled};
use super::facts::FactColumns;
use super::names::Names;
use super::role::Role;
use super::work::{OrderFacts, WorkList, WorkOrder};
use crate::io::Fault;
use crate::io::prelude::*;
use crate::problem::limits::{MAX_JOBS, MAX_OPERATIONS};

impl Table<'_> {
    /// Whether the column that names its rows names products.
    pub(super) fn is_by_product(&self) -> bool {
        self.product_columns().any(|it| it.role == Some(Role::Job))
    }
}

/// Adds what `table` says to the `work`, which `routings` lists.
pub(super) fn join<'t>(
    table: &'t Table<'t>,
    routings: &Table,
    work: &mut WorkList<'t>,
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let (names, facts) = (table.required(Role::Job)?, FactColumns::of(table, cx)?);
    let matches = |column: &&Column| {
        table.cells(column).filter(|cell| work.names.find(&cell.text).is_some()).count()
    };
    let is_namesake =
        |it: &&Column| routings.column(Role::Job).is_some_and(|own| own.sense.key == it.sense.key);
    let keys = table
        .product_columns()
        .chain(table.columns.iter().filter(is_namesake))
        .filter(|it| it.place != names.place);
    let is_joined = work.orders.iter().any(|order| order.is_joined);
    let product = keys.max_by_key(matches).filter(|it| {
        !is_joined
            && (matches(it) > matches(&names) || routings.is_by_product() && matches(&names) == 0)
    });
    // Rows that name only a product are orders if they have a quantity.
    let is_demand = table.is_by_product()
        && routings.is_by_product()
        && table.has(Role::Quantity)
        && !is_joined;
    match product.or(is_demand.then_some(names)) {
        Some(product) => by_product(table, [names, product], &facts, work, cx)?,
        None if table.is_by_product()
            && (is_joined || !routings.is_by_product())
            && matches(&names) == 0 =>
        {
            of_products(table, names, &facts, work, cx)?
        }
        None => by_name(table, names, &facts, work, cx)?,
    }
    work.orders
        .iter_mut()
        .for_each(|order| order.facts.weight = order.facts.weight.or(facts.usual_weight()));
    Ok(())
}

fn by_name<'t>(
    table: &'t Table<'t>,
    names: &Column,
    facts: &FactColumns<'t>,
    work: &mut WorkList<'t>,
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let mut is_listed = vec![false; work.orders.len()];
    for &row in &table.rows {
        let cell = row.get(names.place).ok_or_else(|| table.missing(row, names))?;
        match work.names.find(&cell.text) {
            Some(order) => {
                is_listed[order] = true;
                facts.read_whole(row, &cell.text, &mut work.orders[order].facts, cx)?;
            }
            None if table.is_by_product()
                || facts.status(row, cx).is_some_and(|it| it.0 == WorkStatus::Done) => {}
            None => {
                return Err(table.sheet.cell_fault(
                    cell,
                    format_args!(
                        "has no operations; {} leaves it out",
                        flag("row", &cell.text, "ignore")
                    ),
                ));
            }
        }
    }
    if let Some((order, _)) =
        work.orders.iter().zip(is_listed).find(|it| !it.1).filter(|_| !table.is_by_product())
    {
        let text = || {
            table
                .sheet
                .fault(
                    0,
                    format_args!(
                        "job \"{}\" is not listed here, but is planned all the same",
                        order.name
                    ),
                )
                .to_string()
        };
        cx.account.question("unlisted jobs", text);
    }
    Ok(())
}

/// Each row becomes an order, with its product's routing.
fn by_product<'t>(
    table: &'t Table<'t>,
    [names, products]: [&Column; 2],
    facts: &FactColumns<'t>,
    work: &mut WorkList<'t>,
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let routings = std::mem::replace(
        work,
        WorkList { names: Names::new(cx.choices.lookalikes), orders: Vec::new() },
    );
    let (mut above, mut steps, mut repeats) = (None, 0, 1);
    for &row in &table.rows {
        above = row.get(names.place).or(above);
        let (name, product) = (
            &above.ok_or_else(|| table.missing(row, names))?.text,
            filled(row, products).ok_or_else(|| table.missing(row, products))?,
        );
        let mut own = OrderFacts { product: Some(&product.text), ..OrderFacts::default() };
        facts.read_whole(row, name, &mut own, cx)?;
        let routing = match routings.names.find(&product.text) {
            Some(at) => &routings.orders[at],
            None if own.status.is_some_and(|it| it.0 == WorkStatus::Done) => &WorkOrder::default(),
            None => {
                let (cause, advice) =
                    (routings.names.unknown("product", &product.text), flag("row", name, "ignore"));
                return Err(table.sheet.cell_fault(
                    product,
                    format_args!("has no routing: {cause}. {advice} leaves the order out"),
                ));
            }
        };
        let shared = &routing.facts;
        (own.family, own.weight) = (
            shared
                .family
                .or(own.family)
                .filter(|_| facts.family.is_none_or(|it| it.place == products.place))
                .or(own.family),
            own.weight.or(shared.weight),
        );
        (own.release, own.due, own.deadline) = (
            own.release.or(shared.release),
            own.due.or(shared.due),
            own.deadline.or(shared.deadline),
        );
        // An order with several lines has a job for each.
        let mut unique = name.to_string();
        if work.names.find(&unique).is_some() && names.place != products.place {
            unique = format!("{name} {}", product.text);
        }
        while work.names.find(&unique).is_some() {
            repeats += 1;
            unique = format!("{name} ({repeats})");
        }
        steps += routing.steps.iter().map(|step| step.ways.len()).sum::<usize>();
        table.hold(row, "jobs", work.names.add(&unique) + 1, MAX_JOBS).and(table.hold(
            row,
            "operations",
            steps,
            MAX_OPERATIONS,
        ))?;
        work.orders.push(WorkOrder {
            name: unique,
            line: row.line(),
            facts: own,
            steps: routing.steps.clone(),
            is_joined: true,
        });
    }
    cx.account.notes.push(format!("  each order takes the routing of its {}", products.label()));
    Ok(())
}

/// A table of products tells of each order that makes one.
fn of_products<'t>(
    table: &'t Table<'t>,
    names: &Column,
    facts: &FactColumns<'t>,
    work: &mut WorkList<'t>,
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let (mut products, mut rows) = (Names::new(cx.choices.lookalikes), Vec::new());
    for (row, cell) in table.rows.iter().filter_map(|&row| Some((row, row.get(names.place)?))) {
        if products.add(&cell.text) == rows.len() {
            rows.push(row);
        }
    }
    if work
        .orders
        .iter()
        .all(|order| order.facts.product.is_none_or(|it| products.find(it).is_none()))
    {
        let advice = flag("sheet", table.sheet.name.as_deref().unwrap_or(""), "ignore");
        cx.account.warn(table.fault(format_args!(
            "no order makes one of these products, so the table is not used; {advice} confirms that"
        )));
    }
    for order in &mut work.orders {
        let Some(at) = order.facts.product.and_then(|it| products.find(it)) else { continue };
        if order.facts.family == order.facts.product && facts.family.is_some() {
            order.facts.family = None;
        }
        facts.read(rows[at], &order.name, &mut order.facts, cx)?;
    }
    Ok(())
}
