//! What is given, and the table.

use pumpsynth_control::MAX_PUMPS;
use pumpsynth_control::simulation::Stage;

/// The most rows in a table.
const MAX_ROWS: usize = 20_000;
/// The most draws in all days together.
const MAX_DRAWS: usize = 8_000_000;
/// The most rows of a least run and a least rest, times the days. Each takes some 600 bytes.
const MAX_ROWS_HELD: usize = 300_000;
/// So many of those fit a cache.
const STATES_IN_CACHE: usize = 8000;
/// The least and the most days that are enough.
const ENOUGH_DAYS: [usize; 2] = [128, 800];
/// A station counts a least time down in at most so many steps.
const MAX_WAITS: usize = 12;
/// The most rows of all days times the states of a station. A pass then takes about half a second.
const MAX_STATE_ROWS: usize = 2_500_000;
/// Storing more than the draw of so many days gains next to nothing, since prices repeat each day.
const USEFUL_DAYS: f64 = 2.0;
/// Nor does storing more than this many least runs.
const USEFUL_RUNS: f64 = 4.0;
/// More is used if the starts would otherwise come to over this share of a day's cost.
const NEGLIGIBLE_SHARE: f64 = 0.005;

/// A store, its pumps, and the days to tune on. A *day* is one period of the clock.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    /// The length of a row.
    pub step: f64,
    /// One period of the clock.
    pub rows: Vec<Row>,
    /// The volume drawn in each row of each day, in order of time. The last day is followed by the
    /// first.
    pub drawn: Vec<f32>,
    /// The least volume.
    pub bottom: f64,
    /// The greatest.
    pub top: f64,
    /// Above this the guard stops the pumps.
    pub high: f64,
    /// Above this it lets no run begin.
    pub resume: f64,
    /// The least distance from a start level up to its stop level.
    pub deadband: f64,
    /// What no pump does, what one does, and so on up to all on duty.
    pub stages: Vec<Stage>,
    /// The shortest run.
    pub min_on: f64,
    /// For how long no pump can start after one of all on duty has stopped.
    pub min_off: f64,
    /// The charge for each start.
    pub start_charge: f64,
    /// The cost of holding a unit of volume for a unit of time. It may be negative.
    pub holding_cost: f64,
    /// The charge in each day for a unit of the month's highest power.
    pub peak_charge: f64,
    /// How many days that month has.
    pub days_a_month: f64,
    /// A bound on the mean starts in a day.
    pub most_starts: Option<f64>,
}

/// What holds during one row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row {
    /// The price of energy.
    pub price: f64,
    /// Below this the guard starts a pump that has rested.
    pub must_start: f64,
    /// Below this it lets no rest begin.
    pub must_run: f64,
    /// The least volume to aim for as the row begins.
    pub least: Option<f64>,
    /// The greatest.
    pub most: Option<f64>,
}

/// The levels of one stage in one row of a table.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Levels {
    /// Below this a resting pump starts.
    pub start: f64,
    /// Above this a running pump stops.
    pub stop: f64,
}

/// The best table that was found.
#[derive(Debug, Clone, PartialEq)]
pub struct Tuned {
    /// Levels for each of the problem's rows, and in that for each stage from one pump up.
    pub table: Vec<Levels>,
    /// Whether the tuning reached its end. If not, its budget stopped it.
    pub is_finished: bool,
}

/// Why a problem cannot be tuned.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    /// Its lists do not fit one another.
    #[error("a tuning needs a pump, a row, a day, and a draw for each row of each day")]
    Shape,
    /// It is beyond the limits on time and memory.
    #[error("the tuning has too many rows or days")]
    Size,
    /// It has a number that makes no sense.
    #[error("the tuning has a number that is infinite, negative or out of order")]
    Number,
}

impl Problem {
    /// The most rows in a table.
    pub const MAX_ROWS: usize = MAX_ROWS;

    /// How many days there are.
    pub fn days(&self) -> usize {
        self.drawn.len() / self.rows.len().max(1)
    }

    /// The most pumps that run together.
    pub fn duty(&self) -> usize {
        self.stages.len().saturating_sub(1)
    }

    /// The mean draw in a unit of time.
    pub(crate) fn mean_demand(&self) -> f64 {
        let drawn: f64 = self.drawn.iter().copied().map(f64::from).sum();
        drawn / self.drawn.len() as f64 / self.step
    }

    /// The high level, or in a tank that is far too large the most that is worth filling. A grid
    /// over all of such a tank would be coarse, and so a larger tank would cost more.
    pub(crate) fn useful_high(&self) -> f64 {
        let day = self.step * self.rows.len() as f64;
        let drawn = self.mean_demand() * day;
        let [flow, power] = self.stages[1].at(0.5);
        let prices = self.rows.iter().map(|row| row.price.abs());
        let mean_price = prices.sum::<f64>() / self.rows.len() as f64;
        let cost = drawn * (mean_price * power / flow + self.holding_cost * day);
        // Where holding gains, all of the tank is of use.
        if self.holding_cost < 0.0 || cost <= 0.0 {
            return self.high;
        }
        let days = USEFUL_DAYS.max(self.start_charge / (NEGLIGIBLE_SHARE * cost));
        let needed = (self.rows.iter()).map(|row| row.must_run.max(row.least.unwrap_or(f64::MIN)));
        let reserve = needed.fold(self.bottom, f64::max);
        let runs = USEFUL_RUNS * (self.high - self.resume);
        self.high.min(reserve + days * drawn + runs)
    }

