//! Ordering a log's cycles by how ordinary they are.

use super::cycles::CycleCursor;

/// A complete cycle, and how ordinary it is.
pub(super) struct RankedCycle<'a> {
    /// A cursor that has not moved.
    pub(super) start: CycleCursor<'a>,
    /// Twice its greatest distance from the median draw.
    distance: i128,
    /// What it draws in all.
    total: i128,
}

/// The cycles from the most ordinary to the least. Of two that are alike, the earlier comes first.
pub(super) fn rank<'a>(mut cursors: Vec<CycleCursor<'a>>, knots: &[i64]) -> Vec<RankedCycle<'a>> {
    let unranked = |start: &CycleCursor<'a>| RankedCycle {
        start: *start,
        distance: 0,
        total: 0,
    };
    let mut ranked: Vec<RankedCycle<'a>> = cursors.iter().map(unranked).collect();
    let mut draws = Vec::new();
    for knot in knots {
        // The last knot is the period, so it leaves the totals.
        for (cycle, cursor) in ranked.iter_mut().zip(&mut cursors) {
            cycle.total = cursor.advance(*knot).low;
        }
        draws.clear();
        draws.extend(ranked.iter().map(|cycle| cycle.total));
        let twice_median = twice_median(&mut draws);
        for cycle in &mut ranked {
            cycle.distance = cycle.distance.max((2 * cycle.total - twice_median).abs());
        }
    }
    ranked.sort_by_key(|cycle| cycle.distance);
    ranked
}

/// Twice, so that it is a whole number. The draws are reordered.
fn twice_median(draws: &mut [i128]) -> i128 {
    let count = draws.len();
    let lower = *draws.select_nth_unstable((count - 1) / 2).1;
    let upper = *draws.select_nth_unstable(count / 2).1;
    lower + upper
}

/// At most `count` places in the ranking, in order of time: those of the least and the greatest
/// totals, of the kept cycles and of all, and then cycles evenly by rank.
pub(super) fn places_to_show(ranked: &[RankedCycle<'_>], kept: usize, count: usize) -> Vec<usize> {
    let total = |place: &usize| ranked[*place].total;
    let mut places = Vec::new();
    for among in [kept, ranked.len()] {
        places.extend((0..among).min_by_key(total));
        places.extend((0..among).max_by_key(total));
    }
    let others = count.saturating_sub(places.len());
    let last_place = ranked.len() - 1;
    for index in 0..others {
        places.push(index * last_place / (others - 1).max(1));
    }
    places.truncate(count);
    places.sort_by_key(|place| (ranked[*place].start.wall_start(), *place));
    places.dedup();
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_of_an_even_count_lies_between_two() {
        assert_eq!(twice_median(&mut [9, 1, 4]), 8);
        assert_eq!(twice_median(&mut [9, 1, 4, 5]), 9);
    }
}
