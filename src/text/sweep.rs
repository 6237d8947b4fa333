//! The points of a sweep.

use std::collections::HashSet;

use pumpsynth_qe::rounded;

use super::layout::{escaped, table};
use super::numbers::measured;
use crate::sweep::{Point, Sweep};

pub(crate) fn in_full(sweep: &Sweep) -> String {
    let name = escaped(&sweep.name);
    let meaning = escaped(&sweep.value_name);
    let points = table("", &rows(sweep));
    format!("{name}: {meaning}\n\n{points}\n{}\n", summary(sweep))
}

/// The headings, and a row for each point.
pub(crate) fn rows<'a>(sweep: &'a Sweep) -> Vec<Vec<String>> {
    let has_starts = sweep.points.iter().any(|point| point.starts.is_some());
    let mut headings = Vec::from_iter(sweep.keys.iter().map(|key| escaped(key)));
    headings.push("value".into());
    headings.extend(has_starts.then(|| "starts".to_owned()));
    headings.push("status".into());

    // A reason may be long, and the same for many points.
    let mut told = HashSet::new();
    let row = |point: &'a Point| {
        let starts = point.starts.map(|starts| format!("{starts:.1}"));
        let status = match &point.reason {
            Some(reason) if told.insert(reason) => format!("{}: {reason}", point.status),
            Some(reason) => {
                let opening = reason.split_terminator(": ").next().unwrap_or(reason);
                let rest = if opening == reason { "" } else { ", as above" };
                format!("{}: {opening}{rest}", point.status)
            }
            None => point.status.clone(),
        };
        let mut row = Vec::from_iter(sweep.keys.iter().map(|key| point.shown(key)));
        row.push(value(point));
        row.extend(has_starts.then(|| starts.unwrap_or_default()));
        row.push(escaped(&status));
        row
    };
    let points = sweep.points.iter().map(row);
    [headings].into_iter().chain(points).collect()
}

/// How many points have a value, and where the least is.
pub(crate) fn summary(sweep: &Sweep) -> String {
    let count = |test: fn(&Point) -> bool| sweep.points.iter().filter(|point| test(point)).count();
    let valued = count(|point| point.value.is_some());
    let mut words = format!("Points with a value: {valued} of {}.", sweep.points.len());
    if sweep.reused > 0 {
        words += &format!(" Reused from earlier sweeps: {}.", sweep.reused);
    }
    let unfinished = count(Point::is_unfinished);
    if unfinished > 0 {
        words += &format!(" NOT FINISHED: {unfinished}.");
    }
    if let Some(best) = sweep.best() {
        let setting = |key: &String| format!("{} = {}", escaped(key), best.shown(key));
        let settings = Vec::from_iter(sweep.keys.iter().map(setting)).join(", ");
        words += &format!(" The least is {}, at {settings}.", value(best));
    }
    words
}

/// A plan's value is exact, and that of levels is measured.
fn value(point: &Point) -> String {
    match (point.value, point.starts) {
        (Some(value), Some(_)) => measured(value),
        (Some(value), None) => rounded(value),
        (None, _) => String::new(),
    }
}
