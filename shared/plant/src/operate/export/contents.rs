//! What an exported file holds, in no language yet.

use pumpsynth_control::{Settings, literal};
use pumpsynth_qe::approximate;

use super::header::header;
use super::paragraph::commented;
use super::schedule::{self, SchedulePiece};
use crate::result::controller::Controller;

/// All that differs from one controller to the next. Its texts are the same in every language.
pub(super) struct Contents {
    header: Vec<String>,
    /// The least and the greatest valid reading.
    pub(super) readings: [String; 2],
    pub(super) interval: [String; 2],
    pub(super) pieces: Vec<SchedulePiece>,
    pub(super) max_switches: usize,
    pub(super) settings: Settings,
}

impl Contents {
    pub(super) fn new(controller: &Controller<'_>) -> Contents {
        Contents {
            header: header(controller),
            readings: controller.readings().map(|end| literal(approximate(&end))),
            interval: [controller.low, controller.high].map(|end| literal(approximate(end))),
            pieces: schedule::pieces(controller),
            max_switches: 2 * controller.model.pump.activations,
            settings: controller.settings(),
        }
    }

    /// The header, with a prefix on each line.
    pub(super) fn header(&self, prefix: &str) -> String {
        commented(&self.header, prefix)
    }
}
