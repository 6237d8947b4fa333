//! A table and its guard: as source code, and as CSV.

use pumpsynth_control::source_code;
use pumpsynth_qe::{Int, Rational, approximate, readable};

use super::guarantee::{guard_promise, level_in_words};
use super::header::{origin, timing_budget};
use super::paragraph::{commented, wrapped};
use crate::guard::levels::curve;
use crate::model::curve::Curve;
use crate::result::levels::LevelController;

const USAGE: &str = "\
    The controller is StationController (station_step in C). Give it the time on the clock, the \
    time since the last call and the measured volume, and it says whether to run. At every call it \
    starts the pump below the start level of that time of the clock, and stops it above the stop \
    level, within the least run and rest times. Those levels were TUNED for a low cost. Nothing is \
    proved of them, and nothing need be: the guard overrides them.";

impl LevelController<'_> {
    /// One source file with the whole controller. It must have been verified.
    pub(super) fn source_file(&self, language: pumpsynth_control::Language) -> String {
        let header = self.header();
        let code = source_code(&self.settings(), language);
        match language {
            pumpsynth_control::Language::C => {
                format!("/*\n{} */\n\n{code}", commented(&header, " * "))
            }
            pumpsynth_control::Language::StructuredText => {
                format!("(*\n{}*)\n{code}", commented(&header, "   "))
            }
            pumpsynth_control::Language::Python => {
                format!("{}\n\n{code}", commented(&header, "# "))
            }
        }
    }

    fn header(&self) -> Vec<String> {
        let LevelController { model, guard, .. } = self;
        let [least_flow, most_flow] = model.flow_range().each_ref().map(readable);
        let flow = match least_flow == most_flow {
            true => least_flow,
            false => format!("from {least_flow} to {most_flow}"),
        };
        let [min_on, min_off] = [&model.pump.min_on, &model.pump.min_off].map(readable);
        let [low, rested_low] = [guard.low_range(), guard.rested_range()].map(level_in_words);
        let high = readable(&guard.high);
        let levels = format!(
            "The pump delivers {flow}. It runs at least {min_on} and rests at least {min_off}. Above a \
             reading of {high} the guard stops it at once. Below the low level, {low}, it lets no \
             rest begin. Below {rested_low}, it starts a pump that has rested. A low \
             reading counts as higher, by up to twice its error, while earlier ones prove that."
        );
        let mut paragraphs = vec![
            origin(model),
            [wrapped(USAGE), timing_budget(model)].concat(),
            wrapped(&levels),
        ];
        let is_proved = self.verify().is_ok();
        paragraphs.extend(
            model
                .guard()
                .map(|demand| guard_promise(model, guard, demand, is_proved)),
        );
        let [kept, aims] = self.limits();
        let lists = [
            ("Under the same assumptions, the volume also stays:", kept),
            ("The table only aims to keep it, with NO proof:", aims),
        ];
        for (lead, limits) in lists.into_iter().filter(|(_, limits)| !limits.is_empty()) {
            let items = limits.iter().map(|limit| format!("    {limit}"));
            paragraphs.push([lead.to_owned()].into_iter().chain(items).collect());
        }
        paragraphs.join(&String::new())
    }

    /// The table as CSV, with the guard's highest levels in each row. It holds no text of a user's.
    pub fn to_csv(&self) -> String {
        let [low, rested_low] = [&self.guard.low, self.guard.rested_corners()].map(curve);
        let hour = self.model.hour_of_day();
        let mut text = String::from("from,until,");
        if hour.is_some() {
            text += "from_clock,until_clock,";
        }
        text += "start,stop,guard_start,guard_low,guard_high\n";
        let mut from = &Rational::default();
        for row in self.table {
            let times = [from, &row.until];
            let mut cells = Vec::from(times.map(|time| approximate(time).to_string()));
            if let Some(hour) = &hour {
                cells.extend(times.map(|time| on_clock(&(time / hour))));
            }
            let levels = row.start.iter().chain(&row.stop);
            cells.extend(levels.map(|level| level.approximate().to_string()));
            let guard = [
                highest(&rested_low, times),
                highest(&low, times),
                self.guard.high.clone(),
            ];
            cells.extend(guard.iter().map(|level| approximate(level).to_string()));
            text += &(cells.join(",") + "\n");
            from = &row.until;
        }
        text
    }
}

/// The greatest value of a curve between two times.
fn highest(curve: &Curve, [from, until]: [&Rational; 2]) -> Rational {
    let first = curve.0.partition_point(|knot| knot.time <= *from);
    let inside = curve.0[first..]
        .iter()
        .take_while(|knot| knot.time < *until);
    let at_ends = curve.at(from).max(curve.at(until));
    inside
        .map(|knot| knot.value.clone())
        .fold(at_ends, Rational::max)
}

/// Hours as in `06:30:00`.
fn on_clock(hours: &Rational) -> String {
    let seconds = approximate(&(hours * Int::from(3600))).round() as u64;
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}
