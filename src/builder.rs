//! A problem that is put together one piece at a time, in arrays of a fixed size.

use bytemuck::{Pod, Zeroable};
use heapless::Vec;

use crate::error::{Error, Result};
use crate::problem::{Kind, NO_DUE, NO_MACHINE, NO_SETUP, Problem, Time, UNUSED, Window};

/// What a [`ProblemBuilder`] knows of a job besides its operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobDetails {
    /// Nothing of the job begins earlier. Default 0.
    pub release: Time,
    /// Default [`NO_DUE`].
    pub due: Time,
    /// Default 1.
    pub weight: i32,
    /// Default 0.
    pub family: u32,
}

impl Default for JobDetails {
    fn default() -> Self {
        Self { release: 0, due: NO_DUE, weight: 1, family: 0 }
    }
}

impl JobDetails {
    /// The defaults, with a due date.
    pub fn due(due: Time) -> Self {
        Self { due, ..Self::default() }
    }
}

/// Lays out a [`Problem`]'s arrays, with no heap. A call that is refused changes nothing.
///
/// It has room for so many jobs, machines, operations, modes, windows of each sort, and entries of setup tables. A
/// flow, no-wait or parallel shop takes `jobs × machines` modes, and no operations. A table takes
/// `families × families` entries.
///
/// ```
/// use shoptune::{JobDetails, Kind, Options, ProblemBuilder, Solver};
///
/// let mut shop = ProblemBuilder::<8, 2, 16, 24>::new(Kind::JobShop);
/// let (saw, mill) = (shop.add_machine()?, shop.add_machine()?);
/// shop.add_job(JobDetails::due(60))?;
/// shop.add_operation(&[(saw, 20)])?;
/// shop.add_operation(&[(saw, 30), (mill, 25)])?;
///
/// let mut workspace = [0; 32 * 1024];
/// let mut solver = Solver::new(&mut workspace, &shop.problem(), &Options::default())?;
/// solver.step(10_000);
/// assert_eq!(solver.values(0)?, [45]);
/// # Ok::<(), shoptune::Error>(())
/// ```
///
/// Other rules are plain lists by job, machine or operation, in the numbers that the builder returns. Set them in
/// the [`problem`](Self::problem).
#[derive(Clone, Debug)]
pub struct ProblemBuilder<
    const JOBS: usize,
    const MACHINES: usize,
    const OPERATIONS: usize,
    const MODES: usize,
    const WINDOWS: usize = 0,
    const SETUPS: usize = 0,
> {
    kind: Kind,
    setup_table: Vec<u32, MACHINES>,
    release: Vec<Time, JOBS>,
    due: Vec<Time, JOBS>,
    weight: Vec<i32, JOBS>,
    family: Vec<u32, JOBS>,
    first_operation: Offsets<JOBS>,
    first_mode: Offsets<OPERATIONS>,
    mode_machine: Vec<u32, MODES>,
    times: Vec<Time, MODES>,
    down: Vec<Window, WINDOWS>,
    breaks: Vec<Window, WINDOWS>,
    families: usize,
    setup_first: Vec<Time, SETUPS>,
    setup_after: Vec<Time, SETUPS>,
}

impl<
    const JOBS: usize,
    const MACHINES: usize,
    const OPERATIONS: usize,
    const MODES: usize,
    const WINDOWS: usize,
    const SETUPS: usize,
