//! A replay's figures, for the terminal and for the report.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Model, Replay, Rival};
use pumpsynth_qe::{readable, rounded};

use super::layout::{inert, table};

/// A measured figure, to five significant digits.
pub(crate) fn figure(value: f64) -> String {
    let short: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    rounded(if value.abs() < 1e5 {
        short
    } else {
        value.round()
    })
}

/// Our own words for a quantity, followed by a user's for its unit, if there is one.
pub(crate) fn in_unit(name: &str, unit: Option<&str>) -> String {
    unit.map_or_else(
        || name.to_owned(),
        |unit| format!("{name} ({})", inert(unit)),
    )
}

/// A number followed by its unit, if there is one.
pub(crate) fn with_unit(number: &str, unit: Option<&str>) -> String {
    unit.map_or_else(
        || number.to_owned(),
        |unit| format!("{number} {}", inert(unit)),
    )
}

fn cycles(count: u64) -> String {
    match count {
        0 => "no cycle".to_owned(),
        1 => "1 cycle".to_owned(),
        _ => format!("{count} cycles"),
    }
}

/// What was replayed.
pub(crate) fn heading(model: &Model, column: &str, replay: &Replay) -> String {
    let column = if column.is_empty() {
        "the log".to_owned()
    } else {
        format!("\"{}\"", inert(column))
    };
    format!(
        "{} of {column}, from {} until {}, starting with {}",
        cycles(replay.trial.cycles),
        inert(&replay.from),
        inert(&replay.until),
        with_unit(&readable(&replay.trial.start), model.units().volume())
    )
}

/// The three side by side, under a row of headings.
pub(crate) fn rows(model: &Model, replay: &Replay) -> Vec<[String; 4]> {
    let rivals = [&replay.triggers, &replay.baseline];
    let row = |name: &str, ours: String, theirs: &dyn Fn(&Rival) -> String| {
        [name.to_owned(), ours, theirs(rivals[0]), theirs(rivals[1])]
    };
    let measured = |name: &str, ours: &Surd, theirs: &dyn Fn(&Rival) -> f64| {
        row(name, figure(ours.approximate()), &|rival| {
            figure(theirs(rival))
        })
    };
    let volume = |name: &str| in_unit(name, model.units().volume());

    let mut rows =
        vec![["", "This controller", "Trigger levels", "Two thresholds"].map(String::from)];
    if let Some(bill) = &replay.bill {
        rows.push(measured("Energy bill a cycle", bill, &|rival| {
            rival.figures.bill.unwrap_or_default()
        }));
    }
    if let Some(cost) = replay.cost.as_ref().filter(|_| replay.cost != replay.bill) {
        rows.push(measured("Whole cost a cycle", cost, &|rival| {
            rival.figures.cost.unwrap_or_default()
        }));
    }
    rows.extend([
        measured(&volume("Mean volume"), &replay.mean, &|rival| {
            rival.figures.mean
        }),
        measured(&volume("Least volume"), &replay.min, &|rival| {
            rival.figures.min
        }),
        measured(&volume("Greatest volume"), &replay.max, &|rival| {
            rival.figures.max
        }),
        measured(&volume("Last volume"), &replay.end, &|rival| rival.end),
        row("Pump starts", replay.starts.to_string(), &|rival| {
            rival.figures.starts.to_string()
        }),
        row("Violations", replay.violations.to_string(), &|rival| {
            rival.figures.violations.to_string()
        }),
    ]);
    if !model.tank().limits.is_empty() {
        rows.push(row(
            "Limits broken",
            replay.limits_broken.to_string(),
            &|rival| rival.limits_broken.to_string(),
        ));
    }
    rows
}

/// As in "12.5% below". A share of something that is not positive would mislead.
fn difference(ours: f64, theirs: f64) -> String {
    let side = if ours <= theirs { "below" } else { "above" };
    let size = (ours - theirs).abs();
    if theirs > 0.0 {
        format!("{:.1}% {side}", 100.0 * size / theirs)
    } else {
        format!("{} {side}", figure(size))
    }
}

