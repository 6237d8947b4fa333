//! The tank, and the limits on its volume.

use std::fmt;

use num_traits::Zero;
use pumpsynth_qe::{Rational, readable};

use crate::model::curve::{Curve, Knot};
use crate::model::shape::Shape;

/// The limits on the volume.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tank {
    /// The least safe volume.
    pub min: Rational,
    /// The greatest safe volume.
    pub max: Rational,
    /// Tighter limits at some times of the clock.
    pub limits: Vec<Limit>,
    pub(crate) shape: Option<Shape>,
}

/// Limits on the volume over a closed stretch of time, which may be an instant.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// When it begins.
    pub from: Rational,
    /// When it ends. If that is before `from`, it passes the period's end.
    pub until: Rational,
    /// The least volume allowed.
    pub min: Option<Rational>,
    /// The greatest volume allowed.
    pub max: Option<Rational>,
}

impl Tank {
    /// The room between `min` and `max`.
    #[doc(hidden)]
    pub fn height(&self) -> Rational {
        &self.max - &self.min
    }

    /// How far up from `min` to `max` a volume is, from 0 to 1.
    pub(crate) fn share_at(&self, volume: &Rational) -> Rational {
        (volume - &self.min) / self.height()
    }

    /// The lower and the upper limit over a period, tightened by `limits`, none of which may pass
    /// the period's end. Where a limit begins or ends the curves have three knots: for just before,
    /// for that instant, and for just after.
    pub(super) fn limit_curves(&self, limits: &[Limit], period: &Rational) -> [Curve; 2] {
        let mut times = vec![Rational::zero(), period.clone()];
        for limit in limits {
            times.extend([limit.from.clone(), limit.until.clone()]);
        }
        times.sort();
        times.dedup();

        // Knot 3 * i is at the instant `times[i]`; the next two span the time until the next.
        let knot_at = |time: &Rational| 3 * times.partition_point(|earlier| earlier < time);
        let constant = |volume: &Rational| -> Vec<Knot> {
            (0..3 * times.len() - 2)
                .map(|index| Knot::new(times[(index + 1) / 3].clone(), volume.clone()))
                .collect()
        };
        let mut lower = constant(&self.min);
        let mut upper = constant(&self.max);
        for limit in limits {
            for index in knot_at(&limit.from)..=knot_at(&limit.until) {
                if let Some(min) = &limit.min
                    && *min > lower[index].value
                {
                    lower[index].value = min.clone();
                }
                if let Some(max) = &limit.max
                    && *max < upper[index].value
                {
                    upper[index].value = max.clone();
                }
            }
        }
        [Curve(lower), Curve(upper)]
    }
}

/// As in "at least 45 from 6 until 8.5".
impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sides = Vec::new();
        if let Some(min) = &self.min {
            sides.push(format!("at least {}", readable(min)));
        }
        if let Some(max) = &self.max {
            sides.push(format!("at most {}", readable(max)));
        }
        out.write_str(&sides.join(" and "))?;

        let from = readable(&self.from);
        if self.from == self.until {
            write!(out, " at time {from}")
        } else {
            write!(out, " from {from} until {}", readable(&self.until))
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Model;
    use crate::read::Source;

    #[test]
    fn a_limit_holds_at_both_of_its_ends_and_no_longer() {
        let text = "
            tank = { min = 0, max = 10, limits = [{ from = 2, until = 5, min = 3 }] }
            pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 8, rate = 1 }]";
        let [lower, _] = Model::read(&Source::new(text)).unwrap().limit_curves();
        assert_eq!(lower.to_text(), "0:0 0:0 2:0 2:3 2:3 5:3 5:3 5:0 8:0 8:0");
    }
}
