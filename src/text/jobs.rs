//! The state of jobs and workers.

use std::cmp::Reverse;

use jiff::Timestamp;
use pumpsynth_optimize::Cell;
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::{JobStatus, Overview, WorkerStatus};

use super::layout::{escaped, row, table};
use super::numbers::grid_step;

/// How many of the jobs that have ended are listed by default.
const RECENT_JOBS: usize = 20;

/// A time in a job's status, where zero stands for none.
pub fn moment(unix_millis: u64) -> Option<Timestamp> {
    let millis = i64::try_from(unix_millis)
        .ok()
        .filter(|millis| *millis > 0)?;
    Timestamp::from_millisecond(millis).ok()
}

fn date(unix_millis: u64) -> String {
    moment(unix_millis)
        .map(|moment| moment.strftime("%Y-%m-%d %H:%M:%S UTC").to_string())
        .unwrap_or_default()
}

/// Every unfinished job, and the `most_ended` that ended last, in the order given.
fn recent(jobs: &[JobStatus], most_ended: usize) -> Vec<&JobStatus> {
    let ended_at = |index: usize| jobs[index].ended_unix_millis;
    let (mut ended, unfinished): (Vec<usize>, Vec<usize>) =
        (0..jobs.len()).partition(|index| ended_at(*index) > 0);
    ended.sort_by_key(|index| Reverse((ended_at(*index), *index)));
    ended.truncate(most_ended);
    let mut shown = [unfinished, ended].concat();
    shown.sort();
    shown.into_iter().map(|index| &jobs[index]).collect()
}

/// A job's best cell so far, with its gap if it has one.
pub(crate) fn best(job: &JobStatus) -> Option<String> {
    let cell = Cell::from_wire(job.best.as_ref()?).ok()?;
    let labelled = format!("{cell} {}", escaped(&job.best_label));
    let gap = job.gap().map(|gap| format!(", {gap}")).unwrap_or_default();
    Some(format!("{}{gap}", labelled.trim_end()))
}

fn progress(job: &JobStatus) -> String {
    let (stage, done, total) = job.stage();
    format!("{done}/{total} {stage}")
}

/// One job, as a table.
pub fn job(job: &JobStatus) -> String {
    let rows = [
        ("Job", job.job_id.clone()),
        ("Model", job.label.clone()),
        ("State", job.state().word().to_owned()),
        ("Reason", job.message.clone()),
        ("Submitted", date(job.submitted_unix_millis)),
        ("Ended", date(job.ended_unix_millis)),
        ("Step", grid_step(&job.step)),
        ("Progress", progress(job)),
        ("Best", best(job).unwrap_or_default()),
    ];
    let rows: Vec<_> = rows
        .into_iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| row(name, escaped(&value)))
        .collect();
    table("", &rows)
}

/// The jobs and the workers. Unless `all` is set, jobs that ended long ago are only counted.
pub fn overview(overview: &Overview, all: bool) -> String {
    let shown = recent(&overview.jobs, if all { usize::MAX } else { RECENT_JOBS });
    let hidden = overview.jobs.len() - shown.len();
    let mut jobs = listing(JOB_HEADINGS, shown.into_iter().map(job_row), "No jobs.");
    if hidden > 0 {
        jobs +=
            &format!("{hidden} more ended earlier. `pumpsynth status --all` lists every job.\n");
    }
    let worker_rows = overview.workers.iter().map(worker_row);
    let workers = listing(WORKER_HEADINGS, worker_rows, "No workers.");
    format!("{jobs}\n{workers}")
}

const JOB_HEADINGS: [&str; 7] = [
    "JOB",
    "STATE",
    "SUBMITTED",
    "STEP",
    "PROGRESS",
    "BEST",
    "MODEL",
];

fn job_row(job: &JobStatus) -> [String; 7] {
    [
        job.job_id.clone(),
        job.state().word().to_owned(),
        date(job.submitted_unix_millis),
        job.kind()
            .map_or_else(|| grid_step(&job.step), String::from),
        progress(job),
        best(job).unwrap_or_default(),
        job.label.clone(),
    ]
}

const WORKER_HEADINGS: [&str; 4] = ["WORKER", "THREADS", "BUSY", "UNITS"];

fn worker_row(worker: &WorkerStatus) -> [String; 4] {
    [
        worker.name.clone(),
        worker.threads.to_string(),
        worker.leases.to_string(),
        worker.units_done.to_string(),
    ]
}

/// Rows from the coordinator under their headings, or the line `if_none`.
fn listing<const N: usize>(
    headings: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
    if_none: &str,
) -> String {
    if rows.len() == 0 {
        return format!("{if_none}\n");
    }
    let mut lines = vec![headings.map(String::from)];
    lines.extend(rows.map(|row| row.map(|entry| escaped(&entry))));
    table("", &lines)
}

/// How long each stage of a job took. One that it did not have is left out.
pub(super) fn stage_times(job: &JobStatus) -> String {
    let times = job.times.unwrap_or_default();
    let elapsed_millis = job
        .ended_unix_millis
        .saturating_sub(job.submitted_unix_millis);
    let last_stage = job.passes.map_or("winning cell", |_| "guard and value");
    let stages = [
        ("stable set", times.stable_set),
        ("first cell", times.scout),
        ("safe schedules and KKT", times.pieces),
        ("cells", times.cells),
        ("lower bound", times.bound),
        ("tuning", times.tuning),
        (last_stage, times.finish),
        ("elapsed", elapsed_millis.saturating_mul(1000)),
    ];
    let rows: Vec<_> = stages
        .into_iter()
        .filter(|(_, micros)| *micros > 0)
        .map(|(stage, micros)| row(stage, format!("{:8.3} s", micros as f64 / 1e6)))
        .collect();
    let how = job.passes.map_or(", added over all threads", |_| "");
    format!("\nTime of each stage{how}\n{}", table("  ", &rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_shown_to_the_second_if_there_is_one() {
        assert_eq!(date(1_709_251_199_999), "2024-02-29 23:59:59 UTC");
        assert_eq!([0, i64::MAX as u64, u64::MAX].map(date), ["", "", ""]);
    }

    #[test]
    fn an_old_job_is_shown_while_it_runs_and_when_it_has_just_ended() {
        let jobs = [0, 9, 2, 3, 0, 4].map(|ended_unix_millis| JobStatus {
            ended_unix_millis,
            ..JobStatus::default()
        });
        let ends: Vec<u64> = recent(&jobs, 2)
            .iter()
            .map(|job| job.ended_unix_millis)
            .collect();
        assert_eq!(ends, [0, 9, 0, 4]);
    }
}
