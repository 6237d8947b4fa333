//! Cutting a log into the controller's cycles.
//!
//! A log's clock may be changed, as for summer time. The controller is given that clock, and the
//! tariff follows it, so such a cycle is shorter or longer than the period.

use pumpsynth_control::simulation::Draw;
use pumpsynth_logs::LoggedStretch;

/// Times closer than this share of the period are the same.
const ROUNDING: f64 = 1e-7;

/// A stretch of the log.
pub(crate) struct Row {
    /// When it begins on the wall clock.
    time: f64,
    /// How long it truly lasts.
    duration: f64,
    rate: Option<f64>,
}

impl From<LoggedStretch> for Row {
    fn from(stretch: LoggedStretch) -> Row {
        Row {
            time: stretch.time,
            duration: stretch.duration,
            rate: stretch.rate,
        }
    }
}

/// The log from one reading to the next.
pub(crate) struct Cycle {
    /// When it begins, on the log's own count of time.
    pub(crate) begins: f64,
    /// When it ends, likewise.
    pub(crate) ends: f64,
    pub(crate) draws: Vec<Draw>,
}

impl Cycle {
    fn length(&self) -> f64 {
        self.draws.last().map_or(0.0, |draw| draw.until)
    }

    /// For how long the log has no rate.
    pub(crate) fn gap_time(&self) -> f64 {
        let mut total = 0.0;
        let mut from = 0.0;
        for draw in &self.draws {
            if draw.rate.is_none() {
                total = total + draw.until - from;
            }
            from = draw.until;
        }
        total
    }
}

/// A part of a logged stretch that lies within one period from a reading.
#[derive(Clone, Copy)]
struct Part {
    /// The time of that reading.
    origin: f64,
    /// Since then.
    from: f64,
    until: f64,
    rate: Option<f64>,
}

/// Cuts a row at the readings, which are at `start` on the clock. An end that is within rounding of
/// a reading is moved onto it.
fn parts(stretch: Row, start: f64, period: f64) -> impl Iterator<Item = Part> {
    let rounding = period * ROUNDING;
    let end = stretch.time + stretch.duration;
    let first = ((stretch.time - start + rounding) / period).floor();
    (0_u64..).map_while(move |lap| {
        let origin = start + (first + lap as f64) * period;
        let from = stretch.time - origin;
        let until = end - origin;
        (lap == 0 || until > rounding).then_some(Part {
            origin,
            from: if from < rounding { 0.0 } else { from },
            until: if until > period - rounding {
                period
            } else {
                until
            },
            rate: stretch.rate,
        })
    })
}

/// The whole cycles of a log. What comes before the first reading, or after the last, is left out.
pub(crate) fn cycles(
    log: impl Iterator<Item = Row>,
    start: f64,
    period: f64,
) -> impl Iterator<Item = Cycle> {
    let parts = log
        .flat_map(move |stretch| parts(stretch, start, period))
        .filter(|part| part.until > part.from);
    let mut parts = parts.skip_while(|part| part.from > 0.0).peekable();
    std::iter::from_fn(move || {
        let origin = parts.peek()?.origin;
        let mut cycle = Cycle {
            begins: origin,
            ends: origin + period,
            draws: Vec::new(),
        };
        let mut shift = 0.0;
        loop {
            let part = parts.next()?;
            // A part that does not begin where the last one ended shows a change of the clock.
            let new_shift = part.from - cycle.length();
            if (new_shift - shift).abs() > 2.0 * period * ROUNDING {
                shift = new_shift;
            }
            cycle.draws.push(Draw {
                until: (part.until - shift).max(cycle.length()),
                shift,
                rate: part.rate,
                price: None,
            });
            // A clock that is put back over a reading passes it twice, and one that is put forward
            // may skip it.
            let skips_reading = parts.peek().is_some_and(|next| next.origin > part.origin);
            if (part.until == period || skips_reading) && cycle.length() > period / 2.0 {
                return Some(cycle);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The end and the shift of each draw, for stretches given by their time and duration, with
    /// readings at 6.
    fn cut(stretches: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
        let stretch = |&[time, duration]: &[f64; 2]| Row {
            time,
            duration,
            rate: None,
        };
        let ends = |cycle: Cycle| {
            cycle
                .draws
                .iter()
                .map(|draw| [draw.until, draw.shift])
                .collect()
        };
        cycles(stretches.iter().map(stretch), 6.0, 10.0)
            .map(ends)
            .collect()
    }

    #[test]
    fn only_whole_cycles_are_kept() {
        assert_eq!(
            cut(&[[0.0, 8.0], [8.0, 25.0]]),
            [vec![[2.0, 0.0], [10.0, 0.0]], vec![[10.0, 0.0]]]
        );
        assert!(cut(&[[0.0, 10.0]]).is_empty());
    }

    #[test]
    fn a_changed_clock_makes_a_cycle_shorter_or_longer() {
        assert_eq!(cut(&[[6.0, 2.0], [9.0, 7.0]]), [[[2.0, 0.0], [9.0, 1.0]]]);
        assert_eq!(cut(&[[6.0, 2.0], [7.0, 9.0]]), [[[2.0, 0.0], [11.0, -1.0]]]);
    }

    #[test]
    fn a_clock_changed_over_the_reading_makes_no_extra_cycle() {
        assert_eq!(
            cut(&[[6.0, 9.5], [16.5, 9.5]]),
            [[[9.5, 0.0]], [[9.5, 0.5]]]
        );
        let twice = cut(&[[6.0, 10.5], [15.5, 10.5]]);
        assert_eq!(
            twice,
            [
                vec![[10.0, 0.0]],
                vec![[0.5, 0.0], [1.0, 9.0], [11.0, -1.0]]
            ]
        );
    }
}
