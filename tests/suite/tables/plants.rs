//! What an ERP's tables say of a plant.

use jiff::civil::{DateTime, Weekday};
use shoptune::internal::io::{Reading, SideTable, Topic, Unit};

use super::{read_with, starting, workbook};
use crate::readers::{as_json, read};

#[test]
fn headings_mean_the_same_in_nine_languages() {
    let headers = [
        "Order;Operation;Work centre;Setup time;Time per piece;Quantity;Due date;Status;Customer",
        "Auftrag;Arbeitsgang;Arbeitsplatz;Rüstzeit;Stückzeit;Menge;Liefertermin;Status;Kunde",
        "Ordre de fabrication;Opération;Poste de travail;Temps de réglage;Temps unitaire;Quantité;Date de livraison;Statut;Client",
        "Orden;Operación;Centro de trabajo;Tiempo de preparación;Tiempo por pieza;Cantidad;Fecha límite;Estado;Cliente",
        "Ordem;Operação;Máquina;Tempo de preparação;Tempo por peça;Quantidade;Prazo;Situação;Cliente",
        "Commessa;Fase;Centro di lavoro;Tempo di attrezzaggio;Tempo ciclo;Quantità;Data di consegna;Stato;Cliente",
        "İş Emri;Operasyon No;Makine;Hazırlık Süresi;Birim Süre;Miktar;Teslim Tarihi;Durum;Müşteri",
        "订单号;工序;设备;准备时间;单件工时;数量;交期;状态;客户",
        "オーダー;工程;設備;段取り時間;サイクルタイム;数量;納期;状態;顧客",
    ];
    for header in headers {
        let model = read(format!(
            "{header}\nA;20;Y;5;2;20;90;open;x\nA;10;X;10;1,5;20;90;open;x\nB;10;Y;5;1;10;50;done;y\n"
        ));
        assert_eq!(
            (model.problem().times, model.problem().due),
            (&[40, 45][..], &[90][..]),
            "{header}"
        );
        assert_eq!(model.warnings, [""; 0], "{header}");
    }
}

#[test]
fn orders_and_routings_join_alike_across_sheets_and_files() {
    let orders = "Order|Product|Quantity\nW1|Axle|10\nW2|Pin|4\nW3|Axle|2";
    let routings = "Product|Step|Machine|Setup|Time per piece\nAxle|1|Saw|5|2\nAxle|2|Mill|0|3\nPin|1|Mill|1|1";
    let book = read(workbook::of(&[("Orders", orders), ("Routings", routings)]));
    assert_eq!(book.problem().times, [25, 30, 5, 9, 6]);
    for (own, topic, other) in
        [(orders, Topic::Routings, routings), (routings, Topic::Orders, orders)]
    {
        let side = SideTable { topic, file: "side.csv".into(), bytes: other.into() };
        assert_eq!(
            as_json(&read_with(own, &Reading { side_tables: vec![side], ..Reading::default() })),
            as_json(&book)
        );
    }
}

/// Each hour of three weeks is compared with the wall clock, around both changes of summer time.
#[test]
fn shifts_follow_the_wall_clock_of_their_zone() {
    let book = workbook::of(&[
        ("Jobs", "Job|Machine|Hours\nA|Saw|100"),
        ("Shifts", "Days|From|To\nMon-Fri|06:00|14:00\nSat|22:00|06:00"),
        ("Holidays", "Date\n2027-03-29\n2027-11-01"),
    ]);
    for (start, zone) in [
        ("2027-03-20 07:00", "Europe/Berlin"),
        ("2027-10-23 23:00", "Europe/Berlin"),
        ("2027-03-08 00:00", "America/Chicago"),
    ] {
        let mut reading = starting(start, Unit::Hours);
        reading.choices.zone = Some(zone.into());
        let model = read_with(&book, &reading);
        let origin = start.parse::<DateTime>().unwrap().in_tz(zone).unwrap();
        for hour in 0..21 * 24 {
            let wall = (&origin + jiff::SignedDuration::from_hours(hour.into())).datetime();
            let is_shift = match wall.weekday() {
                Weekday::Saturday => wall.hour() >= 22,
                Weekday::Sunday => wall.hour() < 6,
                _ => (6..14).contains(&wall.hour()),
            };
            let works = is_shift && ![(3, 29), (11, 1)].contains(&(wall.month(), wall.day()));
            let within = |it: &shoptune::Window| {
                hour >= it.from
                    && (hour - it.from) % if it.every > 0 { it.every } else { i32::MAX }
                        < it.to - it.from
            };
            assert_eq!(!model.problem().breaks.iter().any(within), works, "{wall} in {zone}");
            assert_eq!(model.clock.date(hour.into()), Some(wall));
        }
        assert_eq!(read(as_json(&model)).clock, model.clock);
    }
}

#[test]
fn an_hour_that_the_clock_repeats_shows_its_offset() {
    let mut reading = starting("2027-10-31 01:00", Unit::Hours);
    reading.choices.zone = Some("Europe/Berlin".into());
    let clock = &read_with("job,Saw\nA,1\n", &reading).clock;
    assert_eq!(
        [0, 1, 2, 3].map(|hour| clock.moment(hour)[11..].to_owned()),
        ["01:00", "02:00+02:00", "02:00+01:00", "03:00"]
    );
}

#[test]
fn a_running_operation_goes_on_for_the_time_that_remains() {
    let model = read(
        "Job,Step,Machine,Duration,Status,Remaining time\nA,1,Saw,9,done,\nA,2,Mill,9,running,4\nA,3,Saw,9,open,\n",
    );
    let started = model.jobs[0].operations[0].started.unwrap();
    assert_eq!(
        (model.problem().times, started.end, &model.warnings[..]),
        (&[4, 9][..], 4, &[][..])
    );
}

#[test]
fn a_hidden_sheet_of_shifts_is_not_passed_over_in_silence() {
    let mut parts =
        workbook::parts(&[("Jobs", "Job|Saw\nA|1"), ("Shifts", "From|To\n06:00|14:00")]);
    for (_, xml) in &mut parts {
        *xml = str::from_utf8(xml)
            .unwrap()
            .replace("sheetId=\"2\"", "sheetId=\"2\" state=\"hidden\"")
            .into();
    }
    let model = read(workbook::pack(&parts));
    assert!(model.problem().breaks.is_empty() && model.warnings[0].contains("--accept \"Shifts\""));
}
