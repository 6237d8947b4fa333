//! What a cycle costs: energy at the tariff's price, a charge for each run, and the mean volume.

use std::sync::Arc;

use num_traits::{One, Zero};
use pumpsynth_qe::Rational;

use crate::model::prices::Prices;
pub use crate::model::steps::TariffStep;

/// The parts of a cycle's cost, which are added up.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The price of energy over one period of the clock, or nothing. Neighbouring prices differ.
    /// Where prices also change with the day or the month, it is their mean.
    pub tariff: Vec<TariffStep>,
    /// The charge for each run.
    pub start: Rational,
    /// The weight of the nominal mean volume.
    pub volume: Rational,
    /// The charge for each unit of a month's highest power.
    pub peak: Rational,
    pub(crate) prices: Option<Arc<Prices>>,
}

impl Cost {
    /// The paper's cost, which a model has unless it states another.
    pub(crate) fn mean_volume() -> Cost {
        Cost {
            tariff: vec![],
            start: Rational::zero(),
            volume: Rational::one(),
            peak: Rational::zero(),
            prices: None,
        }
    }

    /// The prices beyond one cycle, if the model has days, months or, under levels, a file.
    #[doc(hidden)]
    pub fn prices(&self) -> Option<&Prices> {
        self.prices.as_deref()
    }

    /// Whether the cost is just the mean volume, as it is in a model with no `[cost]` table.
    pub fn is_mean_volume(&self) -> bool {
        *self == Cost::mean_volume()
    }

    /// What to call it: "mean volume", "bill" if it is energy and perhaps charges, or else "cost".
    pub fn name(&self) -> &'static str {
        if self.is_mean_volume() {
            "mean volume"
        } else if self.volume.is_zero() && !self.tariff.is_empty() {
            "bill"
        } else {
            "cost"
        }
    }
}

impl TariffStep {
    /// The steps, with neighbours that have the same price made one.
    pub(crate) fn joined(mut steps: Vec<TariffStep>) -> Vec<TariffStep> {
        steps.dedup_by(|next, kept| {
            let is_same = next.price == kept.price;
            if is_same {
                kept.until = next.until.clone();
            }
            is_same
        });
        steps
    }
}
