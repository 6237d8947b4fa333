//! Two curves, linear between knots, that enclose the draws of some cycles at every moment.
//!
//! A draw is linear between the ends of its rows, which are its *corners*. If those all fall on
//! knots, the extremes at the knots will do. Otherwise each edge is first moved out by as much as
//! any draw passes it on either side of a knot. An edge cannot be moved at time zero, nor below
//! zero, so then each segment in turn is tilted until it holds every draw.

use num_integer::div_ceil;

use super::cycles::CycleCursor;

/// One value for each knot. None ever falls.
#[derive(Default)]
pub(super) struct Edges {
    pub(super) least: Vec<i128>,
    pub(super) most: Vec<i128>,
    /// The sum of both bounds on every cycle's draw.
    pub(super) sums: Vec<i128>,
}

/// How far any draw passes each edge within one segment.
#[derive(Clone, Copy)]
struct Excess {
    below: i128,
    above: i128,
}

impl Edges {
    /// For cursors that have not moved.
    pub(super) fn enclosing(cycles: &[CycleCursor<'_>], knots: &[i64]) -> Edges {
        let mut edges = Edges::default();
        let mut has_inner_corners = false;
        let mut cursors = cycles.to_vec();
        for knot in knots {
            let mut least = i128::MAX;
            let mut most = 0;
            let mut sum = 0;
            for cursor in &mut cursors {
                let drawn = cursor.advance_past_corners(*knot, |_, _| has_inner_corners = true);
                least = drawn.low.min(least);
                most = drawn.high.max(most);
                sum += drawn.low + drawn.high;
            }
            edges.least.push(least);
            edges.most.push(most);
            edges.sums.push(sum);
        }
        if has_inner_corners {
            edges.move_out(cycles, knots);
            edges.tilt(cycles, knots);
        }
        edges
    }

    /// Moves each knot by the greater excess of the two segments that meet there.
    fn move_out(&mut self, cycles: &[CycleCursor<'_>], knots: &[i64]) {
        let mut cursors = cycles.to_vec();
        let excesses: Vec<Excess> = (0..knots.len())
            .map(|index| self.excess(&mut cursors, knots, index))
            .collect();
        for (index, own) in excesses.iter().enumerate() {
            let next = excesses.get(index + 1).unwrap_or(own);
            self.least[index] -= own.below.max(next.below);
            self.most[index] += own.above.max(next.above);
        }
    }

    /// Moves the cursors through the segment that ends at the knot with this index.
    fn excess(&self, cursors: &mut [CycleCursor<'_>], knots: &[i64], index: usize) -> Excess {
        let from = at_knot_before(knots, index);
        let until = knots[index];
        // Every height is multiplied by the segment's length, so that it is a whole number.
        let length = i128::from(until - from);
        let height = |edge: &[i128], time: i64| {
            at_knot_before(edge, index) * i128::from(until - time)
                + edge[index] * i128::from(time - from)
        };
        let mut below = 0;
        let mut above = 0;
        for cursor in cursors {
            cursor.advance_past_corners(until, |time, drawn| {
                below = below.max(height(&self.least, time) - drawn.low * length);
                above = above.max(drawn.high * length - height(&self.most, time));
            });
        }
        Excess {
            below: div_ceil(below, length),
            above: div_ceil(above, length),
        }
    }

    /// Keeps each segment's start, and turns it about there until it passes every corner.
    fn tilt(&mut self, cycles: &[CycleCursor<'_>], knots: &[i64]) {
        let mut cursors = cycles.to_vec();
        for (index, knot) in knots.iter().enumerate() {
            let from = at_knot_before(knots, index);
            let length = i128::from(knot - from);
            let least_at_start = at_knot_before(&self.least, index);
            let most_at_start = at_knot_before(&self.most, index);
            // No edge may fall.
            let mut least_rise = (self.least[index] - least_at_start).max(0);
            let mut most_rise = (self.most[index] - most_at_start).max(0);
            for cursor in &mut cursors {
                cursor.advance_past_corners(*knot, |time, drawn| {
                    // A line through the corner rises by `scaled / passed` in the whole segment.
                    let passed = i128::from(time - from);
                    let low_scaled = (drawn.low - least_at_start) * length;
                    if low_scaled < least_rise * passed {
                        least_rise = low_scaled / passed;
                    }
                    let high_scaled = (drawn.high - most_at_start) * length;
                    if high_scaled > most_rise * passed {
                        most_rise = div_ceil(high_scaled, passed);
                    }
                });
            }
            self.least[index] = least_at_start + least_rise;
            self.most[index] = most_at_start + most_rise;
        }
    }
}

/// The value at the knot before this one, which at the start is zero.
fn at_knot_before<T: Copy + Default>(values: &[T], index: usize) -> T {
    if index == 0 {
        T::default()
    } else {
        values[index - 1]
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::readable;

    use super::*;
    use crate::band::cycles::complete_cycles;
    use crate::cells::calendar::HOUR;
    use crate::file::File;
    use crate::log::Log;
    use crate::options::Options;

    #[test]
    fn a_corner_between_knots_moves_and_tilts_an_edge() {
        // The draw is 12 from 06:00 on, so there it is 6 above the line to 12 at noon. That moves
        // the edge to 18 at noon, but from 0 it must reach 24 to pass the corner.
        let file = File::from_text("Time,Flow\n00:00,2\n06:00,0\n12:00,0\n18:00,0\n");
        let log = Log::read(&file, &Options::default()).unwrap();
        let cycles: Vec<_> = complete_cycles(&log, 0).collect();
        let edges = Edges::enclosing(&cycles, &[12 * HOUR, 24 * HOUR]);
        let volumes = |edge: &[i128]| [0, 1].map(|index| readable(&log.to_volume(edge[index])));
        assert_eq!(volumes(&edges.least), ["12", "12"]);
        assert_eq!(volumes(&edges.most), ["24", "24"]);
    }
}
