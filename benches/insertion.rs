//! Prints the insertion moves that each back end values a second on a flow-shop file.

use std::path::PathBuf;
use std::time::Instant;

use shoptune::internal::{insertion_sweeps, io};
use shoptune::{BackEnd, Problem};

fn main() {
    let path = PathBuf::from(std::env::args_os().nth(1).expect("usage: insertion FLOW-SHOP-FILE"));
    let model = io::read_problem_file(&path, &Default::default()).expect("a readable problem");
    let problem = model.problem();
    for (bits, factor) in [(16, 1), (32, 60)] {
        let times: Vec<_> = problem.times.iter().map(|time| time * factor).collect();
        let problem = Problem::flow_shop(problem.jobs, problem.machines, &times);
        for &back_end in BackEnd::ALL {
            if insertion_sweeps(&problem, back_end, 1).0 != back_end {
                continue;
            }
            let rate = |_| {
                let (began, mut moves) = (Instant::now(), 0);
                while began.elapsed().as_secs_f64() < 0.3 {
                    moves += insertion_sweeps(&problem, back_end, 400).1;
                }
                moves as f64 / began.elapsed().as_secs_f64()
            };
            println!("{} {bits} {}", back_end.name(), (0..3).map(rate).fold(0.0, f64::max));
        }
    }
}
