//! The flow that the guard can count on.
//!
//! The pumps are needed only while the volume is below the rested low level. So at each time the
//! guard counts on their least flow at any volume up to that level. The level follows from the flow in
//! turn, and [`derive`](super::derive) goes back and forth until the two agree.
//!
//! A flow that changes with the clock is taken as a steady one, with what it falls short of that added
//! to the demand.

use num_traits::{One, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::guard::levels::{GuardLevels, curve};
use crate::model::Model;
use crate::model::demand::Peak;

/// The flow is taken at its least in each of so many equal parts of the period, as the proof takes it.
const PARTS: u32 = 288;
/// The level that sets a flow is rounded up to one such part of the tank, so that rounds soon agree.
const STEPS_A_TANK: u32 = 400;

/// The least true flow of the pumps on duty, in each of some equal parts of the period.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Supply(Vec<Rational>);

impl Supply {
    /// That into an empty tank.
    pub(super) fn when_empty(model: &Model) -> Supply {
        Supply(vec![least_flow(model, &Rational::zero())])
    }

    /// That at any volume.
    pub(super) fn anywhere(model: &Model) -> Supply {
        Supply(vec![least_flow(model, &Rational::one())])
    }

    /// That below some levels. A surge has no rates to add to, so it gets one part.
    pub fn below(model: &Model, levels: &GuardLevels) -> Supply {
        let anywhere = Supply::anywhere(model);
        if anywhere == Supply::when_empty(model) {
            return anywhere;
        }
        let parts = if model.surge().is_some() { 1 } else { PARTS };
        let border = |part: u32| model.period() * Int::from(part) / Int::from(parts);
        let rested = curve(levels.rested_corners());
        let flow = |part: u32| {
            let level = rested.highest([&border(part), &border(part + 1)]);
            let steps = (model.tank.share_at(&level) * Int::from(STEPS_A_TANK)).ceil();
            least_flow(model, &(steps / Int::from(STEPS_A_TANK)))
        };
        Supply((0..parts).map(flow).collect())
    }

    /// In each part, the lower of two.
    pub(super) fn min(&self, other: &Supply) -> Supply {
        let parts = self.0.len().max(other.0.len());
        let pairs = self.0.iter().cycle().zip(other.0.iter().cycle());
        let lower = pairs.map(|(one, other)| one.min(other).clone());
        Supply(lower.take(parts).collect())
    }

    /// The steady flow.
    pub fn steady_flow(&self, model: &Model) -> Rational {
        match &self.0[..] {
            [flow] => flow.clone(),
            _ => least_flow(model, &Rational::zero()),
        }
    }

    /// What the pumps fall short of that, in rows that cover the clock.
    pub fn shortfalls(&self, model: &Model) -> Vec<Peak> {
        let steady = self.steady_flow(model);
        let mut rows: Vec<Peak> = Vec::new();
        for (part, flow) in (1_u64..).zip(&self.0) {
            let rate = &steady - flow;
            rows.pop_if(|last| last.rate == rate);
            rows.push(Peak {
                until: model.period() * Int::from(part) / Int::from(self.0.len() as u64),
                rate,
                logged_at: None,
            });
        }
        rows
    }

    /// What a period of pumping delivers.
    pub(super) fn a_period(&self, model: &Model) -> Rational {
        let sum: Rational = self.0.iter().cloned().sum();
        sum * model.period() / Int::from(self.0.len() as u64)
    }
}

/// The most that is not pumped while each spare pump takes over from one that has tripped.
pub fn trip_loss(model: &Model) -> Rational {
    let trips = Int::from(model.pump.station.standby as u64);
    least_flow(model, &Rational::zero()) * model.guard_delay() * trips
}

/// The least true flow of the pumps on duty, up to a share of the way up the tank.
fn least_flow(model: &Model, share: &Rational) -> Rational {
    let duty = model.pump.station.duty();
    let error = &model.uncertainty.pump_rate * Int::from(duty as u64);
    model.pump.station.stage(duty).rate.least_up_to(share) - error
}
