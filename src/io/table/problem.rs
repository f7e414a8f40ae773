//! One reading of a book's tables into a problem.

use super::book::Book;
use super::cells::Interpreter;
use super::centres::Centres;
use super::changeovers::{Changeovers, read_transport};
use super::choices::Topic;
use super::columns::Table;
use super::facts::FactColumns;
use super::hours::Hours;
use super::names::Names;
use super::role::Role;
use super::routings::RoutingReader;
use super::scale::Scale;
use super::work::{Basis, WorkList, WorkOrder};
use super::{jobs, links, orders};
use crate::io::prelude::*;
use crate::io::{Fault, Reading, Spec};
use crate::problem::Kind;

impl<'s> Book<'s> {
    pub(super) fn spec(&'s self, scale: &mut Scale, reading: &Reading) -> Result<Spec, Fault> {
        let cx = &mut Interpreter {
            scale,
            account: self.account.clone(),
            reading,
            choices: &reading.choices,
            days: None,
        };
        let (mut centres, mut spec) = (Centres::new(cx.choices), Spec::new(Kind::FlowShop, 0));
        spec.clock = cx.scale.clock.clone();
        for table in self.about(&[Topic::Centres]).map(|it| it.1) {
            centres.read(table, cx)?;
        }
        let work = self.read_work(&mut centres, cx)?;
        let (mut families, by_product) =
            (Names::new(cx.choices.lookalikes), self.changes_by_product(&work.orders));
        jobs::make(&mut spec, &work.orders, &mut centres, (&mut families, by_product), cx)?;
        links::add(&mut spec, &work.orders, cx)?;
        self.read_sides(&mut spec, &families, &centres, cx)?;
        if self.about(&[Topic::Changeovers]).next().is_some() {
            families.question_lookalikes("families", &mut cx.account);
        }
        if self.work.has_operations() {
            work.names.question_lookalikes("jobs", &mut cx.account);
            centres.used.question_lookalikes("machines", &mut cx.account);
        }
        centres.resources.question_lookalikes("operators or tools", &mut cx.account);
        self.settle_kind(&mut spec, &work.orders, cx);
        spec.notes = std::mem::take(&mut cx.account.notes);
        spec.warnings = std::mem::take(&mut cx.account).warnings();
        Ok(spec)
    }

    fn about(&'s self, topics: &[Topic]) -> impl Iterator<Item = (Topic, &'s Table<'s>)> {
        self.sides
            .iter()
            .filter(|side| topics.contains(&side.0))
            .map(|(topic, table)| (*topic, table))
    }

