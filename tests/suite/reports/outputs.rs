//! The CSV, the SVG and the page's data, for results written out by hand.

use std::io::{self, Write};

use serde_json::{Value, json};
use shoptune::internal::io::json::read_result;
use shoptune::internal::io::{Model, Outcome, read_problem, report};

type Writer = fn(&mut dyn Write, &Model, &Outcome, usize) -> io::Result<()>;
const HTML: Writer =
    |out, model, outcome, point| report::html(out, model, outcome, point, "</title>");

fn written(write: Writer, (problem, result): &(Value, Value)) -> String {
    let model = read_problem(problem.to_string().as_bytes(), &Default::default()).unwrap();
    let outcome = read_result(result.to_string().as_bytes()).unwrap().renumbered(&model);
    outcome.check(&model).unwrap();
    let mut bytes = Vec::new();
    write(&mut bytes, &model, &outcome, 0).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Two jobs in a booth: a setup, a break inside the first job, downtime, and one missed due date.
fn booth(name: &str) -> (Value, Value) {
    let setup = json!({"first": [5, 5], "after": [[0, 10], [10, 0]]});
    let problem = json!({"kind": "job-shop", "families": ["white", "black"],
        "machines": [{"name": "Booth", "breaks": [[20, 30]], "down": [[45, 50]], "setup": setup}],
        "jobs": [
            {"name": name, "family": "white", "due": 60, "operations": [{"on": {"Booth": 25}}]},
            {"name": "B", "family": "black", "due": 75, "operations": [{"on": {"Booth": 40}}]}]});
    let result = json!({"objectives": ["makespan"], "solutions": [{"values": [100], "operations": [
        {"job": "B", "index": 0, "machine": "Booth", "setup_start": 50, "start": 60, "end": 100},
        {"job": name, "index": 0, "machine": "Booth", "setup_start": 0, "start": 5, "end": 40}]}]});
    (problem, result)
}

fn with_clock((mut problem, result): (Value, Value), clock: Value) -> (Value, Value) {
    problem.as_object_mut().unwrap().extend(clock.as_object().unwrap().clone());
    (problem, result)
}

/// In its second period the machine finishes B, which it was set up for, and changes over to A.
fn lots() -> (Value, Value) {
    let job = |name, demand| json!({"name": name, "demand": [0, demand], "operations": [{"on": {"M": {"time": 2}}}]});
    let lot = |job, period, quantity| json!({"job": job, "index": 0, "machine": "M", "period": period, "quantity": quantity});
    let problem = json!({"kind": "lot-sizing", "periods": 2,
        "machines": [{"name": "M", "capacity": 20}], "jobs": [job("A", 5), job("B", 13)]});
    let result = json!({"objectives": ["cost"], "solutions": [{"values": [0],
        "lots": [lot("A", 1, 5), lot("B", 1, 3), lot("B", 0, 10)],
        "setups": {"M": [{"job": "B", "index": 0}, {"job": "A", "index": 0}]}}]});
    (problem, result)
}

/// The left edge and width of each rectangle with `paint`, outside the legend.
fn rectangles(svg: &str, paint: &str) -> Vec<(f64, f64)> {
    let chart = svg.split("<g transform").next().unwrap();
    let number = |tag: &str, name: &str| -> f64 {
        tag.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let tags = chart.split('<').filter(|tag| tag.starts_with("rect") && tag.contains(paint));
    tags.map(|tag| (number(tag, "x"), number(tag, "width"))).collect()
}

#[test]
fn the_csv_has_a_row_for_each_operation_in_the_machines_order() {
    assert_eq!(
        written(report::csv, &booth("A")),
        "job,step,machine,setup_start,setup_end,start,end,duration,family,due,job_late_by\n\
         A,1,Booth,0,5,5,40,25,white,60,0\n\
         B,1,Booth,50,60,60,100,40,black,75,25\n"
    );
}

#[test]
fn lots_are_listed_in_the_order_that_the_setups_allow() {
    assert_eq!(
        written(report::csv, &lots()),
        "job,step,machine,period,quantity,duration\nB,1,M,0,10,20\nB,1,M,1,3,6\nA,1,M,1,5,10\n"
    );
    let bars = rectangles(&written(report::svg, &lots()), "fill=\"#");
    let shares: Vec<_> = bars.iter().map(|bar| (10.0 * bar.1 / bars[0].1).round()).collect();
    assert_eq!(shares, [10.0, 3.0, 5.0]);
}

#[test]
fn times_come_out_in_the_users_unit_and_dates() {
    let tenths = with_clock(booth("A"), json!({"ticks_per_unit": 10, "unit": "hours"}));
    assert!(written(report::csv, &tenths).contains("\nA,1,Booth,0,0.5,0.5,4,2.5,white,6,0\n"));
    assert!(written(report::svg, &tenths).contains(">Makespan 10 h · 1 of 2 jobs late<"));

    let dated = with_clock(booth("A"), json!({"unit": "minutes", "start": "2027-03-04T23:00"}));
    assert!(written(report::csv, &dated).contains(",2027-03-05 00:00,2027-03-05 00:40,40,"));
    let svg = written(report::svg, &dated);
    assert!(svg.contains(">23:30<") && svg.contains(">Fri 5 Mar<"), "{svg}");
}

#[test]
fn the_chart_puts_setups_pauses_and_lateness_at_their_times() {
    let svg = written(report::svg, &booth("A"));
    let (origin, five_ticks) = rectangles(&svg, "class=\"setup\"")[0];
    let ticks = |pixels: f64| (5.0 * pixels / five_ticks).round() as i32;
    let spans = |paint| -> Vec<_> {
        let span = |(x, width): (f64, f64)| (ticks(x - origin), ticks(x + width - origin));
        rectangles(&svg, paint).into_iter().map(span).collect()
    };
    assert_eq!(spans("fill=\"#"), [(5, 40), (60, 100)]);
    assert_eq!(spans("class=\"setup\""), [(0, 5), (50, 60)]);
    assert_eq!(spans("class=\"break\""), [(20, 30)]);
    assert_eq!(spans("class=\"down\""), [(45, 50)]);
    assert_eq!(spans("class=\"late\""), [(75, 100)]);
}

#[test]
fn no_name_becomes_a_formula() {
    for (name, cell) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("a;=1+1", "a;'=1+1"),
        ("\t=1\n", "\\t=1\\n"),
        ("a,\"b\"", "\"a,\"\"b\"\"\""),
    ] {
        let table = written(report::csv, &booth(name));
        assert!(table.lines().nth(1).unwrap().starts_with(&format!("{cell},1,")), "{table}");
    }
}

#[test]
fn a_csv_with_names_beyond_ascii_says_that_it_is_unicode() {
    assert!(written(report::csv, &booth("Tür")).starts_with("\u{feff}job,"));
}

#[test]
fn no_name_becomes_markup() {
    let name = "</script><!--<script>alert(1)</script>&lt;]]>\u{1}\u{ffff}";
    let svg = written(report::svg, &booth(name));
    assert!(svg.contains("&lt;/script&gt;&lt;!--") && svg.contains("&amp;lt;"));
    assert!(!svg.contains("<script") && !svg.contains(['\u{1}', '\u{ffff}']));

    let [page, plain] = [name, "A"].map(|name| written(HTML, &booth(name)));
    assert_eq!(page.matches('<').count(), plain.matches('<').count());
    assert_eq!(page.matches("</title>").count(), 1);
}

#[test]
fn the_page_counts_no_break_as_work() {
    let page = written(HTML, &booth("A"));
    let data = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    let data: Value = serde_json::from_str(data).unwrap();
    assert_eq!(data["solutions"][0]["load"], json!([{"busy": 65, "setup": 15}]));
}

#[test]
fn a_family_named_black_is_darker_than_one_named_white() {
    let svg = written(report::svg, &booth("A"));
    let lightness = |fill: &str| u32::from_str_radix(&fill[..6], 16).unwrap().to_be_bytes();
    let bars: Vec<_> = svg.split("fill=\"#").skip(1).map(lightness).collect();
    assert!((1..4).all(|channel| bars[0][channel] > bars[1][channel]), "{bars:?}");
}
