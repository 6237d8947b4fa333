//! `cost.csv` and `cost.prices`: a file becomes one cycle, a calendar, or the means of its dates.

use num_integer::Integer;
use pumpsynth_logs::{
    Calendar, Cycle, DatedPrice, File, Moment, Options, PriceSeries, Step, Subject,
};
use pumpsynth_qe::{Int, Rational, approximate};

use crate::model::cost::TariffStep;
use crate::model::prices::DAYS_A_WEEK;
use crate::model::steps::to_seven_digits;
use crate::model::units::Units;
use crate::model::warnings::Notes;
use crate::read::data_file::{self, DATE_KEYS, in_prices};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::tables::tariff::Kinds;

const HOUR: i64 = Moment::DAY / 24;
/// Means are taken over slots of an hour, or of the prices' own length down to this.
const SHORTEST_SLOT: i64 = HOUR / 12;

/// A model's file of prices. It is opened before the policy is known, which a calendar decides.
pub(crate) struct OpenedPrices<'a> {
    field: Field<'a>,
    file: File<'a>,
    options: Options,
    is_dated: bool,
    calendar: Option<Calendar>,
}

/// What such a file says, as its prices are written.
pub(super) enum FilePrices {
    /// Through the period, or through a week.
    Steps(Vec<TariffStep>),
    Kinds(Kinds),
}

impl<'a> OpenedPrices<'a> {
    pub(super) fn open(
        table: &Table<'a>,
        units: &Units,
        source: &Source<'a>,
    ) -> Result<Option<OpenedPrices<'a>>, ModelError> {
        let Some((key, field)) = table.one_of(&["csv", "prices"])? else {
            return Ok(None);
        };
        let is_dated = key == "prices";
        if units.power.is_none() {
            table.refuse(
                &["unit"],
                r#"needs `units.power`, such as "kW", to be converted to"#,
            )?;
        }
        let options = data_file::options(Subject::Prices, units, &|key| table.optional(key))?;
        let file = data_file::open(&field, source.prices, source, &options)?;
        let calendar = match is_dated {
            true => None,
            false => Calendar::read(&file, &options).map_err(in_prices)?,
        };
        Ok(Some(OpenedPrices {
            field,
            file,
            options,
            is_dated,
            calendar,
        }))
    }

    /// The key that names it, if it has days or months.
    pub(super) fn calendar_key(&self) -> Option<Field<'a>> {
        self.calendar.as_ref().map(|_| self.field.clone())
    }

    pub(super) fn read(
        mut self,
        root: &Table<'_>,
        period: &Rational,
        units: &Units,
        notes: &mut Notes,
    ) -> Result<FilePrices, ModelError> {
        if let Some(calendar) = self.calendar {
            notes.prices = Some(calendar.interpretation);
            let kinds = calendar.kinds.into_iter();
            return Ok(FilePrices::Kinds(
                kinds
                    .map(|(kind, steps)| (kind, as_tariff(steps)))
                    .collect(),
            ));
        }
        if !self.is_dated {
            self.options.period = Some(period.clone());
            let cycle = Cycle::read(&self.file, &self.options).map_err(in_prices)?;
            notes.prices = Some(cycle.interpretation);
            return Ok(FilePrices::Steps(as_tariff(cycle.steps)));
        }
        let series = self.read_series(root, units)?;
        notes.prices = Some(series.interpretation);
        let means = weekly_means(&series.steps, &units.day()).map_err(|time| {
            let [hours, minutes] = [time / HOUR, time % HOUR * 60 / HOUR];
            self.field.error(format!(
                "has no price at {hours:02}:{minutes:02} on any day between its dates"
            ))
        });
        means.map(FilePrices::Steps)
    }

    /// Prices with no dates of their own take those of the demand, if the file reaches into them.
    fn read_series(&self, root: &Table<'_>, units: &Units) -> Result<PriceSeries, ModelError> {
        let date = |key: &str| {
            root.optional("demand")?
                .key(key)
                .filter(|_| DATE_KEYS.contains(&key))
        };
        let Options { from, until, .. } = data_file::options(Subject::Demand, units, &date)?;
        if self.options.from.or(self.options.until).is_none() && from.or(until).is_some() {
            let mut options = self.options.clone();
            (options.from, options.until) = (from, until);
            if let Ok(series) = PriceSeries::read(&self.file, &options) {
                return Ok(series);
            }
        }
        PriceSeries::read(&self.file, &self.options).map_err(in_prices)
    }
}

fn as_tariff(steps: Vec<Step>) -> Vec<TariffStep> {
    let step = |step: Step| TariffStep {
        until: step.until,
        price: step.value,
    };
    TariffStep::joined(steps.into_iter().map(step).collect())
}

/// The mean price at each time of the week. A time that has none takes the mean of the other days.
/// The error is a time of day, in milliseconds, at which no day has one.
fn weekly_means(steps: &[DatedPrice], day: &Rational) -> Result<Vec<TariffStep>, i64> {
    let priced = || {
        steps
            .iter()
            .filter_map(|step| Some((step, step.price.as_ref()?)))
    };
    let slot = priced().fold(HOUR, |slot, (step, _)| {
        slot.gcd(&step.start.millis()).gcd(&step.millis)
    });
    let slot = slot.max(SHORTEST_SLOT);
    let in_day = (Moment::DAY / slot) as usize;

    // For each slot, the integral of the price and the time for which there is one.
    let mut sums = vec![[0.0; 2]; in_day * DAYS_A_WEEK as usize];
    for (step, price) in priced() {
        let price = approximate(price);
        let mut time = step.start.millis();
        let end = time + step.millis;
        while time < end {
            let length = (slot - time.rem_euclid(slot)).min(end - time);
            let index = time.div_euclid(slot).rem_euclid(sums.len() as i64) as usize;
            sums[index][0] += price * length as f64;
            sums[index][1] += length as f64;
            time += length;
        }
    }

    let mut means = Vec::new();
    for (index, own) in sums.iter().enumerate() {
        let all_days = sums.iter().skip(index % in_day).step_by(in_day);
        let of_all = |part: usize| all_days.clone().map(|sum| sum[part]).sum();
        let [integral, time] = if own[1] > 0.0 {
            *own
        } else {
            [0, 1].map(of_all)
        };
        if time == 0.0 {
            return Err(index as i64 * slot);
        }
        means.push(TariffStep {
            until: day * Int::from(index as u64 + 1) / Int::from(in_day as u64),
            price: to_seven_digits(integral / time),
        });
    }
    Ok(TariffStep::joined(means))
}
