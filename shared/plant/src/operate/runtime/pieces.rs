//! The controller's laws and its recovery laws as one table that covers every reading.
//!
//! A law can be so steep that its constant and its slope cancel to nothing but rounding. So a piece holds its
//! times at its two ends, and the loop goes the same share of the way between them for every switch. The times are
//! then those of a start within a few floats of the reading.

use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Rational, approximate};

use crate::{Controller, ControllerPiece};

/// This share of the tank stands for the float next to zero, which a PLC's compiler may refuse.
const TINY: f64 = 1e-30;

/// The plan for the readings above `from`, up to and with `to`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Piece {
    pub(crate) from: f64,
    pub(crate) to: f64,
    /// Whether a law was proved for these readings. If not, the times are those of the nearest reading that has one.
    pub(crate) has_law: bool,
    /// The switches for a reading of `from`. Every piece has as many; those not in use are at the period's end.
    pub(crate) times_from: Vec<f64>,
    /// The switches for a reading of `to`.
    pub(crate) times_to: Vec<f64>,
}

/// A law at one end of its span.
#[derive(Clone, Copy)]
struct End<'a> {
    law: &'a ControllerPiece,
    start: &'a Surd,
}

impl<'a> End<'a> {
    fn lower(law: &'a ControllerPiece) -> End<'a> {
        End {
            law,
            start: &law.span.from,
        }
    }

    fn upper(law: &'a ControllerPiece) -> End<'a> {
        End {
            law,
            start: &law.span.to,
        }
    }
}

/// The table, as it grows from the lowest reading up.
struct Table<'a> {
    pieces: Vec<Piece>,
    switches: usize,
    period: f64,
    no_limit: f64,
    /// The controller's own laws at L and at U.
    interval: [End<'a>; 2],
    /// The readings that are clamped into the interval: above the first, up to and with the second.
    clamped: [f64; 2],
}

/// The pieces of a verified controller. A reading with no law of its own is clamped into the interval from as far
/// as `reach` outside it. The table ends at `no_limit` either way.
pub(super) fn of(controller: &Controller<'_>, reach: &Rational, no_limit: f64) -> Vec<Piece> {
    let mut laws: Vec<&ControllerPiece> =
        controller.laws.iter().chain(controller.recovery).collect();
    laws.sort_by_key(|law| (&law.span.from, &law.span.to));
    let period = approximate(controller.model.period());
    let switches = laws
        .iter()
        .map(|law| law.switches.len())
        .fold(2, usize::max);
    let Some((first, last)) = controller.laws.first().zip(controller.laws.last()) else {
        let rest = vec![period; switches];
        return vec![Piece {
            from: -no_limit,
            to: no_limit,
            has_law: false,
            times_from: rest.clone(),
            times_to: rest,
        }];
    };
    let tank = &controller.model.tank;
    let tiny = TINY * approximate(&(&tank.max - &tank.min));
    let just_below = |value: f64| value.next_down().min(value - tiny);
    let mut table = Table {
        pieces: Vec::new(),
        switches,
        period,
        no_limit,
        interval: [End::lower(first), End::upper(last)],
        clamped: [
            just_below(approximate(&(controller.low - reach))),
            approximate(&(controller.high + reach)),
        ],
    };

    let mut below = End::lower(laws[0]);
    for law in laws {
        let span = &law.span;
        let from = span.from.approximate();
        let to = span.to.approximate();
        table.fill_gap(
            if span.from_closed {
                just_below(from)
            } else {
                from
            },
            [below, End::lower(law)],
        );
        table.push(
            if span.to_closed { to } else { just_below(to) },
            true,
            [End::lower(law), End::upper(law)],
        );
        below = End::upper(law);
    }
    table.fill_gap(no_limit, [below, below]);
    table.pieces
}

impl Table<'_> {
    /// The greatest reading covered so far.
    fn top(&self) -> f64 {
        self.pieces.last().map_or(-self.no_limit, |piece| piece.to)
    }

    /// Adds a piece, unless it is too thin to hold a float. One that goes on as the last did only makes that longer.
    fn push(&mut self, to: f64, has_law: bool, ends: [End<'_>; 2]) {
        let from = self.top();
        if to <= from {
            return;
        }
        let [times_from, times_to] = ends.map(|End { law, start }| {
            let times = law
                .switches
                .iter()
                .map(|switch| start.apply(&switch.polynomial()).approximate());
            Vec::from_iter(
                times
                    .chain(std::iter::repeat(self.period))
                    .take(self.switches),
            )
        });
        let goes_on = |last: &Piece| {
            last.has_law == has_law
                && [&last.times_from, &last.times_to, &times_from] == [&times_to; 3]
        };
        match self.pieces.last_mut() {
            Some(last) if goes_on(last) => last.to = to,
            _ => self.pieces.push(Piece {
                from,
                to,
                has_law,
                times_from,
                times_to,
            }),
        }
    }

    /// Covers the readings up to `to`, which lie between the ends of two laws.
    fn fill_gap(&mut self, to: f64, [below, above]: [End<'_>; 2]) {
        let halfway = below
            .start
            .approximate()
            .midpoint(above.start.approximate());
        let mut cuts = [self.clamped[0], self.clamped[1], halfway, to].map(|cut| cut.min(to));
        cuts.sort_by(f64::total_cmp);
        for cut in cuts {
            let is_clamped = self.clamped[0] < cut && cut <= self.clamped[1];
            let end = match is_clamped {
                true => self.interval[usize::from(cut > self.interval[0].start.approximate())],
                false if cut <= halfway => below,
                false => above,
            };
            self.push(cut, is_clamped, [end, end]);
        }
    }
}
