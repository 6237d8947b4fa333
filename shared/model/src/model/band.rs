//! Demand as a band on the volume drawn since the reading, which is what a log becomes.
//!
//! Safety depends on demand only through the least and the most that can have been drawn by each
//! time. So a band is kept as segments whose `low` and `high` are the slopes of its two edges.
//! Those bound the sum since the reading, and say nothing of the rate at any one moment.

use pumpsynth_qe::Rational;

use crate::model::demand::Segment;
use crate::model::logged::LoggedCycles;

/// The band for cycles that begin at one time of the clock.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct DrawBand {
    pub(crate) start: Rational,
    /// In order of time. The last ends at the period, and no column ever falls.
    pub(crate) rows: Vec<BandRow>,
    pub(crate) logged: Option<LoggedCycles>,
}

/// The volumes drawn from the reading until a time after it. Between rows they are linear.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct BandRow {
    pub(crate) until: Rational,
    pub(crate) least: Rational,
    pub(crate) mean: Rational,
    pub(crate) most: Rational,
}

impl DrawBand {
    pub(crate) fn period(&self) -> &Rational {
        &self.rows[self.rows.len() - 1].until
    }

    /// The slopes of the band, on the clock. The period's end may cut one row in two.
    pub(crate) fn segments(&self) -> Vec<Segment> {
        let period = self.period();
        // The clock goes back to zero at the period's end, so the later rows come first on it.
        let mut before_wrap = Vec::new();
        let mut after_wrap = Vec::new();
        let mut previous = &BandRow::default();
        for row in &self.rows {
            let length = &row.until - &previous.until;
            let ending_at = |until: Rational| Segment {
                until,
                rate: (&row.mean - &previous.mean) / &length,
                low: Some((&row.least - &previous.least) / &length),
                high: Some((&row.most - &previous.most) / &length),
            };
            let begin = &self.start + &previous.until;
            let end = &self.start + &row.until;
            if begin < *period {
                before_wrap.push(ending_at((&end).min(period).clone()));
            }
            if end > *period {
                after_wrap.push(ending_at(end - period));
            }
            previous = row;
        }
        after_wrap.extend(before_wrap);
        Segment::joined(after_wrap)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Model;
    use crate::read::Source;

    #[test]
    fn a_band_is_turned_onto_the_clock_and_back() {
        let text = "
            tank = { min = 0, max = 50 }
            pump = { rate = 9, activations = 1, min_on = 1, min_off = 1 }
            cycle.start = 7
            demand.bands = [{ start = 7, rows = [
                { until = 4, least = 0, mean = 4, most = 12 },
                { until = 10, least = 12, mean = 13, most = 15 },
            ] }]";
        let model = Model::read(&Source::new(text)).unwrap();
        let ends: Vec<String> = model
            .demand()
            .iter()
            .map(|row| format!("{} until {}", row.rate, row.until))
            .collect();
        assert_eq!(ends, ["1 until 1", "3/2 until 7", "1 until 10"]);
        let draw: Vec<String> = model
            .draw()
            .iter()
            .map(|(time, [least, _, most])| format!("{time}: {least}-{most}"))
            .collect();
        assert_eq!(draw, ["0: 0-0", "3: 0-9", "4: 0-12", "10: 12-15"]);
    }
}
