//! What the rules say of themselves: how to use them, and where they differ from the controller.

use num_traits::Zero;
use pumpsynth_model::{GuardLevels, Words};

use super::calendar::Calendar;
use super::network::Engine;
use super::writer::Writer;
use crate::export::header::origin;
use crate::export::paragraph::{commented, on_clock, wrapped};

/// An engine reads the end of a very long line as a line of its own, which would be no comment.
const LONGEST_LINE: usize = 200;

/// The opening comment. The guard is that of the model as a tank that is filled.
pub(super) fn header(writer: &Writer<'_>, guard: &GuardLevels) -> String {
    let engine = writer.network.engine.name();
    let list =
        |lead: &str, items: Vec<String>| wrapped(&format!("{lead}\n- {}", items.join("\n- ")));
    let paragraphs = [
        origin(writer.model),
        list(
            &format!(
                "These are its table of levels and its guard, as rules for {engine}. To use them:"
            ),
            instructions(writer, guard),
        ),
        list(
            &format!("What {engine} cannot express, or these rules leave out:"),
            differences(writer),
        ),
        wrapped(
            "So the guard's proof does NOT cover these rules. It is for the exported controller, under \
             the model's flows and demand, and the network has its own. Check the levels of each run: \
             an engine holds the water at a vessel's top and bottom, so a level there is a failure.",
        ),
    ];
    let mut lines = Vec::new();
    for line in paragraphs.join(&String::new()) {
        let letters = Vec::from_iter(line.chars());
        match letters.len() > LONGEST_LINE {
            true => lines.extend(letters.chunks(LONGEST_LINE).map(String::from_iter)),
            false => lines.push(line),
        }
    }
    commented(&lines, "; ")
}

fn instructions(writer: &Writer<'_>, guard: &GuardLevels) -> Vec<String> {
    let Writer { model, tank, .. } = writer;
    let Words { vessel, .. } = model.words();
    let duty = model.station().duty();
    let pumps = match &writer.pumps[..duty] {
        [only] => format!("the pump is {only}"),
        all => format!("the pumps start in the order {}", all.join(", ")),
    };
    let (place, others, floor, systems) = match writer.network.engine {
        Engine::Epanet => (
            "just before the file's [END]",
            "Delete every other control, rule and speed pattern of the pumps",
            "elevation",
            ["LPS, LPM, MLD, CMH or CMD", "CFS, GPM, MGD, IMGD or AFD"],
        ),
        Engine::Swmm => (
            "at the end of the file",
            "Delete every other rule for the pumps, and set their own startup and shutoff depths to 0",
            "invert",
            ["CMS, LPS or MLD", "CFS, GPM or MGD"],
        ),
    };
    let unit = match writer.gauge.unit {
        Some("m") => format!("METRES, for a network whose flows are in {}", systems[0]),
        Some(_) => format!("FEET, for a network whose flows are in {}", systems[1]),
        None => "the model's own unit, which must be the network's".to_owned(),
    };
    let between = |ends: [_; 2]| {
        let mut levels = [writer.level(ends[0], true), writer.level(ends[1], false)];
        if model.is_well() {
            levels.reverse();
        }
        levels.join(" to ")
    };
    let limits = between([&model.tank().min, &model.tank().max]);
    let [_, highest_low] = guard.low_range();
    let first = between([&highest_low, &guard.high]);
    vec![
        format!("Paste all of this {place}. {others}."),
        format!("The {vessel} is {tank}, and {pumps}."),
        format!(
            "Levels are in {unit}. They count from the {vessel}'s {floor}, and the model's limits are \
             {limits}. Begin the run at a level from {first}."
        ),
        clock(writer),
        format!(
            "Keep the rule step at {} or less, since the guard allows for no more delay. It is set \
             below, for ALL the network's rules. With several stations, keep the shortest.",
            on_clock(writer.times.rule_step)
        ),
    ]
}

fn clock(writer: &Writer<'_>) -> String {
    let is_week = writer.times.seconds(&writer.model.table_span()) == Calendar::Weekly.length();
    match writer.calendar {
        Calendar::Daily => {
            "Times are those of the day, so the run's start time must be true.".into()
        }
        Calendar::Weekly => {
            "The table's week begins on Monday, so the run's start date and time must be true."
                .into()
        }
        Calendar::Elapsed(days) => format!(
            "The run must begin {}, and last at most {days} day(s). After that only the guard acts.",
            match is_week {
                true => "on a MONDAY at 00:00",
                false => "at 00:00, with the model's period",
            }
        ),
    }
}

fn differences(writer: &Writer<'_>) -> Vec<String> {
    let model = writer.model;
    let least_times = model.pump().least_times();
    let mut items = Vec::new();
    if writer.network.engine == Engine::Epanet && !least_times.iter().all(|time| time.is_zero()) {
        let [run, rest] = least_times.map(|time| on_clock(writer.times.seconds(time)));
        items.push(format!(
            "No minimum run ({run}) or rest ({rest}) is kept, since EPANET's rules have no timers. A \
             pump may start more often than under the controller."
        ));
    }
    if model.station().count > 1 {
        let mut item = "The pumps do not take turns, and none stands in for another.".to_owned();
        if model.station().standby > 0 {
            item +=
                " A spare one is kept off if it was named, and must otherwise be off in the file.";
        }
        items.push(item);
    }
    items.push(
        "A rule's level cannot slope. Where the guard's does, it is written as steps on its safe side."
            .to_owned(),
    );
    items.push("There are no alarms, and nothing is done about a bad reading or clock.".to_owned());
    let prices = model.cost().prices();
    if prices.is_some_and(|prices| prices.has_months() || prices.has_file()) {
        items.push(
            "No table is loaded for a season or a day's prices. This one is for the mean prices."
                .to_owned(),
        );
    }
    items
}
