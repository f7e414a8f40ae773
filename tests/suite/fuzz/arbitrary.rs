//! Small problems and options of every kind, rule and method, read off a string of bytes. Most are
//! valid, and the arrays always have the lengths that the counts imply.

use shoptune::{
    FORBIDDEN, Kind, Link, Method, NO_DUE, NO_MACHINE, NO_SETUP, Objective, Options, Pin, Planned,
    Reduction, Started, UNSPECIFIED, UNUSED, Window,
};

use crate::common::Case;

/// Decisions, a byte each. Zero, which follows when the bytes run out, is always the plainest.
pub struct Choices<'b>(pub &'b [u8]);

impl Choices<'_> {
    pub fn below(&mut self, end: usize) -> usize {
        usize::from(self.0.split_off_first().copied().unwrap_or(0)) % end
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn many<T>(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    /// Numbers below `end` times `scale`. Now and then, one of them is extreme.
    fn numbers(&mut self, count: usize, end: usize, scale: i32) -> Vec<i32> {
        let mut numbers = self.many(count, |it| (it.below(end) as i32).saturating_mul(scale));
        if count > 0 && self.one_in(32) {
            numbers[self.below(count)] = self.pick(&[-1, i32::MIN, i32::MAX, 1 << 30, 65_535]);
        }
        numbers
    }

    /// The same, but more often none.
    fn perhaps(&mut self, count: usize, end: usize, scale: i32) -> Vec<i32> {
        if self.one_in(3) { self.numbers(count, end, scale) } else { Vec::new() }
    }
}

pub fn case(choose: &mut Choices) -> Case {
    let kind = choose.pick(Kind::ALL);
    let most_jobs = if kind == Kind::LotSizing { 3 } else { choose.pick(&[4, 9, 9, 36]) };
    let (jobs, machines) = (1 + choose.below(most_jobs), 1 + choose.below(4));
    let mut case = Case::new(kind, jobs, machines, Vec::new());
    let mut modes = jobs * machines;
    if matches!(kind, Kind::JobShop | Kind::LotSizing) {
        add_routes(&mut case, choose);
        modes = case.mode_machine.len();
    }
    if kind == Kind::LotSizing {
        add_periods(&mut case, choose);
        return case;
    }
    let (scale, longest) = (choose.pick(&[1, 1, 1, 60, 700, 1 << 20]), choose.pick(&[100, 10, 2]));
    case.times = choose.numbers(modes, longest, scale);
    if kind != Kind::JobShop && choose.one_in(4) {
        (0..=jobs / 2).for_each(|_| case.times[choose.below(modes)] = UNUSED);
    }
    case.release = choose.perhaps(jobs, 200, scale);
    case.weight = choose.perhaps(jobs, 5, 1);
    case.due = choose.numbers(jobs, 256, scale);
    case.due[0] = choose.pick(&[case.due[0], case.due[0], NO_DUE, -5]);
    if choose.one_in(3) {
        add_setups(&mut case, scale, choose);
    }
    if choose.one_in(3) {
        add_calendars(&mut case, scale, choose);
    }
    if choose.one_in(5) {
        add_facts(&mut case, scale, choose);
    }
    if kind == Kind::Parallel && choose.one_in(2) {
        let resources = 1 + choose.below(2);
        case.resource_capacity = choose.many(resources, |it| 2 + it.below(4) as i32);
        match choose.one_in(2) {
            true => case.mode_needs = choose.numbers(modes * resources, 4, 1),
            false => case.job_needs = choose.numbers(jobs * resources, 3, 1),
        }
    }
    if choose.one_in(6) {
        case.set_up_for = choose.many(machines, |it| it.pick(&[0, UNSPECIFIED, 0, 1]));
        let planned = |it: &mut Choices| Planned {
            is_planned: 1,
            machine: it.below(machines + 1) as u32,
            start: it.below(9) as i32,
        };
        case.planned = choose.many(case.operation_count(), planned);
    }
    if choose.one_in(4) {
        add_plant_rules(&mut case, scale, choose);
    }
    case
}

/// Whether or not the kind takes them.
fn add_plant_rules(case: &mut Case, scale: i32, choose: &mut Choices) {
    let (jobs, machines, operations, modes) =
        (case.jobs, case.machines, case.operation_count(), case.times.len());
    let flags = |choose: &mut Choices, count| choose.many(count, |it| u32::from(it.one_in(3)));
    for _ in 0..=choose.below(4) {
        let count = 1 + choose.below(4);
        match choose.below(12) {
            0 | 1 => case.links.extend(choose.many(count, |it| {
                let (to, [min, slack]) =
                    (it.below(operations), it.numbers(2, 60, scale)[..].try_into().unwrap());
                let from = if it.one_in(2) { it.below(to + 1) } else { to.saturating_sub(1) };
                let (relation, has_max) = (it.pick(&[0, 0, 1, 2]), it.one_in(3).into());
                Link {
                    relation,
                    min,
                    has_max,
                    max: min.saturating_add(slack),
                    ..Link::new(from as u32, to as u32)
                }
            })),
            2 => case.transport = choose.numbers(machines * machines, 20, scale),
            3 => case.operation_release = choose.numbers(operations, 200, scale),
            4 => case.deadline = choose.numbers(jobs, 256, 6 * scale),
            5 => {
                case.pins = vec![Pin::default(); operations];
                let (machine, start) =
                    (choose.below(machines) as u32, choose.numbers(1, 256, scale)[0]);
                case.pins[choose.below(operations)] =
                    Pin { has_machine: choose.one_in(3).into(), machine, has_start: 1, start };
            }
            6 => case.buffer = choose.many(machines, |it| it.pick(&[0, 1, UNSPECIFIED])),
            7 => {
                (case.resource_capacity, case.job_needs) =
                    (vec![choose.pick(&[3, 3, i32::MAX])], Vec::new());
                (case.mode_needs, case.setup_needs) =
                    (choose.numbers(modes, 4, 1), choose.perhaps(machines, 3, 1));
                case.resource_pauses = flags(choose, 1);
                case.reduced = choose.many(count - 1, |it| {
                    let [from, length, every] = it.numbers(3, 256, scale)[..].try_into().unwrap();
                    Reduction {
                        resource: 0,
                        from,
                        to: from.saturating_add(length / 8),
                        every,
                        by: it.pick(&[1, 3]),
                    }
                });
            }
            8 if !case.mode_machine.is_empty() => {
                case.mode_machine[choose.below(modes)] = choose.pick(&[NO_MACHINE, 0]);
                (case.mode_cost, case.unordered) =
                    (choose.perhaps(modes, 50, scale), flags(choose, jobs));
            }
            9 if !case.setup_after.is_empty() => {
                let at = choose.below(case.setup_after.len());
                (case.setup_after[at], case.setup_attached) = (FORBIDDEN, flags(choose, machines));
            }
            10 if case.families > 0 => {
                let families = case.families;
                case.operation_family = choose.many(operations, |it| it.below(families) as u32);
            }
            _ => case.earliness_weight = choose.numbers(jobs, 4, 1),
        }
    }
}

fn add_routes(case: &mut Case, choose: &mut Choices) {
    let most_modes = choose.pick(&[1, case.machines]);
    (case.first_operation, case.first_mode) = (vec![0], vec![0]);
    for _ in 0..case.jobs {
        for _ in 0..=choose.below(4) {
            let (first, last) = (choose.below(case.machines), choose.below(most_modes));
            case.mode_machine.extend((first..=first + last).map(|it| (it % case.machines) as u32));
            case.first_mode.push(case.mode_machine.len() as u32);
        }
        case.first_operation.push(case.first_mode.len() as u32 - 1);
    }
    if most_modes == 1 && choose.one_in(2) {
        case.first_mode.clear();
    }
}

fn add_periods(case: &mut Case, choose: &mut Choices) {
    let (operations, modes) = (case.first_operation[case.jobs] as usize, case.mode_machine.len());
    let (periods, scale) = (1 + choose.below(9), choose.pick(&[1, 1, 1000, 1 << 20]));
    (case.periods, case.lead) = (periods, choose.one_in(4).into());
    case.times = choose.numbers(modes, 4, 1);
    case.capacity = choose.numbers(case.machines * periods, 200, scale);
    let is_due = |at: usize, choose: &mut Choices| at % periods >= periods / 2 && choose.one_in(3);
    let demand = |at| i32::from(is_due(at, choose)) * choose.below(12) as i32 * scale;
    case.demand = (0..case.jobs * periods).map(demand).collect();
    case.holding = choose.numbers(operations * periods, 20, 1);
    case.idle_cost = choose.perhaps(case.machines * periods, 4, 1);
    case.ratio = choose.perhaps(operations, 3, 1).iter().map(|&ratio| ratio.max(1)).collect();
    case.stock = choose.perhaps(operations, 10, scale);
    case.mode_cost = choose.perhaps(modes, 50, 1);
}

fn add_setups(case: &mut Case, scale: i32, choose: &mut Choices) {
    case.families = choose.below(4).max(usize::from(case.jobs > 9));
    let families = if case.families == 0 { case.jobs } else { case.families };
    if case.families > 0 {
        case.family = choose.many(case.jobs, |it| it.below(families) as u32);
    }
    case.setup_tables = choose.pick(&[1, case.machines]);
    if choose.one_in(3) {
        let last = case.setup_tables as u32 - 1;
        case.setup_table = choose.many(case.machines, |it| it.pick(&[0, last, NO_SETUP]));
    }
    case.setup_first = choose.perhaps(case.setup_tables * families, 30, scale);
    case.setup_after = choose.numbers(case.setup_tables * families * families, 30, scale);
}

fn add_calendars(case: &mut Case, scale: i32, choose: &mut Choices) {
    let machines = case.machines;
    let window = |choose: &mut Choices| {
        let (from, length) = (choose.below(256) as i32, 1 + choose.below(40) as i32);
        let every = if choose.one_in(3) { length + 1 + choose.below(256) as i32 } else { 0 };
        let machine = choose.below(machines) as u32;
        Window { machine, from: from * scale, to: (from + length) * scale, every: every * scale }
    };
    let counts = (choose.below(4), choose.below(4) * usize::from(case.kind != Kind::NoWait));
    (case.down, case.breaks) = (choose.many(counts.0, window), choose.many(counts.1, window));
    case.ready = choose.perhaps(machines, 100, scale);
}

/// The first operations of a few jobs have begun, one after another.
fn add_facts(case: &mut Case, scale: i32, choose: &mut Choices) {
    let first_of = |job: usize| match case.kind {
        Kind::JobShop => case.first_operation[job] as usize,
        Kind::Parallel => job,
        _ => job * case.machines,
    };
    let (mut started, mut clock) = (vec![Started::default(); first_of(case.jobs)], 0);
    for job in (0..case.jobs.min(4)).rev() {
        for (operation, index) in (first_of(job)..first_of(job + 1)).zip(0..choose.below(3)) {
            let mode = case.first_mode.get(operation).map_or(operation, |&mode| mode as usize);
            let machine = match case.kind {
                Kind::JobShop => case.mode_machine[mode],
                Kind::Parallel => choose.below(case.machines) as u32,
                _ => index as u32,
            };
            let start = clock;
            clock += choose.below(30) as i32 * scale;
            started[operation] = Started { begun: 1, machine, start, end: clock };
        }
    }
    case.started = started;
    case.now = choose.pick(&[clock, clock + 50 * scale, clock / 2]);
}

/// Options with a work limit, and the settings to give them.
pub fn options(case: &Case, choose: &mut Choices) -> (Options, Vec<(&'static str, f64)>) {
    let mut options = Options::default();
    let published: &[Method] = match case.kind {
        Kind::JobShop => &[Method::Ephs],
        Kind::Parallel => &[Method::Mhs],
        Kind::LotSizing => &[Method::LotMhs],
        _ => &[Method::Mhso, Method::Edhs, Method::Exact],
    };
    let published = choose.pick(published);
    options.method =
        choose.pick(&[Method::Auto, Method::Auto, Method::Auto, Method::Hs, published]);
    options.seed = 1 + choose.below(256) as u64;
    options.work_limit = choose.pick(&[20_000, 100_000, 400_000]);
    options.evaluation_limit = if choose.one_in(8) { choose.below(256) as u64 } else { 0 };
    (options.compact, options.priority) = (choose.one_in(2), choose.one_in(4));
    options.front_capacity = choose.pick(&[0, 4, 9]);
    options.equivalents = if case.kind.is_sequence() { choose.pick(&[0, 0, 0, 2]) } else { 0 };
    let settings = options.method.settings().iter().filter_map(|setting| {
        let (least, most) = setting.range().into_inner();
        let inner =
            if setting.is_whole() { least + choose.below(6) as f64 } else { (least + most) / 2.0 };
        let value = choose.pick(&[least, inner.min(most), inner.min(most), most]);
        choose.one_in(5).then_some((setting.name(), value))
    });
    (options, settings.collect())
}

/// None, for the default, or up to four different objectives.
pub fn objectives(case: &Case, choose: &mut Choices) -> Vec<Objective> {
    let count =
        if case.kind == Kind::LotSizing { 0 } else { choose.pick(&[0, 0, 1, 1, 2, 2, 3, 4]) };
    let suits = |it: &Objective| match it {
        Objective::Cost => case.kind == Kind::JobShop,
        Objective::Changes => !case.planned.is_empty(),
        _ => true,
    };
    let mut left: Vec<_> = Objective::ALL.iter().copied().filter(suits).collect();
    choose.many(count, |it| left.swap_remove(it.below(left.len())))
}
