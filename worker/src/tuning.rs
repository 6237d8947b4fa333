//! Tuning a table of levels. It is a whole job in one unit, so it takes the worker's free threads,
//! tells how far it has come, and reports its best so far when the job's time is up.

use std::future::pending;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pumpsynth_feedback::{Problem, Progress, tune};
use pumpsynth_memory::Watch;
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::Tune;
use pumpsynth_proto::latest::unit_report::{Outcome, Tuned};
use pumpsynth_proto::latest::{Assignment, Passes};
use pumpsynth_qe::Budget;

use crate::blocking::on_new_thread;
use crate::cache::Cache;
use crate::error::UnitError;
use crate::in_progress::InProgress;
use crate::report::Report;

/// Does a tuning, and writes its report.
pub(crate) async fn tune_in_time(
    assignment: &Assignment,
    unit: &Tune,
    cache: &Cache,
    watch: &Watch,
    in_progress: &Arc<InProgress>,
) -> Result<Report, UnitError> {
    let lease = assignment.lease;
    let until_deadline = watch.budget().child();
    let mut tuning = pin!(async {
        let problem = cache.tuning(assignment, watch).await?;
        watch.reserve(problem.memory_to_tune())?;
        let (budget, in_progress) = (until_deadline.clone(), in_progress.clone());
        on_new_thread(move || Ok(find_table(&problem, lease, &budget, &in_progress))).await
    });
    let report = tokio::select! {
        report = &mut tuning => report,
        () = deadline(unit) => {
            until_deadline.cancel();
            tuning.await
        }
    };
    // Only the deadline makes an unfinished table a result.
    watch.budget().check()?;
    report
}

async fn deadline(unit: &Tune) {
    match unit.millis_left {
        Some(millis) => tokio::time::sleep(Duration::from_millis(millis)).await,
        None => pending().await,
    }
}

fn find_table(problem: &Problem, lease: u64, budget: &Budget, in_progress: &InProgress) -> Report {
    let start = Instant::now();
    let mut passes = Passes::default();
    let mut note = |Progress { done, total }| {
        passes = Passes { done, total };
        in_progress.note_passes(lease, passes);
    };
    let tuned = tune(problem, in_progress.threads_for_one(), budget, &mut note);
    let outcome = Outcome::Tuned(Tuned {
        table: Some(tuned.to_wire()),
        passes: Some(passes),
    });
    Report::new(lease, outcome, start.elapsed())
}
