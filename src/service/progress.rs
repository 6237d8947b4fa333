//! A running job's progress, on standard error.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pumpsynth_proto::latest::JobStatus;

use crate::{output, text};

const BETWEEN_LINES: Duration = Duration::from_secs(2);
const BAR_TEMPLATE: &str = "{prefix} [{bar:24}] {human_pos}/{human_len} {elapsed} {wide_msg}";

/// A bar on a terminal. Elsewhere, a line now and then, or nothing.
pub(crate) enum Progress {
    Bar(ProgressBar),
    Lines { last: String, due: Instant },
    Silent,
}

impl Progress {
    /// A bar if standard error is a terminal, and else nothing.
    pub(crate) fn on_terminal() -> Progress {
        if !std::io::stderr().is_terminal() {
            return Progress::Silent;
        }
        let style = ProgressStyle::with_template(BAR_TEMPLATE)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");
        let bar = ProgressBar::no_length()
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Progress::Bar(bar)
    }

    /// A bar if standard error is a terminal, and else lines.
    pub(crate) fn anywhere() -> Progress {
        match Progress::on_terminal() {
            Progress::Silent => Progress::Lines {
                last: String::new(),
                due: Instant::now(),
            },
            bar => bar,
        }
    }

    pub(crate) fn show(&mut self, job: &JobStatus) {
        let (stage, done, total) = job.stage();
        let note = match text::best(job) {
            Some(best) => format!("best so far {best}"),
            None if job.leases == 0 && done == 0 => "waiting for a worker".to_owned(),
            None => String::new(),
        };
        match self {
            Progress::Bar(bar) => {
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                bar.set_prefix(stage);
                bar.set_message(note);
            }
            Progress::Lines { last, due } => {
                let line = format!("{done}/{total} {note}");
                if line != *last && Instant::now() >= *due {
                    output::tell(stage, line.trim_end());
                    *last = line;
                    *due = Instant::now() + BETWEEN_LINES;
                }
            }
            Progress::Silent => {}
        }
    }
}
