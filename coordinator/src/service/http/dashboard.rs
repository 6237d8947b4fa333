//! The page of jobs and workers. Links are relative, so it also works behind a proxy's prefix.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use pumpsynth_optimize::{Cell, Surd};
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::{JobState, JobStatus, Overview, WorkerStatus};

pub(super) const SCRIPT: &str = include_str!("dashboard.js");
/// Older jobs that have ended are left to the `status` command.
const MAX_ENDED_JOBS: usize = 200;

pub(super) fn render(overview: &Overview) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { "pumpsynth" }
                style { (PreEscaped(include_str!("dashboard.css"))) }
                script defer src="dashboard.js" {}
            }
            body {
                h1 { "pumpsynth" }
                p #lost hidden role="alert" {
                    "The coordinator does not answer. This is the last that it said."
                }
                main {
                    (jobs_section(&overview.jobs))
                    (workers_section(&overview.workers))
                }
            }
        }
    };
    page.into_string()
}

/// The active jobs and then those that have ended, each with the newest first.
fn jobs_section(jobs: &[JobStatus]) -> Markup {
    let newest_first = jobs.iter().rev();
    let (active, ended): (Vec<_>, Vec<_>) =
        newest_first.partition(|job| job.ended_unix_millis == 0);
    let shown = active.iter().chain(ended.iter().take(MAX_ENDED_JOBS));
    html! {
        h2 { "Jobs" }
        @if jobs.is_empty() {
            p.quiet { "None yet. Start one with " code { "pumpsynth submit MODEL" } "." }
        } @else {
            section {
                table #jobs {
                    (title_row(&["Model", "State", "Step", "Progress", "Best so far", "Result"]))
                    @for job in shown { (job_row(job)) }
                }
            }
        }
        @if ended.len() > MAX_ENDED_JOBS {
            p.quiet { code { "pumpsynth status --all" } " lists older jobs too." }
        }
    }
}

fn workers_section(workers: &[WorkerStatus]) -> Markup {
    html! {
        h2 { "Workers" }
        @if workers.is_empty() {
            p.quiet { "None. Jobs wait until you run " code { "pumpsynth worker" } "." }
        } @else {
            section {
                table #workers {
                    (title_row(&["Name", "Threads", "Busy", "Units done"]))
                    @for worker in workers {
                        tr {
                            td.words { (worker.name) }
                            td { (worker.threads) }
                            td { (worker.leases) }
                            td { (worker.units_done) }
                        }
                    }
                }
            }
        }
    }
}

fn title_row(titles: &[&str]) -> Markup {
    html! {
        tr { @for title in titles { th { (title) } } }
    }
}

fn job_row(job: &JobStatus) -> Markup {
    let (stage, done, total) = job.stage();
    let state = job.state();
    let number = |text: &str| text.parse::<Surd>().ok();
    html! {
        tr {
            td.words { (job.label) small { code { (job.job_id) } } }
            td.words { span.state.(state.word()) { (state.word()) } small { (job.message) } }
            td {
                @if let Some(step) = number(&job.step) { (step.readable()) }
                @if let Some(kind) = job.kind() { span.quiet { (kind) } }
            }
            td {
                @if total > 0 {
                    progress value=(done) max=(total) {}
                    small { (done) " of " (total) " " (stage) }
                }
                @if let Some(points) = job.points.filter(|points| points.reused > 0) {
                    small { (points.reused) " reused" }
                }
            }
            td {
                @if let Some(Ok(best)) = job.best.as_ref().map(Cell::from_wire) {
                    (best) " " (job.best_label)
                }
                @if let Some(gap) = job.gap() { small { (gap) } }
                @if state == JobState::Done && total == 0 && job.passes.is_none() {
                    span.quiet { "no cells" }
                }
                @if let Some(bound) = number(job.lower_bound()) {
                    small { "lower bound " (bound.rounded()) }
                }
            }
            td {
                @if state.has_result() {
                    a href={ "jobs/" (job.job_id) "/report" } { "Report" }
                    " · "
                    a href={ "jobs/" (job.job_id) "/result.json" } { "JSON" }
                }
            }
        }
    }
}
