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

use crate::input::guard::{Guard, Station, interpolated};
use crate::input::plant::Plant;

/// The flow is taken at its least in each of so many equal parts of the period.
const PARTS: u32 = 288;

/// A plant with one pump, which is no safer than the station.
pub(super) struct OnePump {
    pub(super) plant: Plant,
    /// Rows `[until, rate]` that add to the demand, or none.
    pub(super) shortfalls: Vec<[Rational; 2]>,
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
        let flow_below = |from: &Rational, until: &Rational| {
            least_flow(plant, station, &highest(guard.rested(), from, until))
        };
        let when_empty = least_flow(plant, station, &plant.tank[0]);
        one.trip_loss = &when_empty * &plant.time_error * Int::from(station.standby);

        // A bound on the draw has no rates to add to, so it gets one flow for the whole period.
        let mut least = flow_below(&Rational::zero(), plant.period());
        if guard.days.is_none() {
            least = when_empty;
            let border = |part: u32| plant.period() * Int::from(part) / Int::from(PARTS);
            for part in 0..PARTS {
                let shortfall = &least - flow_below(&border(part), &border(part + 1));
                one.shortfalls.pop_if(|[_, last]| *last == shortfall);
                one.shortfalls.push([border(part + 1), shortfall]);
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
    let [bottom, top] = &plant.tank;
    let error = &plant.flow_error * Int::from(station.count - station.standby);
    let flows = &station.duty_flows;
    if flows.len() == 1 {
        return &flows[0] - error;
    }
    let share = ((volume - bottom) / (top - bottom)).clamp(Rational::zero(), Rational::one());
    let place = share * Int::from(flows.len() as u64 - 1);
    let negated = |(index, flow): (u64, &Rational)| [Int::from(index).into(), -flow];
    let points = Vec::from_iter((0..).zip(flows).map(negated));
    -highest(&points, &Rational::zero(), &place) - error
}

/// The greatest value of straight lines through some points, between two times within them.
fn highest(points: &[[Rational; 2]], from: &Rational, until: &Rational) -> Rational {
    let first = points.partition_point(|[time, _]| time <= from);
    let inside = points[first..].iter().take_while(|[time, _]| time < until);
    let at_ends = interpolated(points, from).max(interpolated(points, until));
    inside.fold(at_ends, |most, [_, value]| most.max(value.clone()))
}
