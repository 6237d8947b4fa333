//! A problem of start and stop levels, and its table. Floats travel bit for bit, so a table does
//! not depend on where it was tuned.

use prost::Message;
use pumpsynth_feedback::{Levels, Problem, Row, Stage, Tuned};

use super::{Malformed, Wire, malformed};
use crate::latest::{self, Table, Tuning, tuning};

/// Reading an encoded tuning takes up to this many times its length in memory, as its lists grow.
pub const GROWTH_OF_FLOATS: u64 = 2;

/// The bytes of a problem's message. A job with nothing to tune has an empty tuning, which is never
/// read. The draws may be tens of megabytes, so they are moved and not copied.
pub fn write_tuning(problem: Option<Problem>) -> Vec<u8> {
    let write_row = |row: &Row| tuning::Row {
        price: row.price,
        must_start: row.must_start,
        must_run: row.must_run,
        least: row.least,
        most: row.most,
    };
    let write_stage = |Stage { flows, powers }| tuning::Stage { flows, powers };
    let tuning = problem.map(|problem| Tuning {
        step: problem.step,
        rows: problem.rows.iter().map(write_row).collect(),
        drawn: problem.drawn,
        bottom: problem.bottom,
        high: problem.high,
        resume: problem.resume,
        deadband: problem.deadband,
        top: problem.top,
        stages: problem.stages.into_iter().map(write_stage).collect(),
        peak_charge: problem.peak_charge,
        days_a_month: problem.days_a_month,
        min_on: problem.min_on,
        min_off: problem.min_off,
        start_charge: problem.start_charge,
        holding_cost: problem.holding_cost,
        most_starts: problem.most_starts,
    });
    let message = latest::Problem {
        tuning: Some(tuning.unwrap_or_default()),
        ..latest::Problem::default()
    };
    message.encode_to_vec()
}

/// Reads and checks an encoded problem that is a tuning.
///
/// # Errors
/// If it is malformed, or cannot be tuned.
pub fn read_tuning(bytes: &[u8]) -> Result<Problem, Malformed> {
    let message = latest::Problem::decode(bytes).map_err(malformed)?;
    let tuning = message.tuning;
    let tuning = tuning.ok_or_else(|| malformed("the problem is not a tuning"))?;
    let read_row = |row: &tuning::Row| Row {
        price: row.price,
        must_start: row.must_start,
        must_run: row.must_run,
        least: row.least,
        most: row.most,
    };
    let read_stage = |tuning::Stage { flows, powers }| Stage { flows, powers };
    let problem = Problem {
        step: tuning.step,
        rows: tuning.rows.iter().map(read_row).collect(),
        drawn: tuning.drawn,
        bottom: tuning.bottom,
        high: tuning.high,
        resume: tuning.resume,
        deadband: tuning.deadband,
        top: tuning.top,
        stages: tuning.stages.into_iter().map(read_stage).collect(),
        peak_charge: tuning.peak_charge,
        days_a_month: tuning.days_a_month,
        min_on: tuning.min_on,
        min_off: tuning.min_off,
        start_charge: tuning.start_charge,
        holding_cost: tuning.holding_cost,
        most_starts: tuning.most_starts,
    };
    problem.check().map_err(malformed)?;
    Ok(problem)
}

impl Wire for Tuned {
    type Message = Table;

    fn to_wire(&self) -> Table {
        Table {
            starts: self.table.iter().map(|levels| levels.start).collect(),
            stops: self.table.iter().map(|levels| levels.stop).collect(),
            is_finished: self.is_finished,
        }
    }

    fn from_wire(message: &Table) -> Result<Tuned, Malformed> {
        let Table { starts, stops, .. } = message;
        if starts.is_empty() || starts.len() != stops.len() {
            return Err(malformed("a table needs rows, each with both its levels"));
        }
        if !starts.iter().chain(stops).all(|level| level.is_finite()) {
            return Err(malformed("a table has a level that is not a finite number"));
        }
        let rows = starts.iter().zip(stops);
        Ok(Tuned {
            table: rows.map(|(&start, &stop)| Levels { start, stop }).collect(),
            is_finished: message.is_finished,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No two of its numbers are equal, so that none can stand in for another.
    fn problem() -> Problem {
        let row = Row {
            price: 0.1,
            must_start: 1.5,
            must_run: 2.5,
            least: Some(3.5),
            most: Some(7.5),
        };
        Problem {
            step: 1.0 / 3.0,
            rows: vec![row, Row { most: None, ..row }],
            drawn: vec![0.7, 0.8],
            bottom: 1.0,
            high: 9.0,
            resume: 8.0,
            deadband: 0.2,
            top: 9.5,
            stages: [0.0, 4.0]
                .map(|flow| Stage {
                    flows: vec![flow, 0.9 * flow],
                    powers: vec![1.1 * flow],
                })
                .into(),
            peak_charge: 0.6,
            days_a_month: 30.0,
            min_on: 0.3,
            min_off: 0.4,
            start_charge: 5.0,
            holding_cost: 6.0,
            most_starts: Some(7.0),
        }
    }

    #[test]
    fn a_tuning_reads_back_bit_for_bit_and_never_as_a_search() {
        let bytes = write_tuning(Some(problem()));
        assert_eq!(read_tuning(&bytes), Ok(problem()));
        assert!(pumpsynth_optimize::Problem::from_bytes(&bytes).is_err());

        let mut short = problem();
        short.drawn.pop();
        for bytes in [write_tuning(Some(short)), write_tuning(None), vec![]] {
            assert!(read_tuning(&bytes).is_err());
        }
    }
}
