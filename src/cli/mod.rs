//! The commands and their flags.

mod controller;
mod service;
mod solving;
mod values;

use clap::{Parser, Subcommand, ValueEnum};

pub(crate) use controller::*;
pub(crate) use service::*;
pub(crate) use solving::*;

/// Synthesises provably safe, optimal on/off controllers for a pump that fills a tank.
#[derive(Parser)]
#[command(version, after_help = "Exit codes: 0 answered; 1 the answer is no; 2 bad input or usage; 3 stopped short.")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print one JSON document instead of text
    #[arg(long, global = true, display_order = 100)]
    pub(crate) json: bool,
    /// How logs on standard error are written; PUMPSYNTH_LOG sets their level
    #[arg(long, global = true, value_enum, default_value_t, env = "PUMPSYNTH_LOG_FORMAT", display_order = 101)]
    pub(crate) log_format: LogFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum LogFormat {
    #[default]
    Text,
    Json,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write a commented model to start from
    Init(Init),
    /// Find the best stable interval and its controller, on this machine
    Solve(Solve),
    /// Find the best controller for one interval, on or off the grid
    Cell(Cell),
    /// Combine the parts written by `solve --shard`
    Merge(Merge),
    /// Check a result's safety and cost exactly, with none of the search's code
    Verify(ResultArgs),
    /// Write the same claims as SMT-LIB, for z3 or cvc5 to check
    Certificate(Generate),
    /// Print the switch times for one reading
    Schedule(Schedule),
    /// Run a controller for many cycles, beside a plain two-threshold one
    Simulate(Simulate),
    /// Write a controller as C, Structured Text or Python
    Export(Export),
    /// Write one self-contained HTML page about a result
    Report(Generate),
    /// Answer an SMT-LIB script over linear real arithmetic, or eliminate its quantifiers
    Qe(Qe),
    /// Solve a min, max-min or min-max-min problem written in SMT-LIB
    Optimize(Optimize),
    /// Write a model as a problem for `optimize`
    Encode(ModelArgs),
    /// Serve jobs to clients and workers
    Coordinator(Coordinator),
    /// Work for a coordinator until stopped
    Worker(Worker),
    /// Start a job on a coordinator and print its id
    Submit(Submit),
    /// Start a job on an earlier job's model with another step, and print its id
    Refine(Refine),
    /// Show one job, or all jobs and workers
    Status(Status),
    /// Print a job's result
    Result(JobResult),
    /// Stop a job; submitting it again picks up its progress
    Cancel(OneJob),
    /// Remove a job that has ended from the store
    Delete(OneJob),
    /// Exit with 0 if a coordinator is serving
    Health(Remote),
}
