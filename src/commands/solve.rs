//! The commands that synthesise a controller on this machine.

use pumpsynth_plant::Model;
use pumpsynth_proto::v1::{JobState, SearchOptions, SubmitRequest};
use pumpsynth_qe::{Budget, readable};

use super::listing::CellsFile;
use crate::answer::Delivery;
use crate::cli::{Cell, Merge, Mode, Solve};
use crate::exit::{Exit, Failure};
use crate::input::{read_request, read_result};
use crate::{frontend, local, output};

fn model(request: &SubmitRequest) -> Result<Model, Failure> {
    frontend::model(request).map_err(Failure::bad_input)
}

pub(super) async fn solve(args: Solve, json: bool) -> Result<Exit, Failure> {
    let (mut request, mut used) = read_request(&args.model)?;
    // A bad model is reported before any store or file is made.
    model(&request)?;
    if args.cells.is_some() && args.search.search == Mode::Pruned {
        return Err(Failure::bad_input("--cells lists every cell, so it cannot be combined with --search pruned"));
    }
    request.search = Some(SearchOptions { shard: args.shard, ..args.search.options() });

    let delivery = Delivery::new(json, &args.out, &used)?;
    used.extend(args.out.out.clone());
    let cells = args.cells.as_deref().map(|path| CellsFile::new(path, &used)).transpose()?;
    let (document, status) = local::run(request, &args.local, cells.as_ref().map(CellsFile::listing)).await?;
    // A table that lacks rows would look complete, so it never replaces a file.
    let listed = cells.filter(|_| status.state() == JobState::Done).map_or(Ok(()), CellsFile::finish);
    let exit = delivery.deliver(&document, Some(&status));
    listed.and(exit)
}

pub(super) fn cell(args: &Cell, json: bool) -> Result<Exit, Failure> {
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
    model.warnings().iter().for_each(|warning| output::tell("warning", warning));
    delivery.deliver(&model.solve_interval(&args.low, &args.high, &Budget::unlimited())?.to_json(), None)
}

pub(super) fn merge(args: &Merge, json: bool) -> Result<Exit, Failure> {
    let parts = args
        .parts
        .iter()
        .map(|path| Ok((path.display().to_string(), read_result(path)?)))
        .collect::<Result<Vec<_>, Failure>>()?;
    let delivery = Delivery::new(json, &args.out, &args.parts)?;
    delivery.deliver(&pumpsynth_plant::merge(&parts).map_err(Failure::bad_input)?.to_json(), None)
}
