//! The commands that synthesise a controller on this machine.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use pumpsynth_coordinator::Listing;
use pumpsynth_optimize::Cell;
use pumpsynth_plant::Model;
use pumpsynth_proto::latest::{JobState, SearchMode, SearchOptions};
use pumpsynth_qe::readable;

use crate::cli::{self, Merge, Mode, Solve};
use crate::exit::{Exit, Failure};
use crate::frontend::OneModel;
use crate::input::{model_of, read_request, read_result};
use crate::limits::Memory;
use crate::output::{self, CsvFile, Delivery};
use crate::service::{FinishedJob, LocalService};

pub(super) async fn solve(args: Solve, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.local.resources.memory.memory_limit);
    let (mut request, mut files_in_use) = read_request(&args.model)?;
    // A bad model is reported before any store or file is made.
    let model = model_of(&request)?;
    request.search = Some(search_options(&args, &model)?);

    let delivery = Delivery::new(json, &args.out, &files_in_use)?;
    files_in_use.extend(args.out.out.clone());
    let cells_file = match &args.cells {
        Some(path) => Some(CellsFile::new(path, &files_in_use)?),
        None => None,
    };

    let translator = Arc::new(OneModel::new(model));
    let listing = cells_file.as_ref().map(CellsFile::listing);
    let FinishedJob { document, status } =
        LocalService::start(&request, translator.clone(), &args.local, memory, listing)?
            .run(request)
            .await?;

    // The result is delivered even if the cells cannot be written.
    let listed = match cells_file {
        Some(file) => file.finish(status.state()),
        None => Ok(()),
    };
    let delivered = match translator.take_answer_in(&document) {
        Some(answer) => delivery.deliver_answer(&answer, &document, Some(&status)),
        None => delivery.deliver(&document, Some(&status)),
    };
    listed.and(delivered)
}

/// The search that the flags ask for. `--cells` needs an exhaustive one, of one grid.
fn search_options(args: &Solve, model: &Model) -> Result<SearchOptions, Failure> {
    let mut search = args.search.options();
    search.shard = args.shard;
    if args.cells.is_none() {
        return Ok(search);
    }
    if args.search.search == Mode::Pruned {
        return Err(Failure::bad_input(
            "--cells lists every cell, so it cannot be combined with --search pruned",
        ));
    }
    if model.seeks_best_start() {
        return Err(Failure::bad_input(
            "--cells lists the cells of one start, so choose one with --cycle-start",
        ));
    }
    search.set_mode(SearchMode::Exhaustive);
    Ok(search)
}

/// The file of `--cells`. The coordinator's thread adds rows to it, until it is finished.
struct CellsFile(Arc<Mutex<Option<CsvFile>>>);

impl CellsFile {
    fn new(path: &Path, files_in_use: &[PathBuf]) -> Result<CellsFile, Failure> {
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
    fn finish(self, state: JobState) -> Result<(), Failure> {
        let csv = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        match csv {
            Some(csv) if state == JobState::Done => csv.finish(),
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
    let memory = Memory::for_command(args.memory.memory_limit);
    let (request, files_in_use) = read_request(&args.model)?;
    let model = model_of(&request)?;
    if args.low > args.high {
        return Err(Failure::bad_input(format!(
            "L must not exceed U, but {} > {}",
            readable(&args.low),
            readable(&args.high)
        )));
    }
    let delivery = Delivery::new(json, &args.out, &files_in_use)?;
    output::warn_all(&model.warnings());
    let document = memory.within_limit(|budget| {
        let mut document = model.solve_interval(&args.low, &args.high, budget)?;
        if request.recover && document.recovery.is_empty() {
            document.recover(budget)?;
        }
        Ok(document)
    })?;
    delivery.deliver(&document.to_json(), None)
}

pub(super) fn merge(args: &Merge, json: bool) -> Result<Exit, Failure> {
    let mut shards = Vec::new();
    for path in &args.parts {
        shards.push((path.display().to_string(), read_result(path)?));
    }
    let delivery = Delivery::new(json, &args.out, &args.parts)?;
    let merged = pumpsynth_plant::merge(&shards).map_err(Failure::bad_input)?;
    delivery.deliver(&merged.to_json(), None)
}
