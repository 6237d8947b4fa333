//! The plant in floats, with its cycle cut wherever anything but the logged demand changes.

use crate::settings::Pumps;

/// A stretch shorter than this share of the period is put down to rounding.
const ROUNDING: f64 = 1e-9;
/// A logged rate counts as above the guard's if it is so by more than this share of it.
const RATE_ROUNDING: f64 = 1e-9;

/// A logged rate, from the end of the one before.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Draw {
    /// In true time since the cycle began.
    pub until: f64,
    /// What to add to that for the time since the reading, as the clock has it.
    pub shift: f64,
    /// A gap has none.
    pub rate: Option<f64>,
    /// That of energy, if it follows the date and not the clock alone.
    pub price: Option<f64>,
}

impl Draw {
    /// In a cycle whose clock was not changed.
    pub fn new(until: f64, rate: Option<f64>) -> Draw {
        Draw {
            until,
            shift: 0.0,
            rate,
            price: None,
        }
    }
}

/// A part of the cycle in which nothing in the model changes, in time since the reading.
#[derive(Debug, Clone)]
pub struct Slot {
    /// When it begins.
    pub from: f64,
    /// When it ends.
    pub until: f64,
    /// The price of energy.
    pub price: f64,
    /// The index of its row in the tariff.
    pub tariff_step: usize,
    /// The model's own demand, which stands in for a gap in the log.
    pub nominal: f64,
    /// The most that the guard allows for.
    pub guarded_rate: f64,
    /// The level below which the guard starts a rested pump: at `from`, and its slope.
    pub must_start: [f64; 2],
    /// The level below which it lets no rest begin, likewise.
    pub must_run: [f64; 2],
    /// The least and the greatest volume allowed inside it.
    pub limits: [f64; 2],
    /// The same at the instant of its end.
    pub end_limits: [f64; 2],
}

/// A part of a slot with one logged rate, so that nothing but the pump changes in it, from the end
/// of the one before.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// In true time since the cycle began, as in [`Draw`].
    pub until: f64,
    /// As in [`Draw`].
    pub shift: f64,
    /// The rate, with any gap filled.
    pub demand: f64,
    /// That of energy.
    pub price: f64,
    /// The slot that it is a part of.
    pub slot: &'a Slot,
}

impl Stretch<'_> {
    /// One of its slot's levels at a time in it.
    #[inline]
    pub fn level_at(&self, [level, slope]: [f64; 2], time: f64) -> f64 {
        level + slope * (time + self.shift - self.slot.from)
    }
}

/// What some pumps do together, at evenly spaced volumes from the tank's minimum to its maximum.
#[derive(Debug, Clone, PartialEq)]
pub struct Stage {
    /// Their nominal flow.
    pub flows: Vec<f64>,
    /// Their power.
    pub powers: Vec<f64>,
}

impl Stage {
    /// The flow and the power at a share of the way up the tank.
    pub fn at(&self, share: f64) -> [f64; 2] {
        [&self.flows, &self.powers].map(|values| match values[..] {
            [value] => value,
            _ => {
                let place = share.clamp(0.0, 1.0) * (values.len() - 1) as f64;
                let below = (place as usize).min(values.len() - 2);
                values[below] + (place - below as f64) * (values[below + 1] - values[below])
            }
        })
    }
}

/// The model and the levels of its guard, in floats. A well is given as its mirror image.
pub struct Plant {
    /// The length of a cycle.
    pub period: f64,
    /// The pumps' rules, as the controller has them.
    pub pumps: Pumps,
    /// What they do: from no pump up to all on duty.
    pub stages: Vec<Stage>,
    /// For a well: what a volume here and the true one add up to.
    pub pivot: Option<f64>,
    /// The least and the greatest volume.
    pub tank: [f64; 2],
    /// How far beyond a limit is put down to rounding.
    pub tolerance: f64,
    /// The guard's high level.
    pub high_level: f64,
    /// The charge for each start.
    pub start_charge: f64,
    /// The charge in each period for a unit of the month's highest power.
    pub peak_charge: f64,
    /// The weight of the true mean volume in the cost.
    pub volume_weight: f64,
    /// In order. They cover the cycle.
    pub slots: Vec<Slot>,
}

impl Plant {
    /// The most pumps that run together.
    #[inline]
    pub fn duty(&self) -> usize {
        self.stages.len() - 1
    }

    /// A volume as its user knows it. It also turns such a volume back.
    pub fn true_volume(&self, volume: f64) -> f64 {
        self.pivot.map_or(volume, |pivot| pivot - volume)
    }

    /// The same for a least and a greatest volume.
    pub fn true_range(&self, [least, most]: [f64; 2]) -> [f64; 2] {
        let mirrored = |pivot| [pivot - most, pivot - least];
        self.pivot.map_or([least, most], mirrored)
    }

    /// The least value of the guard's low level.
    pub fn lowest_level(&self) -> f64 {
        self.slots
            .iter()
            .map(|slot| slot.must_start[0])
            .fold(self.high_level, f64::min)
    }

    /// One cycle of a log, cut at the slots' ends too.
    pub fn stretches<'a>(&'a self, cycle: &'a [Draw]) -> impl Iterator<Item = Stretch<'a>> {
        let mut draws = cycle.iter().peekable();
        let mut time = 0.0;
        let mut shift = 0.0;
        let mut index = 0;
        let last = self.slots.len() - 1;
        std::iter::from_fn(move || {
            let draw = *draws.peek()?;
            if draw.shift != shift {
                // The clock was changed, so the slot is looked up afresh.
                shift = draw.shift;
                index = self
                    .slots
                    .partition_point(|slot| slot.until - shift <= time)
                    .min(last);
            }
            let slot = &self.slots[index];
            // The last slot lasts as long as the cycle does.
            let slot_end = if index < last {
                slot.until - shift
            } else {
                f64::INFINITY
            };
            time = slot_end.min(draw.until);
            index += usize::from(slot_end == time);
            draws.next_if(|draw| draw.until == time);
            Some(Stretch {
                until: time,
                shift,
                demand: draw.rate.unwrap_or(slot.nominal),
                price: draw.price.unwrap_or(slot.price),
                slot,
            })
        })
    }

    /// Whether a cycle's demand is ever outside what the guard allows for.
    pub fn exceeds_guard(&self, cycle: &[Draw]) -> bool {
        let mut from = 0.0;
        self.stretches(cycle).any(|stretch| {
            // A row of the log and a slot that end together may do so a rounding apart.
            let length = stretch.until - from;
            from = stretch.until;
            length > self.period * ROUNDING
                && stretch.demand > stretch.slot.guarded_rate * (1.0 + RATE_ROUNDING)
        })
    }
}