    fn read_work(
        &'s self,
        centres: &mut Centres<'s>,
        cx: &mut Interpreter,
    ) -> Result<WorkList<'s>, Fault> {
        use Role::*;
        let (table, kind) = (&self.work, cx.reading.shop_kind());
        if table.rows.is_empty() {
            return Err(table.fault("there are no rows under the header"));
        }
        let by_operation = table.has_operations() || table.has_choice_columns();
        let what = if by_operation {
            "one row an operation"
        } else if table.sheet.is_transposed {
            "one column a job"
        } else {
            "one row a job"
        };
        let is_used = |role| {
            !matches!(role, From | To | Day | Every | Type | Shift | Centre)
                && (by_operation
                    || !matches!(role, Step | Name | Alternative | Count | Remaining | Rate))
        };
        table.describe(
            what,
            if self.routes.is_some() { "times" } else { "machines" },
            is_used,
            cx.reading,
            &mut cx.account,
        );
        let mut work = WorkList { names: Names::new(cx.choices.lookalikes), orders: Vec::new() };
        let facts = FactColumns::of(table, cx)?;
        let usual_weight = facts.usual_weight();
        let mut reader = RoutingReader { table, facts, work: &mut work, centres, cx };
        match &self.routes {
            _ if table.has_choice_columns() && !table.has_operations() => {
                reader.read_choice_columns()?
            }
            _ if by_operation => reader.read_operation_rows(kind)?,
            _ if table.has_pairs() => reader.read_pairs()?,
            Some(routes) => reader.read_beside_routes(routes)?,
            None => reader.read_machine_columns(kind)?,
        }
        cx.account.notes.extend(
            self.routes
                .iter()
                .map(|it| format!("{} has each job's machines, in their order.", it.sheet.title())),
        );
        if table.has(Setup) {
            cx.account.notes.push("  a setup is added to the run time of its operation".to_owned());
        }
        for other in &self.orders {
            let is_used = |role| {
                matches!(
                    role,
                    Job | Product
                        | Due
                        | Deadline
                        | Release
                        | Weight
                        | Rank
                        | Family
                        | Quantity
                        | Status
                        | Predecessor
                        | Successor
                )
            };
            other.describe(
                if other.is_by_product() { "one row a product" } else { "one row an order" },
                "",
                is_used,
                cx.reading,
                &mut cx.account,
            );
            orders::join(other, table, &mut work, cx)?;
        }
        work.orders
            .iter_mut()
            .for_each(|order| order.facts.weight = order.facts.weight.or(usual_weight));
        Ok(work)
    }

    /// Whether the changeovers are between products, though the orders have other families or none.
    fn changes_by_product(&'s self, orders: &[WorkOrder]) -> bool {
        let matches = |name: for<'o> fn(&'o WorkOrder) -> Option<&'o str>| {
            let mut names = Names::default();
            self.about(&[Topic::Changeovers])
                .take(1)
                .for_each(|_| orders.iter().filter_map(name).for_each(|it| _ = names.add(it)));
            self.about(&[Topic::Changeovers]).map(|it| it.1.matches(&names)).sum::<usize>()
        };
        matches(|order| order.facts.product)
            > matches(|order| order.facts.family.or(Some(&order.name)))
    }

    fn read_sides(
        &'s self,
        spec: &mut Spec,
        families: &Names,
        centres: &Centres,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        use Role::*;
        let mut jobs = Names::new(cx.choices.lookalikes);
        spec.jobs
            .iter()
            .filter(|_| families.list.is_empty())
            .for_each(|job| _ = jobs.add(&job.name));
        let names = if families.list.is_empty() { (&jobs, "job") } else { (families, "family") };
        let (mut changeovers, mut hours) = (Changeovers::default(), Hours::new(spec, cx)?);
        for (topic, table) in self.sides.iter().map(|(topic, table)| (*topic, table)) {
            let is_pairs = matches!(topic, Topic::Changeovers | Topic::Transport);
            let has_hours =
                !is_pairs && (topic != Topic::Centres || table.has(From) || table.has(Times));
            let is_used = |role| match role {
                Machine | Unit => true,
                From | To | Times => is_pairs || has_hours,
                Duration => is_pairs || has_hours,
                Day | Every | Type => has_hours,
                Centre | Shift => !is_pairs,
                Count | Release => topic == Topic::Centres,
                _ => false,
            };
            table.describe(
                &format!("{topic:?}").to_lowercase(),
                if is_pairs { "to" } else { "weekdays" },
                is_used,
                cx.reading,
                &mut cx.account,
            );
            match topic {
                Topic::Changeovers => changeovers.read(table, names, centres, cx)?,
                Topic::Transport => read_transport(table, spec, centres, cx)?,
                _ if has_hours => hours.read(table, topic, centres, cx)?,
                _ => {}
            }
            if let Some(column) = table.column(Count).filter(|it| {
                topic == Topic::Centres
                    && !it.is_stated
                    && it.sense.has(super::words::Word::Capacity)
            }) {
                let (label, count, ignore) =
                    (column.label(), column.flag("count"), column.flag("ignore"));
                cx.account.warn(table.sheet.fault(0, format_args!("column {label} is read as the number of machines or people; give {count} or {ignore}")));
            }
        }
        spec.families.clone_from(&families.list);
        changeovers.add_to(spec)?;
        hours.add_to(spec, centres, cx)
    }

    /// A table that lists only times is a flow shop if its jobs share a route. With more of a plant in it, it is a job shop.
    fn settle_kind(&self, spec: &mut Spec, orders: &[WorkOrder], cx: &mut Interpreter) {
        let (stated, by_operation) =
            (cx.reading.shop_kind(), self.work.has_operations() || self.work.has_choice_columns());
        let has_rules = spec.operations().any(|it| {
            it.on.len() > 1
                || it.started.is_some()
                || it.lists_modes()
                || !it.extras().after.is_empty()
        });
        let needs_job_shop = has_rules || !spec.resources.is_empty() || !spec.transport.is_empty();
        if !by_operation
            && !self.work.has_pairs()
            && self.routes.is_none()
            && !self.work.has(Role::Route)
        {
            spec.kind =
                stated.unwrap_or(if needs_job_shop { Kind::JobShop } else { Kind::FlowShop });
        } else {
            let is_plain = |order: &WorkOrder| {
                !order.is_joined
                    && order
                        .steps
                        .iter()
                        .flat_map(|step| &step.ways)
                        .all(|way| way.basis != Basis::Piece && way.setup.0 == 0)
            };
            let may_flow = by_operation && !needs_job_shop && orders.iter().all(is_plain);
            spec.settle_kind(stated.or((!may_flow).then_some(Kind::JobShop)));
        }
        if spec.kind != Kind::FlowShop || spec.machines.len() < 2 || spec.jobs.len() < 2 {
            return;
        }
        cx.account.notes.push(
            "Planned with one order on all machines; with --kind job-shop, jobs may overtake."
                .to_owned(),
        );
        // On up to three machines, overtaking cannot shorten a plain shop's makespan.
        let is_plain = cx.reading.is_for_makespan
            && self.sides.is_empty()
            && spec.jobs.iter().all(|job| job.release == 0);
        if by_operation && stated.is_none() && (spec.machines.len() > 3 || !is_plain) {
            cx.account.warn("all jobs share one route, so they are planned with one order on all machines; give --kind flow-shop, or --kind job-shop if they may overtake");
        }
    }
}
