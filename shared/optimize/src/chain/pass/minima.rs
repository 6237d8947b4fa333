//! The lines along which a subproblem's cost is least in `t`: the KKT conditions in one variable.
//!
//! With `u` fixed, a switch comes to rest where the cost would rise either way, or where a bound
//! stops it. Where the cost is flat, the latest time is taken. Each way gives `t` as a line in `u`:
//!
//! | Method | The switch rests | If the cost's derivative in `t` |
//! |---|---|---|
//! | `on_edge` | On a wall of the block | Pushes it against the wall |
//! | `without_room` | Where the tail leaves no more room | Pushes it against that bound |
//! | `at_breakpoint` | Where the tail's entry is an end of its arc | Changes sign there |
//! | `at_kink` | Between two cost ranges | Changes sign there |
//! | `stationary` | Inside a cost range | Is zero, and rises |

use std::cmp::Ordering;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use super::block::{CostRange, Parity};
use super::breakpoint::Breakpoint;
use super::subproblem::{Active, Candidate, FeasibleSet, Subproblem};
use super::wall::Edge;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Window};

/// The search for the local minima of one subproblem.
pub(super) struct LocalMinima<'a> {
    set: FeasibleSet<'a>,
    /// Those of the tail.
    breakpoints: &'a [Breakpoint],
    /// The derivative in `t` of the tail's cost, as a function of the tail's entry.
    tail_derivative: Line,
    /// Stands for any value of that.
    tail_slopes: Estimate,
    /// Holds every `t` at which the block uses up the tail's room.
    times_without_room: Window,
}

/// Which way a constraint keeps `t` from going.
#[derive(Clone, Copy)]
enum Bound {
    Lower,
    Upper,
}

/// What the cost may do as `t` grows within one cost range. What is `false` has been ruled out.
#[derive(Clone, Copy)]
struct Trend {
    /// Staying flat counts as falling, since the latest of equal times is taken.
    may_fall: bool,
    may_rise: bool,
}

impl Trend {
    fn may_push_against(self, bound: Bound) -> bool {
        match bound {
            Bound::Lower => self.may_rise,
            Bound::Upper => self.may_fall,
        }
    }
}

impl Bound {
    /// The wall for `u` keeps a block from being later, and that for `t - u` from being earlier.
    fn of_wall(parity: Parity) -> Bound {
        match parity {
            Parity::Even => Bound::Upper,
            Parity::Odd => Bound::Lower,
        }
    }
}

