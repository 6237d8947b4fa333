//! A result document, for an engineer.

use pumpsynth_optimize::{Span, Status, Summary, Surd};
use pumpsynth_plant::{Document, Law};
use pumpsynth_qe::{Rational, parse_fraction, readable};

use super::layout::{both, in_start, inert, table};

pub(crate) fn result(document: &Document) -> String {
    let verdict = match document.status {
        Status::Optimal if document.search.is_none() => "the best controller for this interval",
        Status::Optimal => "optimal controller",
        Status::Infeasible => "no safe controller",
        _ => "PARTIAL result",
    };
    let mut text = format!("{}: {verdict}\n\n", inert(document.model.name().unwrap_or("model")));
    if let Some(reason) = &document.reason {
        text += &format!("{}\n\n", inert(reason));
    }
    text += &table("", &facts(document));
    if !document.controller.is_empty() {
        text += "\nController: read the volume v0 at the start of each cycle, then switch at these times.\n";
        text.extend(document.controller.iter().map(law));
        text += "\nIts safety and its cost have been verified, by a check that shares no code with the search.\n";
    }
    text
}

pub(crate) fn facts(document: &Document) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    let mut row = |name: &str, value: String| rows.push([name.to_owned(), value]);
    match document.stable_set_text.as_deref() {
        Some([]) => row("Stable set", "empty".into()),
        Some(parts) => parts.iter().enumerate().for_each(|(index, part)| {
            row(if index == 0 { "Stable set" } else { "        or" }, inert(&part.join(", ")))
        }),
        None => {}
    }
    if let Some(interval) = &document.interval {
        row("Interval", format!("[{}, {}]", interval.low.readable(), interval.high.readable()));
    }
    if let Some((value, start)) = document.value.as_ref().zip(document.worst_start.as_ref()) {
        row("Value", both(value));
        let reached = if document.attained == Some(true) { "attained at" } else { "not attained; approached near" };
        row("", format!("the worst mean volume over a cycle, {reached} v0 = {}", start.readable()));
    }
    if let Some((bound, gap)) = document.lower_bound.as_ref().zip(document.gap.as_ref()) {
        row("Lower bound", if gap.sign().is_eq() { both(bound) } else { bound.readable() });
        row("", format!("no real L and U do better; the gap is {}", gap.rounded()));
    }
    if let Some(search) = &document.search {
        row("Cells", cells(search));
    }
    rows
}

pub(super) fn cells(search: &Summary) -> String {
    let Summary { cells, evaluated, reused, pruned, .. } = search;
    format!("{cells} at step {}: {evaluated} evaluated, {reused} reused, {pruned} pruned", step(&search.step))
}

pub(super) fn step(fraction: &str) -> String {
    parse_fraction(fraction).map_or_else(|_| inert(fraction), |step| readable(&step))
}

/// A span as inequalities on a variable.
pub(crate) fn range(span: &Span, name: &str, show: fn(&Surd) -> String) -> String {
    let Span { from, to, from_closed, to_closed } = span;
    let sign = |closed: &bool| if *closed { "<=" } else { "<" };
    if from == to {
        format!("{name} = {}", show(from))
    } else {
        format!("{} {} {name} {} {}", show(from), sign(from_closed), sign(to_closed), show(to))
    }
}

/// What a polynomial comes to at the ends of a span.
pub(crate) fn at_ends(span: &Span, polynomial: &[Rational; 3]) -> String {
    let mut ends = [&span.from, &span.to].map(|end| end.apply(polynomial).rounded()).to_vec();
    ends.dedup();
    ends.join(" to ")
}

fn law(law: &Law) -> String {
    let [exact, rounded] = [Surd::readable, Surd::rounded].map(|show| range(&law.span, "v0", show));
    let range = if exact == rounded { exact } else { format!("{rounded}, or exactly {exact}") };
    let row = |label: &str, name: String, polynomial: &[Rational; 3]| {
        let formula = in_start(polynomial);
        let ends = Some(at_ends(&law.span, polynomial)).filter(|ends| *ends != formula).unwrap_or_default();
        [label.to_owned(), format!("{name} = {formula}"), ends]
    };
    let mut rows: Vec<[String; 3]> = (law.switches.iter().enumerate())
        .map(|(index, switch)| row(["on", "off"][index % 2], format!("t{}", index + 1), &switch.polynomial()))
        .collect();
    if rows.is_empty() {
        rows.push(["off".to_owned(), "for the whole cycle".to_owned(), String::new()]);
    }
    let [label, mean, ends] = row("mean", "volume".into(), &law.cost);
    rows.push([label, format!("{mean}  {ends}"), String::new()]);
    format!("\n  {range}\n{}", table("    ", &rows))
}
