//! The `pumpsynth` command line: arguments in, text out, no mathematics.

mod answer;
mod cli;
mod client;
mod commands;
mod connect;
mod deadline;
mod destination;
mod exit;
mod frontend;
mod input;
mod local;
mod memory;
mod output;
mod progress;
mod report;
mod scripts;
mod text;

use std::io::IsTerminal;

use clap::Parser;
use tracing_subscriber::EnvFilter;

use cli::{Cli, Command, LogFormat};
use exit::Failure;

fn main() {
    let cli = Cli::parse();
    start_logging(&cli);
    let runtime = tokio::runtime::Runtime::new()
        .map_err(|cause| Failure::stopped(format!("cannot start threads: {cause}")));
    let ended = runtime
        .as_ref()
        .map_err(Failure::clone)
        .and_then(|runtime| runtime.block_on(commands::run(cli.command, cli.json)));
    // Exiting here does not wait for abandoned computations, as dropping the runtime would.
    std::process::exit(ended.unwrap_or_else(Failure::report) as i32);
}

fn start_logging(cli: &Cli) {
    let level = if matches!(cli.command, Command::Coordinator(_) | Command::Worker(_)) {
        "info"
    } else {
        "warn"
    };
    let filter = EnvFilter::try_from_env("PUMPSYNTH_LOG")
        .unwrap_or_else(|_| EnvFilter::new(format!("pumpsynth={level}")));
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