> ProblemBuilder<JOBS, MACHINES, OPERATIONS, MODES, WINDOWS, SETUPS>
{
    /// An empty problem.
    pub const fn new(kind: Kind) -> Self {
        Self {
            kind,
            setup_table: Vec::new(),
            release: Vec::new(),
            due: Vec::new(),
            weight: Vec::new(),
            family: Vec::new(),
            first_operation: Offsets::EMPTY,
            first_mode: Offsets::EMPTY,
            mode_machine: Vec::new(),
            times: Vec::new(),
            down: Vec::new(),
            breaks: Vec::new(),
            families: 0,
            setup_first: Vec::new(),
            setup_after: Vec::new(),
        }
    }

    /// Returns the machine's number. In a flow, no-wait or parallel shop, all machines come before the first job.
    pub fn add_machine(&mut self) -> Result<u32> {
        if !self.is_routed() && !self.due.is_empty() {
            return Err(Error::problem(
                "machines",
                "in this kind they all come before the first job",
            ));
        }
        check_free("machines", self.setup_table.len() + 1, MACHINES)?;
        self.setup_table.extend([NO_SETUP]);
        Ok(self.setup_table.len() as u32 - 1)
    }

    /// Gives the `machines` one table: the setup before the `first` job of each family, and the changeover
    /// `after[from][to]`.
    pub fn add_setups<const FAMILIES: usize>(
        &mut self,
        machines: &[u32],
        first: &[Time; FAMILIES],
        after: &[[Time; FAMILIES]; FAMILIES],
    ) -> Result {
        if FAMILIES == 0 || ![0, FAMILIES].contains(&self.families) {
            let error = Error::problem("families", "a table has {value}, but {limit} are needed");
            return Err(error.with_numbers(FAMILIES as i64, self.families.max(1) as i64));
        }
        check_free("setups", self.setup_after.len() + FAMILIES * FAMILIES, SETUPS)?;
        for &machine in machines {
            self.check_machine(machine)?;
            if self.setup_table[machine as usize] != NO_SETUP {
                return Err(Error::problem("setups", "{machine} has a table already")
                    .at_machine(machine as usize));
            }
        }
        let table = (self.setup_first.len() / FAMILIES) as u32;
        machines.iter().for_each(|&machine| self.setup_table[machine as usize] = table);
        self.families = FAMILIES;
        self.setup_first.extend(*first);
        self.setup_after.extend(after.as_flattened().iter().copied());
        Ok(())
    }

    /// Adds a window that no setup or operation overlaps.
    pub fn add_downtime(&mut self, window: Window) -> Result {
        self.check_machine(window.machine)?;
        check_free("down", self.down.len() + 1, WINDOWS).map(|()| self.down.extend([window]))
    }

    /// Adds a window in which work pauses.
    pub fn add_break(&mut self, window: Window) -> Result {
        self.check_machine(window.machine)?;
        check_free("breaks", self.breaks.len() + 1, WINDOWS).map(|()| self.breaks.extend([window]))
    }

    /// Returns the job's number. Its operations come next.
    pub fn add_job(&mut self, details: JobDetails) -> Result<u32> {
        let (job, row) =
            (self.due.len(), if self.is_routed() { 0 } else { self.setup_table.len() });
        check_free("jobs", job + 1, JOBS)?;
        check_free("modes", self.times.len() + row, MODES)?;
        self.times.extend(core::iter::repeat_n(UNUSED, row));
        self.release.extend([details.release]);
        self.due.extend([details.due]);
        self.weight.extend([details.weight]);
        self.family.extend([details.family]);
        self.first_operation.end_at(job, self.first_operation.all()[job] as usize);
        Ok(job as u32)
    }

    /// Appends an operation to the latest job, with the machines that can do it and the time on each. Returns its
    /// number over the whole problem, as a [`Link`](crate::Link) has it.
    pub fn add_operation(&mut self, modes: &[(u32, Time)]) -> Result<u32> {
        let job = self
            .due
            .len()
            .checked_sub(1)
            .ok_or(Error::problem("operations", "a job must come first"))?;
        let refuse = |text| Err(Error::problem("operations", text).at_job(job));
        if modes.is_empty() || modes.iter().any(|&(_, time)| time < 0) {
            return refuse("one of {job} has no mode, or a negative time");
        }
        let mut machines =
            modes.iter().map(|mode| mode.0).filter(|&it| it != NO_MACHINE || !self.is_routed());
        machines
            .try_for_each(|machine| self.check_machine(machine).map_err(|it| it.at_job(job)))?;
        if self.is_routed() {
            let operation = self.first_operation.all()[job + 1] as usize;
            check_free("operations", operation + 1, OPERATIONS)?;
            check_free("modes", self.times.len() + modes.len(), MODES)?;
            self.mode_machine.extend(modes.iter().map(|mode| mode.0));
            self.times.extend(modes.iter().map(|mode| mode.1));
            self.first_operation.end_at(job, operation + 1);
            self.first_mode.end_at(operation, self.times.len());
            return Ok(operation as u32);
        }
        let (first, machine) = (job * self.setup_table.len(), modes[0].0 as usize);
        let row = &mut self.times[first..];
        let is_free = |times: &[Time]| times.iter().all(|&time| time == UNUSED);
        if self.kind == Kind::Parallel && !is_free(row) {
            return refuse("{job} has one already, and in this kind that is all");
        } else if self.kind.is_sequence() && (modes.len() > 1 || !is_free(&row[machine..])) {
            return refuse("in this kind each of {job} has one machine, in their listed order");
        } else if (1..modes.len()).any(|at| modes[..at].iter().any(|it| it.0 == modes[at].0)) {
            return refuse("one of {job} lists a machine twice");
        }
        modes.iter().for_each(|&(machine, time)| row[machine as usize] = time);
        Ok(if self.kind == Kind::Parallel { job } else { first + machine } as u32)
    }

    /// Takes out every job. The machines stay, with their setups and windows.
    pub fn clear_jobs(&mut self) {
        self.release.clear();
        self.due.clear();
        self.weight.clear();
        self.family.clear();
        self.mode_machine.clear();
        self.times.clear();
    }

    /// The problem so far. A solver validates it.
    pub fn problem(&self) -> Problem<'_> {
        let jobs = self.due.len();
        let mut problem = Problem::new(self.kind, jobs, self.setup_table.len(), &self.times);
        if self.is_routed() {
            problem.first_operation = &self.first_operation.all()[..=jobs];
            problem.first_mode = &self.first_mode.all()[..=problem.first_operation[jobs] as usize];
            problem.mode_machine = &self.mode_machine;
        }
        // What is at its default is left out, so that every kind accepts it.
        problem.release = unless_all(0, &self.release);
        problem.due = unless_all(NO_DUE, &self.due);
        problem.weight = unless_all(1, &self.weight);
        (problem.down, problem.breaks) = (&self.down, &self.breaks);
        if let Some(tables) = self.setup_first.len().checked_div(self.families) {
            (problem.families, problem.family) = (self.families, &self.family);
            (problem.setup_tables, problem.setup_table) = (tables, &self.setup_table);
            (problem.setup_first, problem.setup_after) = (&self.setup_first, &self.setup_after);
        }
        problem
    }

    fn is_routed(&self) -> bool {
        matches!(self.kind, Kind::JobShop | Kind::LotSizing)
    }

    fn check_machine(&self, machine: u32) -> Result {
        let count = self.setup_table.len();
        let error = Error::problem("machines", "number {value} is used, but there are {limit}");
        if (machine as usize) < count {
            Ok(())
        } else {
            Err(error.with_numbers(machine.into(), count as i64))
        }
    }
}

fn check_free(field: &'static str, needed: usize, room: usize) -> Result {
    let full = Error::too_large(field, "this makes {value}, but the builder has room for {limit}");
    if needed <= room { Ok(()) } else { Err(full.with_numbers(needed as i64, room as i64)) }
}

fn unless_all(default: i32, values: &[i32]) -> &[i32] {
    if values.iter().all(|&value| value == default) { &[] } else { values }
}

/// A zero, and where each of `N` lists ends. An array's length cannot be `N + 1`, so the two lie side by side.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
struct Offsets<const N: usize>(ZeroAndEnds<N>);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
struct ZeroAndEnds<const N: usize>(u32, [u32; N]);

impl<const N: usize> Offsets<N> {
    const EMPTY: Self = Self(ZeroAndEnds(0, [0; N]));

    fn all(&self) -> &[u32] {
        bytemuck::cast_slice(bytemuck::bytes_of(&self.0))
    }

    fn end_at(&mut self, list: usize, end: usize) {
        self.0.1[list] = end as u32;
    }
}
