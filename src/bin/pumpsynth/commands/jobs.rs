//! The commands that talk to a coordinator.

use pumpsynth::Input;
use pumpsynth::internal::{self, Client, FinishedJob, read_request, search_request};
use pumpsynth_optimize::{Cell, Surd};
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::{
    JobStatus, ListRequest, RefineRequest, SubmitReply, SubmitRequest, WorkerStatus,
};
use serde_json::{Value, json};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::cli::{JobResult, OneJob, OutArgs, Refine, Remote, Status, Submit};
use crate::connect::client_of;
use crate::exit::{Exit, Failure};
use crate::output::{self, Delivery, ProgressDisplay, notices};

pub(super) async fn submit(args: &Submit, json: bool) -> Result<Exit, Failure> {
    let input = Input::read(&args.model.model, notices())?;
    let (request, _) = read_request(&input, &args.model.overrides(), notices())?;
    let request = SubmitRequest {
        at: args.at.at.clone(),
        search: Some(search_request(&args.search.options())),
        ..request
    };
    let client = client_of(&args.remote)?;
    let reply = client.submit(request).await?;
    show_new_job(&client, &reply, args.wait, json).await
}

pub(super) async fn refine(args: &Refine, json: bool) -> Result<Exit, Failure> {
    let client = client_of(&args.job.remote)?;
    let request = RefineRequest {
        job_id: args.job.job.clone(),
        step: args.step.clone(),
        search: Some(search_request(&args.search.options())),
        ..RefineRequest::default()
    };
    let reply = client.refine(request).await?;
    show_new_job(&client, &reply, args.wait, json).await
}

/// Shows a new job's warnings, and prints its id, or with `wait` its result.
async fn show_new_job(
    client: &Client,
    reply: &SubmitReply,
    wait: bool,
    json: bool,
) -> Result<Exit, Failure> {
    output::warn_all(&reply.warnings);
    let job = &reply.job_id;
    if !wait {
        return output::answer(json, &json!({ "job": job }), job);
    }
    output::tell("job", job);
    let finished = wait_for(client, job).await?;
    let delivery = Delivery::new(json, &OutArgs { out: None }, &[])?;
    delivery.deliver_job(finished)
}

pub(super) async fn wait_for(client: &Client, job: &str) -> Result<FinishedJob, Failure> {
    let mut display = ProgressDisplay::anywhere();
    Ok(client.wait(job, |progress| display.show(progress)).await?)
}

pub(super) async fn result(args: &JobResult, json: bool) -> Result<Exit, Failure> {
    let client = client_of(&args.job.remote)?;
    let delivery = Delivery::new(json, &args.out, &[])?;
    let job = &args.job.job;
    let finished = if args.wait {
        wait_for(&client, job).await?
    } else {
        FinishedJob {
            document: client.document(job).await?,
            status: client.status(job, 0).await?,
        }
    };
    delivery.deliver_job(finished)
}

pub(super) async fn status(args: &Status, json: bool) -> Result<Exit, Failure> {
    let client = client_of(&args.remote)?;
    if let Some(job) = &args.job {
        return show_job(&client.status(job, 0).await?, json);
    }
    let overview = client
        .call(async |jobs| jobs.list(ListRequest {}).await)
        .await?;
    let jobs: Value = overview.jobs.iter().map(job_json).collect();
    let workers: Value = overview.workers.iter().map(worker_json).collect();
    let fields = json!({ "jobs": jobs, "workers": workers });
    output::answer(json, &fields, &internal::overview(&overview, args.all))
}

pub(super) async fn cancel(args: &OneJob, json: bool) -> Result<Exit, Failure> {
    let status = client_of(&args.remote)?.cancel(&args.job).await?;
    show_job(&status, json)
}

pub(super) async fn delete(args: &OneJob, json: bool) -> Result<Exit, Failure> {
    let job = &args.job;
    client_of(&args.remote)?.delete(job).await?;
    output::answer(json, &json!({ "deleted": job }), &format!("deleted {job}"))
}

pub(super) async fn health(args: &Remote, json: bool) -> Result<Exit, Failure> {
    let reply = client_of(args)?
        .retry(async |link| {
            let request = HealthCheckRequest::default();
            HealthClient::new(link).check(request).await
        })
        .await?;
    if reply.status() != ServingStatus::Serving {
        return Err(Failure::stopped(
            "the coordinator is not serving: the thread that writes its store does not answer, as \
             when its disk hangs",
        ));
    }
    output::answer(json, &json!({ "status": "serving" }), "serving")
}

fn show_job(job: &JobStatus, json: bool) -> Result<Exit, Failure> {
    output::answer(json, &job_json(job), &internal::job(job))
}

fn job_json(job: &JobStatus) -> Value {
    let times = job.times.unwrap_or_default();
    let seconds = |micros: u64| micros as f64 / 1e6;
    let moment = |millis: u64| internal::moment(millis).map(|moment| moment.to_string());
    let number = |text: &Option<String>| text.as_ref()?.parse::<Surd>().ok();
    json!({
        "job": job.job_id,
        "name": job.label,
        "state": job.state().word(),
        "message": job.message,
        "submitted": moment(job.submitted_unix_millis),
        "ended": moment(job.ended_unix_millis),
        "step": job.step,
        "cells": job.cells,
        "cells_done": job.cells_done,
        "evaluated": job.evaluated,
        "reused": job.reused,
        "pruned": job.pruned,
        "eliminations": job.eliminations,
        "eliminations_done": job.eliminations_done,
        "passes": job.passes.map(|passes| passes.total),
        "passes_done": job.passes.map(|passes| passes.done),
        "points": job.points.map(|points| points.total),
        "points_done": job.points.map(|points| points.done),
        "points_reused": job.points.map(|points| points.reused),
        "leases": job.leases,
        "best": best_json(job),
        "lower_bound": number(&job.lower_bound),
        "grid_bound": number(&job.grid_bound),
        "seconds": {
            "stable_set": seconds(times.stable_set),
            "pieces": seconds(times.pieces),
            "cells": seconds(times.cells),
            "finish": seconds(times.finish),
            "scout": seconds(times.scout),
            "bound": seconds(times.bound),
            "tuning": seconds(times.tuning),
        },
    })
}

fn best_json(job: &JobStatus) -> Option<Value> {
    let best = Cell::from_wire(job.best.as_ref()?).ok()?;
    let point: Vec<Surd> = best.point.into_iter().map(Surd::from).collect();
    Some(json!({ "value": best.value, "point": point }))
}

fn worker_json(worker: &WorkerStatus) -> Value {
    json!({
        "name": worker.name,
        "threads": worker.threads,
        "leases": worker.leases,
        "units_done": worker.units_done,
    })
}
