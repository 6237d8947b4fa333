//! The true cost of a schedule that was found at simpler prices.

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational};

use super::polyline::{Polyline, line_at};
use crate::envelope::{Arc, CellPiece};

/// A piece that was costed at `coarse` prices, at the `exact` ones. It is cut wherever a switch
/// passes one of their knots, which include those of the coarse prices.
pub(super) fn reprice(piece: &CellPiece, coarse: &Polyline, exact: &Polyline) -> Vec<CellPiece> {
    let mut parts = Vec::new();
    for ends in cuts(piece, exact).windows(2) {
        let middle = (&ends[0] + &ends[1]) / Int::from(2);
        let mut cost = piece.arc.cost.clone();
        for (switch, [constant, slope]) in piece.optimiser.iter().enumerate() {
            // On this part both price curves are lines in the switch's time.
            let time = constant + slope * &middle;
            let right = line_at(exact, &time);
            let wrong = line_at(coarse, &time);
            // A run costs the curve at its switch off, less the curve at its switch on.
            let sign = Int::from(if switch % 2 == 0 { -1 } else { 1 });
            let offset = (&right[0] - &wrong[0]) * &sign;
            let per_time = (&right[1] - &wrong[1]) * &sign;
            cost[0] = &cost[0] + offset + &per_time * constant;
            cost[1] = &cost[1] + per_time * slope;
        }
        let arc = Arc {
            from: ends[0].clone(),
            to: ends[1].clone(),
            cost,
        };
        parts.push(CellPiece::new(piece.case, piece.optimiser.clone(), arc));
    }
    parts
}

/// A piece's two ends, and between them the starts at which some switch is at a knot, in order.
fn cuts(piece: &CellPiece, curve: &Polyline) -> Vec<Rational> {
    let Arc { from, to, .. } = &piece.arc;
    let mut cuts = vec![from.clone()];
    for [constant, slope] in &piece.optimiser {
        if slope.is_zero() {
            continue;
        }
        let mut times = [from, to].map(|start| constant + slope * start);
        times.sort();
        let [earliest, latest] = &times;
        let first = curve.partition_point(|[time, _]| time <= earliest);
        let passed = curve[first..].iter().take_while(|[time, _]| time < latest);
        cuts.extend(passed.map(|[time, _]| (time - constant) / slope));
    }
    cuts.sort();
    cuts.dedup();
    cuts.push(to.clone());
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::whole;

    #[test]
    fn a_piece_is_cut_where_its_switch_passes_a_change_of_price() {
        // Running is free until time 2 and then costs 2, so it costs 1 on average.
        let exact = [[0, 0], [2, 0], [4, 4]].map(|point| point.map(whole));
        let coarse = [exact[0].clone(), exact[2].clone()];
        // From the start v, run from time 0 to 3 - v.
        let laws = vec![[0, 0].map(whole), [3, -1].map(whole)];
        let arc = Arc {
            from: whole(0),
            to: whole(2),
            cost: [3, -1, 0].map(whole),
        };
        let parts = reprice(&CellPiece::new(1, laws, arc), &coarse, &exact);
        let found: Vec<_> = parts.into_iter().map(|p| (p.arc.to, p.arc.cost)).collect();
        let dear = (whole(1), [2, -2, 0].map(whole));
        let free = (whole(2), [0, 0, 0].map(whole));
        assert_eq!(found, [dear, free]);
    }
}
