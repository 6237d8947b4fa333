//! The controller's pieces and its recovery pieces as one table that covers every reading.
//!
//! A law can be so steep that its constant and its slope cancel to nothing but rounding. So a piece
//! holds its times at its two ends, and the loop goes the same share of the way between them for
//! every switch. The times are then those of a start within a few floats of the reading.

use pumpsynth_control::Piece;
use pumpsynth_model::ControllerPiece;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Rational, approximate};

use crate::controller::Controller;

/// This share of the tank stands for the float next to zero, which a PLC's compiler may refuse.
const TINY: f64 = 1e-30;

/// One end of an exact piece.
#[derive(Clone, Copy)]
struct End<'a> {
    piece: &'a ControllerPiece,
    start: &'a Surd,
}

impl<'a> End<'a> {
    fn lower(piece: &'a ControllerPiece) -> End<'a> {
        End {
            piece,
            start: &piece.span.from,
        }
    }

    fn upper(piece: &'a ControllerPiece) -> End<'a> {
        End {
            piece,
            start: &piece.span.to,
        }
    }
}

/// The table, as it grows from the lowest reading up.
struct TableBuilder<'a> {
    pieces: Vec<Piece>,
    switches: usize,
    period: f64,
    no_limit: f64,
    /// The controller's own pieces at L and at U.
    interval: [End<'a>; 2],
    /// The readings that are clamped into the interval: above the first, up to and with the second.
    clamped: [f64; 2],
}

/// The pieces of a verified controller. A reading with no law of its own is clamped into the
/// interval from up to `clamped_within` outside it. The table ends at `no_limit` either way.
pub(super) fn table(
    controller: &Controller<'_>,
    clamped_within: &Rational,
    no_limit: f64,
) -> Vec<Piece> {
    let mut pieces: Vec<&ControllerPiece> =
        controller.laws.iter().chain(controller.recovery).collect();
    pieces.sort_by_key(|piece| (&piece.span.from, &piece.span.to));
    let period = approximate(controller.model.period());
    let switches = pieces
        .iter()
        .map(|piece| piece.switches.len())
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
    let tiny = TINY * approximate(&controller.model.tank().height());
    let just_below = |value: f64| value.next_down().min(value - tiny);
    let mut table = TableBuilder {
        pieces: Vec::new(),
        switches,
        period,
        no_limit,
        interval: [End::lower(first), End::upper(last)],
        clamped: [
            just_below(approximate(&(controller.low - clamped_within))),
            approximate(&(controller.high + clamped_within)),
        ],
    };

    let mut below = End::lower(pieces[0]);
    for piece in pieces {
        let span = &piece.span;
        // A row holds its upper border but not its lower one.
        let from = span.from.approximate();
        let to = span.to.approximate();
        let lower_border = if span.from_closed {
            just_below(from)
        } else {
            from
        };
        let upper_border = if span.to_closed { to } else { just_below(to) };
        table.fill_gap(lower_border, [below, End::lower(piece)]);
        table.push(upper_border, true, [End::lower(piece), End::upper(piece)]);
        below = End::upper(piece);
    }
    table.fill_gap(no_limit, [below, below]);
    table.pieces
}

impl TableBuilder<'_> {
    /// The greatest reading covered so far.
    fn top(&self) -> f64 {
        self.pieces.last().map_or(-self.no_limit, |piece| piece.to)
    }

    /// Adds a piece, unless it is too thin to hold a float. One that goes on as the last did only
    /// makes that longer.
    fn push(&mut self, to: f64, has_law: bool, ends: [End<'_>; 2]) {
        let from = self.top();
        if to <= from {
            return;
        }
        let [times_from, times_to] = ends.map(|end| self.times_at(end));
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

    /// The switches at one end of a piece, and then the spare ones.
    fn times_at(&self, end: End<'_>) -> Vec<f64> {
        let switches = end.piece.switches.iter();
        let mut times: Vec<f64> = switches
            .map(|switch| end.start.apply(&switch.polynomial()).approximate())
            .collect();
        times.resize(self.switches, self.period);
        times
    }

    /// Covers the readings up to `to`, which lie between the ends of two pieces.
    fn fill_gap(&mut self, to: f64, [below, above]: [End<'_>; 2]) {
        let [lowest_clamped, highest_clamped] = self.clamped;
        let [at_low, at_high] = self.interval;
        let halfway = f64::midpoint(below.start.approximate(), above.start.approximate());
        let mut cuts = [lowest_clamped, highest_clamped, halfway, to].map(|cut| cut.min(to));
        cuts.sort_by(f64::total_cmp);
        for cut in cuts {
            // The readings up to this cut take the interval's nearer end, or else the nearer
            // piece's.
            let is_clamped = lowest_clamped < cut && cut <= highest_clamped;
            let end = match is_clamped {
                true if cut > at_low.start.approximate() => at_high,
                true => at_low,
                false if cut <= halfway => below,
                false => above,
            };
            self.push(cut, is_clamped, [end, end]);
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_control::{Policy, Settings};
    use pumpsynth_model::{Document, Model, Source};
    use pumpsynth_qe::{Budget, parse_number};

    use super::*;

    fn solved(text: &str, interval: [&str; 2]) -> Document {
        let [low, high] = interval.map(|end| parse_number(end).unwrap());
        Model::read(&Source::new(text))
            .unwrap()
            .solve_interval(&low, &high, &Budget::unlimited())
            .unwrap()
    }

    /// The switches in use that the table gives a reading, and whether it has a law.
    fn looked_up(settings: &Settings, reading: f64) -> (Vec<f64>, bool) {
        let Policy::Plan(plan) = &settings.policy else {
            panic!("these are plans");
        };
        let (piece, share) = plan.place_of(reading);
        let piece = &plan.pieces[piece];
        let times = piece.times(share);
        (
            times
                .filter(|time| *time < settings.timing.period)
                .collect(),
            piece.has_law,
        )
    }

    #[test]
    fn a_gap_between_laws_gets_the_interval_or_else_the_nearest() {
        let text = "
            tank = { min = 0, max = 40 }
            pump = { rate = 4, activations = 1, min_on = 0.5, min_off = 0.5 }
            uncertainty = { volume = 0.5, time = 0.01, margin = 'worst-case' }
            demand.segments = [{ until = 10, rate = 1 }]";
        let mut document = solved(text, ["12", "14"]);
        let mut far = document.controller[0].clone();
        far.span.from = parse_number("4").unwrap().into();
        far.span.to = parse_number("6").unwrap().into();
        document.recovery = vec![far.clone()];
        let controller = Controller::of(&document).unwrap();
        let settings = controller.settings();

        let cases = [
            (-9.0, "4", false),
            (5.0, "5", true),
            (8.9, "6", false),
            (9.1, "12", false),
            (11.5, "12", true),
        ];
        for (reading, start, has_law) in cases
            .into_iter()
            .chain([(14.5, "14", true), (14.6, "14", false)])
        {
            let start = parse_number(start).unwrap();
            let times = controller.piece_at(&start).unwrap_or(&far).times(&start);
            let (found, found_law) = looked_up(&settings, reading);
            let is_same = found
                .iter()
                .zip(&times)
                .all(|(found, time)| (found - approximate(time)).abs() < 1e-12);
            assert!(
                is_same && !found.is_empty() && found_law == has_law,
                "{reading}: {found:?}"
            );
        }
    }

    /// However steep a thin piece's law, the times near its borders keep the pump's rules.
    #[test]
    fn every_float_near_a_thin_piece_gets_a_sound_schedule() {
        let text = include_str!("../../../../tests/data/thin-piece.toml");
        for tiny in ["5.55e-17", "1e-15", "7e-15", "1e-30"] {
            let document = solved(&text.replace("5.55e-17", tiny), ["5.7", "8"]);
            let controller = Controller::of(&document).unwrap();
            let settings = controller.settings();
            let gaps = [
                &controller.model.pump().min_off,
                &controller.model.pump().min_on,
            ]
            .map(approximate);
            for piece in controller.laws {
                let first = (0..20).fold(piece.span.to.approximate(), |reading, _| {
                    reading.next_down()
                });
                for reading in
                    std::iter::successors(Some(first), |reading| Some(reading.next_up())).take(40)
                {
                    let (times, has_law) = looked_up(&settings, reading);
                    let lengths = times
                        .iter()
                        .zip([0.0].iter().chain(&times))
                        .map(|(time, before)| time - before);
                    let is_spaced = lengths
                        .zip(gaps.iter().cycle())
                        .all(|(length, gap)| length >= gap - 1e-12);
                    assert!(
                        has_law && is_spaced && !times.is_empty(),
                        "{tiny}: {times:?} at {reading}"
                    );
                }
            }
        }
    }
}
