//! Tables as people save them.

mod cases;
mod plants;
pub mod workbook;

use shoptune::internal::io::{
    self, DateOrder, DecimalMark, Model, Reading, Role, SideTable, Topic, Unit,
};
use shoptune::{Kind, NO_SETUP, UNUSED, Window};

use crate::readers::{as_json, assert_refused, read, utf16};

const CLEAN: &str = "job,Saw,Drill,due\n101,1.5,20,300\n102,,7,1250\n";

fn read_with(bytes: impl AsRef<[u8]>, reading: &Reading) -> Model {
    io::read_problem(bytes.as_ref(), reading).unwrap_or_else(|fault| panic!("{fault}"))
}

fn starting(start: &str, unit: Unit) -> Reading {
    Reading { start: Some(start.into()), unit: Some(unit), ..Reading::default() }
}

fn beside(topic: Topic, text: &str) -> Reading {
    let side = SideTable { topic, file: "side.csv".into(), bytes: text.into() };
    Reading { side_tables: vec![side], ..Reading::default() }
}

#[test]
fn a_row_a_job_is_a_flow_shop_scaled_exactly() {
    let model = read(CLEAN);
    assert_eq!((model.kind, model.problem().times), (Kind::FlowShop, &[15, 200, UNUSED, 70][..]));
    assert_eq!((model.problem().due, model.clock.ticks_per_unit), (&[3000, 12500][..], 10));
    assert_eq!((&*model.jobs[0].name, &*model.clock.show(15)), ("101", "1.5"));
    let parallel = read_with(CLEAN, &Reading { kind: Some(Kind::Parallel), ..Reading::default() });
    assert_eq!(
        (parallel.jobs[0].operations.len(), parallel.problem().times),
        (1, model.problem().times)
    );
}

#[test]
fn a_file_as_people_save_it_gives_the_clean_files_problem() {
    let forms: [Vec<u8>; 13] = [
        "job;Saw;Drill;due\n101;1,5;20;300\n102;;7;1.250\n".into(),
        "sep=|\r\njob|Saw|Drill|due\r\n101|1.5|20|300\r\n102||7|1 250".into(),
        utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        "\"job\", \"Saw\", \"Drill\", \"due\"\n\"101\",\"1.50\",20.0,3E+02\n102, ,７,\"1,250\"\n".into(),
        "Week 12, line 3\nOrder:,7\n\n ORDER , Saw ,Drill ,Due Date,\n\n101,1.5,20,300,\n,,,,\n102,-,7,1250,\n".into(),
        "# exported\njob,Saw,Drill,due\n,-,-,-\n101,1.5,20,300\njob,Saw,Drill,due\n102,n/a,7,1250\n".into(),
        "Deadline,Saw,Drill,Work order\n300,1.5,20,101\n1250,,7,102\n1550,1.5,27,Total\n".into(),
        "job,Qty,Saw,Drill,Total time,due,Who,Weight (kg)\n101,5,1.5,20,21.5,300,Al,2\n102,9,,7,7,1250,,3\n".into(),
        ",Saw,Drill,due\n101,1.5,20,300\n102,,7,1250\n".into(),
        "| job | Saw | Drill | due |\n|---|---|---|---|\n| 101 | 1.5 | 20 | 300 |\n| 102 | | 7 | 1250 |\n".into(),
        workbook::of(&[("Sheet1", "Plan\n\n|job|Saw|Drill|due\n|101|1.5000000000000002|20|300\n|102||7|1250")]),
        workbook::of(&[("Read me", "Made by|Planning"), ("Week", &CLEAN.replace(',', "|"))]),
        workbook::of(&[("Week", "job|Saw|Drill|Sum|due\n101|1.5|20|=B2+C2|300\n102||7|=B3+C3|1250")]),
    ];
    for (number, bytes) in forms.iter().enumerate() {
        assert_eq!(as_json(&read(bytes)), as_json(&read(CLEAN)), "form {number}");
    }
}