/// What the three are compared by: the bill, or without a tariff whatever the model costs. Its name, and its values
/// for the controller, the trigger levels and the two thresholds.
pub(crate) fn measure(replay: &Replay) -> (&'static str, [f64; 3]) {
    let theirs = |rival: &Rival| {
        rival
            .figures
            .bill
            .or(rival.figures.cost)
            .unwrap_or(rival.figures.mean)
    };
    let (name, ours) = match (&replay.bill, &replay.cost) {
        (Some(bill), _) => ("bill", bill),
        (None, Some(cost)) => ("cost", cost),
        (None, None) => ("mean volume", &replay.mean),
    };
    (
        name,
        [
            ours.approximate(),
            theirs(&replay.triggers),
            theirs(&replay.baseline),
        ],
    )
}

pub(crate) fn saving(replay: &Replay) -> String {
    let (name, [ours, triggers, plain]) = measure(replay);
    format!(
        "The {name} is {} that of two thresholds, and {} that of trigger levels.",
        difference(ours, plain),
        difference(ours, triggers)
    )
}

/// What happened, and what stood in for what. Each is a sentence or two.
pub(crate) fn remarks(model: &Model, replay: &Replay) -> Vec<String> {
    let time = |length: f64| with_unit(&figure(length), model.units().time());
    let mut remarks = vec![match &replay.first_violation {
        Some(date) => {
            format!(
                "The volume LEFT THE TANK in {}, first in that from {}.",
                cycles(replay.violations),
                inert(date)
            )
        }
        None => "The volume never left the tank.".to_owned(),
    }];
    remarks.push(match replay.beyond_guard {
        Some(beyond) => {
            format!(
                "The guard acted in {}. Demand was above the guard's in {}.",
                cycles(replay.guarded),
                cycles(beyond)
            )
        }
        None => {
            format!(
                "The model has no guard. Standby levels, which prove nothing, acted in {}.",
                cycles(replay.guarded)
            )
        }
    });
    if replay.faults > 0 {
        remarks.push(format!(
            "The controller reported a fault in {}.",
            cycles(replay.faults)
        ));
    }
    if replay.gaps > 0 {
        remarks.push(format!(
            "The log has gaps in {}, {} in all. The model's nominal demand was drawn there.",
            cycles(replay.gaps),
            time(replay.gap_time)
        ));
    }
    if replay.switch_precision.is_some() {
        remarks.push(format!(
            "`uncertainty.time` is too short to call the controller that often. It was called every {}, and each \
             switch was then timed finely.",
            time(replay.call_interval)
        ));
    }
    remarks
}

/// What the other two are.
pub(crate) fn rivals(model: &Model, replay: &Replay) -> [String; 2] {
    let plain = &replay.baseline.figures;
    let [on_at, off_at] = [plain.on_at, plain.off_at].map(figure);
    let chosen = if model.cost().tariff.len() > 1 {
        ": of the settings tried, that with the median bill"
    } else {
        ""
    };
    [
        format!("Trigger levels are {}.", replay.triggers.figures.label),
        format!("Two thresholds start the pump at {on_at} and stop it at {off_at}{chosen}."),
    ]
}

pub(crate) fn text(model: &Model, column: &str, replay: &Replay) -> String {
    format!(
        "{}\n\n{}\n{}\n{}\n\n{}",
        heading(model, column, replay),
        table("", &rows(model, replay)),
        saving(replay),
        remarks(model, replay).join("\n"),
        rivals(model, replay).join("\n")
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bill_that_is_not_positive_has_no_share() {
        let pairs = [(60.0, 100.0), (101.0, 100.0), (-3.0, -1.0), (2.0, 0.0)];
        assert_eq!(
            pairs.map(|(ours, theirs)| difference(ours, theirs)),
            ["40.0% below", "1.0% above", "2 below", "2 above"]
        );
    }

    #[test]
    fn a_figure_keeps_its_whole_digits() {
        assert_eq!(
            [152.594_31, 0.000_123_456_7, 1_234_567.8].map(figure),
            ["152.59", "0.00012346", "1234568"]
        );
    }
}
