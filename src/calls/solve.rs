//! Synthesising a controller on this machine.

use std::sync::Arc;

use pumpsynth_coordinator::Listing;
use pumpsynth_plant::Model;
use pumpsynth_proto::latest::{JobState, Shard, SubmitRequest};
use pumpsynth_qe::{Budget, Rational, readable};

use crate::answer::{Answer, EitherAnswer};
use crate::error::Error;
use crate::frontend::{OneModel, PlansOnly};
use crate::input::{LoadedModel, PumpResult};
use crate::limits::Memory;
use crate::notice::{Notice, Notify, warn_all};
use crate::options::{Resources, Search, search_request};
use crate::service::{FinishedJob, LocalService};
use crate::verified::Verified;

/// How [`solve`] works.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// How to search, and when to stop.
    pub search: Search,
    /// What the work may use.
    pub resources: Resources,
    /// Search only part I, from 0, of N. [`merge`] combines the parts.
    pub shard: Option<(u32, u32)>,
}

/// Finds the best stable interval and its controller, which is verified before it is returned.
/// Under the policy `levels` it tunes a table instead, and verifies its guard.
///
/// Its [`Ending`](crate::Ending) says if nothing is stable, or if a limit has stopped the search
/// with its best so far.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) if an option or the store cannot be used.
/// [`Stopped`](crate::ErrorKind::Stopped) if the work ends with no result at all.
///
/// # Panics
/// If it is called on a thread that runs asynchronous tasks for tokio. Use `spawn_blocking` there.
pub fn solve(
    model: &LoadedModel,
    options: &SolveOptions,
    notify: impl FnMut(Notice),
) -> Result<Answer<PumpResult>, Error> {
    let (answer, _) = solve_and_list(model, options, None, notify)?;
    Ok(answer)
}

/// The same, handing each cell to `listing`. It also tells whether the job has reached its end.
#[doc(hidden)]
pub fn solve_and_list(
    model: &LoadedModel,
    options: &SolveOptions,
    listing: Option<Listing>,
    mut notify: impl FnMut(Notice),
) -> Result<(Answer<PumpResult>, bool), Error> {
    let mut search = search_request(&options.search);
    search.shard = options.shard.map(|(index, count)| Shard { index, count });
    let mut request = model.request.clone();
    request.search = Some(search);
    // The coordinator would refuse it too, but only after making its store.
    PlansOnly::check_request(&request, &model.model).map_err(Error::bad_input)?;

    let resources = &options.resources;
    let memory = Memory::new(resources.memory_limit);
    let (FinishedJob { document, status }, verified) = run_model(
        model.model.clone(),
        request,
        resources,
        memory,
        listing,
        &Budget::unlimited(),
        &mut notify,
    )?;

    let is_done = status.state() == JobState::Done;
    let answer = match verified {
        Some(verified) => EitherAnswer::of(verified, document, Some(status)),
        None => EitherAnswer::read(document, Some(status))?,
    };
    Ok((answer.into_pump()?, is_done))
}

/// Runs the job of a model that has been read, on a service of its own. Unless the store had the
/// answer already, that comes with it, verified.
pub(super) fn run_model(
    model: Arc<Model>,
    request: SubmitRequest,
    resources: &Resources,
    memory: Memory,
    listing: Option<Listing>,
    budget: &Budget,
    notify: Notify<'_>,
) -> Result<(FinishedJob, Option<Verified>), Error> {
    let translator = Arc::new(OneModel::new(model));
    let mut service = LocalService::start(
        &request,
        translator.clone(),
        resources,
        memory,
        listing,
        None,
    )?;
    let finished = service.run(request, budget, notify)?;
    let verified = translator.take_answer_in(&finished.document);
    Ok((finished, verified))
}

/// Finds the best controller for the interval from `low` to `high`, on or off the grid. Of the
/// resources, it uses only the memory limit.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) if `low` exceeds `high`, or the policy is `levels`.
/// [`Stopped`](crate::ErrorKind::Stopped) at the memory limit.
pub fn cell(
    model: &LoadedModel,
    low: &Rational,
    high: &Rational,
    resources: &Resources,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<PumpResult>, Error> {
    let for_plans = PlansOnly::Grid("`cell`");
    for_plans.check(&model.model).map_err(Error::bad_input)?;
    if low > high {
        return Err(Error::bad_input(format!(
            "L must not exceed U, but {} > {}",
            readable(low),
            readable(high)
        )));
    }
    warn_all(&model.model.warnings(), &mut notify);
    let document = Memory::new(resources.memory_limit).within_limit(|budget| {
        let mut document = model.model.solve_interval(low, high, budget)?;
        if model.request.recover && document.recovery.is_empty() {
            document.recover(budget)?;
        }
        Ok(document)
    })?;
    EitherAnswer::read(document.to_json(), None)?.into_pump()
}

/// Combines the results of all the shards of one search.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) unless there is each part of the same search, once.
/// [`Stopped`](crate::ErrorKind::Stopped) if the best part's controller fails verification.
pub fn merge(parts: impl IntoIterator<Item = PumpResult>) -> Result<Answer<PumpResult>, Error> {
    let named = |part: PumpResult| (part.path.display().to_string(), part.document);
    let shards: Vec<_> = parts.into_iter().map(named).collect();
    for (name, document) in &shards {
        let checked = PlansOnly::Grid("`merge`").check(&document.model);
        checked.map_err(|refusal| Error::bad_input(format!("{name}: {refusal}")))?;
    }
    let merged = pumpsynth_plant::merge(&shards).map_err(Error::bad_input)?;
    EitherAnswer::read(merged.to_json(), None)?.into_pump()
}
