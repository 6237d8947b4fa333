//! Solving many variants of a model, as one job whose units are whole points.

use std::num::NonZeroUsize;
use std::sync::Arc;

use pumpsynth_optimize::Status;
use pumpsynth_plant::{Document, Model, Policy, present_tuned, tuning};
use pumpsynth_proto::latest::{Point, SubmitRequest};
use pumpsynth_qe::Budget;

use super::solve::run_model;
use crate::answer::{Answer, EitherAnswer};
use crate::error::Error;
use crate::frontend::{AnyLanguage, model_at, timeout, timeout_in_words};
use crate::input::{Input, read_sweep};
use crate::limits::{Deadline, Memory};
use crate::notice::Notice;
use crate::options::{Overrides, Resources, Search};
use crate::service::LocalService;
use crate::sweep::{Axis, Sweep};
use crate::text::nothing_stable;
use crate::verified::{self, SafetyVerdict, Verified};

/// How [`sweep`] works.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// Changes to the model, at every point.
    pub overrides: Overrides,
    /// How to search each point, and when to stop. The timeout is for each.
    pub search: Search,
    /// What the work may use. With a store, points that it holds are reused.
    pub resources: Resources,
}

/// Solves a model for every combination of some keys' values. Its files are read once.
///
/// ```
/// use pumpsynth::{Input, SweepOptions};
///
/// let text = r#"
///     tank = { min = 0, max = 10 }
///     pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
///     demand.segments = [{ until = 4, rate = 0.5 }, { until = 8, rate = 1 }]
///     grid.step = 1
/// "#;
/// let axes = ["pump.rate=0.5,2".parse()?];
/// let answer = pumpsynth::sweep(&Input::new("tank.toml", text), &axes, &SweepOptions::default(), drop)?;
/// assert_eq!(answer.value.points[0].status, "infeasible");
/// assert!(answer.value.points[1].value.is_some());
/// # Ok::<(), pumpsynth::Error>(())
/// ```
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) for a fault in the model or its files, a key that cannot
/// be set, or too many points. A point that is infeasible or invalid is no error.
/// [`Stopped`](crate::ErrorKind::Stopped) if the store cannot be written.
///
/// # Panics
/// As [`solve`](crate::solve()) does.
pub fn sweep(
    input: &Input,
    axes: &[Axis],
    options: &SweepOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Sweep>, Error> {
    let (request, _) = read_sweep(
        input,
        &options.overrides,
        axes,
        &options.search,
        &mut notify,
    )?;
    sweep_here(request, &options.resources, notify)
}

/// The same for a request that has been read.
#[doc(hidden)]
pub fn sweep_here(
    request: SubmitRequest,
    resources: &Resources,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Sweep>, Error> {
    let memory = Memory::new(resources.memory_limit);
    let translator = Arc::new(AnyLanguage {
        memory: memory.limit(),
    });
    let mut service = LocalService::start(
        &request,
        translator,
        resources,
        memory,
        None,
        Some(solve_point),
    )?;
    let finished = service.run(request, &Budget::unlimited(), &mut notify)?;
    EitherAnswer::read(finished.document, None)?.into_sweep()
}

/// What a worker does with a point. It reads, solves and verifies it on one thread, so the
/// coordinator has nothing to compute, and each further worker adds its whole speed.
pub fn solve_point(request: &SubmitRequest, index: u32, budget: &Budget) -> Point {
    let Some(sweep) = &request.sweep else {
        return Point::unsolved("failed", "The job is no sweep.".into());
    };
    let solved = match model_at(request, sweep, index) {
        Ok(model) if model.policy() == Policy::Levels => tune(&model, request, budget),
        Ok(model) => search(model, request, budget),
        Err(fault) => return Point::unsolved("invalid", fault),
    };
    match solved {
        Ok((document, safety)) => point_of(&document, safety),
        Err(error) => Point::unsolved("failed", error.to_string()),
    }
}

/// A verified document, and the verdict on its controller.
type Solved = (Document, Option<SafetyVerdict>);

fn tune(model: &Model, request: &SubmitRequest, budget: &Budget) -> Result<Solved, Error> {
    let deadline = Deadline::after(timeout(request), budget);
    let tune = |problem| pumpsynth_feedback::tune(&problem, 1, deadline.budget(), &mut drop);
    let tuned = tuning(model).map(tune);
    let document = present_tuned(model, tuned.as_ref(), Some(&timeout_in_words(request)));
    let safety = verified::verify(&document).map_err(Error::stopped)?;
    Ok((document, safety))
}

/// A plan takes all the stages of a job, so it gets a service of its own.
fn search(model: Model, sweep: &SubmitRequest, budget: &Budget) -> Result<Solved, Error> {
    let request = SubmitRequest {
        search: sweep.search.clone(),
        ..SubmitRequest::default()
    };
    let resources = Resources {
        threads: Some(NonZeroUsize::MIN),
        ..Resources::default()
    };
    let (model, memory) = (Arc::new(model), Memory::unlimited());
    let (_, verified) = run_model(model, request, &resources, memory, None, budget, &mut drop)?;
    match verified {
        Some(Verified::Pump(document, safety)) => Ok((*document, safety)),
        _ => Err(Error::stopped("the result has no model")),
    }
}

fn point_of(document: &Document, safety: Option<SafetyVerdict>) -> Point {
    let mut remarks = Vec::from_iter(document.reason.clone());
    if document.status == Status::Infeasible && remarks.is_empty() {
        remarks.push(nothing_stable(document).to_owned());
    }
    if let Some(Err(uncovered)) = safety {
        remarks.push(format!("WARNING. {uncovered}"));
    }
    let tuning = document.tuning.as_ref();
    let broken = tuning.map_or(0.0, |tuning| 100.0 * tuning.limits_broken.approximate());
    if broken > 0.0 {
        remarks.push(format!(
            "{broken:.1}% of the cycles broke a limit by time of day."
        ));
    }
    let status = serde_json::json!(document.status);
    Point {
        status: status.as_str().unwrap_or_default().to_owned(),
        value: document.value.as_ref().map(|value| value.approximate()),
        starts: tuning.map(|tuning| tuning.starts.approximate()),
        reason: remarks.join(" "),
        is_final: document.status != Status::Partial,
    }
}