#[test]
fn the_notes_say_how_each_column_was_read() {
    let text = "Order,Quantity,Saw,Batches,Due Date\nA,5,1,2,9\nTotal,5,1,2,\n";
    let notes = read(text).notes.join("\n");
    for part in [
        "job: \"Order\"",
        "quantity: \"Quantity\"",
        "machines: \"Saw\"",
        "not used: \"Batches\"",
        "due: \"Due Date\"",
        "line 3 is a total",
    ] {
        assert!(notes.contains(part), "{notes}");
    }
    let columns = vec![("batches".into(), Role::Ignore), ("Quantity".into(), Role::Machine)];
    assert_eq!(read_with(text, &Reading { columns, ..Reading::default() }).problem().times, [5, 1]);
}

#[test]
fn a_row_an_operation_gives_routes_and_alternatives() {
    let model = read(
        "Order,Step,Work Center,Time,Due\nA,20,Mill,3,\nA,10,Lathe,1,50\na,10,mill,2,50\nB,5,Mill,4,\n,15,Lathe,5,\n",
    );
    let problem = model.problem();
    assert_eq!((model.kind, problem.first_operation), (Kind::JobShop, &[0, 2, 4][..]));
    assert_eq!((problem.first_mode, problem.times), (&[0, 2, 3, 4, 5][..], &[2, 1, 3, 4, 5][..]));
    assert_eq!((problem.mode_machine, model.jobs[0].due), (&[0, 1, 0, 0, 1][..], Some(50)));
}

#[test]
fn operations_that_skip_machines_make_a_flow_shop_on_request() {
    let text = "job,machine,duration\nA,Saw,1\nA,Pack,2\nB,Saw,3\nB,Drill,4\nB,Pack,5\n";
    assert_eq!(read(text).kind, Kind::JobShop);
    let model = read_with(text, &Reading { kind: Some(Kind::FlowShop), ..Reading::default() });
    assert_eq!(model.problem().times, [1, UNUSED, 2, 3, 4, 5]);
}

#[test]
fn hours_and_minutes_and_named_units_are_exact() {
    let model = read("job,Saw,Oven (h),due\nA,0:20,1.5,26:00\nB,45 min,2,1 d\n");
    let in_minutes = |ticks: &i32| ticks * 60 / model.clock.ticks_per_unit as i32;
    assert_eq!(model.clock.unit, Some(Unit::Hours));
    assert_eq!(model.problem().times.iter().map(in_minutes).collect::<Vec<_>>(), [20, 90, 45, 120]);
    assert_eq!(model.problem().due.iter().map(in_minutes).collect::<Vec<_>>(), [1560, 1440]);
    let model = read("job,Saw\nA,1:30\nB,0:00:30\n");
    assert_eq!((model.clock.unit, model.problem().times), (Some(Unit::Minutes), &[900, 5][..]));
}

#[test]
fn dates_count_from_the_start() {
    let reading = starting("2027-03-24 06:00", Unit::Minutes);
    let spellings = [
        "2027-03-25 14:30",
        "2027-03-25T14:30:00",
        "25.03.2027 14:30",
        "25/03/27 14:30",
        "3/25/2027 2:30 PM",
        "25-Mar-2027 14:30",
        "\"March 25, 2027 14:30\"",
        "2027/03/25 14:30",
    ];
    let files: [Vec<u8>; _] =
        spellings.map(|date| format!("job,Saw,release,due\nA,5,2027-03-01,{date}\n").into());
    for bytes in files.into_iter().chain([workbook::of(&[(
        "Jobs",
        "job|Saw|due\nA|~0.003472222222222222|@46471.604166666664",
    )])]) {
        let model = read_with(bytes, &reading);
        assert_eq!(
            (model.jobs[0].release, model.jobs[0].due, model.problem().times),
            (0, Some(1950), &[5][..])
        );
        assert_eq!(model.clock.moment(1950), "2027-03-25 14:30");
    }
    let zoned = read_with(
        "job,Saw,due\nA,5,2027-03-24T07:00Z\n",
        &starting("2027-03-24T06:00+01:00", Unit::Hours),
    );
    assert_eq!(zoned.jobs[0].due, Some(2));
}

