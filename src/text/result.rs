//! A result document, for an engineer.

use num_traits::Zero;
use pumpsynth_optimize::{Span, Status, Summary, Surd};
use pumpsynth_plant::{ControllerPiece, Document, Model, Switch};
use pumpsynth_qe::{Rational, approximate, parse_fraction, readable, rounded};

use super::clock::Clock;
use super::layout::{both, in_start, inert, table};
use super::verdict::nothing_stable;
use crate::answer::Coverage;

pub(crate) fn result(document: &Document, coverage: Option<&Coverage>) -> String {
    let verdict = match document.status {
        Status::Optimal if document.search.is_none() => "the best controller for this interval",
        Status::Optimal => "optimal controller",
        Status::WithinTolerance => "controller within the tolerance",
        Status::Infeasible => nothing_stable(document),
        _ => "PARTIAL result",
    };
    let mut text = format!(
        "{}: {verdict}\n\n",
        inert(document.model.name().unwrap_or("model"))
    );
    if let Some(Err(uncovered)) = coverage {
        text += &format!("WARNING. {uncovered}\n\n");
    }
    if let Some(reason) = &document.reason {
        text += &format!("{}\n\n", inert(reason));
    }
    text += &table("", &facts(document));
    if !document.controller.is_empty() {
        text += "\nController: read the volume v0 at the start of each cycle, then switch at these times.\n";
        if Clock::of(&document.model).is_some() {
            text += "They count from the reading. The last column has them on the clock.\n";
        }
        text.extend(
            document
                .controller
                .iter()
                .map(|piece| law(&document.model, piece)),
        );
        text += match coverage {
            Some(Ok(())) => {
                "\nIts safety and its cost have been verified, by a check that shares no code with the search.\n"
            }
            _ => {
                "\nIts cost and its margin have been verified, but NOT its safety under the model's errors: see above.\n"
            }
        };
    }
    text
}

pub(crate) fn facts(document: &Document) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    let mut row = |name: &str, value: String| rows.push([name.to_owned(), value]);
    let units = document.model.units();
    let named = [("volumes", units.volume()), ("times", units.time())];
    let named: Vec<String> = named
        .iter()
        .filter_map(|(what, unit)| Some(format!("{what} in {}", inert((*unit)?))))
        .collect();
    if !named.is_empty() {
        row("Units", named.join(", "));
    }
    match document.stable_set_text.as_deref() {
        Some([]) => row("Stable set", "empty".into()),
        Some(parts) => parts.iter().enumerate().for_each(|(index, part)| {
            row(
                if index == 0 {
                    "Stable set"
                } else {
                    "        or"
                },
                inert(&part.join(", ")),
            )
        }),
        None => {}
    }
    let tried = document.cycle_starts.len();
    if tried > 0 || !document.model.cycle_start().is_zero() {
        let clock =
            Clock::of(&document.model).map_or_else(|| "0".to_owned(), |clock| clock.at(0.0));
        let chosen = if tried > 1 && document.value.is_some() {
            format!("; the best of {tried} tried")
        } else {
            String::new()
        };
        row(
            "Cycle start",
            format!("{clock} on the clock, when the reading is taken{chosen}"),
        );
    }
    if let Some(interval) = &document.interval {
        row(
            "Interval",
            format!(
                "[{}, {}]",
                interval.low.readable(),
                interval.high.readable()
            ),
        );
    }
    if let Some((value, start)) = document.value.as_ref().zip(document.worst_start.as_ref()) {
        row("Value", both(value));
        let reached = if document.attained == Some(true) {
            "attained at"
        } else {
            "not attained; approached near"
        };
        let cost = document.model.cost().name();
        row(
            "",
            format!(
                "the worst {cost} over a cycle, {reached} v0 = {}",
                start.readable()
            ),
        );
    }
    if let Some(bound) = document
        .grid_bound
        .as_ref()
        .filter(|_| document.status != Status::Optimal)
    {
        row("Grid bound", bound.rounded());
        let gap = |value: &Surd| {
            format!(
                "; the value is {} above it",
                rounded(value.approximate() - bound.approximate())
            )
        };
        row(
            "",
            format!(
                "no cell of the grid does better{}",
                document.value.as_ref().map(gap).unwrap_or_default()
            ),
        );
    }
    if let Some((bound, gap)) = document.lower_bound.as_ref().zip(document.gap.as_ref()) {
        row(
            "Lower bound",
            if gap.sign().is_eq() {
                both(bound)
            } else {
                bound.readable()
            },
        );
        row(
            "",
            format!("no real L and U do better; the gap is {}", gap.rounded()),
        );
    }
    if let Some((levels, demand)) = document.guard.as_ref().zip(document.model.guard()) {
        let mut low = levels.low_range().each_ref().map(readable).to_vec();
        low.dedup();
        let by_time = if low.len() > 1 {
            ", by the time on the clock"
        } else {
            ""
        };
        row(
            "Guard",
            format!(
                "stops the pump above {}; runs it below {}{by_time}",
                readable(&levels.high),
                low.join(" to ")
            ),
        );
        row("", format!("this keeps the tank under any demand {demand}"));
    }
    if !document.recovery.is_empty() {
        row(
            "Recovery",
            format!(
                "{} more piece(s), for {}",
                document.recovery.len(),
                reach(&document.recovery)
            ),
        );
    }
    if let Some(search) = &document.search {
        row("Cells", cells(search));
    }
    rows
}

