//! The limit on a switch's time: its entry must be at least the wall's height then.
//!
//! A wall's slopes lie from 0 to 1. So neither its height nor the time less its height ever falls,
//! and both can be searched by bisection. A switch that is on the wall has the first as its entry,
//! and gives the second to the next switch.

use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Proven, Window};
use crate::chain::polyline::Polyline;

/// A continuous piecewise linear function of time, with slopes from 0 to 1.
#[derive(Debug, Clone)]
pub(super) struct Wall {
    edges: Vec<Edge>,
}

/// A straight part of a wall, or of another polyline.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Edge {
    pub(super) times: Interval,
    pub(super) height: Line,
}

impl Edge {
    fn new(from: Lazy, to: Lazy, height: Line) -> Edge {
        Edge {
            times: Interval::ordered(from, to),
            height,
        }
    }

    /// The edges of a polyline, in order.
    pub(super) fn all_of(points: &Polyline) -> Vec<Edge> {
        let points: Vec<[Lazy; 2]> = points
            .iter()
            .map(|point| point.each_ref().map(Lazy::from))
            .collect();
        let edge = |[[from, from_height], [to, to_height]]: &[[Lazy; 2]; 2]| {
            let mut slope = (to_height - from_height) / (to - from);
            slope.force();
            let constant = from_height - (slope * from);
            Edge::new(*from, *to, Line::new(constant, slope))
        };
        points.array_windows().map(edge).collect()
    }

    /// Whether it is lower than `allowed` at all the entries whose `time` falls in it, or at none.
    fn clearance(&self, allowed: &Line, time: &Line, entries: &Interval) -> Proven {
        // The entries at which the time reaches the edge's ends. If the time is flat, these two are
        // unknown, and rule nothing out.
        let entry_at =
            |knot: &Lazy| (knot.estimate() - time.constant.estimate()) / time.slope.estimate();
        let at_from = entry_at(&self.times.from);
        let at_to = entry_at(&self.times.to);
        let least = at_from.low().min(at_to.low());
        let most = at_from.high().max(at_to.high());
        let window = Window {
            from: entries.from.estimate().low().max(least),
            to: entries.to.estimate().high().min(most),
        };
        Proven::of_linear(window, |entry| {
            allowed.estimate_at(entry) - self.height.estimate_at(time.estimate_at(entry))
        })
    }
}

/// Making walls.
impl Wall {
    pub(super) fn new(points: &Polyline) -> Wall {
        Wall {
            edges: Edge::all_of(points),
        }
    }

    /// The same, going on flat for a while at both ends.
    pub(super) fn extended(mut self, length: &Lazy) -> Wall {
        let Some((first, last)) = self.edges.first().zip(self.edges.last()) else {
            return self;
        };
        let start = &first.times.from;
        let end = &last.times.to;
        let before = Edge::new(start - length, *start, Line::flat(first.height.at(start)));
        let after = Edge::new(*end, end + length, Line::flat(last.height.at(end)));
        self.edges.insert(0, before);
        self.edges.push(after);
        self
    }

    /// At each time, this wall's height a `delay` later, plus `rise`.
    pub(super) fn advanced(&self, delay: &Lazy, rise: &Lazy) -> Wall {
        let Some(first) = self.edges.first() else {
            return self.clone();
        };
        // Neighbours share one number for their joint, so comparing the two needs no arithmetic.
        let mut from = first.times.from - delay;
        let mut edges = Vec::with_capacity(self.edges.len());
        for Edge { times, height } in &self.edges {
            let to = times.to - delay;
            let height = Line::new(height.at(delay) + rise, height.slope);
            edges.push(Edge::new(from, to, height));
            from = to;
        }
        Wall { edges }
    }