#[test]
fn an_ambiguous_value_names_its_cell_and_the_flag_that_settles_it() {
    let (number, date) = ("job;Saw\nA;1,250\n", "job,Saw,due\nA,1,03/04/2027\n");
    let (plain, dated) = (Reading::default(), starting("2027-03-01", Unit::Days));
    assert_refused(number, &plain, &["line 2", "cell B2", "\"1,250\"", "--decimal"]);
    assert_refused(date, &dated, &["cell C2", "--dates"]);
    assert_refused("job,Saw,due\nA,1,2027-03-04\n", &plain, &["cell C2", "--start"]);
    assert_refused("job,Saw,Oven\nA,5,1:30\n", &plain, &["cell B2", "--unit"]);
    assert_refused(
        "job,Saw,due\nA,5,14:00\n",
        &starting("2027-03-04 06:00", Unit::Hours),
        &["cell C2", "--start"],
    );
    for (mark, time) in [(DecimalMark::Point, "1250"), (DecimalMark::Comma, "1.25")] {
        let model = read_with(number, &Reading { decimal: Some(mark), ..Reading::default() });
        assert_eq!(model.clock.show(model.problem().times[0].into()), time);
    }
    for (order, due) in [(DateOrder::Dmy, 33), (DateOrder::Mdy, 3)] {
        assert_eq!(
            read_with(date, &Reading { dates: Some(order), ..dated.clone() }).jobs[0].due,
            Some(due)
        );
    }
    assert_eq!(read_with(format!("{date}B,1,25/03/2027\n"), &dated).jobs[0].due, Some(33));
}

#[test]
fn a_bad_table_is_refused_with_its_place() {
    let cases: &[(&str, &[&str])] = &[
        ("job,Saw,Mill\n\nA,5,1\nB,5o,1\n", &["line 4", "cell B4", "\"5o\"", "Saw=ignore"]),
        ("job,Saw,Drill\nA,5,#REF!\n", &["cell C2"]),
        ("job,Saw\nA,-5\n", &["cell B2", "negative"]),
        ("job,Saw\nA,0.3333333333\nB,5000000\n", &["cell B2", "--round"]),
        ("job,Saw\nA,0.001\nB,5000000\n", &["cell B3", "1000 ticks"]),
        ("job,Saw,due\nA,1,1804140000000\n", &["cell C2", "Unix timestamp"]),
        ("job,Saw,weight\nA,1,1.5\n", &["cell C2", "whole number"]),
        ("job,Saw\nA,1,5\n", &["cell C2", "beyond the header"]),
        ("job,Saw,notes\nA,1,\"oops\nB,2,\n", &["cell C2", "closing quote"]),
        ("job,Saw\nA,1\nA,2\n", &["line 3", "line 2 too", "machine and duration"]),
        ("job,Saw\nA,1\n,2\n", &["cell A3 is empty"]),
        ("job,Saw\nA,1\nB,\n", &["line 3", "job B uses no machine"]),
        ("job,Saw,saw\nA,1,2\n", &["two columns"]),
        ("job,Saw\n", &["no rows"]),
        (
            "job,step,machine,time\nA,1,Saw,1\nA,#REF!,Mill,1\nA,2,Saw,1\n",
            &["cell B3", "no number"],
        ),
        ("A,1,2\nB,3,4\n", &["no header"]),
        ("Job 1,1,2\nJob 2,3,4\n", &["no header"]),
        ("job,machine,duration,due\nA,Saw,1,5\nA,Mill,1,6\n", &["cell D3", "differs"]),
        ("job,step,machine,duration\nA,1,Saw,1\nA,1,Saw,2\n", &["cell C3", "twice"]),
    ];
    for (text, parts) in cases {
        assert_refused(text, &Reading::default(), parts);
    }
    let uncalculated = workbook::of(&[("Week", "job|Saw|Drill\nA|1|=B2*2")]);
    assert_refused(
        uncalculated,
        &Reading::default(),
        &["sheet \"Week\"", "cell C2", "no value yet"],
    );
}

