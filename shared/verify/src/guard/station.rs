//! Several pumps, whose flow may follow the volume, as one steady pump.
//!
//! The guard stops none below the low level, and starts all on duty below the rested one. So after
//! the waits of the main proof they all run, and before then nothing is counted as pumped.
//!
//! **Flow by volume.** A moment at which the volume is at or above the rested level is as good as
//! one at which the pumps were free to be off. Since the last of either, the volume has been below
//! that level, and the flow at least the least of any volume up to there. The steady pump has the
//! flow of an empty tank, and what the true pumps fall short of that counts as demand.
//!
//! **Trips.** A spare pump takes over from one that trips within `time_error`. Each of the `standby`
//! trips so costs at most that long of the steady pump.

use num_traits::{One, Zero};
use pumpsynth_exact::{Int, Rational};

use crate::curve::{Curve, Point, Step};
use crate::input::guard::{Guard, Station};
use crate::input::plant::Plant;

/// The flow is taken at its least in each of so many equal parts of the period.
const PARTS: u32 = 288;

/// A plant with one pump, which is no safer than the station.
pub(super) struct OnePump {
    pub(super) plant: Plant,
    /// Rows that add to the demand, or none.
    pub(super) shortfalls: Vec<Step>,
    /// What trips can take from the volume.
    pub(super) trip_loss: Rational,
}

impl OnePump {
    /// The guard must be valid, and the tank's limits in order.
    pub(super) fn of(plant: &Plant, guard: &Guard) -> OnePump {
        let mut one = OnePump {
            plant: plant.clone(),
            shortfalls: Vec::new(),
            trip_loss: Rational::zero(),
        };
        let Some(station) = &guard.station else {
            return one;
        };
        let rested = guard.rested();
        let flow_below = |from: &Rational, until: &Rational| {
            least_flow(plant, station, &rested.highest(from, until))
        };
        let when_empty = least_flow(plant, station, &plant.volumes().least);
        one.trip_loss = &when_empty * &plant.time_error * Int::from(station.standby);

        // A bound on the draw has no rates to add to, so it gets one flow for the whole period.
        let mut least = flow_below(&Rational::zero(), plant.period());
        if guard.days.is_none() {
            least = when_empty;
            let border = |part: u32| plant.period() * Int::from(part) / Int::from(PARTS);
            for part in 0..PARTS {
                let until = border(part + 1);
                let rate = &least - flow_below(&border(part), &until);
                one.shortfalls.pop_if(|last| last.rate == rate);
                one.shortfalls.push(Step { until, rate });
            }
        }

        let nominal = station.all_flows.iter().chain(&station.duty_flows).max();
        let most = nominal.unwrap_or(&least) + &plant.flow_error * Int::from(station.count);
        one.plant.pump_rate = (&most + &least) / Int::from(2);
        one.plant.flow_error = (most - least) / Int::from(2);
        one
    }
}

/// The least true flow of the pumps on duty, at any volume up to one.
fn least_flow(plant: &Plant, station: &Station, volume: &Rational) -> Rational {
    let tank = plant.volumes();
    let error = &plant.flow_error * Int::from(station.count - station.standby);
    let flows = &station.duty_flows;
    if flows.len() == 1 {
        return &flows[0] - error;
    }
    let share = ((volume - &tank.least) / tank.width()).clamp(Rational::zero(), Rational::one());
    let place = share * Int::from(flows.len() as u64 - 1);
    // Upside down, and with a flow's place for its time, the least flow is the top of a curve.
    let negated = |(index, flow): (u64, &Rational)| Point {
        time: Int::from(index).into(),
        volume: -flow,
    };
    let negated = Curve((0..).zip(flows).map(negated).collect());
    -negated.highest(&Rational::zero(), &place) - error
}
