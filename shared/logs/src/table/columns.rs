//! The columns that are read.

use super::station_columns::{self, Signal};
use super::timing::Timing;
use super::{demand_evidence, value_column};
use crate::cells::day_filter::DayColumns;
use crate::cells::day_set::DaySet;
use crate::cells::words::has_word;
use crate::error::Error;
use crate::layout::Layout;
use crate::options::{Options, Subject};
use crate::text::Text;

/// A file of one cycle with fewer rows of prices is a tariff, and no market's.
const HOURS_A_DAY: usize = 24;

/// Whether a table is to hold one cycle or many. Some checks make sense for only one of those.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadAs {
    Cycle,
    Log,
}

/// A layout, and which of its columns hold the times and the values.
pub(super) struct Columns {
    pub(super) layout: Layout,
    pub(super) timing: Timing,
    pub(super) value: usize,
    /// The level, which is in `value`, and then the pumps, if the options name them.
    pub(super) signals: Vec<Signal>,
}

impl Columns {
    /// Judges by the headings and the first rows alone.
    pub(super) fn choose(
        text: &Text<'_>,
        options: &Options,
        read_as: ReadAs,
        warnings: &mut Vec<String>,
    ) -> Result<Columns, Error> {
        let layout = Layout::find(text, options)?;
        if options.interval.is_some() && options.decimal.is_none() && layout.may_be_one_column() {
            return Err(layout.error(format!(
                "the comma may come before decimals, or between two columns; set {} to \",\" or \
                 \".\"",
                options.key("decimal")
            )));
        }
        let signals = match station_columns::by_tag(&layout, options)? {
            Some(signals) => signals,
            None => station_columns::by_heading(&layout, options)?,
        };
        let named_values = match &options.column {
            Some(name) if signals.is_empty() => {
                vec![layout.column_named(name, &options.key("column"))?]
            }
            _ => signals.iter().map(|signal| signal.column).collect(),
        };

        let timing = Timing::choose(&layout, options, &named_values, warnings)?;
        if timing.main().is_none() && options.interval.is_none() {
            return Err(layout.error(missing_times(options)));
        }
        let has_many_dates = timing.is_dated() && layout.first_rows.len() >= HOURS_A_DAY;
        if read_as == ReadAs::Log || (options.subject == Subject::Prices && has_many_dates) {
            timing.refuse_doubtful_starts(&layout, options)?;
        }

        let value = match named_values.first() {
            Some(column) => *column,
            None => find_values(&layout, &timing, options, warnings)?,
        };
        Ok(Columns {
            layout,
            timing,
            value,
            signals,
        })
    }

    /// The values, and the times that are read, without any dates beside them.
    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        let times = self.timing.columns().map(|times| times.column);
        let pumps = self.signals.iter().map(|signal| signal.column);
        times.chain([self.value]).chain(pumps)
    }

    /// Those in which a tariff says when a row holds. Such a column is headed `days` or `months`,
    /// or has a cell that names some. Dated rows have none.
    pub(super) fn of_days(&self) -> Option<DayColumns> {
        let layout = &self.layout;
        let find = |heading: &str, parse: fn(DaySet, &str) -> Option<DaySet>| {
            let names_some =
                |cell: &str| parse(DaySet::ALL, cell).is_some_and(|it| it != DaySet::ALL);
            let is_headed = |at: &usize| has_word(layout.heading(*at), &[heading]);
            let has_names = |at: &usize| layout.cells(*at).any(names_some);
            let headed = self.others().find(is_headed);
            headed.or_else(|| self.others().find(has_names))
        };
        let days = find("days", DaySet::on_days);
        let months = find("months", DaySet::in_months);
        let is_any = days.or(months).is_some() && !self.timing.is_dated();
        is_any.then_some(DayColumns { days, months })
    }

    /// Those that hold neither the values nor any times.
    pub(super) fn others(&self) -> impl Iterator<Item = usize> {
        let is_signal = |column: usize| {
            let is_in =
                |it: &Signal| it.column == column || it.tags.is_some_and(|(at, _)| at == column);
            column == self.value || self.signals.iter().any(is_in)
        };
        self.layout
            .columns()
            .filter(move |column| !is_signal(*column) && !self.timing.all.contains(column))
    }
}

/// The column of values, where none is named. A level or a pump's flow is not taken for demand.
fn find_values(
    layout: &Layout,
    timing: &Timing,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<usize, Error> {
    let chosen = value_column::choose(layout, &timing.all, options, warnings);
    if options.subject != Subject::Demand {
        return chosen;
    }
    if let Some((level, pumps)) = station_columns::recognise(layout, &timing.all) {
        return Err(station_columns::ask(layout, &level, &pumps, options));
    }
    let column = chosen.map_err(|mut error| {
        error.message.extend(station_columns::hint(layout, options));
        error
    })?;
    demand_evidence::check(layout, column, options, warnings)?;
    Ok(column)
}

/// The headings of a level and its pumps, if no column is named and the text plainly is such a log.
pub(crate) fn recognise_station(
    text: &Text<'_>,
    options: &Options,
) -> Option<(String, Vec<String>)> {
    let layout = Layout::find(text, options)
        .ok()
        .filter(|_| options.column.is_none())?;
    let timing = Timing::choose(&layout, options, &[], &mut vec![]).ok()?;
    station_columns::recognise(&layout, &timing.all)
}

fn missing_times(options: &Options) -> String {
    format!(
        "no header names both a {} and a time. Head the times `until` or `end`, `duration`, or \
         `time`, `start` or `from`, or name them in {}. If there are none, give the spacing of the \
         rows in {}",
        options.subject.value_noun(),
        options.key("time_column"),
        options.key("interval")
    )
}
