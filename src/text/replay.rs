//! A replay's figures, for the terminal and for the report.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Model, PumpUse, Replay, ReplayedBaseline};
use pumpsynth_qe::readable;

use super::layout::{capitalised, escaped, quoted, table};
use super::numbers::{a_year, in_unit, level_in_words, measured, with_unit};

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
        quoted(column)
    };
    format!(
        "{} of {column}, from {} until {}, starting with {}",
        cycles(replay.trial.cycles),
        escaped(&replay.from),
        escaped(&replay.until),
        with_unit(&readable(&replay.trial.start), model.units().volume())
    )
}

/// The controller, the trigger levels and the two thresholds side by side, under a row of headings.
pub(crate) fn rows(model: &Model, replay: &Replay) -> Vec<[String; 4]> {
    let baselines = [&replay.triggers, &replay.baseline];
    let amount = |name: &str, ours: &Surd, theirs: fn(&ReplayedBaseline) -> f64| {
        let ours = measured(ours.approximate());
        let [triggers, baseline] = baselines.map(theirs).map(measured);
        [name.to_owned(), ours, triggers, baseline]
    };
    let volume = |name: &str, ours: &Surd, theirs: fn(&ReplayedBaseline) -> f64| {
        amount(&in_unit(name, model.units().volume()), ours, theirs)
    };
    let count = |name: &str, ours: u64, theirs: fn(&ReplayedBaseline) -> u64| {
        let [triggers, baseline] = baselines.map(|baseline| theirs(baseline).to_string());
        [name.to_owned(), ours.to_string(), triggers, baseline]
    };

    let headings = ["", "This controller", "Trigger levels", "Two thresholds"];
    let mut rows = vec![headings.map(String::from)];
    if let Some(bill) = &replay.bill {
        let theirs = |baseline: &ReplayedBaseline| baseline.figures.bill.unwrap_or_default();
        rows.push(amount("Energy bill a cycle", bill, theirs));
    }
    if let Some(cost) = &replay.cost
        && replay.cost != replay.bill
    {
        let theirs = |baseline: &ReplayedBaseline| baseline.figures.cost.unwrap_or_default();
        rows.push(amount("Whole cost a cycle", cost, theirs));
    }
    rows.extend([
        volume("Mean volume", &replay.mean, |baseline| {
            baseline.figures.mean
        }),
        volume("Least volume", &replay.min, |baseline| baseline.figures.min),
        volume("Greatest volume", &replay.max, |baseline| {
            baseline.figures.max
        }),
        volume("Last volume", &replay.end, |baseline| baseline.end),
        count("Pump starts", replay.starts, |baseline| {
            baseline.figures.starts
        }),
        count("Violations", replay.violations, |baseline| {
            baseline.figures.violations
        }),
    ]);
    if model.shape().is_some() {
        let mut add = |name: &str, ours: &Surd, theirs: fn(&ReplayedBaseline) -> f64| {
            let [triggers, baseline] = baselines.map(theirs);
            let volumes = [ours.approximate(), triggers, baseline];
            let [ours, triggers, baseline] = volumes.map(|volume| level_in_words(model, volume));
            rows.push([
                in_unit(name, model.units().level()),
                ours,
                triggers,
                baseline,
            ]);
        };
        add("Lowest level", &replay.min, |baseline| baseline.figures.min);
        add("Highest level", &replay.max, |baseline| {
            baseline.figures.max
        });
    }
    if !model.tank().limits.is_empty() {
        let theirs = |baseline: &ReplayedBaseline| baseline.limits_broken;
        rows.push(count("Limits broken", replay.limits_broken, theirs));
    }
    rows
}

/// As in "12.5% below". A share of something that is not positive would mislead.
fn difference(ours: f64, theirs: f64) -> String {
    let side = if ours <= theirs { "below" } else { "above" };
    let size = (ours - theirs).abs();
    if theirs > 0.0 && size < 0.0005 * theirs {
        "within 0.05% of".to_owned()
    } else if theirs > 0.0 {
        format!("{:.1}% {side}", 100.0 * size / theirs)
    } else {
        format!("{} {side}", measured(size))
    }
}

/// The three by one measure: the bill, or without a tariff whatever the model costs.
pub(crate) struct Comparison {
    /// What the measure is called.
    pub(crate) measure: &'static str,
    pub(crate) ours: f64,
    pub(crate) triggers: f64,
    pub(crate) baseline: f64,
}

impl Comparison {
    pub(crate) fn of(replay: &Replay) -> Comparison {
        let (measure, ours) = match (&replay.bill, &replay.cost) {
            (Some(bill), _) => ("bill", bill),
            (None, Some(cost)) => ("cost", cost),
            (None, None) => ("mean volume", &replay.mean),
        };
        let theirs = |baseline: &ReplayedBaseline| {
            let figures = &baseline.figures;
            figures.bill.or(figures.cost).unwrap_or(figures.mean)
        };
        Comparison {
            measure,
            ours: ours.approximate(),
            triggers: theirs(&replay.triggers),
            baseline: theirs(&replay.baseline),
        }
    }
}

/// How the controller compares with the other two, in a sentence.
pub(crate) fn saving(replay: &Replay) -> String {
    let comparison = Comparison::of(replay);
    format!(
        "The {} is {} that of two thresholds, and {} that of trigger levels.",
        comparison.measure,
        difference(comparison.ours, comparison.baseline),
        difference(comparison.ours, comparison.triggers)
    )
}