impl<'a> LocalMinima<'a> {
    pub(super) fn new(set: FeasibleSet<'a>, breakpoints: &'a [Breakpoint]) -> LocalMinima<'a> {
        let tail_derivative = if set.moves_tail() {
            set.tail.cost.derivative()
        } else {
            Line::flat(Lazy::ZERO)
        };
        LocalMinima {
            tail_slopes: tail_derivative.estimate_at(set.tail.entries.estimate()),
            tail_derivative,
            times_without_room: Window::around(set.times_without_room()),
            breakpoints,
            set,
        }
    }

    /// Adds the subproblem's minima to `arcs`, and the parts in which its cost may rise to
    /// `rising`.
    pub(super) fn find(
        &self,
        arcs: &mut Vec<Arc>,
        rising: &mut Vec<Subproblem>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let whole = self.set.subproblem;
        let first_own = rising.len();
        for index in whole.ranges.clone() {
            budget.check()?;
            let range = &self.set.block.ranges[index];
            let Some(window) = whole.window.intersect(range.times.window()) else {
                continue;
            };
            let trend = self.trend(range, window);
            self.add_minima(index, window, trend, arcs);

            if trend.may_rise
                && let Some(window) = rising_times(window, range, self.tail_slopes)
            {
                // Neighbouring ranges are handed on as one subproblem.
                match rising[first_own..].last_mut() {
                    Some(part) if part.ranges.end == index => {
                        part.ranges.end = index + 1;
                        part.window.to = window.to;
                    }
                    _ => rising.push(Subproblem {
                        ranges: index..index + 1,
                        window,
                        ..*whole
                    }),
                }
            }
        }
        Ok(())
    }

    fn trend(&self, range: &CostRange, window: Window) -> Trend {
        let slopes = range.derivative.estimate_at(window.estimate()) + self.tail_slopes;
        let may_fall = !slopes.is_positive();
        let may_rise = !may_fall || (!slopes.is_negative() && !self.never_rises(range));
        Trend { may_fall, may_rise }
    }

    /// Whether the cost is linear in `t` all over a range, and is flat or falls. Flat costs are
    /// common under a tariff, and floats cannot prove them so.
    fn never_rises(&self, range: &CostRange) -> bool {
        let is_linear = range.derivative.is_flat() && self.tail_derivative.is_flat();
        is_linear && range.derivative.constant <= -self.tail_derivative.constant
    }

    /// Adds the minima within one cost range of the block, whose times that matter are in `window`.
    fn add_minima(&self, index: usize, window: Window, trend: Trend, arcs: &mut Vec<Arc>) {
        let block = self.set.block;
        let range = &block.ranges[index];
        let mut add = |candidate: Option<Candidate>| {
            if let Some(candidate) = candidate {
                self.set.add_arcs(candidate, range, arcs);
            }
        };
        for &parity in block.parities() {
            if trend.may_push_against(Bound::of_wall(parity)) {
                self.for_each_edge_into_tail(parity, window, |edge| {
                    add(self.on_edge(parity, edge, range));
                });
            }
        }
        if window.intersect(self.times_without_room).is_some() {
            add(self.without_room(range, trend));
        }
        if self.set.moves_tail() {
            for breakpoint in self.breakpoints {
                if self.may_rest_at(breakpoint, range, window) {
                    add(self.at_breakpoint(breakpoint, range));
                }
            }
        }
        if trend.may_rise && index > self.set.subproblem.ranges.start {
            add(self.at_kink(&block.ranges[index - 1], range));
        }
        if trend.may_rise && trend.may_fall {
            add(self.stationary(range));
        }
    }

    /// Visits the edges of a wall, within a window, on which the block may lead into the tail.
    fn for_each_edge_into_tail(
        &self,
        parity: Parity,
        window: Window,
        mut visit: impl FnMut(&Edge),
    ) {
        let FeasibleSet { block, tail, .. } = self.set;
        let shift = self.set.wall_shift(parity).estimate();
        // On the wall, the tail's entry is its height or else the time less that, plus a constant.
        let tail_entry = |edge: &Edge, time: f64| {
            let time = Estimate::exact(time);
            let height = edge.height.estimate_at(time) + shift;
            let moving = if parity == block.next_parity() {
                height
            } else {
                time - height
            };
            moving + block.next_offset.estimate()
        };
        for edge in block.wall(parity).edges_during(window) {
            let Some(times) = window.intersect(edge.times.window()) else {
                continue;
            };
            // That entry never falls along the wall, so once it is past the tail's it stays so.
            if (tail_entry(edge, times.from) - tail.entries.to.estimate()).is_positive() {
                break;
            }
            if !(tail_entry(edge, times.to) - tail.entries.from.estimate()).is_negative() {
                visit(edge);
            }
        }
    }

    /// The block is on one edge of a wall.
    fn on_edge(&self, parity: Parity, edge: &Edge, range: &CostRange) -> Option<Candidate> {
        let height = edge.height.constant + self.set.wall_shift(parity);
        // Either u or t - u is height + slope t. Written as rate t = offset + u, that is:
        let (rate, offset) = match parity {
            Parity::Even => (edge.height.slope, -height),
            Parity::Odd => (Lazy::ONE - edge.height.slope, height),
        };
        if rate.is_zero() {
            return None;
        }
        let time = Line::new(offset / rate, Lazy::ONE / rate);
        let mut candidate = self.set.candidate(time, Active::Wall(parity))?;
        candidate.entries = candidate
            .entries
            .where_within(&candidate.time, &edge.times)?;
        self.pushed_against(Bound::of_wall(parity), candidate, range)
    }

    /// The tail's switch comes as soon after the block as it may.
    fn without_room(&self, range: &CostRange, trend: Trend) -> Option<Candidate> {
        let FeasibleSet { block, tail, .. } = self.set;
        // The constraint is t + duration ≤ tail.time(tail's entry), and that entry may hold t as
        // well. It is brought to the form rate t ≤ constant + slope u.
        let moves_tail = self.set.moves_tail();
        let rate = if moves_tail {
            Lazy::ONE - tail.time.slope
        } else {
            Lazy::ONE
        };
        let bound = match rate.sign() {
            Ordering::Greater => Bound::Upper,
            Ordering::Less => Bound::Lower,
            Ordering::Equal => return None,
        };
        if !trend.may_push_against(bound) {
            return None;
        }
        let constant = tail.time.at(&block.next_offset) - block.duration();
        let slope = if moves_tail {
            -tail.time.slope
        } else {
            tail.time.slope
        };
        let time = Line::new(constant / rate, slope / rate);
        self.pushed_against(bound, self.set.candidate(time, Active::Room)?, range)
    }

    /// The float filter for [`LocalMinima::at_breakpoint`]: `false` if that is sure to find
    /// nothing.
    fn may_rest_at(&self, breakpoint: &Breakpoint, range: &CostRange, window: Window) -> bool {
        let duration = self.set.block.duration().estimate();
        let Some(times) = window.intersect(breakpoint.useful_times.earlier_by(duration)) else {
            return false;
        };
        let block_slopes = range.derivative.estimate_at(times.estimate());
        let rises = |tail_slope: &Lazy| (block_slopes + tail_slope.estimate()).is_positive();
        let falls = |tail_slope: &Lazy| (block_slopes + tail_slope.estimate()).is_negative();
        !breakpoint.slope_below.as_ref().is_some_and(rises)
            && !breakpoint.slope_above.as_ref().is_some_and(falls)
    }

    /// The tail's entry, which is `t - u` plus a constant, is at a breakpoint.
    fn at_breakpoint(&self, breakpoint: &Breakpoint, range: &CostRange) -> Option<Candidate> {
        let block = self.set.block;
        let time = Line::new(breakpoint.entry - block.next_offset, Lazy::ONE);
        let block_derivative = range.derivative.compose(&time);
        let mut entries = *self.set.entries();
        // Where an arc goes on, the cost must rise as `t` grows, and must not fall as it shrinks.
        if let Some(slope) = &breakpoint.slope_above {
            entries = where_rising(entries, &block_derivative.raised(slope))?;
        }
        if let Some(slope) = &breakpoint.slope_below {
            entries = entries.where_at_most(&block_derivative, &-slope)?;
        }
        if let Some(until) = &breakpoint.cheaper_until {
            entries = entries.where_at_least(&time, &(until - block.duration()))?;
        }
        Some(Candidate {
            entries,
            time,
            tail_entry: Line::flat(breakpoint.entry),
            active: Active::Nothing,
        })
    }

    /// The derivative steps up through zero from one cost range to the next.
    fn at_kink(&self, before: &CostRange, after: &CostRange) -> Option<Candidate> {
        let time = &after.times.from;
        if (before.derivative.estimate_at(time.estimate()) + self.tail_slopes).is_positive() {
            return None;
        }
        let mut candidate = self.set.candidate(Line::flat(*time), Active::Nothing)?;
        let just_before = self.derivative_along(&candidate, before);
        let just_after = self.derivative_along(&candidate, after);
        let falling_before = candidate.entries.where_at_most(&just_before, &Lazy::ZERO)?;
        candidate.entries = where_rising(falling_before, &just_after)?;
        Some(candidate)
    }

    /// The cost curves upwards in `t`, and its derivative is zero.
    fn stationary(&self, range: &CostRange) -> Option<Candidate> {
        let tail = &self.tail_derivative;
        let curvature = range.derivative.slope + tail.slope;
        if curvature.sign().is_le() {
            return None;
        }
        // This solves range.derivative(t) + tail(t - u + next_offset) = 0 for t.
        let at_origin = tail.at(&self.set.block.next_offset) + range.derivative.constant;
        let time = Line::new(-at_origin / curvature, tail.slope / curvature);
        self.set.candidate(time, Active::Nothing)
    }

    /// The part of a candidate on a bound at which the cost pushes the switch against that bound.
    fn pushed_against(
        &self,
        bound: Bound,
        mut candidate: Candidate,
        range: &CostRange,
    ) -> Option<Candidate> {
        let derivative = self.derivative_along(&candidate, range);
        candidate.entries = match bound {
            Bound::Lower => candidate.entries.where_non_negative(&derivative)?,
            Bound::Upper => candidate.entries.where_at_most(&derivative, &Lazy::ZERO)?,
        };
        Some(candidate)
    }

    /// The derivative of the cost in `t` at the points of a candidate, as a function of `u`.
    fn derivative_along(&self, candidate: &Candidate, range: &CostRange) -> Line {
        let of_block = range.derivative.compose(&candidate.time);
        of_block.plus(&self.tail_derivative.compose(&candidate.tail_entry))
    }
}

