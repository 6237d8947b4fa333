//! The `pumpsynth` command line: arguments in, text out, no mathematics.
//!
//! A module uses only those below it in this table.
//!
//! | Module | Job |
//! |---|---|
//! | `commands` | What each command does. Start here |
//! | `service` | Reaching a coordinator, in this process or over the network |
//! | `input` | Reading users' files |
//! | `frontend` | Models and scripts to problems, and outcomes to result documents |
//! | `limits` | Stopping work at a timeout or at the memory limit |
//! | `output` | Writing to the standard streams and to files |
//! | `report` | A result as an HTML page |
//! | `text` | Answers and errors as text for people |
//! | `answer` | A result document that has been read and verified |
//! | `cli` | The commands' flags, and the text of `--help` |
//! | `exit` | Exit codes, and the failure of a command |

mod answer;
mod cli;
mod commands;
mod exit;
mod frontend;
mod input;
mod limits;
mod output;
mod report;
mod service;
mod text;

use std::io::IsTerminal;

use clap::Parser;
use tracing_subscriber::EnvFilter;

use cli::{Cli, Command, LogFormat};
use exit::Failure;

fn main() {
    let cli = Cli::parse();
    start_logging(&cli);
    let runtime = tokio::runtime::Runtime::new();
    let ended = match &runtime {
        Ok(runtime) => runtime.block_on(commands::run(cli.command, cli.json)),
        Err(cause) => Err(Failure::stopped(format!("cannot start threads: {cause}"))),
    };
    let exit = ended.unwrap_or_else(output::tell_failure);
    // Exiting here does not wait for abandoned computations, as dropping the runtime would.
    std::process::exit(exit as i32);
}

fn start_logging(cli: &Cli) {
    let is_long_running = matches!(cli.command, Command::Coordinator(_) | Command::Worker(_));
    let verbosity = if is_long_running { "info" } else { "warn" };
    let filter = EnvFilter::try_from_env("PUMPSYNTH_LOG")
        .unwrap_or_else(|_| EnvFilter::new(format!("pumpsynth={verbosity}")));
    let colour = std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .log_internal_errors(false);
    match cli.log_format {
        LogFormat::Text => logs.with_ansi(colour).with_target(false).init(),
        LogFormat::Json => logs.json().flatten_event(true).init(),
    }
}
