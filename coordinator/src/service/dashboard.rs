//! The page of jobs and workers. Links are relative, so it also works behind a proxy's prefix.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use pumpsynth_optimize::{Cell, Surd};
use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::{JobState, JobStatus, Overview};

pub(super) const SCRIPT: &str = include_str!("dashboard.js");
/// Older jobs that have ended are left to the `status` command.
const MAX_ENDED_JOBS: usize = 200;

pub(super) fn render(overview: &Overview) -> String {
    let (active, ended): (Vec<_>, Vec<_>) = overview
        .jobs
        .iter()
        .rev()
        .partition(|job| job.ended_unix_millis == 0);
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
                p #lost hidden role="alert" { "The coordinator does not answer. This is the last that it said." }
                main {
                    h2 { "Jobs" }
                    @if overview.jobs.is_empty() { p.quiet { "None yet. Start one with " code { "pumpsynth submit MODEL" } "." } } @else {
                        section { table #jobs {
                            tr { @for title in ["Model", "State", "Step", "Progress", "Best so far", "Result"] { th { (title) } } }
                            @for job in active.iter().chain(ended.iter().take(MAX_ENDED_JOBS)) { (job_row(job)) }
                        } }
                    }
                    @if ended.len() > MAX_ENDED_JOBS { p.quiet { code { "pumpsynth status --all" } " lists older jobs too." } }
                    h2 { "Workers" }
                    @if overview.workers.is_empty() { p.quiet { "None. Jobs wait until you run " code { "pumpsynth worker" } "." } } @else {
                        section { table #workers {
                            tr { @for title in ["Name", "Threads", "Busy", "Units done"] { th { (title) } } }
                            @for worker in &overview.workers {
                                tr { td.words { (worker.name) } td { (worker.threads) } td { (worker.leases) } td { (worker.units_done) } }
                            }
                        } }
                    }
                }
            }
        }
    };
    page.into_string()
}

fn job_row(job: &JobStatus) -> Markup {
    let ((stage, done, total), state, number) = (job.stage(), job.state(), |text: &str| {
        text.parse::<Surd>().ok()
    });
    html! {
        tr {
            td.words { (job.label) small { code { (job.job_id) } } }
            td.words { span.state.(state.word()) { (state.word()) } small { (job.message) } }
            td { @if let Some(step) = number(&job.step) { (step.readable()) } }
            td { @if total > 0 { progress value=(done) max=(total) {} small { (done) " of " (total) " " (stage) } } }
            td {
                @if let Some(Ok(best)) = job.best.as_ref().map(Cell::from_wire) { (best) " " (job.best_label) }
                @if let Some(gap) = job.gap() { small { (gap) } }
                @if state == JobState::Done && total == 0 { span.quiet { "no cells" } }
                @if let Some(bound) = number(job.lower_bound()) { small { "lower bound " (bound.rounded()) } }
            }
            td {
                @if state.has_result() {
                    a href={ "jobs/" (job.job_id) "/report" } { "Report" } " · " a href={ "jobs/" (job.job_id) "/result.json" } { "JSON" }
                }
            }
        }
    }
}