    /// Whether one pump runs, and does the same at every volume. That is tuned much faster.
    pub(crate) fn is_one_steady_pump(&self) -> bool {
        matches!(&self.stages[..], [_, one] if one.flows.len() == 1 && one.powers.len() == 1)
    }

    /// In how many steps a station counts down a least run, and a least rest.
    pub(crate) fn waits(&self) -> [usize; 2] {
        let steps = |time: f64| self.rows_held(time).min(MAX_WAITS);
        let rests = if self.min_off > 0.0 {
            steps(self.min_off)
        } else {
            0
        };
        [steps(self.min_on), rests]
    }

    /// How many costs to go a day keeps.
    fn states(&self) -> usize {
        let [runs, rests] = self.waits();
        match self.is_one_steady_pump() {
            true => self.rows_held(self.min_on) + self.rows_held(self.min_off),
            false => 1 + self.duty() * (1 + runs) + rests,
        }
    }

    /// The most days that fit the limits on time and memory, with these rows and these pumps.
    pub fn most_days(&self) -> usize {
        let rows = self.rows.len().max(1);
        let for_time = match self.is_one_steady_pump() {
            true => MAX_DRAWS / rows,
            false => (MAX_STATE_ROWS / rows / self.states()).max(1),
        };
        for_time.min(MAX_ROWS_HELD / self.states())
    }

    /// The most days that are worth their time, which is no more than [`Problem::most_days`]. Each row
    /// visits every day's costs to go, and takes thrice as long once they outgrow the processor's cache.
    pub fn enough_days(&self) -> usize {
        let in_cache = STATES_IN_CACHE / self.states();
        in_cache
            .clamp(ENOUGH_DAYS[0], ENOUGH_DAYS[1])
            .min(self.most_days())
    }

    /// About how many bytes [`tune`](crate::tune) takes, beside the problem itself.
    pub fn memory_to_tune(&self) -> u64 {
        const BYTES_A_ROW: u64 = 640;
        const WORKING_ROWS: usize = 6;
        let copies = if self.is_one_steady_pump() { 1 } else { 2 };
        BYTES_A_ROW * self.days() as u64 * (copies * self.states() + WORKING_ROWS) as u64
    }

    /// The whole rows for which a least time holds the pump. It is at least one.
    pub(crate) fn rows_held(&self, time: f64) -> usize {
        let rows = (time / self.step - 1e-6).ceil();
        (rows as usize).clamp(1, MAX_ROWS_HELD + 1)
    }

    /// Checks a problem that may have come over a network.
    ///
    /// # Errors
    /// If [`tune`](crate::tune) could not work on it.
    pub fn check(&self) -> Result<(), Malformed> {
        let days = self.days();
        if self.rows.is_empty() || days == 0 || self.drawn.len() != days * self.rows.len() {
            return Err(Malformed::Shape);
        }
        let is_empty = |stage: &Stage| stage.flows.is_empty() || stage.powers.is_empty();
        if !(1..=MAX_PUMPS).contains(&self.duty()) || self.stages.iter().any(is_empty) {
            return Err(Malformed::Shape);
        }
        let is_positive = |number: &f64| number.is_finite() && *number > 0.0;
        let is_amount = |number: f64| number.is_finite() && number >= 0.0;
        let positive = [
            self.step,
            self.high - self.bottom,
            self.top - self.bottom,
            self.days_a_month,
        ];
        let mut flows = self.stages[1..].iter().flat_map(|stage| &stage.flows);
        let numbers = self
            .stages
            .iter()
            .flat_map(|stage| stage.flows.iter().chain(&stage.powers));
        let amounts = [self.deadband, self.min_on, self.min_off];
        let costs = [self.start_charge, self.holding_cost.abs(), self.peak_charge];
        let is_sound = |row: &Row| {
            let levels = [row.price, row.must_start, row.must_run, self.resume];
            let aims = row.least.into_iter().chain(row.most);
            levels.into_iter().chain(aims).all(f64::is_finite)
        };
        let is_sensible = positive.iter().all(is_positive)
            && flows.all(is_positive)
            && numbers.copied().all(is_amount)
            && self.most_starts.iter().all(is_positive)
            && amounts.into_iter().chain(costs).all(is_amount)
            && self.drawn.iter().all(|drawn| is_amount(f64::from(*drawn)))
            && self.rows.iter().all(is_sound);
        if !is_sensible {
            return Err(Malformed::Number);
        }
        if self.rows.len() > MAX_ROWS || days > self.most_days() {
            return Err(Malformed::Size);
        }
        Ok(())
    }

    /// A table that leaves all to the guard, for a tuning that was stopped before it began.
    pub fn untuned(&self) -> Tuned {
        let levels = Levels {
            start: self.bottom,
            stop: self.high,
        };
        Tuned {
            table: vec![levels; self.rows.len() * self.duty()],
            is_finished: false,
        }
    }
}
