//! A trace: every corner of the volume, as CSV.

use std::path::{Path, PathBuf};

use pumpsynth_plant::{Point, ReplayedController};

use crate::destination::CsvFile;
use crate::error::Error;

/// The trace of a simulation or a replay, as it grows.
pub(super) struct TraceFile(CsvFile);

impl TraceFile {
    /// `inputs` are files that must not be overwritten.
    pub(super) fn new(path: &Path, inputs: &[PathBuf]) -> Result<TraceFile, Error> {
        CsvFile::new(path, inputs, "controller,cycle,time,volume,pump,demand").map(TraceFile)
    }

    /// Adds one cycle of one controller.
    pub(super) fn add(&mut self, replayed: ReplayedController, cycle: u64, points: &[Point]) {
        let name = match replayed {
            ReplayedController::Synthesised => "synthesised",
            ReplayedController::TwoThresholds => "two-threshold",
            _ => "trigger-levels",
        };
        self.0.append(|file| {
            for point in points {
                let pump = point.running;
                writeln!(
                    file,
                    "{name},{cycle},{},{},{pump},{}",
                    point.time, point.volume, point.demand
                )?;
            }
            Ok(())
        });
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        self.0.finish()
    }
}
