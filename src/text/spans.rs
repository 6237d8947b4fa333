//! The readings on which pieces hold, and what their laws and costs come to at the ends.

use pumpsynth_optimize::{Span, Surd};
use pumpsynth_plant::{Controller, ControllerPiece, Switch};
use pumpsynth_qe::{Rational, approximate};

use super::layout::from_to;

/// A span as inequalities on a variable, as in `2 < v0 <= 5`. `show` writes the ends.
pub(crate) fn inequalities(span: &Span, name: &str, show: fn(&Surd) -> String) -> String {
    let from = show(&span.from);
    if span.from == span.to {
        return format!("{name} = {from}");
    }
    let to = show(&span.to);
    let sign = |is_closed: bool| if is_closed { "<=" } else { "<" };
    let [above, below] = [span.from_closed, span.to_closed].map(sign);
    format!("{from} {above} {name} {below} {to}")
}

/// The readings of some pieces that are in order, as inequalities, with neighbours joined.
pub(super) fn readings_of(pieces: &[ControllerPiece]) -> String {
    const MOST_NAMED: usize = 4;
    let touches = |one: &ControllerPiece, next: &ControllerPiece| {
        one.span.to == next.span.from && (one.span.to_closed || next.span.from_closed)
    };
    let joined = |neighbours: &[ControllerPiece]| {
        let last = &neighbours[neighbours.len() - 1].span;
        let span = Span {
            to: last.to.clone(),
            to_closed: last.to_closed,
            ..neighbours[0].span.clone()
        };
        inequalities(&span, "v0", Surd::rounded)
    };
    let stretches: Vec<String> = pieces.chunk_by(touches).map(joined).collect();
    match &stretches[..] {
        [first, .., last] if stretches.len() > MOST_NAMED => {
            format!("{} stretches, from {first} to {last}", stretches.len())
        }
        _ => stretches.join(" and "),
    }
}

/// The readings that have a law, the controller's own or for recovery, as in "2 to 9.5, and 11 to
/// 12".
pub(crate) fn readings_with_laws(controller: &Controller<'_>) -> String {
    let pieces = controller.laws.iter().chain(controller.recovery);
    let ranges = pieces.map(|piece| [&piece.span.from, &piece.span.to]);
    let words: Vec<String> = union(ranges.collect())
        .iter()
        .map(|[from, to]| format!("{} to {}", from.rounded(), to.rounded()))
        .collect();
    words.join(", and ")
}

/// The ranges in order, with those that meet or overlap made one.
fn union<T: Ord + Copy>(mut ranges: Vec<[T; 2]>) -> Vec<[T; 2]> {
    ranges.sort();
    let mut joined: Vec<[T; 2]> = Vec::new();
    for [from, to] in ranges {
        match joined.last_mut() {
            Some([_, end]) if from <= *end => *end = to.max(*end),
            _ => joined.push([from, to]),
        }
    }
    joined
}

/// What a polynomial comes to at the ends of a span.
pub(crate) fn values_at_ends(span: &Span, polynomial: &[Rational; 3]) -> String {
    from_to([&span.from, &span.to].map(|end| end.apply(polynomial).rounded()))
}

/// When a switch comes, for the readings at the ends of its piece. Floats give that quickly, and
/// exact numbers take over where the law's two terms nearly cancel.
pub(crate) fn times_at_ends(span: &Span, switch: &Switch) -> [f64; 2] {
    /// Terms up to this many times the result cancel without harm to the digits shown.
    const MAX_CANCELLATION: f64 = 1e4;
    let constant = approximate(&switch.constant);
    let slope = approximate(&switch.slope);
    [&span.from, &span.to].map(|end| {
        let time = constant + slope * end.approximate();
        let is_accurate = constant.abs() <= time.abs() * MAX_CANCELLATION;
        if is_accurate {
            time
        } else {
            end.apply(&switch.polynomial()).approximate()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_meet_or_nest_become_one() {
        let ranges = vec![[11, 12], [5, 9], [2, 5], [6, 7]];
        assert_eq!(union(ranges), [[2, 9], [11, 12]]);
    }
}
