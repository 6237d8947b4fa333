//! The state of jobs and workers.

use pumpsynth_optimize::Cell;
use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::{JobStatus, Overview, WorkerStatus};

use super::layout::{inert, table};
use super::result::step;

pub(crate) fn best(job: &JobStatus) -> Option<String> {
    let cell = Cell::from_wire(job.best.as_ref()?).ok()?;
    let labelled = format!("{cell} {}", inert(&job.best_label));
    let gap = job.gap().map(|gap| format!(", {gap}")).unwrap_or_default();
    Some(format!("{}{gap}", labelled.trim_end()))
}

fn progress(job: &JobStatus) -> String {
    let (stage, done, total) = job.stage();
    format!("{done}/{total} {stage}")
}

pub(crate) fn job(job: &JobStatus) -> String {
    let rows = [
        ("Job", job.job_id.clone()),
        ("Model", job.label.clone()),
        ("State", job.state().word().to_owned()),
        ("Reason", job.message.clone()),
        ("Step", step(&job.step)),
        ("Progress", progress(job)),
        ("Best", best(job).unwrap_or_default()),
    ];
    let rows: Vec<_> = rows
        .into_iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| [name.to_owned(), inert(&value)])
        .collect();
    table("", &rows)
}

pub(crate) fn overview(overview: &Overview) -> String {
    fn section<const N: usize>(
        header: [&str; N],
        rows: impl ExactSizeIterator<Item = [String; N]>,
        if_none: &str,
    ) -> String {
        if rows.len() == 0 {
            return format!("{if_none}\n");
        }
        table(
            "",
            &[header.map(String::from)]
                .into_iter()
                .chain(rows.map(|row| row.map(|cell| inert(&cell))))
                .collect::<Vec<_>>(),
        )
    }
    let job = |job: &JobStatus| {
        [
            job.job_id.clone(),
            job.state().word().to_owned(),
            step(&job.step),
            progress(job),
            best(job).unwrap_or_default(),
            job.label.clone(),
        ]
    };
    let worker = |worker: &WorkerStatus| {
        [worker.name.clone(), worker.threads.to_string(), worker.leases.to_string(), worker.units_done.to_string()]
    };
    let jobs =
        section(["JOB", "STATE", "STEP", "PROGRESS", "BEST", "MODEL"], overview.jobs.iter().map(job), "No jobs.");
    let workers = section(["WORKER", "THREADS", "BUSY", "UNITS"], overview.workers.iter().map(worker), "No workers.");
    format!("{jobs}\n{workers}")
}

pub(crate) fn stage_times(job: &JobStatus) -> String {
    let times = job.times.unwrap_or_default();
    let rows = [
        ("stable set", times.stable_set),
        ("first cell", times.scout),
        ("safe schedules and KKT", times.pieces),
        ("cells", times.cells),
        ("lower bound", times.bound),
        ("winning cell", times.finish),
        ("elapsed", job.ended_unix_millis.saturating_sub(job.submitted_unix_millis).saturating_mul(1000)),
    ];
    let row = |(stage, micros): (&str, u64)| [stage.to_owned(), format!("{:8.3} s", micros as f64 / 1e6)];
    let rows: Vec<_> = rows.into_iter().filter(|(_, micros)| *micros > 0).map(row).collect();
    format!("\nTime of each stage, added over all threads\n{}", table("  ", &rows))
}