/// Where a derivative is zero or more, unless it is zero throughout.
fn where_rising(entries: Interval, derivative: &Line) -> Option<Interval> {
    if derivative.is_flat() && derivative.constant.is_zero() {
        return None;
    }
    entries.where_non_negative(derivative)
}

/// The times of a window at which a range's derivative plus the tail's may be positive.
fn rising_times(window: Window, range: &CostRange, tail_slopes: Estimate) -> Option<Window> {
    let curvature = range.derivative.slope.estimate();
    let turn = -(range.derivative.constant.estimate() + tail_slopes) / curvature;
    if curvature.is_positive() {
        window.intersect(Window::since(turn.low()))
    } else if curvature.is_negative() {
        window.intersect(Window::until(turn.high()))
    } else {
        Some(window)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{assert_just_above, interval, line, quad};
    use crate::chain::pass::example;

    /// The minima of the example's switch on, and where its cost rises, before an invented tail. Up
    /// to time 6 the switch itself costs -3t, and after that -12 - t. Its wall is t ≤ 2u.
    fn minima_before(tail: &Arc) -> (Vec<(Interval, Line)>, Vec<Subproblem>) {
        let switches = example::switches(&example::chain());
        let subproblem = Subproblem::single(&switches, 0, 0);
        let minima = LocalMinima::new(FeasibleSet::new(&switches, 0, &subproblem, tail), &[]);
        let mut arcs = Vec::new();
        let mut rising = Vec::new();
        minima
            .find(&mut arcs, &mut rising, &Budget::unlimited())
            .unwrap();
        let lines = arcs.into_iter().map(|arc| (arc.entries, arc.time));
        (lines.collect(), rising)
    }

    #[test]
    fn a_falling_cost_is_stopped_by_the_wall_or_by_the_tail() {
        // The tail is free, and comes at time 6, so the run must begin by time 5.
        let (lines, rising) =
            minima_before(&Arc::example(interval(-9, 9), line(6, 0), quad([0; 3])));
        assert_eq!(
            lines,
            [
                (interval(2, 2.5), line(0, 2)),
                (interval(2.5, 4), line(5, 0))
            ]
        );
        assert!(rising.is_empty());
    }

    #[test]
    fn a_convex_cost_rests_where_its_derivative_is_zero() {
        // The derivative of -3t + 3 (t - u)² is zero at t = u + 1/2, and positive from then on.
        let tail = Arc::example(interval(-9, 9), line(20, 0), quad([0, 0, 3]));
        let (lines, rising) = minima_before(&tail);
        assert_eq!(lines, [(interval(2, 4), line(0.5, 1))]);
        assert_eq!(rising.len(), 1);
        assert_eq!(rising[0].ranges, 0..2);
    }

    #[test]
    fn a_derivative_that_steps_over_zero_holds_the_switch_at_the_step() {
        // With the tail's 2, the derivative is -1 up to time 6, and then 1.
        let tail = Arc::example(interval(-9, 9), line(20, 0), quad([0, 2, 0]));
        let (lines, rising) = minima_before(&tail);
        assert_eq!(
            lines,
            [(interval(2, 3), line(0, 2)), (interval(3, 4), line(6, 0))]
        );
        assert_eq!(rising[0].ranges, 1..2);
    }

    #[test]
    fn a_concave_cost_rises_only_up_to_its_peak() {
        // The derivative of 6t - t², plus the tail's 2, is zero at time 4.
        let range = CostRange::new(interval(0, 9), quad([0, 6, -1]));
        let times = rising_times(Window::ALWAYS, &range, Estimate::exact(2.0));
        assert_just_above(times.unwrap().to, 4.0);
    }
}
