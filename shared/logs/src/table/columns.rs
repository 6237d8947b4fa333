//! The columns that are read.

use super::timing::Timing;
use super::value_column;
use crate::error::Error;
use crate::layout::Layout;
use crate::options::Options;
use crate::text::Text;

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
        let named_value = match &options.column {
            Some(name) => Some(layout.column_named(name, &options.key("column"))?),
            None => None,
        };

        let timing = Timing::choose(&layout, options, named_value, warnings)?;
        if timing.main().is_none() && options.interval.is_none() {
            return Err(layout.error(missing_times(options)));
        }
        if read_as == ReadAs::Log {
            timing.refuse_doubtful_starts(&layout, options)?;
        }

        let value = match named_value {
            Some(column) => column,
            None => value_column::choose(&layout, &timing.all, options, warnings)?,
        };
        Ok(Columns {
            layout,
            timing,
            value,
        })
    }

    /// The values, and the times that are read, without any dates beside them.
    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        let times = self.timing.columns().map(|times| times.column);
        times.chain([self.value])
    }

    /// Those that hold neither the values nor any times.
    pub(super) fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.layout.headings.len())
            .filter(|column| *column != self.value && !self.timing.all.contains(column))
    }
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
