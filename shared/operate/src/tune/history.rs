//! The days of demand that a new table may be tuned on.

use std::collections::BTreeMap;

use jiff::civil::Date;
use pumpsynth_control::simulation::Draw;
use pumpsynth_logs::Log;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use super::days::{self, MOST_GAPS};
use crate::day::Day;
use crate::replay::beyond::drawn_in_cells;
use crate::replay::cycles::{self, Row};

/// What one day drew in each row of a table that is loaded.
struct PastDay {
    date: Option<Date>,
    /// Days of one kind are alike. One of no kind stands for any.
    kind: Option<usize>,
    drawn: Vec<f32>,
}

/// In order of time. Those with no date come first.
pub(super) struct History {
    days: Vec<PastDay>,
    days_a_cycle: usize,
}

/// Some stretches of days, and what they were taken from.
pub(super) struct Stretches<'a> {
    /// For each, the draws of each day.
    pub(super) drawn: Vec<Vec<&'a [f32]>>,
    pub(super) latest: Option<Date>,
}

impl History {
    /// The days that a model holds, and those of a log, which replace any of the same date. The period
    /// is a day or a week.
    pub(super) fn new(model: &Model, log: Option<&Log>) -> History {
        let mut history = History {
            days: Vec::new(),
            days_a_cycle: model.whole_days().unwrap_or(1),
        };
        let logged = log.map(|log| from_log(model, log)).unwrap_or_default();
        // Samples of a model's errors say less than any real day.
        let own = days::cycles(model)
            .into_iter()
            .filter(|_| model.days().is_some() || logged.is_empty());
        let cycles = Vec::from_iter(own).into_iter().chain(logged);
        let period = approximate(model.period());
        let rows_a_day = model.loaded_rows() / history.days_a_cycle;
        let mut dated = BTreeMap::new();
        for cycle in cycles {
            let drawn = drawn_in_cells(&cycle.draws, period, model.loaded_rows());
            for (index, drawn) in drawn.chunks(rows_a_day).enumerate() {
                let day = cycle.day.map(|day| day.after(index));
                let in_week = (history.days_a_cycle > 1).then_some(index);
                let past = PastDay {
                    date: day.and_then(|day| day.date),
                    kind: in_week.or(day.map(|day| history.kind_of(day))),
                    drawn: drawn.iter().map(|drawn| *drawn as f32).collect(),
                };
                match past.date {
                    Some(date) => drop(dated.insert(date, past)),
                    None => history.days.push(past),
                }
            }
        }
        history.days.extend(dated.into_values());
        history
    }

    /// A weekday or a day of the weekend, unless the period tells all seven apart.
    fn kind_of(&self, day: Day) -> usize {
        match self.days_a_cycle {
            1 => usize::from(day.is_weekend()),
            _ => day.weekday,
        }
    }

    /// The latest stretches like some days, from before a date. With one day, any kind will do. `None`
    /// if no day is that old.
    pub(super) fn stretches(
        &self,
        like: &[Day],
        count: usize,
        before: Date,
    ) -> Option<Stretches<'_>> {
        let past = &self.days[..self.days.partition_point(|day| day.date < Some(before))];
        let latest = past.last()?.date;
        let kinds = Vec::from_iter(past.iter().map(|day| day.kind.filter(|_| like.len() > 1)));
        let wanted = Vec::from_iter(like.iter().map(|day| self.kind_of(*day)));
        let draws = |days: Vec<usize>| days.iter().map(|day| &past[*day].drawn[..]).collect();
        let stretches = days::stretches(&kinds, &wanted, count.min(past.len()));
        Some(Stretches {
            drawn: stretches.into_iter().rev().map(draws).collect(),
            latest,
        })
    }
}

/// The log's whole cycles that have few gaps, with the model's own demand in those.
fn from_log(model: &Model, log: &Log) -> Vec<days::Cycle> {
    let period = approximate(model.period());
    let ends = Vec::from_iter(
        model
            .demand()
            .iter()
            .map(|segment| approximate(&segment.until)),
    );
    let filled = |draws: &[Draw]| {
        let mut parts = Vec::new();
        let mut time = 0.0;
        for draw in draws {
            while time < draw.until {
                let segment = ends.partition_point(|end| end - draw.shift <= time);
                let end = ends.get(segment).filter(|_| draw.rate.is_none());
                time = end.map_or(draw.until, |end| draw.until.min(end - draw.shift));
                let nominal = || approximate(&model.demand()[segment.min(ends.len() - 1)].rate);
                parts.push(Draw {
                    until: time,
                    rate: Some(draw.rate.unwrap_or_else(nominal)),
                    ..*draw
                });
            }
        }
        parts
    };
    let whole = cycles::cycles(log.stretches().map(Row::from), 0.0, period);
    let kept = whole.filter(|cycle| cycle.gap_time() <= MOST_GAPS * period);
    kept.map(|cycle| days::Cycle {
        day: Day::labelled(&log.date(cycle.begins)),
        draws: filled(&cycle.draws),
    })
    .collect()
}
