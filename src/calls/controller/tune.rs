//! A new table for a running controller.

use std::path::PathBuf;

use jiff::civil::DateTime;
use pumpsynth_plant::{LogOptions, NextTable, local_now};
use serde_json::json;

use super::saved::SavedResult;
use crate::answer::Answer;
use crate::error::Error;
use crate::input::{PumpResult, read_log, read_market};
use crate::notice::{Notice, Notify};
use crate::text;

/// Demand that is older than so many days is worth a warning, if a log was given.
const STALE_DAYS: i32 = 7;

/// What [`tune`] works from.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TuneOptions {
    /// A file of dated prices, read as the model's own was. Without it, the model's tariff holds.
    pub prices: Option<PathBuf>,
    /// The latest log of demand, read likewise. Without it, the result's own days serve.
    pub log: Option<PathBuf>,
    /// The local time from which the table is to hold, as in `2022-03-01 14:00`. The default is now.
    pub at: Option<String>,
}

/// Makes a table for one period under a result's unchanged guard, for its exported controller to load.
/// It uses prices as far as they go, and only demand from the days before.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, or one that fails verification.
/// [`BadInput`](crate::ErrorKind::BadInput) if that is a plan, its period is no day or week, or a file
/// cannot be used.
pub fn tune(
    result: &PumpResult,
    options: &TuneOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<NextTable>, Error> {
    // A daily job would repeat the model's own warnings for ever.
    let saved = SavedResult::open(result, &mut drop);
    let controller = saved.verified_controller()?.levels("`tune`")?;
    let model = controller.model;
    let at = match &options.at {
        Some(text) => local_time(text)?,
        None => local_now(model).unwrap_or_else(|| jiff::ZonedDateTime::now().datetime()),
    };
    let market = options
        .prices
        .as_ref()
        .map(|path| read_market(model, path, &mut notify));
    let market = market.transpose()?;
    if market.is_none() && model.follows_market() {
        notify(Notice::Warning(
            "no --prices were given, so the model's mean prices are used".into(),
        ));
    }
    let mut earlier = LogOptions::default();
    earlier.until = Some(at.date().to_string());
    let log = options
        .log
        .as_ref()
        .map(|path| read_log(model, path, &earlier, &mut notify));
    let log = log.transpose()?;

    let table = controller.next_table(at, market.as_ref(), log.as_ref());
    let table = table.map_err(|cause| Error::bad_input(format!("cannot tune: {cause}")))?;
    warn_of_guesses(&table, log.map(|_| at), &mut notify);
    let text = text::levels::next_table(model, &table);
    let fields = json!(table);
    Ok(Answer::new(table, &fields, text))
}

/// A date and a time with no offset, which would be taken for local time in silence.
fn local_time(text: &str) -> Result<DateTime, Error> {
    let has_offset = text.parse::<jiff::Timestamp>().is_ok();
    let time = text.trim().parse().ok().filter(|_| !has_offset);
    time.ok_or_else(|| {
        Error::bad_input(format!(
            "--at must be a time on the plant's own clock with no offset, such as \"2022-03-01 14:00\", \
             but is {}",
            text::quoted(text)
        ))
    })
}

/// `logged_until` is the time up to which a log was read, if one was.
fn warn_of_guesses(table: &NextTable, logged_until: Option<DateTime>, notify: Notify<'_>) {
    if let Some(time) = &table.assumed_from {
        notify(Notice::Warning(format!(
            "the prices from {time} on are not out yet, so those of recent days are assumed; \
             tune again when they are"
        )));
    }
    let latest = table
        .latest_demand
        .as_ref()
        .and_then(|date| date.parse().ok());
    if let Some((latest, now)) = latest.zip(logged_until)
        && now
            .date()
            .since::<jiff::civil::Date>(latest)
            .is_ok_and(|age| age.get_days() > STALE_DAYS)
    {
        notify(Notice::Warning(format!(
            "the last whole day of demand is {latest}"
        )));
    }
}
