//! Switches that follow one another at their least distances, and so move as one.
//!
//! A block is placed by two numbers: the entry `u` before its first switch, and that switch's time
//! `t`. The entry before a later switch is `u` plus a constant at an even place, and `t - u` plus a
//! constant at an odd one. So all the walls at even places come to one wall for `u`, and all those at
//! odd places to one for `t - u`.

use std::ops::Range;

use pumpsynth_qe::{Budget, Stopped};

use super::wall::Wall;
use crate::chain::numbers::{Interval, Lazy, Line, Quad};

/// The shape and the cost of a block.
#[derive(Debug)]
pub(super) struct Block {
    /// For each switch, and for the one after the block, how long after the first it comes at least.
    pub(super) delays: Vec<Lazy>,
    /// The constant in the entry of the switch after the block.
    pub(super) onward: Lazy,
    /// The wall for `u`, and if there is a second switch, that for `t - u`. They are still to be raised
    /// like the walls of the first and the second switch.
    pub(super) walls: Vec<Wall>,
    /// How many runs start in it.
    pub(super) runs: usize,
    /// The cost of its switches, in order of `t`.
    pub(super) bands: Vec<Band>,
    /// For each band of the block without its first switch, the first of the bands that it became.
    offspring: Vec<usize>,
}

/// A range of times in which the cost is one quadratic.
#[derive(Debug, Clone)]
pub(super) struct Band {
    pub(super) times: Interval,
    pub(super) cost: Quad,
    /// The derivative of the cost.
    pub(super) price: Line,
}

impl Band {
    pub(super) fn new(times: Interval, cost: Quad) -> Band {
        Band {
            times,
            price: cost.derivative(),
            cost,
        }
    }
}

/// What one kind of switch costs, and how long the next must wait.
#[derive(Debug)]
pub(super) struct Switch {
    pub(super) starts_run: bool,
    pub(super) gap: Lazy,
    pub(super) wall: Wall,
    /// How much higher the wall is for each run before.
    pub(super) slip: Lazy,
    /// They reach well beyond every time at which a switch can come.
    pub(super) bands: Vec<Band>,
}

impl Block {
    /// The block of one switch.
    pub(super) fn single(switch: &Switch) -> Block {
        Block {
            delays: vec![Lazy::ZERO, switch.gap.clone()],
            onward: Lazy::ZERO,
            walls: vec![switch.wall.clone()],
            runs: switch.starts_run.into(),
            bands: switch.bands.clone(),
            offspring: vec![],
        }
    }

    /// This block with another switch before it.
    pub(super) fn preceded_by(&self, switch: &Switch, budget: &Budget) -> Result<Block, Stopped> {
        let later = Line::new(switch.gap.clone(), Lazy::ONE);
        let mut bands = Vec::new();
        let mut offspring = Vec::new();
        let mut own = switch.bands.as_slice();
        for band in &self.bands {
            budget.check()?;
            offspring.push(bands.len());
            let times = Interval {
                from: &band.times.from - &switch.gap,
                to: &band.times.to - &switch.gap,
            };
            let cost = band.cost.after(&later);
            own = &own[own.partition_point(|own| own.times.to <= times.from)..];
            for own in own.iter().take_while(|own| own.times.from < times.to) {
                bands.extend(
                    own.times
                        .meet(&times)
                        .map(|times| Band::new(times, own.cost.plus(&cost))),
                );
            }
        }
        offspring.push(bands.len());
        for band in &mut bands {
            budget.check()?;
            band.price.constant.settle();
            band.price.slope.settle();
        }

        // This block's `u` is the new one's `t - u`, and its `t - u` is the new `u` plus the gap.
        let later_evens = self
            .walls
            .get(1)
            .map(|wall| wall.advanced(&switch.gap, &(&switch.slip - &switch.gap)));
        budget.check()?;
        let evens = later_evens.map_or_else(|| switch.wall.clone(), |wall| switch.wall.max(&wall));
        budget.check()?;
        let odds = self.walls[0].advanced(&switch.gap, &Lazy::ZERO);
        Ok(Block {
            delays: [Lazy::ZERO]
                .into_iter()
                .chain(self.delays.iter().map(|delay| delay + &switch.gap))
                .collect(),
            onward: if self.length() % 2 == 1 {
                &self.onward + &switch.gap
            } else {
                self.onward.clone()
            },
            walls: vec![evens, odds],
            runs: self.runs + usize::from(switch.starts_run),
            bands,
            offspring,
        })
    }

    /// How many switches it has.
    pub(super) fn length(&self) -> usize {
        self.delays.len() - 1
    }

    /// What some bands of the block without the first switch became.
    pub(super) fn offspring_of(&self, bands: &Range<usize>) -> Range<usize> {
        self.offspring[bands.start]..self.offspring[bands.end]
    }

    /// The entry of the switch after the block, when `t` is this function of `u`.
    pub(super) fn onward_entry(&self, time: &Line) -> Line {
        entry_after(self.length(), time).raised(&self.onward)
    }
}

/// `u` after an even number of switches and `t - u` after an odd one, when `t` is this function of `u`.
pub(super) fn entry_after(switches: usize, time: &Line) -> Line {
    match switches % 2 {
        0 => Line::new(Lazy::ZERO, Lazy::ONE),
        _ => Line::new(time.constant.clone(), &time.slope - &Lazy::ONE),
    }
}
