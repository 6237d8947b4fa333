//! Choosing the column of values. Where more than one could be meant, the user is asked.

use crate::cells::heading::{Topic, is_plain_flow, names_rate};
use crate::cells::number::{is_number, split_unit};
use crate::cells::unit::Unit;
use crate::cells::unit_label::UnitLabel;
use crate::cells::words::{is_one_of, is_one_word};
use crate::error::Error;
use crate::layout::Layout;
use crate::options::{Options, Subject};
use crate::wording::{listed, quoted};

/// Beside a flow, a column that is headed by nothing but one of these is derived from it.
const DERIVED_WORDS: [&str; 6] = [
    "error",
    "uncertainty",
    "tolerance",
    "total",
    "sum",
    "cumulative",
];

/// A column that may hold the values.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    column: usize,
    heading: &'a str,
    topic: Topic,
    /// Whether it holds volumes, such as a tank's or a totaliser's, and is not headed as a rate.
    is_volume: bool,
}

/// The column of values, among those that are not `times`.
pub(super) fn choose(
    layout: &Layout,
    times: &[usize],
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<usize, Error> {
    let among = |candidates: &[Candidate<'_>], warnings: &mut Vec<String>| match options.subject {
        Subject::Demand => choose_demand(layout, candidates, options, warnings),
        Subject::Prices => choose_prices(layout, candidates, options),
    };
    let candidates = candidates(layout, times);
    let chosen = among(&candidates, warnings)?;

    // Only the first rows have been seen, and an empty column may fill later.
    let is_passed_over = |column: &usize| {
        let is_empty = layout.cells(*column).next().is_none() && !layout.is_unheaded(*column);
        let is_candidate = candidates.iter().any(|known| known.column == *column);
        layout.is_cut_short && is_empty && !is_candidate && !times.contains(column)
    };
    for column in layout.columns().filter(is_passed_over) {
        let with_it = [&candidates[..], &[Candidate::new(layout, column, true)]].concat();
        if among(&with_it, &mut Vec::new()).ok() != Some(chosen) {
            warnings.push(format!(
                "{} was read, and not {}, which is empty at first; if that is wrong, set {}",
                quoted(layout.heading(chosen)),
                quoted(layout.heading(column)),
                options.key("column")
            ));
        }
    }
    Ok(chosen)
}

/// The unit in a column's heading, or else in its cells.
pub(super) fn unit_of(layout: &Layout, column: usize) -> UnitLabel {
    let in_heading = UnitLabel::in_heading(layout.heading(column));
    // A heading may end in a word like `min` or `day` that is no unit.
    if in_heading != UnitLabel::Nothing && !in_heading.is_time() {
        return in_heading;
    }
    for cell in layout.cells(column) {
        let (_, text) = split_unit(cell);
        if !text.is_empty() && is_number(cell) {
            return match Unit::parse(text).filter(Unit::has_volume) {
                Some(unit) => UnitLabel::Known(unit),
                None => UnitLabel::Unknown(text.to_owned()),
            };
        }
    }
    UnitLabel::Nothing
}

/// The columns with numbers. If none of those can be meant, the headings alone are the guide, so
/// that reading says what is wrong with the cells.
fn candidates<'a>(layout: &'a Layout, times: &[usize]) -> Vec<Candidate<'a>> {
    let mut all: Vec<Candidate<'_>> = layout
        .columns()
        .filter(|column| !times.contains(column))
        .map(|column| Candidate::new(layout, column, !times.is_empty()))
        .collect();
    let mut with_numbers = all.clone();
    with_numbers.retain(|candidate| candidate.may_have_numbers(layout));
    if with_numbers
        .iter()
        .any(|candidate| candidate.topic != Topic::Other)
    {
        return with_numbers;
    }
    all.retain(|candidate| !layout.is_unheaded(candidate.column));
    if !with_numbers.is_empty() {
        all.retain(|candidate| candidate.topic != Topic::Unknown);
    }
    all
}

impl<'a> Candidate<'a> {
    fn new(layout: &'a Layout, column: usize, has_times: bool) -> Candidate<'a> {
        let heading = layout.heading(column);
        let unit = unit_of(layout, column);
        // Programs write the rows' numbers first, under an empty heading.
        let is_index = column == 0 && layout.is_unheaded(0) && layout.header.is_some() && has_times;
        let topic = if is_index {
            Topic::Other
        } else {
            Topic::of(heading, &unit)
        };
        let is_over_time = unit.known().and_then(Unit::seconds).is_some();
        Candidate {
            column,
            heading,
            topic,
            is_volume: topic == Topic::Flow && !is_over_time && !names_rate(heading),
        }
    }

    /// A quarter of its first cells must be numbers, or only one if its topic is known.
    fn may_have_numbers(&self, layout: &Layout) -> bool {
        let cells = layout.cells(self.column).count();
        if cells == 0 {
            return layout.is_cut_short && self.may_be_silent_meter(layout);
        }
        let numbers = layout
            .cells(self.column)
            .filter(|cell| is_number(cell))
            .count();
        numbers > 0 && (4 * numbers >= cells || self.topic != Topic::Unknown)
    }

    /// A meter may be silent at first, so a column with a unit or with `NaN` counts before it has
    /// numbers.
    fn may_be_silent_meter(&self, layout: &Layout) -> bool {
        let mut cells = layout.first_rows.iter().map(|row| row.cell(self.column));
        unit_of(layout, self.column).known().is_some()
            || cells.all(|cell| !matches!(cell, "" | "-"))
    }

    /// Whether its heading is one word that can only mean the demand.
    fn is_plainly_demand(&self) -> bool {
        self.topic == Topic::Demand && is_one_word(self.heading)
    }
}

fn about<'a>(candidates: &[Candidate<'a>], topics: &[Topic]) -> Vec<Candidate<'a>> {
    let mut chosen = candidates.to_vec();
    chosen.retain(|candidate| topics.contains(&candidate.topic));
    chosen
}

