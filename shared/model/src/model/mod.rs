//! The plant, as checked data. Every other stage starts from a [`Model`], and this one knows none
//! of them.
//!
//! | File | Holds |
//! |---|---|
//! | This one | `Model`, and the methods that give back what it states |
//! | `derived` | Its methods for what follows from that: flows, draws, margins and limits |
//! | `from_reading` | Its methods for the cycle's start, and for times counted from there |
//! | `tank`, `pump`, `uncertainty`, `guard`, `control`, `cost`, `cycle`, `units` | The table of that name |
//! | `station`, `shape` | Several pumps and their curves; the level at each volume |
//! | `prices`, `steps` | Prices by day, month and date; sums and means of prices |
//! | `mirror` | A wet well as a tank |
//! | `demand`, `band`, `logged` | The demand: segments, a band, and the log that a band came from |
//! | `warnings`, `misfit` | What is legal but probably not meant |
//! | `curve` | Piecewise linear functions of time |

pub(crate) mod band;
pub(crate) mod control;
pub(crate) mod cost;
pub(crate) mod curve;
pub(crate) mod cycle;
pub(crate) mod demand;
pub(crate) mod derived;
mod from_reading;
pub(crate) mod guard;
pub(crate) mod logged;
pub(crate) mod mirror;
mod misfit;
pub(crate) mod prices;
pub(crate) mod pump;
pub(crate) mod shape;
pub(crate) mod station;
pub(crate) mod steps;
pub(crate) mod tank;
pub(crate) mod uncertainty;
pub(crate) mod units;
pub(crate) mod warnings;

use std::sync::Arc;

use pumpsynth_logs::{Days, Interpretation, Zone};
use pumpsynth_qe::Rational;

pub use self::demand::Segment;
pub use self::pump::Pump;
pub use self::tank::{Limit, Tank};
pub use self::uncertainty::{Margin, Uncertainty};
use crate::model::band::DrawBand;
use crate::model::control::Policy;
use crate::model::cost::Cost;
use crate::model::cycle::Start;
use crate::model::demand::Peak;
use crate::model::guard::GuardDemand;
use crate::model::logged::{FileKeys, LoggedCycles};
use crate::model::shape::Shape;
use crate::model::station::Station;
use crate::model::units::Units;
use crate::model::warnings::Notes;

/// A pump, a tank and one period of demand. Only [`Model::read`] makes one, so it is always valid.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    pub(crate) name: Option<String>,
    pub(crate) units: Units,
    pub(crate) tank: Tank,
    pub(crate) pump: Pump,
    pub(crate) uncertainty: Uncertainty,
    pub(crate) demand: Vec<Segment>,
    /// If the demand is a band: one for each start that may be tried. `demand` then has the slopes
    /// of one of them.
    pub(crate) bands: Arc<[DrawBand]>,
    /// The highest logged rates, or nothing.
    pub(crate) peaks: Vec<Peak>,
    /// Under levels, the log's cycles themselves, if there is a log.
    pub(crate) days: Option<Arc<Days>>,
    /// How the log was read, or nothing.
    pub(crate) log_keys: FileKeys,
    pub(crate) guard: Option<GuardDemand>,
    /// Under levels, and only then, the length of a row of the table. It divides the period.
    pub(crate) table_step: Option<Rational>,
    pub(crate) cost: Cost,
    pub(crate) start: Start,
    pub(crate) step: Rational,
    /// If this is the image of a well: what a volume here and the true one add up to.
    pub(crate) pivot: Option<Rational>,
    pub(crate) notes: Notes,
}

impl Model {
    /// The label, which may be any text.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The units that the model names.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The tank.
    pub fn tank(&self) -> &Tank {
        &self.tank
    }

    /// The pump.
    pub fn pump(&self) -> &Pump {
        &self.pump
    }

    /// All the pumps.
    #[doc(hidden)]
    pub fn station(&self) -> &Station {
        &self.pump.station
    }

    /// The level at each volume, if the model gives it.
    #[doc(hidden)]
    pub fn shape(&self) -> Option<&Shape> {
        self.tank.shape.as_ref()
    }

