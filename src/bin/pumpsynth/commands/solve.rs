//! The commands that synthesise a controller on this machine.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use pumpsynth::internal::{CsvFile, PlansOnly, solve_and_list};
use pumpsynth::{Error, Input, LoadedModel, Model, PumpResult, SearchMode, SolveOptions};
use pumpsynth_coordinator::Listing;
use pumpsynth_optimize::Cell;
use pumpsynth_qe::readable;

use super::setup::{end_far_past_limit, load_model};
use crate::cli::{self, Merge, ModelArgs, Solve};
use crate::exit::{Exit, Failure};
use crate::output::{Delivery, notices};

/// A shorter timeout still gets an answer for a model that is read in this time.
const LEAST_TIME_TO_READ: Duration = Duration::from_secs(2);
/// As much as a main thread has.
const READER_STACK_BYTES: usize = 8 << 20;

pub(super) fn solve(args: &Solve, json: bool) -> Result<Exit, Failure> {
    end_far_past_limit(&args.local.resources.memory);
    // A bad model is reported before any store or file is made.
    let (model, time_left) = load_in_time(&args.model, args.search.options().timeout)?;
    let mut options = solve_options(args, model.model())?;
    options.search.timeout = time_left;
    let delivery = Delivery::new(json, &args.out, model.files())?;
    let Some(path) = &args.cells else {
        return delivery.deliver(&pumpsynth::solve(&model, &options, notices())?);
    };

    let mut files_in_use = model.files().to_vec();
    files_in_use.extend(args.out.out.clone());
    let cells_file = CellsFile::new(path, &files_in_use)?;
    let listing = Some(cells_file.listing());
    let (answer, is_done) = solve_and_list(&model, &options, listing, notices())?;
    // The result is delivered even if the cells cannot be written.
    let listed = cells_file.finish(is_done);
    let delivered = delivery.deliver(&answer);
    listed?;
    delivered
}

/// The model, and what is left of the timeout. Reading may wait on a pipe or be inside a library, so
/// it is not stopped but left behind, and ends with the process.
fn load_in_time(
    args: &ModelArgs,
    timeout: Option<Duration>,
) -> Result<(LoadedModel, Option<Duration>), Failure> {
    let Some(timeout) = timeout else {
        return Ok((load_model(args)?, None));
    };
    let began = Instant::now();
    let (path, overrides) = (args.model.clone(), args.overrides());
    let (sender, receiver) = mpsc::channel::<()>();
    let reader = thread::Builder::new()
        .stack_size(READER_STACK_BYTES)
        .spawn(move || {
            let _hangs_up_at_the_end = sender;
            pumpsynth::load(&Input::read(path, notices())?, &overrides, notices())
        });
    let reader =
        reader.map_err(|cause| Failure::stopped(format!("cannot start a thread: {cause}")))?;
    if receiver.recv_timeout(timeout.max(LEAST_TIME_TO_READ)) == Err(RecvTimeoutError::Timeout) {
        return Err(Failure::stopped(
            "--timeout ran out while the model's files were read; allow more time, or use a shorter file",
        ));
    }
    let model = reader.join().unwrap_or_else(|panic| resume_unwind(panic))?;

    // Whole half seconds are taken off, so that a quick read leaves the timeout as it was given.
    let spent = Duration::from_millis(500) * (2.0 * began.elapsed().as_secs_f64()) as u32;
    let least = timeout.min(Duration::from_millis(1));
    Ok((model, Some(timeout.saturating_sub(spent).max(least))))
}

/// What the flags ask for. `--cells` needs an exhaustive search, of one grid.
fn solve_options(args: &Solve, model: &Model) -> Result<SolveOptions, Failure> {
    let mut options = SolveOptions::default();
    options.search = args.search.options();
    options.resources = args.local.resources();
    options.shard = args.shard.map(|shard| (shard.index, shard.count));
    if args.cells.is_none() {
        return Ok(options);
    }
    PlansOnly::Grid("--cells")
        .check(model)
        .map_err(Failure::bad_input)?;
    if options.search.mode == SearchMode::Pruned {
        return Err(Failure::bad_input(
            "--cells lists every cell, so it cannot be combined with --search pruned",
        ));
    }
    if model.seeks_best_start() {
        return Err(Failure::bad_input(
            "--cells lists the cells of one start, so choose one with --cycle-start",
        ));
    }
    options.search.mode = SearchMode::Exhaustive;
    Ok(options)
}

/// The file of `--cells`. The coordinator's thread adds rows to it, until it is finished.
struct CellsFile(Arc<Mutex<Option<CsvFile>>>);

impl CellsFile {
    fn new(path: &Path, files_in_use: &[PathBuf]) -> Result<CellsFile, Error> {
        let csv = CsvFile::new(path, files_in_use, "low,high,value,approx")?;
        Ok(CellsFile(Arc::new(Mutex::new(Some(csv)))))
    }

    /// What the coordinator calls with the cells that have been evaluated.
    fn listing(&self) -> Listing {
        let shared = Arc::clone(&self.0);
        Box::new(move |cells| {
            let mut csv = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(csv) = csv.as_mut() {
                for cell in &cells {
                    csv.append(|file| write_cell(file, cell));
                }
            }
        })
    }

    /// Writes the file if the job is done. A table that lacks rows would look complete, so it
    /// never replaces a file.
    fn finish(self, is_done: bool) -> Result<(), Error> {
        let csv = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        match csv {
            Some(csv) if is_done => csv.finish(),
            _ => Ok(()),
        }
    }
}

fn write_cell(file: &mut dyn io::Write, cell: &Cell) -> io::Result<()> {
    let ends: Vec<String> = cell.point.iter().map(readable).collect();
    let value = &cell.value;
    writeln!(file, "{},{value},{}", ends.join(","), value.approximate())
}

pub(super) fn cell(args: &cli::Cell, json: bool) -> Result<Exit, Failure> {
    end_far_past_limit(&args.memory);
    let model = load_model(&args.model)?;
    let delivery = Delivery::new(json, &args.out, model.files())?;
    let resources = args.memory.resources();
    let answer = pumpsynth::cell(&model, &args.low, &args.high, &resources, notices())?;
    delivery.deliver(&answer)
}

pub(super) fn merge(args: &Merge, json: bool) -> Result<Exit, Failure> {
    let mut parts = Vec::new();
    for path in &args.parts {
        parts.push(PumpResult::read(path, notices())?);
    }
    let delivery = Delivery::new(json, &args.out, &args.parts)?;
    delivery.deliver(&pumpsynth::merge(parts)?)
}
