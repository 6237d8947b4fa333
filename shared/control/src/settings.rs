//! All that differs from one controller to the next. Times are in the model's unit, and levels are
//! readings.

/// The most pumps in a station.
pub const MAX_PUMPS: usize = 16;

/// One controller's numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The clock and the calls.
    pub timing: Timing,
    /// What the reading can and cannot do.
    pub sensor: Sensor,
    /// What asks for the pumps.
    pub policy: Policy,
    /// The levels that override it.
    pub guard: Guard,
    /// The pumps, which are all alike.
    pub pumps: Pumps,
    /// If the pumps empty a well. Every reading is then negated as it comes in, so that pumping
    /// raises it, and every level here is the true one negated.
    pub well: Option<Well>,
    /// The true volume at each level of the water, for an export's conversion. Its `times` are levels.
    pub shape: Option<Curve>,
    /// Beyond any reading or time. A value that is not within it counts as none.
    pub no_limit: f64,
}

/// The clock and the calls.
#[derive(Debug, Clone, PartialEq)]
pub struct Timing {
    /// The length of a cycle.
    pub period: f64,
    /// When on the clock a cycle begins.
    pub cycle_start: f64,
    /// The most that the time between two calls and a pump's delay may add up to.
    pub tick: f64,
}

impl Timing {
    /// Times this close count as equal. It is far above the rounding in a timer, and far below any
    /// real delay.
    pub(crate) fn slack(&self) -> f64 {
        1e-10 * self.period
    }

    /// A caller that is always slow is believed up to twice this time between calls.
    pub(crate) fn slowest_pace(&self) -> f64 {
        (self.period / 32.0).max(self.tick)
    }

    /// A clock that goes back by more than this is taken to have gone forward by the rest.
    pub(crate) fn small_step_back(&self) -> f64 {
        self.period / 8.0
    }

    /// A clock that goes back by no more than this is waited for.
    pub(crate) fn tiny_step_back(&self) -> f64 {
        self.tick.min(self.small_step_back())
    }

    /// A clock that stands for longer than this has stopped.
    pub(crate) fn longest_stand(&self) -> f64 {
        (self.period / 96.0).max(5.0 * self.tick)
    }

    /// After so many periods a float can hardly tell the time within one.
    pub(crate) fn clock_limit(&self) -> f64 {
        1e12 * self.period
    }
}

/// Values at times that rise strictly. There are at least two.
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    /// From 0 to the period.
    pub times: Vec<f64>,
    /// One for each time.
    pub values: Vec<f64>,
}

/// The last of some times that is at or before `now`, other than the very last. The search begins
/// at the one that was found for the call before.
pub(crate) fn row_at(times: &[f64], now: f64, last_found: usize) -> usize {
    let mut row = if now < times[last_found] {
        0
    } else {
        last_found
    };
    while row + 2 < times.len() && now >= times[row + 1] {
        row += 1;
    }
    row
}

impl Curve {
    /// The value at a time, on the straight line from a corner to the next.
    pub(crate) fn along(&self, corner: usize, time: f64) -> f64 {
        let share = (time - self.times[corner]) / (self.times[corner + 1] - self.times[corner]);
        self.values[corner] + share * (self.values[corner + 1] - self.values[corner])
    }

    /// The greatest value.
    pub fn highest(&self) -> f64 {
        self.values.iter().copied().fold(f64::MIN, f64::max)
    }
}

/// What the reading can and cannot do.
#[derive(Debug, Clone, PartialEq)]
pub struct Sensor {
    /// A reading below this is outside the tank.
    pub least_reading: f64,
    /// So is one above this.
    pub most_reading: f64,
    /// How far two readings can differ with no flow to explain it.
    pub noise: f64,
    /// How far above a reading the guard may still rely on earlier ones.
    pub memory: f64,
    /// No volume rises faster than this.
    pub fastest_rise: f64,
    /// No volume falls faster than this.
    pub fastest_fall: f64,
    /// For how long impossible readings are set aside before one is believed.
    pub bridge: f64,
    /// A reading that has not changed at all for longer than this is frozen.
    pub longest_still: f64,
    /// The greatest demand from each time on the clock until the next. It covers the tick before
    /// too.
    pub demand: Curve,
}

/// The inflow that a well is taken to have once its volume is lost.
#[derive(Debug, Clone, PartialEq)]
pub struct Well {
    /// The usual one, for each time of [`Sensor::demand`].
    pub usual_inflow: Vec<f64>,
    /// Its mean.
    pub mean_inflow: f64,
}

