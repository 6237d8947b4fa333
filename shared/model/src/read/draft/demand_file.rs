//! Finding out whether a file of demand is a log or one cycle.

use num_traits::{One, Zero};
use pumpsynth_logs::{Cycle, Error, File, Interpretation, Log, Options};
use pumpsynth_qe::Rational;

/// What a draft must know of its file before any model can be read.
pub(super) struct DemandFile {
    pub(super) is_log: bool,
    pub(super) interpretation: Interpretation,
    pub(super) period: Rational,
    /// Whether its times are known to be hours.
    pub(super) is_in_hours: bool,
}

impl DemandFile {
    /// A file is a log if it has two complete cycles, or cannot be read as one cycle.
    pub(super) fn inspect(file: &File<'_>, options: &Options) -> Result<DemandFile, Error> {
        match DemandFile::as_log(file, options) {
            Ok((log, 1)) => DemandFile::as_cycle(file, options).or(Ok(log)),
            Ok((log, _)) => Ok(log),
            Err(error) => DemandFile::as_cycle(file, options).map_err(|_| error),
        }
    }

    /// Whether it is a log whose rows have dates or clock times.
    pub(super) fn has_dates(&self) -> bool {
        self.is_log && self.interpretation.is_on_clock
    }

    /// The file as a log, and how many complete cycles it has.
    fn as_log(file: &File<'_>, options: &Options) -> Result<(DemandFile, usize), Error> {
        let log = Log::read(file, options)?;
        let band_of_all = log.band(&Rational::zero(), &Rational::one(), 0)?;
        let interpretation = log.interpretation().clone();
        let has_unit_but_no_times =
            interpretation.time_columns.is_empty() && interpretation.unit.is_some();
        let as_log = DemandFile {
            is_log: true,
            is_in_hours: interpretation.is_on_clock || has_unit_but_no_times,
            period: log.period(),
            interpretation,
        };
        Ok((as_log, band_of_all.cycles))
    }

    fn as_cycle(file: &File<'_>, options: &Options) -> Result<DemandFile, Error> {
        let Cycle {
            steps,
            interpretation,
            ..
        } = Cycle::read(file, options)?;
        Ok(DemandFile {
            is_log: false,
            is_in_hours: interpretation.is_on_clock,
            period: steps[steps.len() - 1].until.clone(),
            interpretation,
        })
    }
}
