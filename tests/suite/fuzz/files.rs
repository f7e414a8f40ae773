//! Any bytes as a problem, a table or a result. Each function tells whether they were accepted.

use std::io::{Write, sink};
use std::sync::LazyLock;

use clap::ValueEnum;
use shoptune::internal::io::{
    Format, Model, Outcome, PlanInForce, Reading, SideTable, Topic, Unit, indicators, json,
    read_problem, report,
};
use shoptune::{Kind, Options, Solver, Stop};

use crate::readers::samples::STORED;
use crate::tables::workbook;

/// Cuts an input into several files, or into the parts of a workbook.
pub const CUT: u8 = b'\x0c';
/// The bits of a table's flags. The lowest two choose the topic of a further table.
pub const DATED: u8 = 4;
pub const UNPACKED: u8 = 8;
/// As a layout or a kind: leave it to be recognised.
pub const OPEN: u8 = 7;

/// The JSON problem and the benchmark layouts. Two bytes choose the layout and the kind.
pub fn problem(bytes: &[u8]) -> bool {
    let [format, kind, file @ ..] = bytes else { return false };
    let reading = Reading {
        format: Format::value_variants().get(usize::from(format % 16)).copied(),
        kind: Kind::ALL.get(usize::from(kind % 8)).copied(),
        instance: (*format >= 128).then(|| "2".into()),
        ..Reading::default()
    };
    read_problem(file, &reading).map(|model| put_to_use(&model)).is_ok()
}

/// Tables and workbooks, after a byte for the kind and one of flags.
///
/// Hardly any change to a zip file gets past its checksums, so a workbook may come unpacked.
pub fn table(bytes: &[u8]) -> bool {
    let [kind, flags, rest @ ..] = bytes else { return false };
    let mut reading = Reading {
        format: Some(Format::Table),
        kind: Kind::ALL.get(usize::from(kind % 8)).copied(),
        start: (flags & DATED != 0).then(|| "2027-03-04".into()),
        unit: Unit::ALL.get(usize::from(flags >> 4)).copied(),
        ..Reading::default()
    };
    let mut files = rest.split(|&byte| byte == CUT).map(<[u8]>::to_vec);
    let file = if flags & UNPACKED != 0 {
        workbook::pack(&workbook_parts().into_iter().map(|(name, _)| name).zip(files).collect())
    } else if let Some(&topic) = TOPICS.get(usize::from(flags % 4)) {
        let own = files.next().unwrap_or_default();
        let side = |bytes| SideTable { topic, file: "side.csv".into(), bytes };
        reading.side_tables = files.take(2).map(side).collect();
        own
    } else {
        rest.to_vec()
    };
    read_problem(&file, &reading).map(|model| put_to_use(&model)).is_ok()
}

const TOPICS: [Topic; 3] = [Topic::Changeovers, Topic::Downtime, Topic::Breaks];

/// A workbook with every sort of sheet and cell.
pub fn workbook_parts() -> workbook::Parts {
    let mut parts = workbook::parts(&[
        ("Jobs", "job|Saw|family|due|Sum\nA|1.5|red|@46471.6|=B2\nB|~0.01|blue"),
        ("Changeovers", "from|to|time\nred|blue|3"),
        ("Breaks", "machine|from|to|every\nSaw|-1|2|9"),
    ]);
    let shared = r#"<row r="3"><c r="A3" t="s"><v>0</v></c><c><v>3</v></c><c><v>4</v></c></row>"#;
    let breaks = String::from_utf8_lossy(&parts[2].1);
    parts[2].1 = breaks.replace("</sheetData>", &format!("{shared}</sheetData>")).into();
    parts.push(("xl/sharedStrings.xml".into(), "<sst><si><t>all</t></si></sst>".into()));
    parts
}

/// A result, after a byte that chooses one of the stored problems and one for the moment to replan.
pub fn result(bytes: &[u8]) -> bool {
    static MODELS: LazyLock<Vec<Model>> =
        LazyLock::new(|| STORED.iter().map(|stored| plainly(stored.problem.as_bytes())).collect());
    let [problem, now, file @ ..] = bytes else { return false };
    let model = &MODELS[usize::from(*problem) % MODELS.len()];
    let Ok(outcome) = json::read_result(file) else { return false };
    indicators::compare(&[outcome.solutions.iter().map(|it| it.values.clone()).collect()], None);
    let outcome = outcome.renumbered(model);
    let is_valid = outcome.check(model).and_then(|()| outcome.check_equivalents(model)).is_ok();
    let Ok(outcome) = outcome.into_start_for(model) else { return false };

    let found = solve(model, Some(&outcome)).unwrap();
    if is_valid && outcome.objectives[0] == found.objectives[0] {
        assert!(outcome.solutions.iter().all(|it| found.solutions[0].values[0] <= it.values[0]));
    }
    let plan = PlanInForce::new(&outcome, 0).unwrap();
    let derived = [
        model.clone().replanned((*now).into(), 0, Some(&plan)),
        model.clone().replanned_as_in_format_1((*now).into(), &plan),
    ];
    derived.iter().flatten().for_each(|later| _ = solve(later, Some(&outcome)));
    true
}

fn plainly(json: &[u8]) -> Model {
    read_problem(json, &Reading::default()).unwrap()
}

fn written(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

/// A short search, whose result passes the checker. `None` if the problem is refused, or large.
fn solve(model: &Model, start: Option<&Outcome>) -> Option<Outcome> {
    let mut options = Options::default();
    options.compact = true;
    let size = Solver::workspace_size(&model.problem(), &options).ok();
    let mut workspace = vec![0; size.filter(|&size| size < 1 << 20)?];
    let mut solver = Solver::new(&mut workspace, &model.problem(), &options).ok()?;
    start.iter().for_each(|start| drop(start.offer(&mut solver, model).unwrap()));
    solver.step(1_000);
    Some(Outcome::read(&mut solver, model, &options, Stop::WorkLimit).unwrap())
}

/// Whatever a reader accepts can be written, read back, solved, checked and drawn.
fn put_to_use(model: &Model) {
    let text = written(|out| json::write_problem(out, model));
    assert!(written(|out| json::write_problem(out, &plainly(&text))) == text);
    let Some(outcome) = solve(model, None).filter(|it| !it.solutions.is_empty()) else { return };
    let again = json::read_result(&written(|out| json::write_result(out, &outcome))).unwrap();
    assert_eq!(again.renumbered(model).check(model), Ok(()));
    report::html(&mut sink(), model, &outcome, 0, "").unwrap();
    report::svg(&mut sink(), model, &outcome, 0).unwrap();
    report::csv(&mut sink(), model, &outcome, 0).unwrap();
}
