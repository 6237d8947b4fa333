//! The `pumpsynth` command line: arguments in, a call of the library, text out.
//!
//! A module uses only those below it in this table.
//!
//! | Module | Job |
//! |---|---|
//! | `commands` | Each command's call, and what is printed of its answer. Start here |
//! | `connect` | Tokens, TLS and the channel to a remote coordinator |
//! | `output` | Writing to the standard streams and to files |
//! | `cli` | The commands' flags, and the text of `--help` |
//! | `exit` | Exit codes, and the failure of a command |

mod cli;
mod commands;
mod connect;
mod exit;
mod output;

use std::io::IsTerminal;

use clap::Parser;
use tracing_subscriber::EnvFilter;

use cli::{Cli, Command, LogFormat};

fn main() {
    let cli = Cli::parse();
    start_logging(&cli);
    let exit = commands::run(cli.command, cli.json).unwrap_or_else(output::tell_failure);
    std::process::exit(exit as i32);
}

fn start_logging(cli: &Cli) {
    let is_long_running = matches!(cli.command, Command::Coordinator(_) | Command::Worker(_));
    let verbosity = if is_long_running { "info" } else { "warn" };
    let mut default = format!("pumpsynth={verbosity}");
    if matches!(cli.command, Command::Worker(_)) {
        // A worker runs a coordinator of its own for each plan in a sweep.
        default += ",pumpsynth_coordinator=warn";
    }
    let filter =
        EnvFilter::try_from_env("PUMPSYNTH_LOG").unwrap_or_else(|_| EnvFilter::new(default));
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
