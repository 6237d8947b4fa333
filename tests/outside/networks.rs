//! Exported rules in the real EPANET and SWMM, beside a replay of the same flows. The networks are in
//! `networks.py`.

use serde_json::Value;

use crate::support::{Scratch, example, run};
use crate::tools::python;

const NETWORKS: &str = include_str!("networks.py");
const NET1: &str = "--to epanet --tank 2 --pump 9 --level-unit ft";
/// On each day's demand in turn. Net1's guard allows for 1.2, and the well's for 2.6.
const TANK_DAYS: &str = "1 1.2 1.2 1.2 0.85 1.05 0.01 0.9 1.1 0.8";
const WELL_DAYS: &str = "1 2.6 0.7 1.3 0.01";

/// A model in a network.
struct Study<'a> {
    /// As `networks.py` names it.
    network: &'a str,
    model: String,
    /// Those of `export`.
    flags: &'a str,
    factors: &'a str,
    days: usize,
    /// The model's, in each hour since a Monday began.
    price: fn(usize) -> f64,
}

impl Study<'_> {
    /// Checks that the engine keeps the limits at the replay's cost, and returns what it saw.
    fn check(&self) -> Value {
        let scratch = Scratch::new();
        let model = scratch.write("model.toml", &self.model);
        let [result, rules, flows] = ["result.json", "rules", "flows.csv"].map(|f| scratch.path(f));
        let document = run(&format!("solve {model} --json --out {result}")).json();
        run(&format!("export {result} {} --out {rules}", self.flags)).exits(0);
        let stated = |table: &str, key: &str| -> f64 {
            let text = document["model"][table][key].as_str();
            text.unwrap().parse().unwrap()
        };
        let [least, most] = ["min", "max"].map(|key| stated("tank", key));

        let first = f64::midpoint(least, most).to_string();
        let folder = scratch.path("");
        let mut args = vec![self.network, &result, &rules, &folder, &first];
        args.extend(self.factors.split(' ').cycle().take(self.days));
        let seen: Value = serde_json::from_str(&python(NETWORKS, &args)).unwrap();
        let line = format!("simulate {result} --replay {flows} --start {first} --json");
        let replay = run(&line).exits(0).json();
        assert_eq!(replay["cycles"], self.days);

        let hours = seen["energy"].as_array().unwrap().iter().enumerate();
        let bill: f64 = hours
            .map(|(hour, energy)| number(energy) * (self.price)(hour))
            .sum();
        let cost = bill + stated("cost", "start") * number(&seen["starts"]);
        let ratio = cost / self.days as f64 / number(&replay["cost"]);
        let [min, max] = ["min", "max"].map(|key| number(&seen[key]));
        let summary = format!(
            "{} for {} days: {min:.1} to {max:.1} m3, {ratio:.4} of the replay's cost, {} starts for {}",
            self.network, self.days, seen["starts"], replay["starts"]
        );
        println!("{summary}");
        assert!(least < min && max < most, "{summary}");
        assert!((ratio - 1.0).abs() < 0.03, "{summary}");
        seen
    }
}

fn number(value: &Value) -> f64 {
    value.get("approx").unwrap_or(value).as_f64().unwrap()
}

/// That of both examples.
fn daily_price(hour: usize) -> f64 {
    match hour % 24 {
        0..7 => 0.09,
        16..19 => 0.38,
        _ => 0.21,
    }
}

/// Net1 with weekends that are dear at night, so that rules for the wrong day cost much more.
fn weekly_net1() -> String {
    let model = example("net1.toml");
    let (plant, tariff) = model.split_once("tariff = [").unwrap();
    let weekdays = tariff.replace(" }", r#", days = "Mon-Fri" }"#);
    format!(
        r#"{plant}tariff = [
        {{ until = "12:00", price = 0.6, days = "Sat-Sun" }},
        {{ until = "24:00", price = 0.05, days = "Sat-Sun" }},{weekdays}"#
    )
}

fn weekly_price(hour: usize) -> f64 {
    match (hour / 24 % 7, hour % 24) {
        (0..5, _) => daily_price(hour),
        (_, 0..12) => 0.6,
        _ => 0.05,
    }
}

/// The example's guard draws its well down to 25 by 04:00.
fn assert_drawn_down(seen: &Value) {
    let volumes = seen["on_the_hour"].as_array().unwrap();
    for volume in volumes.iter().skip(4).step_by(24) {
        assert!(number(volume) <= 25.0, "{volume}");
    }
}

#[test]
#[ignore = "needs Python and wntr"]
fn rules_keep_net1_for_thirty_days() {
    let study = Study {
        network: "Net1",
        model: example("net1.toml"),
        flags: NET1,
        factors: TANK_DAYS,
        days: 30,
        price: daily_price,
    };
    study.check();
}

#[test]
#[ignore = "needs Python and wntr"]
fn a_weekly_table_is_written_out_for_epanet() {
    let study = Study {
        network: "Net1",
        model: weekly_net1(),
        flags: &format!("{NET1} --days 15"),
        factors: TANK_DAYS,
        days: 15,
        price: weekly_price,
    };
    study.check();
}

#[test]
#[ignore = "needs Python and wntr"]
fn epanet_empties_a_well_and_reads_any_name_as_a_comment() {
    let name = format!(r#""a;b\n[PIPES]\nc {}""#, "é".repeat(180));
    let study = Study {
        network: "epanet",
        model: example("wet-well.toml").replace("\"wet-well\"", &name),
        flags: "--to epanet",
        factors: WELL_DAYS,
        days: 5,
        price: daily_price,
    };
    assert_drawn_down(&study.check());
}

#[test]
#[ignore = "needs Python and pyswmm"]
fn swmm_empties_a_well_with_its_least_times() {
    let study = Study {
        network: "swmm",
        model: example("wet-well.toml"),
        flags: "--to swmm",
        factors: WELL_DAYS,
        days: 5,
        price: daily_price,
    };
    let seen = study.check();
    assert_drawn_down(&seen);
    assert!(number(&seen["shortest_rest"]) >= 0.1);
}

#[test]
#[ignore = "needs Python and pyswmm"]
fn swmm_fills_a_tank_by_the_day_of_the_week() {
    let study = Study {
        network: "swmm",
        model: weekly_net1().replace("min_on = 0.5", "min_on = 2"),
        flags: "--to swmm",
        factors: TANK_DAYS,
        days: 9,
        price: weekly_price,
    };
    assert!(number(&study.check()["shortest_run"]) >= 2.0);
}