    /// The errors.
    pub fn uncertainty(&self) -> &Uncertainty {
        &self.uncertainty
    }

    /// One period of demand, on the clock. Neighbouring segments differ in some rate.
    pub fn demand(&self) -> &[Segment] {
        &self.demand
    }

    /// The length of a cycle.
    pub fn period(&self) -> &Rational {
        &self.demand[self.demand.len() - 1].until
    }

    /// Whether the demand is a band, as from a log. Each segment's `low` and `high` are then the
    /// slopes of the least and the most drawn since the reading, and do not bound the rate.
    #[doc(hidden)]
    pub fn is_banded(&self) -> bool {
        !self.bands.is_empty()
    }

    /// The cycles of the log, as cut at [`Model::cycle_start`], if the demand came from one.
    #[doc(hidden)]
    pub fn logged(&self) -> Option<&LoggedCycles> {
        let start = self.cycle_start();
        let band = self.bands.iter().find(|band| band.start == *start)?;
        band.logged.as_ref()
    }

    /// The heading of the log's column, if the demand came from a log. This is a user's text.
    #[doc(hidden)]
    pub fn log_column(&self) -> Option<&str> {
        let heading = self.log_keys.get("column").or(self.log_keys.get("level"));
        heading.map(String::as_str)
    }

    /// Under levels, the log's cycles themselves, if there is a log.
    #[doc(hidden)]
    pub fn days(&self) -> Option<&Days> {
        self.days.as_deref()
    }

    /// The demand of the `[guard]` table, if there is one.
    pub fn guard(&self) -> Option<&GuardDemand> {
        self.guard.as_ref()
    }

    /// What asks for the pump. The methods that search, and `Controller`, are for a plan.
    pub fn policy(&self) -> Policy {
        match self.table_step {
            Some(_) => Policy::Levels,
            None => Policy::Plan,
        }
    }

    /// What a cycle costs.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// The zone that its prices were moved to, or else its demand.
    #[doc(hidden)]
    pub fn zone(&self) -> Option<Zone> {
        let of_prices = self.price_keys().and_then(|keys| keys.get("zone"));
        Zone::named(of_prices.or(self.log_keys.get("zone"))?)
    }

    /// How its file of prices was read, if it remembers one.
    pub(crate) fn price_keys(&self) -> Option<&FileKeys> {
        Some(&self.cost.prices()?.file.as_ref()?.keys)
    }

    /// The step of the grid of intervals.
    pub fn step(&self) -> &Rational {
        &self.step
    }

    /// How the demand's file was read. A model that comes out of a result has read none.
    #[doc(hidden)]
    pub fn demand_interpretation(&self) -> Option<&Interpretation> {
        self.notes.demand.as_ref()
    }

    /// How the price file was read, likewise.
    #[doc(hidden)]
    pub fn price_interpretation(&self) -> Option<&Interpretation> {
        self.notes.prices.as_ref()
    }

    /// What is legal in this model but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        let mut all = self.notes.all_warnings();
        if let Some(margin) = self.thin_margin() {
            all.push(warnings::thin_margin(margin, &self.error_bound()));
        }
        if let Some(days) = self.days.as_ref().filter(|days| days.is_cut) {
            all.push(format!(
                "the log is so long that only its last {} cycles are tuned on; the guard allows for \
                 all of it",
                days.dates.len()
            ));
        }
        if let Some(demand) = &self.guard {
            all.extend(warnings::weak_guard(demand, &self.highest_rates()));
            if self.uncertainty.clock.is_none() {
                let rates = self.stated_guard_rates(demand);
                let varies = rates.iter().any(|peak| peak.rate != rates[0].rate);
                let is_floor = |limit: &Limit| limit.min.is_some();
                let has_floor = self.as_filling().tank.limits.iter().any(is_floor);
                let keeps_limit = self.table_step.is_some() && has_floor;
                all.extend(warnings::summer_time(
                    self.hour_of_day(),
                    varies || keeps_limit,
                    self.pump.station.empties,
                ));
            }
        } else if self.uncertainty.clock.is_some() {
            all.push(warnings::CLOCK_WITHOUT_GUARD.to_owned());
        }
        all
    }
}