/// What asks for the pumps.
#[derive(Debug, Clone, PartialEq)]
pub enum Policy {
    /// Switch times, from one reading a cycle.
    Plan(Plan),
    /// Levels, against every reading.
    Levels(Table),
}

/// A start level and a stop level for each row of the cycle and each stage.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// When the rows begin, since the cycle's start; and then the table's end. That is the period, or
    /// some whole periods, such as a week of days.
    pub times: Vec<f64>,
    /// Below this a stage starts. Each row has one for each pump on duty.
    pub start: Vec<f64>,
    /// Above this it stops, likewise.
    pub stop: Vec<f64>,
    /// That of the tables that can be loaded in its place. They end when this one does.
    pub format: WordFormat,
}

impl Table {
    /// How many periods it covers.
    pub fn laps(&self, period: f64) -> f64 {
        (self.times[self.times.len() - 1] / period).round()
    }
}

/// The policy that reads the tank once a cycle.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    /// In order. Each begins where the one before ends, and together they reach from `-no_limit` to
    /// `no_limit`.
    pub pieces: Vec<Piece>,
    /// The middle of the interval.
    pub middle: f64,
    /// The pump's nominal flow.
    pub flow: f64,
    /// The nominal demand as a cycle begins.
    pub first_demand: f64,
    /// The least that the plan expects to be drawn since the cycle's start.
    pub least_drawn: Curve,
    /// The most, at the same times.
    pub most_drawn: Curve,
    /// How far the stated errors can take a reading beyond what those two allow.
    pub leeway: f64,
}

impl Plan {
    /// The index of a reading's piece, and how far across that the reading lies, from 0 to 1.
    pub fn place_of(&self, reading: f64) -> (usize, f64) {
        let below = self.pieces.partition_point(|piece| reading > piece.to);
        let index = below.min(self.pieces.len() - 1);
        let piece = &self.pieces[index];
        (index, (reading - piece.from) / (piece.to - piece.from))
    }
}

/// The plan for the readings above `from`, up to and with `to`.
#[derive(Debug, Clone, PartialEq)]
pub struct Piece {
    /// The lower border.
    pub from: f64,
    /// The upper border.
    pub to: f64,
    /// Whether a law was proved for these readings. If not, the times are those of the nearest
    /// reading that has one.
    pub has_law: bool,
    /// The switches for a reading of `from`. Every piece has as many; those not in use are at the
    /// period's end.
    pub times_from: Vec<f64>,
    /// The switches for a reading of `to`.
    pub times_to: Vec<f64>,
}

impl Piece {
    /// The switches for a reading that lies a share of the way across.
    pub fn times(&self, share: f64) -> impl Iterator<Item = f64> {
        let ends = self.times_from.iter().zip(&self.times_to);
        ends.map(move |(at_from, at_to)| at_from + share * (at_to - at_from))
    }
}

/// The levels that override the policy.
#[derive(Debug, Clone, PartialEq)]
pub struct Guard {
    /// Whether they are proved, and always apply. If not, they act only in a cycle with no proof.
    pub is_proved: bool,
    /// Below this no pump stops.
    pub low: Curve,
    /// Below this all on duty start once they have rested. It has the same times, and is nowhere higher.
    pub rested_low: Curve,
    /// Within this of the level at which it would start again, no pump stops.
    pub deadband: f64,
    /// Above this no pump starts.
    pub resume: f64,
    /// Above this all pumps stop.
    pub high: f64,
}

/// The pumps, which are all alike.
#[derive(Debug, Clone, PartialEq)]
pub struct Pumps {
    /// How many there are: from one to [`MAX_PUMPS`].
    pub count: usize,
    /// The most that run together.
    pub duty: usize,
    /// The shortest run.
    pub min_on: f64,
    /// The shortest rest.
    pub min_off: f64,
    /// The least flow of no pump, of one, and so on up to all.
    pub least_flows: Vec<f64>,
    /// The greatest, likewise.
    pub most_flows: Vec<f64>,
}

/// What the words mean to one controller. The default takes none.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct WordFormat {
    /// Tells this plant from others.
    pub plant: [u16; 2],
    /// How many equal rows a table has.
    pub rows: usize,
    /// The length of each.
    pub row_length: f64,
    /// The level for a word of zero.
    pub bottom: f64,
    /// What each unit of a word adds to that.
    pub unit: f64,
    /// The start level for a word of zero, which no reading in the tank is below.
    pub no_start: f64,
}
