//! The `[cost]` table.

use std::sync::Arc;

use num_traits::Zero;
use pumpsynth_logs::DaySet;
use pumpsynth_qe::{Int, Rational, approximate, readable};
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::cost::{Cost, TariffStep};
use crate::model::prices::{DAYS_A_WEEK, PriceFile, Prices, on_day};
use crate::model::pump::Pump;
use crate::model::units::Units;
use crate::model::warnings::Notes;
use crate::model::{Model, steps};
use crate::read::data_file::{DATE_KEYS, given_keys, market_keys, store_keys};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::size::MAX_ROWS;
use crate::read::source::Source;
use crate::read::stored::{unless_empty, unless_zero, without_nulls};
use crate::read::tables::price_file::{FilePrices, OpenedPrices};
use crate::read::tables::tariff::{self, Kinds};

/// The table also takes the keys that say how its file is read.
const KEYS: [&str; 6] = ["tariff", "start", "volume", "csv", "prices", "peak"];
/// These hold what a model under levels keeps of that file.
const KEPT_KEYS: [&str; 2] = ["means", "source"];
const NEEDS_POWER: &str = "needs `pump.power`, the energy that the pump uses in one unit of time";
const NO_COST: &str =
    "`cost` has no tariff, `start` or `volume`, so every safe schedule is as good as any other";
/// A fee and a file's prices are hardly ever so many times apart, unless their units differ.
const UNLIKELY_RATIO: f64 = 150.0;

fn file_keys() -> Vec<&'static str> {
    [&market_keys()[..], &DATE_KEYS].concat()
}

fn table<'a>(root: &Table<'a>) -> Result<Option<Table<'a>>, ModelError> {
    root.optional_table("cost", &[&KEYS, &file_keys()[..], &KEPT_KEYS].concat())
}

/// The file that `cost.csv` or `cost.prices` names.
pub(crate) fn open_file<'a>(
    root: &Table<'a>,
    units: &Units,
    source: &Source<'a>,
) -> Result<Option<OpenedPrices<'a>>, ModelError> {
    match table(root)? {
        Some(table) => OpenedPrices::open(&table, units, source),
        None => Ok(None),
    }
}

pub(crate) fn read(
    root: &Table<'_>,
    file: Option<OpenedPrices<'_>>,
    pump: &Pump,
    period: &Rational,
    policy: Policy,
    units: &Units,
    notes: &mut Notes,
) -> Result<Cost, ModelError> {
    let Some(table) = table(root)? else {
        return Ok(Cost::mean_volume());
    };
    match file {
        Some(_) => table.refuse(
            &KEPT_KEYS,
            "is made from the file of prices, so leave it out",
        )?,
        None => table.refuse(
            &file_keys(),
            "is for a file, but there is no `cost.csv` or `cost.prices`",
        )?,
    }
    let (tariff, prices) =
        Stated::read(root, &table, file, period, units, notes)?.combine(period, policy, units);
    let given = ["csv", "prices", "tariff", "means"]
        .iter()
        .find_map(|key| table.optional(key));
    if let Some(field) = given {
        if pump.power.is_none() {
            return Err(field.error(NEEDS_POWER));
        }
        check_sizes(&field, &tariff, prices.as_ref(), units)?;
    }

    let cost = Cost {
        tariff,
        start: table.amount("start")?,
        volume: table.amount("volume")?,
        peak: table.amount("peak")?,
        prices: prices.map(Arc::new),
    };
    let weights = [&cost.start, &cost.volume, &cost.peak];
    if cost.tariff.is_empty() && weights.into_iter().all(Zero::is_zero) {
        notes.warnings.push(NO_COST.to_owned());
    }
    Ok(cost)
}

/// The parts that add up to a model's prices, as they are written.
#[derive(Default)]
struct Stated {
    /// A tariff that covers the period.
    cycle: Vec<TariffStep>,
    /// Those of the model and of its file that cover each kind of day.
    calendars: Vec<Kinds>,
    file: Option<PriceFile>,
}

impl Stated {
    fn read(
        root: &Table<'_>,
        table: &Table<'_>,
        file: Option<OpenedPrices<'_>>,
        period: &Rational,
        units: &Units,
        notes: &mut Notes,
    ) -> Result<Stated, ModelError> {
        let day = units.day();
        let list = table.optional("tariff");
        let calendar_key = list.as_ref().and_then(tariff::calendar_key);
        let of_file = file.as_ref().and_then(OpenedPrices::calendar_key);
        let by_date = [
            calendar_key.clone(),
            of_file,
            table.optional("prices"),
            table.optional("means"),
        ];
        if let Some(key) = by_date.into_iter().flatten().next()
            && !is_day_or_week(period, &day)
        {
            let [day, period] = [&day, period].map(readable);
            return Err(key.error(format!(
                "needs a period of a day, {day}, or of a week, but the demand's is {period}; see \
                 `units.time`"
            )));
        }

        let mut stated = Stated::default();
        match (list, calendar_key) {
            (Some(list), Some(_)) => stated.calendars.push(tariff::read_kinds(&list, &day)?),
            (Some(list), None) => stated.cycle = tariff::read_cycle(&list, period)?,
            (None, _) => {}
        }
        match file
            .map(|file| file.read(root, period, units, notes))
            .transpose()?
        {
            Some(FilePrices::Kinds(kinds)) => stated.calendars.push(kinds),
            Some(FilePrices::Steps(means)) => {
                let keys = given_keys(table, &market_keys())?;
                stated.file = Some(PriceFile { means, keys });
                notes.warnings.extend(stated.doubt_of_fee());
            }
            None => stated.file = read_kept_file(table, &day)?,
        }
        Ok(stated)
    }

