//! The commands that synthesise a controller on this machine.

use std::sync::{Arc, Mutex, PoisonError};

use pumpsynth_coordinator::Listing;
use pumpsynth_plant::Model;
use pumpsynth_proto::v1::{JobState, SearchMode, SearchOptions, SubmitRequest};
use pumpsynth_qe::readable;

use crate::answer::Delivery;
use crate::cli::{Cell, Merge, Mode, Solve};
use crate::destination::Table;
use crate::exit::{Exit, Failure};
use crate::frontend::OneModel;
use crate::input::{read_request, read_result};
use crate::memory::Memory;
use crate::{frontend, local, output};

fn model(request: &SubmitRequest) -> Result<Model, Failure> {
    frontend::model(request).map_err(Failure::bad_input)
}

fn listing(table: Arc<Mutex<Option<Table>>>) -> Listing {
    Box::new(move |cells| {
        let Some(table) = &mut *table.lock().unwrap_or_else(PoisonError::into_inner) else {
            return;
        };
        for cell in cells {
            let ends: Vec<String> = cell.point.iter().map(readable).collect();
            table.append(|file| {
                writeln!(
                    file,
                    "{},{},{}",
                    ends.join(","),
                    cell.value,
                    cell.value.approximate()
                )
            });
        }
    })
}

pub(super) async fn solve(args: Solve, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.local.resources.memory.memory_limit);
    let (mut request, mut used) = read_request(&args.model)?;
    // A bad model is reported before any store or file is made.
    let model = model(&request)?;
    if args.cells.is_some() && args.search.search == Mode::Pruned {
        return Err(Failure::bad_input(
            "--cells lists every cell, so it cannot be combined with --search pruned",
        ));
    }
    if args.cells.is_some() && model.seeks_best_start() {
        return Err(Failure::bad_input(
            "--cells lists the cells of one start, so choose one with --cycle-start",
        ));
    }
    let mut search = SearchOptions {
        shard: args.shard,
        ..args.search.options()
    };
    if args.cells.is_some() {
        search.set_mode(SearchMode::Exhaustive);
    }
    request.search = Some(search);

    let delivery = Delivery::new(json, &args.out, &used)?;
    used.extend(args.out.out.clone());
    let table = args
        .cells
        .as_deref()
        .map(|path| Table::new(path, &used, "low,high,value,approx"))
        .transpose()?;
    let table = Arc::new(Mutex::new(table));
    let listing = args.cells.is_some().then(|| listing(table.clone()));
    let frontend = Arc::new(OneModel::new(model));
    let (document, status) =
        local::start(&request, frontend.clone(), &args.local, memory, listing)?
            .run(request)
            .await?;
    // A table that lacks rows would look complete, so it never replaces a file.
    let table = table
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take()
        .filter(|_| status.state() == JobState::Done);
    let listed = table.map_or(Ok(()), Table::finish);
    let exit = match frontend.answer_in(&document) {
        Some(answer) => delivery.deliver_answer(&answer, &document, Some(&status)),
        None => delivery.deliver(&document, Some(&status)),
    };
    listed.and(exit)
}

pub(super) fn cell(args: &Cell, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.memory.memory_limit);
    let (request, used) = read_request(&args.model)?;
    let model = model(&request)?;
    if args.low > args.high {
        return Err(Failure::bad_input(format!(
            "L must not exceed U, but {} > {}",
            readable(&args.low),
            readable(&args.high)
        )));
    }
    let delivery = Delivery::new(json, &args.out, &used)?;
    model
        .warnings()
        .iter()
        .for_each(|warning| output::tell("warning", warning));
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
    let parts = args
        .parts
        .iter()
        .map(|path| Ok((path.display().to_string(), read_result(path)?)))
        .collect::<Result<Vec<_>, Failure>>()?;
    let delivery = Delivery::new(json, &args.out, &args.parts)?;
    delivery.deliver(
        &pumpsynth_plant::merge(&parts)
            .map_err(Failure::bad_input)?
            .to_json(),
        None,
    )
}