    /// The higher of two walls, over the times that both cover.
    pub(super) fn max(&self, other: &Wall) -> Wall {
        let mut higher = Wall { edges: vec![] };
        let mut own_edges = self.edges.iter().peekable();
        let mut other_edges = other.edges.iter().peekable();
        while let Some(&own) = own_edges.peek()
            && let Some(&other) = other_edges.peek()
        {
            higher.push_higher(own, other);
            if own.times.to <= other.times.to {
                own_edges.next();
            } else {
                other_edges.next();
            }
        }
        higher
    }

    /// Goes on with the higher of two edges, over the times that both cover.
    fn push_higher(&mut self, one: &Edge, other: &Edge) {
        let Some(times) = one.times.intersect(&other.times) else {
            return;
        };
        let excess = one.height.minus(&other.height);
        match times.where_non_negative(&excess) {
            None => self.push(times.from, times.to, &other.height),
            Some(Interval { from, to }) => {
                self.push(times.from, from, &other.height);
                self.push(from, to, &one.height);
                self.push(to, times.to, &other.height);
            }
        }
    }

    /// Goes on along a line. It makes no edge of no length, and no joint within one line.
    fn push(&mut self, from: Lazy, to: Lazy, height: &Line) {
        if from == to {
            return;
        }
        match self.edges.last_mut() {
            Some(last) if last.height == *height => last.times.to = to,
            _ => self.edges.push(Edge::new(from, to, *height)),
        }
    }
}

/// Asking where a wall lets a switch be. The answers in floats are rounded outwards.
impl Wall {
    /// All the edges that may reach into a range of times.
    pub(super) fn edges_during(&self, times: Window) -> &[Edge] {
        let first = self.first_where(|edge| edge.times.to.estimate().high() >= times.from);
        let rest = &self.edges[first..];
        let has_begun = |edge: &&Edge| edge.times.from.estimate().low() <= times.to;
        &rest[..rest.iter().take_while(has_begun).count()]
    }

    /// Adds to `parts` those of some entries at which the wall, at `time`, is no higher than
    /// `allowed`. Both lines are functions of the entry. The new parts are exact, in order, and do
    /// not touch.
    pub(super) fn add_where_under(
        &self,
        allowed: &Line,
        time: &Line,
        entries: Interval,
        parts: &mut Vec<Interval>,
    ) {
        let edges = self.edges_during(Window::around(time.estimate_at(entries.estimate())));
        let first_new = parts.len();
        let mut clearances = edges
            .iter()
            .map(|edge| (edge, edge.clearance(allowed, time, &entries)))
            .peekable();
        while let Some((edge, clearance)) = clearances.next() {
            // Neighbours that floats prove alike are taken as one, so their joints need no
            // arithmetic.
            let mut times = edge.times;
            while clearance != Proven::Unknown
                && let Some((next, _)) = clearances.next_if(|(_, next)| *next == clearance)
            {
                times.to = next.times.to;
            }
            let part = match clearance {
                Proven::Nowhere => None,
                Proven::Everywhere => entries.where_within(time, &times),
                Proven::Unknown => entries.where_within(time, &times).and_then(|part| {
                    part.where_non_negative(&allowed.minus(&edge.height.compose(time)))
                }),
            };
            let Some(part) = part else { continue };
            // They come in order of time, which may be the reverse of the entries'.
            match parts[first_new..].last_mut() {
                Some(last) if part.from <= last.to && last.from <= part.to => {
                    *last = Interval::ordered(last.from.min(part.from), last.to.max(part.to));
                }
                _ => parts.push(part),
            }
        }
        if parts.len() > first_new + 1 && time.slope.sign().is_lt() {
            parts[first_new..].reverse();
        }
    }

    /// After this time the wall is higher than `height`.
    pub(super) fn latest_under(&self, height: Estimate) -> f64 {
        let ends_higher = |edge: &Edge| {
            let final_height = edge.height.estimate_at(edge.times.to.estimate());
            (final_height - height).is_positive()
        };
        let Some(edge) = self.edges.get(self.first_where(ends_higher)) else {
            return f64::INFINITY;
        };
        let crossing = (height - edge.height.constant.estimate()) / edge.height.slope.estimate();
        crossing
            .high()
            .max(edge.times.from.estimate().high())
            .min(edge.times.to.estimate().high())
    }

