//! The library's warnings and a running job's progress, on standard error.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pumpsynth::{Notice, Progress};

use super::streams::{tell, warn};

const BETWEEN_LINES: Duration = Duration::from_secs(2);
const BAR_TEMPLATE: &str = "{prefix} [{bar:24}] {human_pos}/{human_len} {elapsed} {wide_msg}";

/// Shows the notices of a call, with a bar for each of its jobs if standard error is a terminal.
pub(crate) fn notices() -> impl FnMut(Notice) {
    notices_on(ProgressDisplay::on_terminal)
}

/// The same for a long call, whose progress is shown in a log too.
pub(crate) fn notices_with_progress() -> impl FnMut(Notice) {
    notices_on(ProgressDisplay::anywhere)
}

fn notices_on(new_display: fn() -> ProgressDisplay) -> impl FnMut(Notice) {
    let mut display = None;
    move |notice| match notice {
        Notice::Warning(warning) => warn(&warning),
        Notice::Demand(summary) => tell("demand", &summary),
        Notice::Progress(progress) if progress.has_ended => display = None,
        Notice::Progress(progress) => display.get_or_insert_with(new_display).show(progress),
        _ => {}
    }
}

/// A bar on a terminal. Elsewhere, a line now and then, or nothing.
pub(crate) enum ProgressDisplay {
    Bar(ProgressBar),
    Lines { last: String, due: Instant },
    Silent,
}

impl ProgressDisplay {
    /// A bar if standard error is a terminal, and else nothing.
    fn on_terminal() -> ProgressDisplay {
        if !std::io::stderr().is_terminal() {
            return ProgressDisplay::Silent;
        }
        let style = ProgressStyle::with_template(BAR_TEMPLATE)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");
        let bar = ProgressBar::no_length()
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        ProgressDisplay::Bar(bar)
    }

    /// A bar if standard error is a terminal, and else lines.
    pub(crate) fn anywhere() -> ProgressDisplay {
        match ProgressDisplay::on_terminal() {
            ProgressDisplay::Silent => ProgressDisplay::Lines {
                last: String::new(),
                due: Instant::now(),
            },
            bar => bar,
        }
    }

    pub(crate) fn show(&mut self, progress: Progress) {
        if progress.has_ended {
            // This clears the bar, which should not stay while a large document arrives.
            *self = ProgressDisplay::Silent;
        }
        let Progress {
            stage,
            done,
            total,
            note,
            ..
        } = progress;
        match self {
            ProgressDisplay::Bar(bar) => {
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                bar.set_prefix(stage);
                bar.set_message(note);
            }
            ProgressDisplay::Lines { last, due } => {
                let line = format!("{done}/{total} {note}");
                if line != *last && Instant::now() >= *due {
                    tell(stage, line.trim_end());
                    *last = line;
                    *due = Instant::now() + BETWEEN_LINES;
                }
            }
            ProgressDisplay::Silent => {}
        }
    }
}