#[test]
fn what_may_be_a_slip_gets_a_warning() {
    let cases = [
        ("job,machine,time\nA,Lathe 1,1\nB,Lathe1.,2\n", "look alike"),
        ("job,machine,time\nA,caf\u{e9},1\nB,cafe\u{301},2\n", "look alike"),
        ("job,Saw\nA,0.3333333333\n", "--round"),
        ("job,Saw,due\nA,1,46460\n", "cell C2"),
    ];
    for (text, part) in cases {
        let notes = read_with(text, &starting("2027-03-04", Unit::Hours)).warnings.join("\n");
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn a_code_page_is_assumed_aloud_or_given() {
    let bytes = encoding_rs::WINDOWS_1250.encode("job,Piła\nA,1\n").0;
    assert!(read(&bytes).notes.iter().any(|note| note.contains("--encoding")));
    let polish = Reading { encoding: Some(encoding_rs::WINDOWS_1250), ..Reading::default() };
    assert_eq!(read_with(&bytes, &polish).machines[0].name, "Piła");
    let stray = ["job,Säge,Fräse,Öfen\nA".as_bytes(), b"\xeb,1,2,3\n"].concat();
    assert_refused(stray, &Reading::default(), &["line 2", "not valid UTF-8"]);
}

#[test]
fn changeovers_come_as_a_list_or_a_matrix() {
    let jobs = "job,colour,Saw,Booth\nA,white,1,2\nB,Black,3,4\n";
    let list = "machine,from,to,minutes\nBooth,white,black,10\nbooth,black,white,45\nBooth,,white,5\nBooth,red,white,9\n";
    let matrix = "machine,from,white,black\nBooth,first,5,\nBooth,white,,10\nBooth,black,45,0\n";
    let remarks =
        "machine,from,white,black,Remarks\nBooth,,5,,\nBooth,white,,10,ok\nBooth,black,45,0,\n";
    for text in [list, matrix, remarks] {
        let model = read_with(
            jobs,
            &Reading { unit: Some(Unit::Minutes), ..beside(Topic::Changeovers, text) },
        );
        let problem = model.problem();
        assert_eq!(problem.setup_table, [NO_SETUP, 0]);
        assert_eq!((problem.setup_first, problem.setup_after), (&[5, 0][..], &[0, 10, 45, 0][..]));
    }
    let by_job = read_with(
        "job,Saw,Booth\nA,1,2\nB,3,4\n",
        &beside(Topic::Changeovers, ",A,B\nA,0,7\nB,8,0\n"),
    );
    assert_eq!(
        (by_job.problem().setup_table, by_job.problem().setup_after),
        (&[0, 0][..], &[0, 7, 8, 0][..])
    );
    let typo = beside(Topic::Changeovers, "machine,from,to,time\nBoth,white,black,1\n");
    assert_refused(jobs, &typo, &["side.csv: line 2", "nearest is \"Booth\""]);
}

#[test]
fn a_workbooks_further_sheets_give_dates_changeovers_and_windows() {
    let model = read(workbook::of(&[
        ("Orders", "order|family|due\nA|red|40\nB|blue|"),
        ("Routing", "order|machine|duration\nA|Saw|1\nB|Mill|2"),
        ("Sheet3", "from|to|duration\nred|blue|0.5"),
        ("Downtime", "machine|start|end|every|type\nSaw|10|12||breakdown\nall|-1|1|8|Lunch break"),
    ]));
    let (problem, window) =
        (model.problem(), |machine, from, to, every| Window { machine, from, to, every });
    assert_eq!((model.jobs[0].due, problem.setup_after), (Some(400), &[0, 5, 0, 0][..]));
    assert_eq!(problem.down, [window(0, 100, 120, 0)]);
    assert_eq!(problem.breaks[2..], [window(1, 0, 10, 0), window(1, 70, 90, 80)]);
}

#[test]
fn one_of_several_sheets_of_jobs_must_be_picked() {
    let bytes = workbook::of(&[("May", "job|Saw\nA|1"), ("June", "job|Saw\nA|2")]);
    assert_refused(&bytes, &Reading::default(), &["\"May\", \"June\"", "--instance"]);
    let june = Reading { instance: Some("june".into()), ..Reading::default() };
    assert_eq!(read_with(&bytes, &june).problem().times, [2]);
}

#[test]
fn a_machine_may_have_a_name_that_means_something_else() {
    for names in
        ["Cut,Weld,Finish,Pack", "A,B,C,D", "Load,Cut,Wash,Unload", "Dept 1,Dept 2,Dept 3,Dept 4"]
    {
        assert_eq!(
            read(format!("Job,{names}\nA,1,2,3,4\n")).problem().times,
            [1, 2, 3, 4],
            "{names}"
        );
    }
}