/// The one column of prices or, if none is headed so, the one of unknown meaning.
fn choose_prices(
    layout: &Layout,
    candidates: &[Candidate<'_>],
    options: &Options,
) -> Result<usize, Error> {
    let mut rivals = about(candidates, &[Topic::Price]);
    if rivals.is_empty() {
        rivals = about(candidates, &[Topic::Unknown]);
    }
    match rivals[..] {
        [only] => Ok(only.column),
        _ => Err(ask_which(layout, &rivals, options)),
    }
}

fn choose_demand(
    layout: &Layout,
    candidates: &[Candidate<'_>],
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<usize, Error> {
    let flows = about(candidates, &[Topic::Demand, Topic::Flow, Topic::SideFlow]);
    let mut unknown = about(candidates, &[Topic::Unknown]);
    if !flows.is_empty() {
        unknown.retain(|other| {
            !only_counts(layout, other.column) && !is_one_of(other.heading, &DERIVED_WORDS)
        });
    }
    match (&flows[..], &unknown[..]) {
        ([only], []) | ([], [only]) => return Ok(only.column),
        ([only], _) if only.is_plainly_demand() => return Ok(only.column),
        _ => {}
    }

    let topics = [Topic::Demand, Topic::Flow, Topic::SideFlow, Topic::Unknown];
    let rivals = about(candidates, &topics);
    let Some(chosen) = main_flow(&flows, !unknown.is_empty()) else {
        return Err(ask_which(layout, &rivals, options));
    };
    warnings.push(format!(
        "the demand file has the columns {}; the rate was read from {}",
        listed_headings(&rivals),
        quoted(chosen.heading)
    ));
    Ok(chosen.column)
}

/// Whether a column only numbers the rows or their phases, or says that something is on or off.
fn only_counts(layout: &Layout, column: usize) -> bool {
    let numbers: Option<Vec<u32>> = layout.cells(column).map(|cell| cell.parse().ok()).collect();
    let Some(numbers) = numbers.filter(|numbers| numbers.contains(&1)) else {
        return false;
    };
    let stays_or_adds_one = |pair: &[u32]| matches!(pair[1].checked_sub(pair[0]), Some(0 | 1));
    let counts_up = numbers[0] <= 1 && numbers.windows(2).all(stays_or_adds_one);
    let is_on_or_off = numbers.iter().all(|number| *number <= 1);
    counts_up || is_on_or_off
}

/// The one flow that the others, and any columns of unknown meaning, only stand beside.
fn main_flow<'a>(flows: &[Candidate<'a>], has_unknown: bool) -> Option<Candidate<'a>> {
    let mut rates = flows.to_vec();
    rates.retain(|flow| flow.topic != Topic::SideFlow && !flow.is_volume);
    if let [only] = rates[..] {
        let is_beside_volumes =
            !has_unknown && flows.iter().all(|flow| flow.topic != Topic::SideFlow);
        let stands_out = is_plain_flow(only.heading)
            || only.topic == Topic::Demand
            || (is_beside_volumes && names_rate(only.heading));
        return stands_out.then_some(only);
    }
    // Among several rates, only a bare `Demand` stands out, and not if there is a bare `Flow` too.
    rates.retain(|flow| is_plain_flow(flow.heading));
    match rates[..] {
        [only] if only.is_plainly_demand() => Some(only),
        _ => None,
    }
}

fn listed_headings(candidates: &[Candidate<'_>]) -> String {
    let headings: Vec<&str> = candidates.iter().map(|rival| rival.heading).collect();
    listed(&headings)
}

/// The error for no rivals, or several.
fn ask_which(layout: &Layout, rivals: &[Candidate<'_>], options: &Options) -> Error {
    let value = options.subject.value_noun();
    let key = options.key("column");
    let names = listed_headings(rivals);
    let are_all_unknown = rivals.iter().all(|rival| rival.topic == Topic::Unknown);
    layout.error(if rivals.is_empty() {
        let headings = listed(&layout.headings);
        format!("no column looks like the {value}, among {headings}; name it in {key}")
    } else if are_all_unknown && layout.header.is_some() {
        format!(
            "{names} could each be the {value}; head the right one `{value}`, or name it in {key}"
        )
    } else {
        format!("{names} could each be the {value}; name one in {key}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The column that is chosen of two after the times, and how many warnings that draws.
    fn chosen(headings: &str) -> Option<(usize, usize)> {
        let layout = Layout::of(&format!("Time,{headings}\n0,5,7\n12,6,9\n"));
        let mut warnings = Vec::new();
        let column = choose(&layout, &[0], &Options::default(), &mut warnings).ok()?;
        Some((column, warnings.len()))
    }

    #[test]
    fn a_column_is_chosen_only_if_it_stands_out() {
        assert_eq!(chosen("Pressure,FT-101"), Some((2, 0)));
        assert_eq!(chosen("FT-101,Demand"), Some((2, 0)));
        assert_eq!(chosen("Flow,Pump flow"), Some((1, 1)));
        assert_eq!(chosen("North flow,Demand"), Some((2, 1)));
        assert_eq!(chosen("Flow,Demand"), None);
        assert_eq!(chosen("North flow,FT-101"), None);
    }
}
