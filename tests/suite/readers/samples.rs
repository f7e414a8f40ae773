//! Small files in every layout, for the readers' tests and as the fuzzers' seeds.

/// A problem, its result and its checkpoint, as a release wrote them. These files never change.
pub struct Stored {
    pub problem: &'static str,
    pub result: &'static str,
    pub checkpoint: &'static [u8],
}

macro_rules! stored {
    ($($name:literal),*) => {
        [$(Stored {
            problem: include_str!(concat!("../../stored/", $name, ".problem.json")),
            result: include_str!(concat!("../../stored/", $name, ".result.json")),
            checkpoint: include_bytes!(concat!("../../stored/", $name, ".checkpoint")),
        }),*]
    };
}

pub const STORED: &[Stored] = &stored!(
    "format-1/job-shop",
    "format-1/parallel",
    "format-1/lot-sizing",
    "format-1/flow-shop",
    "format-1/no-wait",
    "format-1/plant"
);

/// Between them, these use every key of the JSON problem.
pub const JOB_SHOP: &str = STORED[0].problem;
pub const PARALLEL: &str = STORED[1].problem;
pub const LOTS: &str = STORED[2].problem;
pub const PLANT: &str = STORED[5].problem;
pub const BLOCKING: &str = r#"{"kind": "flow-shop", "machines": [{"name": "M1"}, {"name": "M2", "buffer": 0, "set_up_for": "A"}],
    "jobs": [{"name": "A", "operations": [{"on": {"M1": 1}, "planned": {"machine": "M1", "start": 0}}, {"on": {"M2": 5}}]},
             {"name": "B", "operations": [{"on": {"M1": 2}}, {"on": {"M2": 5}}]}]}"#;

/// One flow shop, with the times 5 6, 7 8 and 9 4, in each layout that can hold it.
pub const FLOW_LAYOUTS: &[&str] = &[
    "3 2\n5 7 9\n6 8 4\n",
    "3 2\n5 6\n7 8\n9 4\n",
    "number of jobs, number of machines, seed, upper and lower bound :\r\n 3 2 87 30 20\r\nprocessing times :\r\n5 7 9\r\n6 8 4\r\n",
    "# instance one\n3 2\n0 5 1 6\n0 7 1 8\n0 9 1 4",
    "3\t2\n1\t5\t2\t6\n1\t7\t2\t8\n1\t9\t2\t4\n\n\x1a",
    "Some prose, from 1993.\n+++\n instance one\n+++\n3x2 instance\n3 2\n0 5 1 6\n0 7 1 8\n0 9 1 4\n+++ EOF +++\n",
];
pub const FLEXIBLE: &str = "2 3 1.5\n2 2 1 4 3 5 1 2 6\n1 1 3 7\n";
pub const BLOCKS: &str =
    "Nb of jobs, Nb of Machines\n2 2 1 2 3 4\nTimes\n5 6\n7 8\nMachines\n1 2\n2 1\n";
pub const DUE_DATES: &str = "2 2\n0 5 1 6\n0 7 1 8\nReldue\n-1 20 -1 3\n4 9 -1 1\n";
pub const SETUPS: &str = "2 2 1\n2\n0 5 1 6\n0 7 1 8\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n";
pub const RESOURCES: &str = "2 2 1\n2\n0 5 1 6\n0 7 1 8\nResources\n1\nR0\n9\n0 1 1 2\n0 3 1 4\n";
