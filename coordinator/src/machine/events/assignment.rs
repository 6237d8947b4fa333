//! A unit as a worker is told it, with all that the worker needs to know of the job.

use std::ops::Range;

use pumpsynth_optimize::chain::OpenBox;
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::{
    self, Bound, Cells, Explore, StableSet, Tune, explore::Goal,
};
use pumpsynth_qe::{Int, Rational};

use crate::machine::clock::Millis;
use crate::machine::progress::{Job, Stage};
use crate::machine::unit::Unit;

/// A lower bound is refined well below the step, so that an open gap is mostly the grid's fault.
const BOUND_BOXES_PER_STEP: u32 = 64;

/// With `list`, the worker is to report every cell's value. `None` if the job has no such unit.
pub(super) fn describe_unit(
    unit: &Unit,
    job: &Job,
    list: bool,
    now: Millis,
) -> Option<assignment::Unit> {
    Some(match unit {
        Unit::StableSet => assignment::Unit::StableSet(StableSet {}),
        Unit::Pieces(share) => assignment::Unit::Pieces(*share),
        Unit::Point(index) => assignment::Unit::Point(*index),
        Unit::Cells(cells) => assignment::Unit::Cells(describe_cells(cells, job, list)),
        Unit::Scout => {
            let Stage::Enumerating(enumeration) = &job.stage else {
                return None;
            };
            assignment::Unit::Scout(describe_cells(&enumeration.cells, job, list))
        }
        Unit::Bound => assignment::Unit::Bound(describe_bound(job)?),
        Unit::Explore(open_box) => assignment::Unit::Explore(describe_box(open_box, job, list)?),
        Unit::Tuning => assignment::Unit::Tune(Tune {
            millis_left: job.deadline().map(|deadline| deadline.saturating_sub(now)),
        }),
    })
}

fn describe_cells(cells: &Range<u64>, job: &Job, list: bool) -> Cells {
    let prune = job.record.is_pruned;
    let to_beat = job.best.as_ref().filter(|_| prune);
    Cells {
        step: job.record.step.clone(),
        start: cells.start,
        end: cells.end,
        coarser: job.record.coarser,
        list,
        prune,
        best: to_beat.map(Wire::to_wire),
    }
}

fn describe_bound(job: &Job) -> Option<Bound> {
    let smallest_box = &job.step / Int::from(BOUND_BOXES_PER_STEP);
    Some(Bound {
        resolution: smallest_box.to_string(),
        gap: job.gap.as_ref()?.to_string(),
        best: job.best.as_ref().map(Wire::to_wire),
    })
}

fn describe_box(open_box: &OpenBox, job: &Job, list: bool) -> Option<Explore> {
    let search = job.chain_search.as_ref()?;
    let proof = search.proof.as_ref();
    let goal = match proof {
        Some(_) => Goal::Above,
        None if list => Goal::Listed,
        None if job.record.is_pruned => Goal::Best,
        None => Goal::Every,
    };
    // What the box's corners count in.
    let step = match proof {
        Some(_) => job.square_size().to_string(),
        None => job.step.to_string(),
    };
    let bound = proof.and_then(|proof| proof.bound.as_ref());
    Some(Explore {
        open_box: Some(open_box.to_wire()),
        step,
        goal: goal.into(),
        best: search.rank().map(Wire::to_wire),
        bound: bound.map(Rational::to_string),
    })
}
