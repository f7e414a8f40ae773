//! `shoptune generate`.

use std::path::PathBuf;

use shoptune::Kind;
use shoptune::internal::io::generate::{self, Size};
use shoptune::internal::io::{Fault, Model, Output, Spec, json};

const EXAMPLES: &str = "\
Examples:
  shoptune generate flow-shop --jobs 50 --machines 20 --seed 7 -o shop.json
  shoptune generate taillard-flow --jobs 20 --machines 5 --seed 873654221
  shoptune generate shop-floor | shoptune solve - --objectives total-tardiness";

/// Print a random problem as JSON
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
#[command(disable_help_subcommand = true)]
pub struct GenerateArgs {
    #[command(subcommand)]
    recipe: Recipe,
    /// The number of jobs [default: 20, or 4 in lot sizing]
    #[arg(long, global = true, value_name = "N")]
    jobs: Option<usize>,
    /// The number of machines
    #[arg(long, global = true, value_name = "N", default_value_t = 5)]
    machines: usize,
    /// The same seed gives the same problem
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write this file instead of printing
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Recipe {
    /// A flow shop with due dates, as in the flow-shop paper
    FlowShop,
    /// The same data as a no-wait shop
    NoWait,
    /// Taillard's flow shop for a seed
    TaillardFlow,
    /// Taillard's job shop: --seed is his time seed
    JobShop {
        /// The seed of the routes
        #[arg(long, value_name = "N", default_value_t = 398_197_754)]
        machine_seed: u64,
    },
    /// Unrelated machines with setups, releases and resources, as in the parallel-machines paper
    Parallel {
        /// The number of shared resources
        #[arg(long, value_name = "N", default_value_t = 2)]
        resources: usize,
        /// The longest setup, or 0 for none; the paper has 9, 49, 99 and 124
        #[arg(long, value_name = "TICKS", default_value_t = 49)]
        max_setup: u16,
        /// Releases spread over this many times a machine's load; the paper has 0.6, 1 and 1.4
        #[arg(long, value_name = "X", default_value_t = 1.0)]
        release_factor: f64,
    },
    /// Lot sizing in a flexible job shop
    LotSizing {
        /// The operations of each job
        #[arg(long, value_name = "N", default_value_t = 3)]
        operations: usize,
        /// How often demand falls due
        #[arg(long, value_name = "N", default_value_t = 3)]
        demand_dates: usize,
    },
    /// A flexible job shop with families, changeovers, maintenance, releases and due dates
    ShopFloor,
    /// Assemblies in a two-shift plant with operators, setters, lags and transport. --jobs counts
    /// orders, and --machines is rounded up to a multiple of 14
    Plant,
}

pub fn run(args: &GenerateArgs) -> Result<(), Fault> {
    let output = args.output.as_deref().map(Output::prepare).transpose()?;
    let usual_jobs = if matches!(args.recipe, Recipe::LotSizing { .. }) { 4 } else { 20 };
    let (size, seed) = (Size::new(args.jobs.unwrap_or(usual_jobs), args.machines)?, args.seed);
    let model = Model::new(match args.recipe {
        Recipe::FlowShop => generate::due_dates(size, seed)?,
        Recipe::NoWait => Spec { kind: Kind::NoWait, ..generate::due_dates(size, seed)? },
        Recipe::TaillardFlow => generate::taillard_flow_shop(size, seed)?,
        Recipe::JobShop { machine_seed } => generate::taillard_job_shop(size, seed, machine_seed)?,
        Recipe::Parallel { resources, max_setup, release_factor } => {
            generate::parallel(size, seed, resources, max_setup, release_factor)?
        }
        Recipe::LotSizing { operations, demand_dates } => {
            generate::lot_sizing(size, seed, operations, demand_dates)?
        }
        Recipe::Plant => generate::plant(size, seed)?,
        Recipe::ShopFloor => generate::shop_floor(size, seed)?,
    })?;
    match output {
        Some(file) => file.replace(|out| json::write_problem(out, &model)),
        None => Output::print(|out| json::write_problem(out, &model)),
    }
}
