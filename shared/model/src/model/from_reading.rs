//! [`Model`]'s methods for the start of its cycle, and for its times as counted from then.
//!
//! A model's times are on its *clock*, from 0 to the period. A controller's times count from the
//! *reading*, which is taken at the cycle's start.

use std::sync::LazyLock;

use num_traits::{Signed, Zero};
use pumpsynth_qe::Rational;

use crate::model::Model;
use crate::model::cost::TariffStep;
use crate::model::cycle::{Start, starts_at_changes, starts_at_steps, wrapped};
use crate::model::demand::Segment;
use crate::model::tank::Limit;

static START_OF_CLOCK: LazyLock<Rational> = LazyLock::new(Rational::zero);

impl Model {
    /// When on the clock the reading is taken. If the model seeks the best start, this is the first
    /// of [`Model::cycle_starts`].
    pub fn cycle_start(&self) -> &Rational {
        match (&self.start, self.bands.first()) {
            (Start::At(time), _) => time,
            (Start::Best { .. }, Some(band)) => &band.start,
            (Start::Best { .. }, None) => &START_OF_CLOCK,
        }
    }

    /// Whether `cycle.start` is `"best"`.
    #[doc(hidden)]
    pub fn seeks_best_start(&self) -> bool {
        matches!(self.start, Start::Best { .. })
    }

    /// The starts to try, in ascending order. There is one unless the model seeks the best.
    #[doc(hidden)]
    pub fn cycle_starts(&self) -> Vec<Rational> {
        match &self.start {
            Start::At(time) => vec![time.clone()],
            Start::Best { .. } if self.is_banded() => {
                self.bands.iter().map(|band| band.start.clone()).collect()
            }
            Start::Best { step: Some(step) } => starts_at_steps(step, self.period()),
            Start::Best { step: None } => {
                let of_demand = self.demand.iter().map(|segment| &segment.until);
                let of_price = self.cost.tariff.iter().map(|step| &step.until);
                let changes = of_demand.chain(of_price);
                starts_at_changes(changes.map(|time| wrapped(time, self.period())).collect())
            }
        }
    }

    /// The same model with its reading at this time of the clock, give or take whole periods.
    ///
    /// A [band](Model::is_banded) holds only for its own start. A model that has none for this one
    /// keeps its [`Model::cycle_start`].
    pub(crate) fn starting_at(&self, start: &Rational) -> Model {
        let start = wrapped(start, self.period());
        match self.bands.iter().find(|band| band.start == start) {
            Some(band) => Model {
                start: Start::At(start),
                demand: band.segments(),
                ..self.clone()
            },
            None if self.is_banded() => self.starting_at(self.cycle_start()),
            None => Model {
                start: Start::At(start),
                ..self.clone()
            },
        }
    }

    /// The time on the clock, from 0 up to but without the period, so long after the reading.
    #[doc(hidden)]
    pub fn clock_at(&self, since_reading: &Rational) -> Rational {
        wrapped(&(self.cycle_start() + since_reading), self.period())
    }

    /// The demand, with times counted from the reading. That may cut one segment in two.
    #[doc(hidden)]
    pub fn demand_from_reading(&self) -> Vec<Segment> {
        self.rotated(&self.demand, |segment| &mut segment.until)
    }

    /// The tariff, with times counted from the reading. That may cut one step in two.
    #[doc(hidden)]
    pub fn tariff_from_reading(&self) -> Vec<TariffStep> {
        self.rotated(&self.cost.tariff, |step| &mut step.until)
    }

    /// Rows that cover the clock, put in the order in which they follow the reading. `until` finds
    /// the time at which a row ends.
    fn rotated<Row: Clone>(&self, rows: &[Row], until: fn(&mut Row) -> &mut Rational) -> Vec<Row> {
        let period = self.period();
        let mut rotated = Vec::new();
        // The cycle takes the end of one lap of the clock, and the beginning of the next.
        for shift in [-self.cycle_start(), period - self.cycle_start()] {
            for mut row in rows.iter().cloned() {
                let end = &*until(&mut row) + &shift;
                if end >= *period {
                    *until(&mut row) = period.clone();
                    rotated.push(row);
                    return rotated;
                }
                if end.is_positive() {
                    *until(&mut row) = end;
                    rotated.push(row);
                }
            }
        }
        rotated
    }

    /// The tank's limits, with times counted from the reading, and cut so that none passes the
    /// period's end. One that holds at the reading holds at both ends of the cycle.
    #[doc(hidden)]
    pub fn limits_from_reading(&self) -> Vec<Limit> {
        let period = self.period();
        let mut parts = Vec::new();
        for limit in &self.tank.limits {
            let end = if limit.until < limit.from {
                &limit.until + period
            } else {
                limit.until.clone()
            };
            for lap in [-period, Rational::zero(), period.clone()] {
                let shift = lap - self.cycle_start();
                let from = (&limit.from + &shift).max(Rational::zero());
                let until = (&end + &shift).min(period.clone());
                if from <= until {
                    parts.push(Limit {
                        from,
                        until,
                        ..limit.clone()
                    });
                }
            }
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use crate::model::Model;
    use crate::read::Source;

    fn model(limits: &str, cycle: &str) -> Model {
        let text = format!(
            "tank = {{ min = 0, max = 10, limits = [{limits}] }}
             pump = {{ rate = 2, power = 1, activations = 1, min_on = 1, min_off = 1 }}
             demand.segments = [{{ until = 6, rate = 1 }}, {{ until = 24, rate = 0 }}]
             cost.tariff = [{{ until = '07:30', price = 1 }}, {{ until = 24, price = 2 }}]
             cycle = {{ {cycle} }}"
        );
        Model::read(&Source::new(&text)).unwrap()
    }

    #[test]
    fn the_reading_cuts_a_segment_only_from_inside() {
        let ends = |start: &str| -> Vec<String> {
            let segments = model("", &format!("start = {start}")).demand_from_reading();
            segments
                .iter()
                .map(|row| format!("{} until {}", row.rate, row.until))
                .collect()
        };
        assert_eq!(ends("'24:00'"), ["1 until 6", "0 until 24"]);
        assert_eq!(ends("6"), ["0 until 18", "1 until 24"]);
        assert_eq!(ends("2"), ["1 until 4", "0 until 22", "1 until 24"]);
    }

    #[test]
    fn a_limit_that_touches_the_reading_holds_at_both_ends() {
        let parts = |times: &str, start: &str| -> Vec<String> {
            let model = model(
                &format!("{{ {times}, min = 1 }}"),
                &format!("start = {start}"),
            );
            model
                .limits_from_reading()
                .iter()
                .map(|row| format!("{}-{}", row.from, row.until))
                .collect()
        };
        assert_eq!(parts("from = 22, until = 1", "0"), ["0-1", "22-24"]);
        assert_eq!(parts("from = 22, until = 1", "12"), ["10-13"]);
        assert_eq!(parts("from = 22, until = 24", "0"), ["0-0", "22-24"]);
        assert_eq!(parts("from = 5, until = 5", "5"), ["0-0", "24-24"]);
    }

    #[test]
    fn the_best_start_is_sought_at_changes_or_at_steps() {
        let starts = |cycle: &str| -> Vec<String> {
            model("", cycle)
                .cycle_starts()
                .iter()
                .map(readable)
                .collect()
        };
        assert_eq!(starts("start = 'best'"), ["0", "6", "7.5"]);
        assert_eq!(starts("start = 'best', step = 10"), ["0", "10", "20"]);
        assert_eq!(starts("start = 3, step = 10"), ["3"]);
    }
}
