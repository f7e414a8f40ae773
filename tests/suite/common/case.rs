//! Random problems that own their arrays.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;
use shoptune::{Kind, Link, Pin, Planned, Problem, Reduction, Started, Window};

pub struct Draw(Xoshiro128PlusPlus);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro128PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    pub fn between(&mut self, least: i32, most: i32) -> i32 {
        least + self.below((most - least) as usize + 1) as i32
    }

    pub fn many(&mut self, count: usize, least: i32, most: i32) -> Vec<i32> {
        (0..count).map(|_| self.between(least, most)).collect()
    }

    /// `count` different numbers below `end`, in random order.
    pub fn sample(&mut self, count: usize, end: usize) -> Vec<u32> {
        let mut all: Vec<_> = (0..end as u32).collect();
        (0..count).map(|_| all.swap_remove(self.below(all.len()))).collect()
    }
}

macro_rules! case {
    ($($number:ident: $scalar:ty),* ; $($array:ident: $item:ty),* ; $($rule:ident: $entry:ty),*) => {
        /// The fields of a [`Problem`], owned.
        #[derive(Clone, Debug)]
        pub struct Case {
            pub kind: Kind,
            pub jobs: usize,
            pub machines: usize,
            pub times: Vec<i32>,
            $(pub $number: $scalar,)*
            $(pub $array: Vec<$item>,)*
            $(pub $rule: Vec<$entry>,)*
        }

        impl Case {
            pub fn new(kind: Kind, jobs: usize, machines: usize, times: Vec<i32>) -> Self {
                Self { kind, jobs, machines, times, $($number: 0,)* $($array: Vec::new(),)* $($rule: Vec::new(),)* }
            }

            pub fn of(problem: &Problem) -> Self {
                let mut case = Self::new(problem.kind, problem.jobs, problem.machines, problem.times.to_vec());
                $(case.$number = problem.$number;)*
                $(case.$array = problem.$array.to_vec();)*
                $(case.$rule = problem.plant.$rule.to_vec();)*
                case
            }

            pub fn problem(&self) -> Problem<'_> {
                let mut problem = Problem::new(self.kind, self.jobs, self.machines, &self.times);
                $(problem.$number = self.$number;)*
                $(problem.$array = &self.$array;)*
                $(problem.plant.$rule = &self.$rule;)*
                problem
            }
        }
    };
}

case! {
    families: usize, setup_tables: usize, now: i32, periods: usize, lead: u32;
    first_operation: u32, first_mode: u32, mode_machine: u32, release: i32, due: i32, weight: i32,
    family: u32, setup_table: u32, setup_first: i32, setup_after: i32, ready: i32, set_up_for: u32, down: Window,
    breaks: Window, started: Started, resource_capacity: i32, job_needs: i32, mode_needs: i32,
    capacity: i32, idle_cost: i32, demand: i32, holding: i32, ratio: i32, stock: i32, mode_cost: i32;
    links: Link, unordered: u32, transport: i32, operation_family: u32, operation_release: i32,
    operation_deadline: i32, deadline: i32, pins: Pin, started_mode: u32, earliness_weight: i32,
    reduced: Reduction, resource_pauses: u32, setup_needs: i32, setup_attached: u32, buffer: u32,
    planned: Planned
}

impl Case {
    /// Times from 1 to 99. In a job shop each job visits every machine once.
    pub fn random(kind: Kind, jobs: usize, machines: usize, draw: &mut Draw) -> Self {
        let mut case = Self::new(kind, jobs, machines, draw.many(jobs * machines, 1, 99));
        if kind == Kind::JobShop {
            case.first_operation = (0..=jobs).map(|job| (job * machines) as u32).collect();
            case.mode_machine = (0..jobs).flat_map(|_| draw.sample(machines, machines)).collect();
        }
        case
    }

    /// A job shop whose jobs have up to `steps` operations, each on up to `choices` machines.
    pub fn flexible(
        jobs: usize,
        machines: usize,
        steps: usize,
        choices: usize,
        draw: &mut Draw,
    ) -> Self {
        let mut case = Self::new(Kind::JobShop, jobs, machines, Vec::new());
        (case.first_operation, case.first_mode) = (vec![0], vec![0]);
        for _ in 0..jobs {
            for _ in 0..=draw.below(steps) {
                let count = 1 + draw.below(choices.min(machines));
                case.mode_machine.extend(draw.sample(count, machines));
                case.first_mode.push(case.mode_machine.len() as u32);
            }
            case.first_operation.push(case.first_mode.len() as u32 - 1);
        }
        case.times = draw.many(case.mode_machine.len(), 1, 99);
        case
    }

    /// With those that a job of a flow or no-wait shop skips.
    pub fn operation_count(&self) -> usize {
        match self.kind {
            Kind::JobShop | Kind::LotSizing => self.first_operation[self.jobs] as usize,
            Kind::Parallel => self.jobs,
            _ => self.times.len(),
        }
    }

    /// Roughly when a good schedule ends.
    pub fn span(&self) -> i32 {
        let steps = if self.kind == Kind::Parallel {
            self.jobs / self.machines
        } else {
            self.jobs + self.machines
        };
        40 * (steps as i32 + 1)
    }

    pub fn with_due_dates(mut self, draw: &mut Draw) -> Self {
        self.due = draw.many(self.jobs, 0, self.span());
        self
    }

    pub fn with_weights(mut self, draw: &mut Draw) -> Self {
        self.weight = draw.many(self.jobs, 0, 5);
        self
    }

    pub fn with_releases(mut self, draw: &mut Draw) -> Self {
        self.release = draw.many(self.jobs, 0, self.span() / 2);
        self
    }

    /// A table for each machine. With 0 `families`, each job is its own.
    pub fn with_setups(mut self, families: usize, draw: &mut Draw) -> Self {
        let size = if families == 0 { self.jobs } else { families };
        (self.families, self.setup_tables) = (families, self.machines);
        self.family =
            (0..self.jobs).filter(|_| families > 0).map(|_| draw.below(families) as u32).collect();
        self.setup_first = draw.many(self.machines * size, 0, 30);
        self.setup_after = draw.many(self.machines * size * size, 0, 30);
        self
    }

    pub fn with_resources(mut self, count: usize, draw: &mut Draw) -> Self {
        self.resource_capacity = draw.many(count, 1, 5);
        self.job_needs = (0..self.jobs * count)
            .map(|at| draw.between(0, self.resource_capacity[at % count]))
            .collect();
        self
    }

    /// Makes about a quarter of the times zero.
    pub fn with_zeros(mut self, draw: &mut Draw) -> Self {
        self.times.iter_mut().for_each(|time| *time *= i32::from(draw.below(4) > 0));
        self
    }
}