/// The readings that some laws serve, with neighbours joined.
fn reach(laws: &[ControllerPiece]) -> String {
    const MOST_NAMED: usize = 4;
    let touches = |one: &ControllerPiece, next: &ControllerPiece| {
        one.span.to == next.span.from && (one.span.to_closed || next.span.from_closed)
    };
    let joined = |laws: &[ControllerPiece]| {
        let last = &laws[laws.len() - 1].span;
        let span = Span {
            to: last.to.clone(),
            to_closed: last.to_closed,
            ..laws[0].span.clone()
        };
        range(&span, "v0", Surd::rounded)
    };
    let stretches: Vec<String> = laws.chunk_by(touches).map(joined).collect();
    match &stretches[..] {
        [first, .., last] if stretches.len() > MOST_NAMED => {
            format!("{} stretches, from {first} to {last}", stretches.len())
        }
        _ => stretches.join(" and "),
    }
}

pub(super) fn cells(search: &Summary) -> String {
    let Summary {
        cells,
        evaluated,
        reused,
        pruned,
        ..
    } = search;
    format!(
        "{cells} at step {}: {evaluated} evaluated, {reused} reused, {pruned} pruned",
        step(&search.step)
    )
}

pub(super) fn step(fraction: &str) -> String {
    parse_fraction(fraction).map_or_else(|_| inert(fraction), |step| readable(&step))
}

/// A span as inequalities on a variable.
pub(crate) fn range(span: &Span, name: &str, show: fn(&Surd) -> String) -> String {
    let Span {
        from,
        to,
        from_closed,
        to_closed,
    } = span;
    let sign = |closed: &bool| if *closed { "<=" } else { "<" };
    if from == to {
        format!("{name} = {}", show(from))
    } else {
        format!(
            "{} {} {name} {} {}",
            show(from),
            sign(from_closed),
            sign(to_closed),
            show(to)
        )
    }
}

/// What a polynomial comes to at the ends of a span.
pub(crate) fn at_ends(span: &Span, polynomial: &[Rational; 3]) -> String {
    let mut ends = [&span.from, &span.to]
        .map(|end| end.apply(polynomial).rounded())
        .to_vec();
    ends.dedup();
    ends.join(" to ")
}

/// When a switch comes from the starts at the ends of its piece.
pub(crate) fn times_at_ends(span: &Span, switch: &Switch) -> [f64; 2] {
    /// Terms up to this many times the result cancel without harm to the digits shown.
    const MAX_CANCELLATION: f64 = 1e4;
    let [constant, slope] = [&switch.constant, &switch.slope].map(approximate);
    [&span.from, &span.to].map(|end| {
        let time = constant + slope * end.approximate();
        let is_sound = constant.abs() <= time.abs() * MAX_CANCELLATION;
        if is_sound {
            time
        } else {
            end.apply(&switch.polynomial()).approximate()
        }
    })
}

fn law(model: &Model, law: &ControllerPiece) -> String {
    let [exact, short] = [Surd::readable, Surd::rounded].map(|show| range(&law.span, "v0", show));
    let range = if exact == short {
        exact
    } else {
        format!("{short}, or exactly {exact}")
    };
    let unless_same =
        |ends: String, formula: &str| if ends == formula { String::new() } else { ends };
    let clock = Clock::of(model);

    let mut rows: Vec<[String; 4]> = Vec::new();
    for (index, switch) in law.switches.iter().enumerate() {
        let formula = in_start(&switch.polynomial());
        let times = times_at_ends(&law.span, switch);
        let mut ends = times.map(rounded).to_vec();
        ends.dedup();
        rows.push([
            ["on", "off"][index % 2].to_owned(),
            format!("t{} = {formula}", index + 1),
            unless_same(ends.join(" to "), &formula),
            clock.map(|clock| clock.between(times)).unwrap_or_default(),
        ]);
    }
    if rows.is_empty() {
        rows.push(["off", "for the whole cycle", "", ""].map(String::from));
    }

    let formula = in_start(&law.cost);
    let ends = unless_same(at_ends(&law.span, &law.cost), &formula);
    let (label, name) = if model.cost().is_mean_volume() {
        ("mean", "volume ")
    } else {
        (model.cost().name(), "")
    };
    rows.push([
        label.to_owned(),
        format!("{name}= {formula}  {ends}"),
        String::new(),
        String::new(),
    ]);
    format!("\n  {range}\n{}", table("    ", &rows))
}