    /// Before this time, the time less the wall's height is below `next_entry`.
    pub(super) fn earliest_giving(&self, next_entry: Estimate) -> f64 {
        let starts_below = |edge: &Edge| {
            let start = edge.times.from.estimate();
            (start - edge.height.estimate_at(start) - next_entry).is_negative()
        };
        let first_not_below = self.first_where(|edge| !starts_below(edge));
        let Some(Edge { times, height }) = self.edges[..first_not_below].last() else {
            return f64::NEG_INFINITY;
        };
        let rate = Estimate::exact(1.0) - height.slope.estimate();
        let crossing = (next_entry + height.constant.estimate()) / rate;
        crossing
            .low()
            .min(times.to.estimate().low())
            .max(times.from.estimate().low())
    }

    /// The most that the time less the wall's height can be, up to a time.
    pub(super) fn greatest_next_entry(&self, until: f64) -> f64 {
        let time = Estimate::exact(until);
        let next_entry = |edge: &Edge| (time - edge.height.estimate_at(time)).high();
        let greatest = self
            .edges_during(Window::around(time))
            .iter()
            .map(next_entry)
            .reduce(f64::max);
        greatest.unwrap_or(f64::INFINITY)
    }

    /// Bisects for a position at which `holds` is true, and before which it is false. Both are
    /// tested, so what either proves is sound even where rounding keeps the answers from being in
    /// order.
    fn first_where(&self, holds: impl Fn(&Edge) -> bool) -> usize {
        let mut open = 0..self.edges.len();
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            if holds(&self.edges[middle]) {
                open.end = middle;
            } else {
                open.start = middle + 1;
            }
        }
        open.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{assert_just_above, interval, line, number, polyline};

    fn wall(points: &[[i32; 2]]) -> Wall {
        Wall::new(&polyline(points))
    }

    /// It rises at full slope to 4, is flat from time 4 to 12, and rises again.
    fn step() -> Wall {
        wall(&[[0, 0], [4, 4], [12, 4], [16, 8]])
    }

    #[test]
    fn advancing_moves_a_wall_earlier_and_up() {
        let advanced = step().advanced(&number(1), &number(2));
        assert_eq!(
            advanced.edges,
            wall(&[[-1, 2], [3, 6], [11, 6], [15, 10]]).edges
        );
    }

    #[test]
    fn the_higher_of_two_walls_has_a_joint_where_they_cross() {
        let higher = step().max(&wall(&[[0, 0], [16, 8]]));
        assert_eq!(higher.edges, wall(&[[0, 0], [4, 4], [8, 4], [16, 8]]).edges);
    }

    #[test]
    fn a_line_can_clear_a_wall_in_two_parts() {
        let where_under = |allowed: Line, time: Line| {
            let mut parts = Vec::new();
            step().add_where_under(&allowed, &time, interval(0, 16), &mut parts);
            parts
        };
        // With t = u, the wall is above 1 + u/2 from 2 to 6.
        let parts = where_under(line(1, 0.5), line(0, 1));
        assert_eq!(parts, [interval(0, 2), interval(6, 16)]);
        // The mirror image, with t = 16 - u, is still in order of u.
        let parts = where_under(line(9, -0.5), line(16, -1));
        assert_eq!(parts, [interval(0, 10), interval(14, 16)]);
    }

    #[test]
    fn bounds_on_the_time_are_rounded_outwards() {
        assert_just_above(step().latest_under(Estimate::exact(3.0)), 3.0);
        assert_just_above(step().latest_under(Estimate::exact(4.0)), 12.0);
        assert_eq!(step().latest_under(Estimate::exact(9.0)), f64::INFINITY);
        // At time 9, the time less the height is 5.
        assert_just_above(9.0, step().earliest_giving(Estimate::exact(5.0)));
        assert_just_above(step().greatest_next_entry(9.0), 5.0);
    }
}