    /// A warning if the fee seems to be in another unit than the file's prices.
    fn doubt_of_fee(&self) -> Option<String> {
        let highest = |steps: &[TariffStep]| {
            steps
                .iter()
                .map(|it| approximate(&it.price).abs())
                .fold(0.0, f64::max)
        };
        let of_kinds = self
            .calendars
            .iter()
            .flatten()
            .map(|(_, steps)| highest(steps));
        let fee = of_kinds.fold(highest(&self.cycle), f64::max);
        let price = highest(&self.file.as_ref()?.means);
        (fee.min(price) > 0.0 && fee.max(price) > UNLIKELY_RATIO * fee.min(price)).then(|| {
            format!(
                "`cost.tariff` reaches {fee} and the file's prices {price}. They are added, so they \
                 must be in one unit; see `units.power`"
            )
        })
    }

    /// One cycle of the whole price, and all that it leaves out. A plan keeps only the cycle.
    fn combine(
        mut self,
        period: &Rational,
        policy: Policy,
        units: &Units,
    ) -> (Vec<TariffStep>, Option<Prices>) {
        let day = units.day();
        let factor = units.price_factor().recip();
        if let Some(file) = &mut self.file {
            file.means = steps::times(&file.means, &factor);
        }
        let is_one_cycle = self.calendars.is_empty() && self.file.is_none();
        if is_one_cycle || policy == Policy::Plan || !is_day_or_week(period, &day) {
            let means = self.file.map(|file| file.means).unwrap_or_default();
            return (
                steps::sum(&steps::times(&self.cycle, &factor), &means),
                None,
            );
        }

        let whole_tariff = |weekday: u32, month: u32| {
            let mut sum = steps::window(&self.cycle, &(&day * Int::from(weekday)), &day);
            for kinds in &self.calendars {
                sum = steps::sum(&sum, on_day(kinds, weekday, month));
            }
            steps::times(&sum, &factor)
        };
        let mut kinds = DaySet::group(whole_tariff);
        kinds.retain(|(_, steps)| !steps.is_empty());
        let prices = Prices {
            day,
            kinds,
            file: self.file,
        };
        (prices.mean_cycle(period), Some(prices))
    }
}

fn is_day_or_week(period: &Rational, day: &Rational) -> bool {
    period == day || *period == day * Int::from(DAYS_A_WEEK)
}

/// `cost.means` and `cost.source`, as a result stores them.
fn read_kept_file(table: &Table<'_>, day: &Rational) -> Result<Option<PriceFile>, ModelError> {
    let Some(list) = table.optional("means") else {
        table.refuse(&["source"], "needs `cost.means`")?;
        return Ok(None);
    };
    let week = day * Int::from(DAYS_A_WEEK);
    let means = tariff::read_cycle(&list, day).or_else(|_| tariff::read_cycle(&list, &week))?;
    let source = table.optional_table("source", &market_keys())?;
    let keys = source.map(|source| given_keys(&source, &market_keys()));
    Ok(Some(PriceFile {
        means,
        keys: keys.transpose()?.unwrap_or_default(),
    }))
}

/// Converting and adding may make more rows, or longer numbers, than a result can store.
fn check_sizes(
    field: &Field<'_>,
    tariff: &[TariffStep],
    prices: Option<&Prices>,
    units: &Units,
) -> Result<(), ModelError> {
    let kinds = prices.iter().flat_map(|prices| prices.kinds());
    let of_kinds = Vec::from_iter(kinds.flat_map(|(_, steps)| steps.clone()));
    let file = prices.and_then(|prices| prices.file.as_ref());
    for list in [tariff, &of_kinds, file.map_or(&[], |file| &file.means)] {
        if list.len() > MAX_ROWS {
            return Err(field.error(format!("may come to at most {MAX_ROWS} prices")));
        }
        let written = steps::times(list, &units.price_factor());
        let numbers = || written.iter().flat_map(|step| [&step.until, &step.price]);
        field.check_storable(numbers())?;
        field.check_denominators(numbers())?;
    }
    Ok(())
}

/// Refuses a charge on the highest power in a month, if the model knows no power or no month.
pub(crate) fn check_peak(root: &Table<'_>, model: &Model) -> Result<(), ModelError> {
    let peak = root.optional("cost").and_then(|cost| cost.key("peak"));
    match peak.filter(|_| !model.cost.peak.is_zero()) {
        Some(peak) if model.pump.power.is_none() => Err(peak.error(NEEDS_POWER)),
        Some(peak) if model.cycles_a_month().is_none() => {
            Err(peak.error("is charged by the month, so it needs `units.time`"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn store(cost: &Cost, units: &Units) -> Option<Value> {
    if cost.is_mean_volume() {
        return None;
    }
    let written = |steps: &[TariffStep]| steps::times(steps, &units.price_factor());
    let rows = match cost.prices() {
        Some(prices) => {
            let of_kind =
                |(kind, steps): &(DaySet, Vec<_>)| tariff::store_kind(*kind, &written(steps));
            unless_empty(
                &Vec::from_iter(prices.kinds().iter().flat_map(of_kind)),
                Value::clone,
            )
        }
        None => unless_empty(&written(&cost.tariff), tariff::store_step),
    };
    let file = cost.prices().and_then(|prices| prices.file.as_ref());
    Some(without_nulls(json!({
        "tariff": rows,
        "means": file.and_then(|file| unless_empty(&written(&file.means), tariff::store_step)),
        "source": file.and_then(|file| store_keys(&file.keys)),
        "start": readable(&cost.start),
        "volume": readable(&cost.volume),
        "peak": unless_zero(&cost.peak),
    })))
}
