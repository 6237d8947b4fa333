//! A table and its guard as source code.

use pumpsynth_control::source_code;
use pumpsynth_model::{Model, Words};
use pumpsynth_qe::readable;

use super::guarantee::{guard_promise, level_in_words, low_level_name};
use super::header::{origin, timing_budget};
use super::paragraph::{opening_comment, wrapped};
use crate::levels::LevelController;

impl LevelController<'_> {
    /// One source file with the whole controller. It must have been verified.
    pub(super) fn source_file(&self, language: pumpsynth_control::Language) -> String {
        opening_comment(&self.header(), language) + &source_code(&self.settings(), language)
    }

    fn header(&self) -> Vec<String> {
        let LevelController { model, guard, .. } = self;
        let mut paragraphs = vec![
            origin(model),
            [wrapped(&usage(model)), timing_budget(model)].concat(),
            [pumps(model), wrapped(&self.guard_in_words())].concat(),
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

    fn guard_in_words(&self) -> String {
        let LevelController { model, guard, .. } = self;
        let Words { start, stop, .. } = model.words();
        let [low, rested_low] = [guard.low_range(), guard.rested_range()].map(level_in_words);
        let high = readable(&guard.high);
        let name = low_level_name(model);
        let station = model.station();
        let (stopped, started) = match station.count {
            1 => ("the pump".to_owned(), "a pump that has rested".to_owned()),
            _ => (
                "all pumps".to_owned(),
                format!("pumps that have rested until {} run", station.duty()),
            ),
        };
        let mut text = format!(
            "The guard stops {stopped} at once {stop} a reading of {high}. It lets no rest begin {start} \
             the {name}, {low}. And {start} {rested_low}, it starts {started}."
        );
        if station.standby == 0 {
            text += " A reading beyond those two counts as nearer, by up to twice its error, while \
                     earlier ones prove that.";
        }
        text
    }
}

/// How to call the controller, and what it does.
fn usage(model: &Model) -> String {
    let Words { start, stop, .. } = model.words();
    let rule = match model.station().count {
        1 => format!(
            "whether to run. At every call it starts the pump {start} the start level of that time of \
             the clock, and stops it {stop} the stop level"
        ),
        _ => format!(
            "which pumps to run. Each stage, or number of pumps running, has levels for each time of the \
             clock. At every call it starts the rested pump with the fewest hours {start} the next \
             stage's start level, and stops one {stop} this stage's stop level"
        ),
    };
    let mut text = format!(
        "The controller is StationController (station_step in C). Give it the time on the clock, the \
         time since the last call and the measured volume, and it says {rule}, within the least run and \
         rest times. Those levels were TUNED for a low cost. Nothing is proved of them, and nothing \
         need be: the guard overrides them."
    );
    if model.table_laps() > 1 {
        text += &format!(
            " The table covers a WEEK: the clock must count from Monday 00:00 up to {}.",
            readable(&model.table_span())
        );
    }
    text += " It can load a new table from `pumpsynth tune` while it runs.";
    if model.shape().is_some() {
        let unit = model.units().level().unwrap_or("the model's unit");
        text += &format!(
            " The function station_volume (StationVolume) gives the volume for a level in {unit}."
        );
    }
    if model.is_well() {
        text += " The pumps empty a well. Every volume here is a true one.";
    }
    text
}

/// What the pumps deliver, and their least times.
fn pumps(model: &Model) -> Vec<String> {
    let station = model.station();
    let times = model.pump().least_times_in_words();
    let flows = |running: usize| {
        let stage = station.stage(running);
        let values = Vec::from_iter(stage.rate.values().iter().map(readable));
        values.join(", ")
    };
    if station.count == 1 && station.stage(1).rate.values().len() == 1 {
        let [least, most] = model.flow_range().ends().map(readable);
        let flow = match least == most {
            true => least,
            false => format!("from {least} to {most}"),
        };
        return wrapped(&format!("The pump delivers {flow}. It {times}."));
    }
    let mut lines = wrapped(&format!(
        "There are {} pump(s), of which at most {} run together. Each {times}. Its flow is off by \
         at most {}. They deliver this, where a list is for evenly spaced volumes from the least to the \
         greatest:",
        station.count,
        station.duty(),
        readable(&model.uncertainty().pump_rate)
    ));
    for running in 1..=station.duty() {
        lines.extend(wrapped(&format!(
            "- With {running} running: {}",
            flows(running)
        )));
    }
    lines
}
