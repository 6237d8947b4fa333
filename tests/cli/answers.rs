//! Answers known from the paper and from a separate exact program.

use pumpsynth_optimize::Surd;
use pumpsynth_qe::parse_number;
use serde_json::{Value, json};

use crate::support::{OIL_PUMP, counts, optimum, run};

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| {
        line.split('\t')
            .map(|field| if field == "-" { "" } else { field })
            .collect()
    })
}

fn assert_answer(document: &Value, row: &[&str]) {
    let found: [Surd; 3] = optimum(document).map(|text| text.parse().unwrap());
    let number = |text: &str| parse_number(text).unwrap();
    assert_eq!(
        found[..2],
        [number(row[2]).into(), number(row[3]).into()],
        "{row:?}"
    );
    match row[4].strip_prefix('~').map(number) {
        Some(near) => {
            assert!(found[2].as_rational().is_none(), "{row:?}");
            assert!(
                Surd::from(&near - number("1e-30")) < found[2]
                    && found[2] < (near + number("1e-30")).into(),
                "{row:?}"
            );
        }
        None => assert_eq!(found[2].to_string(), row[4], "{row:?}"),
    }
    assert_eq!(document["attained"].to_string(), row[5], "{row:?}");
}

#[test]
fn every_known_cell() {
    for row in rows(include_str!("../data/cells.tsv")) {
        let answer = run(&format!(
            "cell examples/{} {} {} {} --json",
            row[0], row[2], row[3], row[1]
        ));
        if row[4] == "unstable" {
            assert_eq!(answer.exits(1).json()["status"], "infeasible");
            continue;
        }
        let document = answer.exits(0).json();
        assert_answer(&document, &row);
        assert!(document.get("stable_set").is_none() && document.get("search").is_none());
    }
}

#[test]
fn every_known_optimum() {
    for row in rows(include_str!("../data/optima.tsv")) {
        let document = run(&format!("solve examples/{} {} --json", row[0], row[1]))
            .exits(0)
            .json();
        assert_answer(&document, &row);
        let cells = row[6].parse().unwrap();
        assert_eq!(counts(&document), [cells, cells, 0, 0]);
    }
}

#[test]
fn the_oil_pump_gets_the_papers_result() {
    let document = run("solve examples/oil-pump.toml --json").exits(0).json();
    assert_eq!(
        (&document["format"], &document["status"]),
        (&json!(1), &json!("optimal"))
    );
    assert_eq!(
        document["stable_set"],
        "(and (>= L (/ 51 10)) (<= U (/ 249 10)) (>= (- U L) (/ 12 5)))"
    );
    assert_eq!(optimum(&document), OIL_PUMP);
    assert_eq!(document["value"]["approx"], 215273.0 / 28600.0);
    assert_eq!(document["worst_start"]["exact"], "15/2");
    let switch = |constant: &str, slope: &str| json!({ "constant": constant, "slope": slope });
    let law = json!({
        "from": { "exact": "51/10", "approx": 5.1 }, "to": { "exact": "15/2", "approx": 7.5 },
        "from_closed": true, "to_closed": true,
        "switches": [
            switch("-25/13", "10/13"),
            switch("1/13", "10/13"),
            switch("153/22", "5/11"),
            switch("157/11", "0"),
        ],
        "cost": ["634817/114400", "1021/5720", "1/88"],
    });
    assert_eq!(document["controller"], json!([law]));
}

#[test]
fn three_activations_get_the_papers_four_pieces() {
    let text = run("solve examples/oil-pump-3.toml")
        .exits(0)
        .prints("L >= 5.2, U <= 24.8, U - L >= 2.6")
        .prints("6613/900 = 7.347778");
    let text = text
        .prints("not attained; approached near v0 = 7.8")
        .prints("safe schedules and KKT")
        .out;
    let pieces: Vec<String> = (text.split("\n\n").filter(|block| block.contains(" t1 = ")))
        .map(|block| {
            let switches = block.lines().filter_map(|line| {
                line.split_once("  t")?
                    .1
                    .split_once(" = ")?
                    .1
                    .split("  ")
                    .next()
            });
            block
                .lines()
                .take(1)
                .map(str::trim)
                .chain(switches)
                .collect::<Vec<_>>()
                .join("; ")
        })
        .collect();
    let first_three = "(10 v0 - 26)/13; 10 v0/13; (5 v0 + 76)/11";
    let expected = [
        format!("5.2 <= v0 < 6.8; {first_three}; 12; 14; 359/22"),
        format!(
            "6.8 <= v0 < 7.5; {first_three}; (5 v0 + 98)/11; (5 v0 + 92)/9; (20 v0 + 3095)/198"
        ),
        format!("7.5 <= v0 < 7.8; {first_three}; (5 v0 + 98)/11; (5 v0 + 92)/9; (5 v0 + 110)/9"),
        "7.8 <= v0 <= 8.1; (10 v0 + 26)/13; (45 v0 + 1300)/143; 14; 359/22".to_owned(),
    ];
    assert_eq!(pieces, expected);
}

#[test]
fn the_water_tower_solves() {
    let document = run("solve examples/water-tower.toml --json")
        .exits(0)
        .json();
    assert_eq!(optimum(&document), ["6000", "6340", "61167616849/10230000"]);
}

#[test]
fn a_no_says_why() {
    let weak = run("solve examples/weak-pump.toml").exits(1);
    weak.prints("the pump can deliver at most 14.4 a cycle")
        .prints("demand can draw 15.2");
    run("solve examples/oil-pump.toml --margin 11")
        .exits(1)
        .prints("less than the margin of 11 on each side");
    run("solve examples/oil-pump.toml --step 20")
        .exits(1)
        .prints("none has both ends on multiples of 20");
    run("cell examples/oil-pump.toml 5.1 7.4")
        .exits(1)
        .prints("at least 2.4 wide");
    run("cell examples/oil-pump.toml 5 7.5")
        .exits(1)
        .prints("must lie within [5.1, 24.9]");
    run("cell examples/water-tower.toml 5900 6300")
        .exits(1)
        .prints("from a start volume of 5900");
}
