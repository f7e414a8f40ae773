//! `shoptune capacity`.

use shoptune::internal::io::{Fault, Output};
use shoptune::{Capacity, Kind};

use crate::flags::one_of;

const EXAMPLES: &str = "\
Examples:
  shoptune capacity job-shop --jobs 20 --machines 6 --setup-tables 6 --families 4 --windows 12 --replanning
  cc -DWORKSPACE_BYTES=$(shoptune capacity flow-shop --jobs 50 --machines 10) ...";

/// Print the bytes of workspace that are enough, with --compact, for any problem of at most these counts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CapacityArgs {
    /// The kind of problem
    #[arg(value_parser = one_of(Kind::ALL, Kind::name))]
    kind: Kind,
    /// Jobs
    #[arg(long, value_name = "N")]
    jobs: u32,
    /// Machines
    #[arg(long, value_name = "N")]
    machines: u32,
    /// Job shop and lot sizing: the operations of all jobs [default: jobs x machines]
    #[arg(long, value_name = "N")]
    operations: Option<u32>,
    /// Job shop and lot sizing: the operations of any one job [default: --machines, or --operations if given]
    #[arg(long, value_name = "N")]
    route: Option<u32>,
    /// Job shop and lot sizing: the modes of all operations [default: one each]
    #[arg(long, value_name = "N")]
    modes: Option<u32>,
    /// Setup tables
    #[arg(long, value_name = "N")]
    setup_tables: Option<u32>,
    /// Families [default: each job is its own]
    #[arg(long, value_name = "N", requires = "setup_tables")]
    families: Option<u32>,
    /// Downtime and break windows; one that repeats counts once
    #[arg(long, value_name = "N")]
    windows: Option<u32>,
    /// Shared resources
    #[arg(long, value_name = "N")]
    resources: Option<u32>,
    /// The units of any one resource [default: any number]
    #[arg(long, value_name = "N", requires = "resources")]
    resource_units: Option<u32>,
    /// Stated links
    #[arg(long, value_name = "N")]
    links: Option<u32>,
    /// Windows in which a resource has fewer units
    #[arg(long, value_name = "N", requires = "resources")]
    reductions: Option<u32>,
    /// Lot sizing: periods
    #[arg(long, value_name = "N", required_if_eq("kind", "lot-sizing"))]
    periods: Option<u32>,
    /// The points of a front, each counted with its equivalents [default: one objective]
    #[arg(long, value_name = "N")]
    points: Option<u32>,
    /// The objective is never the makespan alone; a job shop then needs less
    #[arg(long)]
    beyond_makespan: bool,
    /// Any of a plant's rules and objectives may occur
    #[arg(long)]
    plant: bool,
    /// Resources may pause
    #[arg(long, requires = "resources")]
    pauses: bool,
    /// The problems are replanned
    #[arg(long)]
    replanning: bool,
}

pub fn run(args: &CapacityArgs) -> Result<(), Fault> {
    let mut most = Capacity::new(args.kind, args.jobs, args.machines);
    macro_rules! copy {
        ($($count:ident),*) => { $(most.$count = args.$count.unwrap_or(0);)* };
    }
    copy!(
        operations,
        route,
        modes,
        setup_tables,
        families,
        windows,
        resources,
        resource_units,
        links,
        reductions,
        periods,
        points
    );
    (most.plant, most.pauses, most.replanning) = (args.plant, args.pauses, args.replanning);
    most.beyond_makespan = args.beyond_makespan;
    match most.workspace_size() {
        usize::MAX => Err(Fault::new("the workspace would not fit any memory")),
        bytes => Output::print(|out| writeln!(out, "{bytes}")),
    }
}
