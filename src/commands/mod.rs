//! What each command does. Each takes its flags and whether `--json` was given, and returns its
//! exit code.
//!
//! | File | Commands |
//! |---|---|
//! | `start` | `init`, `completions` |
//! | `demand` | `demand` |
//! | `solve` | `solve`, `cell`, `merge` |
//! | `controller` | `verify`, `schedule`, `simulate`, `certificate`, `export`, `report` |
//! | `qe` | `qe` |
//! | `optimize` | `optimize`, `encode` |
//! | `serve` | `coordinator`, `worker` |
//! | `jobs` | `submit`, `refine`, `status`, `result`, `cancel`, `delete`, `health` |
//! | `store` | `backup`, `salvage` |

mod controller;
mod demand;
mod jobs;
mod optimize;
mod qe;
mod serve;
mod solve;
mod start;
mod store;

use crate::cli::Command;
use crate::exit::{Exit, Failure};

pub(crate) async fn run(command: Command, json: bool) -> Result<Exit, Failure> {
    match command {
        Command::Solve(args) => solve::solve(args, json).await,
        Command::Cell(args) => solve::cell(&args, json),
        Command::Merge(args) => solve::merge(&args, json),
        Command::Init(args) => start::init(&args, json),
        Command::Demand(args) => demand::show(&args, json),
        Command::Completions { shell } => start::completions(shell, json),
        Command::Verify(args) => controller::verify(&args, json),
        Command::Certificate(args) => controller::certificate(&args, json),
        Command::Schedule(args) => controller::schedule(&args, json),
        Command::Simulate(args) => controller::simulate(&args, json),
        Command::Export(args) => controller::export(&args, json),
        Command::Report(args) => controller::report(&args, json),
        Command::Qe(args) => qe::qe(&args, json),
        Command::Optimize(args) => optimize::optimize(&args, json).await,
        Command::Encode(args) => optimize::encode(&args, json),
        Command::Coordinator(args) => serve::coordinator(args).await,
        Command::Worker(args) => serve::worker(args).await,
        Command::Submit(args) => jobs::submit(&args, json).await,
        Command::Refine(args) => jobs::refine(&args, json).await,
        Command::Status(args) => jobs::status(&args, json).await,
        Command::Result(args) => jobs::result(&args, json).await,
        Command::Cancel(args) => jobs::cancel(&args, json).await,
        Command::Delete(args) => jobs::delete(&args, json).await,
        Command::Backup(args) => store::backup(args, json).await,
        Command::Salvage(args) => store::salvage(&args, json),
        Command::Health(args) => jobs::health(&args, json).await,
    }
}
