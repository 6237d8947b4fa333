//! Which policy asks for the pump, and the rows of a table of levels.

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use pumpsynth_exact::common_denominator;
use pumpsynth_qe::{Int, Rational};
use serde::{Deserialize, Serialize};

use crate::model::cost::Cost;
use crate::model::pump::Pump;
use crate::model::tank::Tank;
use crate::model::units::Units;

/// By default a table has at least so many rows, which are ten minutes long in a day.
const LEAST_ROWS: u32 = 144;
/// And at most about so many.
const MOST_ROWS: u32 = 2016;
const ROWS_AN_HOUR: u32 = 6;
/// The pump takes at least so many rows to fill the tank.
const ROWS_TO_FILL: u32 = 12;

/// What asks for the pump.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Policy {
    /// Switch times from one reading a cycle, which are proved to be the best.
    Plan,
    /// A table of start and stop levels for every reading, which is tuned inside a proved guard.
    Levels,
}

/// The length of a row that suits the period, the pump and the prices. It divides the period.
pub(crate) fn default_step(
    period: &Rational,
    tank: &Tank,
    pump: &Pump,
    cost: &Cost,
    units: &Units,
) -> Rational {
    let one_pump = pump.station.stage(1).rate.range().most;
    let mut lengths = vec![
        period / Int::from(LEAST_ROWS),
        tank.height() / one_pump / Int::from(ROWS_TO_FILL),
    ];
    lengths.extend(pump.least_times().map(Rational::clone));
    lengths.extend(units.hour().map(|hour| hour / Int::from(ROWS_AN_HOUR)));
    let shortest = lengths.into_iter().filter(Signed::is_positive).min();
    let wanted = (period / shortest.unwrap_or_else(|| period.clone())).ceil();
    let wanted = wanted.to_integer().min(MOST_ROWS.into());

    // Every change of price falls between two rows, unless that takes too many.
    let shares = Vec::from_iter(cost.tariff.iter().map(|step| &step.until / period));
    let parts = common_denominator(&shares);
    let rows = match parts.to_u32() {
        Some(..=MOST_ROWS) => wanted.div_ceil(&parts) * parts,
        _ => wanted,
    };
    period / rows
}

#[cfg(test)]
mod tests {
    use crate::model::Model;
    use crate::read::Source;

    #[test]
    fn rows_are_ten_minutes_unless_the_prices_or_the_pump_need_less() {
        for (least_run, change, rows) in
            [("0.5", "7", 144), ("0.5", "7.25", 192), ("0.1", "7", 240)]
        {
            let text = format!(
                "control.policy = 'levels'
                 tank = {{ min = 0, max = 100 }}
                 pump = {{ rate = 4, power = 1, min_on = {least_run}, min_off = 0 }}
                 demand.segments = [{{ until = 24, rate = 1 }}]
                 guard.factor = 1
                 cost.tariff = [{{ until = {change}, price = 1 }}, {{ until = 24, price = 2 }}]"
            );
            let model = Model::read(&Source::new(&text)).unwrap();
            assert_eq!(model.table_rows(), rows);
        }
    }
}
