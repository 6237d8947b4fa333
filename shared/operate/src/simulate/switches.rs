//! The switches of one cycle: when the controller commands them, and when they truly come.

use pumpsynth_exact::{common_denominator, scaled};
use pumpsynth_model::{ControllerPiece, Switch};
use pumpsynth_qe::{Int, Rational};

use super::noise::{Errors, PARTS};
use super::scaled_plant::ScaledPlant;

/// The times commanded for one cycle, as numerators over one denominator.
pub(super) struct Commands {
    /// On, off, on, off and so on.
    pub(super) times: Vec<Int>,
    pub(super) denominator: Int,
}

impl Commands {
    /// What a piece's law gives for a reading. With no piece, the pump stays off.
    pub(super) fn new(piece: Option<&ControllerPiece>, reading: &Rational) -> Commands {
        let switches: &[Switch] = match piece {
            Some(piece) => &piece.switches,
            None => &[],
        };
        let coefficients = switches
            .iter()
            .flat_map(|switch| [&switch.constant, &switch.slope]);
        let scale = common_denominator(coefficients);
        let numerator = |switch: &Switch| {
            let constant = scaled(&switch.constant, &scale);
            let slope = scaled(&switch.slope, &scale);
            constant * reading.denom() + slope * reading.numer()
        };
        Commands {
            times: switches.iter().map(numerator).collect(),
            denominator: scale * reading.denom(),
        }
    }

    /// How often the pump is started.
    pub(super) fn runs(&self) -> usize {
        self.times.len().div_ceil(2)
    }

    /// When each switch truly comes, in ticks times `fine`, beginning with those of the overrun.
    /// `fine` is a multiple of the denominators of both.
    ///
    /// A switch that would come before the reading, or before the one ahead of it, comes together
    /// with it. None comes after the end of the next cycle.
    pub(super) fn true_times(
        &self,
        plant: &ScaledPlant,
        overrun: &[Rational],
        errors: &Errors,
        fine: &Int,
    ) -> Vec<Int> {
        let period = plant.period() * fine;
        let latest = &period + &period;
        let slip_part = &plant.slip_part * fine;
        let last_without_overrun = &period - &(&slip_part * &Int::from(PARTS));
        let to_fine_ticks = fine / &self.denominator * &plant.time_scale;

        let mut times: Vec<Int> = overrun
            .iter()
            .map(|time| scaled(time, fine) * &plant.time_scale)
            .collect();
        for (index, (time, &error)) in self.times.iter().zip(&errors.switches).enumerate() {
            let commanded = time * &to_fine_ticks;
            let is_on = index % 2 == 0;
            let is_last = index + 1 == self.times.len();
            let parts_late = if is_on {
                -error
            } else if errors.seeks_overrun && is_last && commanded > last_without_overrun {
                PARTS
            } else {
                error
            };
            let slipped = commanded + Int::from(parts_late) * &slip_part;
            let earliest = times.last().cloned().unwrap_or(Int::ZERO);
            times.push(slipped.clamp(earliest, latest.clone()));
        }
        times
    }
}

#[cfg(test)]
mod tests {
    use super::super::scaled_plant::quotient;
    use super::*;
    use crate::fixture;
    use crate::slots::slots;

    /// The true times of switches commanded at some tenths, each of which may be off by 0.5.
    fn true_times(tenths: &[i32], error: i32, seeks_overrun: bool) -> Vec<f64> {
        let model = fixture::model(
            "uncertainty = { time = 0.5, margin = 0 }
            demand.segments = [{ until = 10, rate = 1 }]",
        );
        let plant = ScaledPlant::new(&model, &slots(&model, &[]));
        let commands = Commands {
            times: tenths.iter().map(|time| Int::from(*time)).collect(),
            denominator: Int::from(10),
        };
        let mut errors = Errors::from_fn(&model, || error);
        errors.seeks_overrun = seeks_overrun;
        let fine = &commands.denominator;
        let times = commands.true_times(&plant, &[], &errors, fine);
        let unit = fine * &plant.time_scale;
        times.iter().map(|time| quotient(time, &unit)).collect()
    }

    #[test]
    fn a_switch_overtakes_neither_the_reading_nor_the_one_before() {
        assert_eq!(
            true_times(&[2, 20, 25, 50], PARTS, false),
            [0.0, 2.5, 2.5, 5.5]
        );
        assert_eq!(true_times(&[10, 15], -PARTS, false), [1.5, 1.5]);
    }

    #[test]
    fn an_overrun_is_sought_only_where_one_can_happen() {
        assert_eq!(true_times(&[10, 100], -PARTS, true), [1.5, 10.5]);
        assert_eq!(true_times(&[10, 95], -PARTS, true), [1.5, 9.0]);
    }
}