/// The bill beside that of two thresholds over a year, in a sentence, if there is a tariff and the
/// period's length is known.
pub(crate) fn saving_a_year(model: &Model, replay: &Replay) -> Option<String> {
    let saved = replay.baseline.figures.bill? - replay.bill.as_ref()?.approximate();
    let verb = if saved < 0.0 { "costs" } else { "saves" };
    Some(format!(
        "Beside two thresholds, it {verb} about {}.",
        a_year(model, saved.abs())?
    ))
}

/// Whether the volume kept the tank and its limits by time of day, a sentence for each.
pub(crate) fn breaches(model: &Model, replay: &Replay) -> Vec<String> {
    let vessel = model.words().vessel;
    let mut remarks = vec![match &replay.first_violation {
        Some(date) => {
            format!(
                "The volume LEFT THE {} in {}, first in that from {}.",
                vessel.to_uppercase(),
                cycles(replay.violations),
                escaped(date)
            )
        }
        None => format!("The volume never left the {vessel}."),
    }];
    match &replay.first_limit_broken {
        Some(date) => remarks.push(format!(
            "It BROKE A LIMIT by time of day in {}, first in that from {}.",
            cycles(replay.limits_broken),
            escaped(date)
        )),
        None if model.tank().limits.is_empty() => {}
        None => remarks.push("It kept every limit by time of day.".to_owned()),
    }
    remarks
}

/// A sentence for each of several pumps.
pub(super) fn each_pump(model: &Model, pumps: &[PumpUse]) -> Vec<String> {
    let sentence = |(number, pump): (usize, &PumpUse)| {
        let shortest = pump.shortest_run.map(|run| {
            let run = with_unit(&measured(run), model.units().time());
            format!(", the shortest of {run}")
        });
        format!(
            "Pump {number} ran for {} hours in {} run(s){}.",
            measured(pump.hours),
            pump.starts,
            shortest.unwrap_or_default()
        )
    };
    let several = (1..).zip(pumps).filter(|_| pumps.len() > 1);
    several.map(sentence).collect()
}

/// What happened, and what stood in for what. Each is a sentence or two.
pub(crate) fn remarks(model: &Model, replay: &Replay) -> Vec<String> {
    let time = |length: f64| with_unit(&measured(length), model.units().time());
    let mut remarks = breaches(model, replay);
    if let Some((fixed, cost)) = replay.fixed.zip(replay.cost.as_ref()) {
        remarks.push(format!(
            "A new table was loaded each day. The whole cost is {} that of the fixed table alone, \
             which is {} with a bill of {}.",
            difference(cost.approximate(), fixed.cost),
            measured(fixed.cost),
            measured(fixed.bill)
        ));
    }
    remarks.extend(each_pump(model, &replay.pumps));
    if let Some(charge) = &replay.peak_charge {
        remarks.push(format!(
            "Of the whole cost, {} a cycle is the charge on each month's highest power.",
            measured(charge.approximate())
        ));
    }
    if let (Some(floor), Some(bill)) = (&replay.floor, &replay.bill) {
        let [floor, bill] = [floor, bill].map(Surd::approximate);
        remarks.push(format!(
            "With all demand known, no bill could be under {}. This one is {} that floor.",
            measured(floor),
            difference(bill, floor)
        ));
    }
    if let Some(count @ 1..) = replay.tuned_on.filter(|_| replay.fixed.is_none()) {
        remarks.push(format!(
            "The table was tuned on the dates of {}, which may flatter it. Replay other dates.",
            cycles(count)
        ));
    }
    remarks.push(match replay.beyond_guard {
        Some(beyond) => {
            format!(
                "The guard acted in {}. {} was above the guard's in {}.",
                cycles(replay.guarded),
                capitalised(model.words().demand),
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
            "The log has gaps in {}, {} in all. The model's nominal {} there.",
            cycles(replay.gaps),
            time(replay.gap_time),
            if model.is_well() {
                "inflow came in"
            } else {
                "demand was drawn"
            }
        ));
    }
    if replay.switch_precision.is_some() {
        remarks.push(format!(
            "`uncertainty.time` is too short to call the controller that often. It was called \
             every {}, and each switch was then timed finely.",
            time(replay.call_interval)
        ));
    }
    remarks
}

/// What the other two are.
pub(crate) fn baselines(model: &Model, replay: &Replay) -> [String; 2] {
    let baseline = &replay.baseline.figures;
    let [on_at, off_at] = [baseline.on_at, baseline.off_at].map(measured);
    let chosen = if model.cost().tariff.len() > 1 {
        ": of the settings tried, that with the median bill"
    } else {
        ""
    };
    let action = match model.station().duty() {
        1 => format!("start the pump at {on_at} and stop it at {off_at}"),
        _ => format!("for each pump are evenly staggered between {on_at} and {off_at}"),
    };
    [
        format!("Trigger levels are {}.", replay.triggers.figures.label),
        format!("Two thresholds {action}{chosen}."),
    ]
}

/// The answer of `simulate --replay`.
pub(crate) fn text(model: &Model, column: &str, replay: &Replay) -> String {
    let mut sentences = vec![saving(replay)];
    sentences.extend(saving_a_year(model, replay));
    sentences.extend(remarks(model, replay));
    format!(
        "{}\n\n{}\n{}\n\n{}",
        heading(model, column, replay),
        table("", &rows(model, replay)),
        sentences.join("\n"),
        baselines(model, replay).join("\n")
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
}
