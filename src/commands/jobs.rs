//! The commands that talk to a coordinator.

use pumpsynth_optimize::{Cell, Surd};
use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::{
    JobRef, JobStatus, ListRequest, RefineRequest, SubmitRequest, WorkerStatus,
};
use serde_json::{Value, json};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::answer::Delivery;
use crate::cli::{JobResult, OneJob, OutArgs, Refine, Remote, Status, Submit};
use crate::client::{Client, accepted, request_key};
use crate::exit::{Exit, Failure};
use crate::input::read_request;
use crate::output::{self, answer};
use crate::progress::Progress;
use crate::text;

pub(super) async fn submit(args: &Submit, json: bool) -> Result<Exit, Failure> {
    let (request, client) = (
        SubmitRequest {
            at: args.at.at.clone(),
            search: Some(args.search.options()),
            ..read_request(&args.model)?.0
        },
        Client::remote(&args.remote)?,
    );
    started(&client, &client.submit(request).await?, args.wait, json).await
}

pub(super) async fn refine(args: &Refine, json: bool) -> Result<Exit, Failure> {
    let client = Client::remote(&args.job.remote)?;
    let request = RefineRequest {
        job_id: args.job.job.clone(),
        step: args.step.clone(),
        search: Some(args.search.options()),
        request_key: request_key(),
    };
    let job = accepted(
        client
            .call(async |jobs| jobs.refine(request.clone()).await)
            .await?,
    );
    started(&client, &job, args.wait, json).await
}

async fn started(client: &Client, job: &str, wait: bool, json: bool) -> Result<Exit, Failure> {
    if !wait {
        return answer(json, &json!({ "job": job }), job);
    }
    output::tell("job", job);
    let (document, status) = client.wait(job, Progress::anywhere()).await?;
    Delivery::new(json, &OutArgs { out: None }, &[])?.deliver(&document, Some(&status))
}

pub(super) async fn result(args: &JobResult, json: bool) -> Result<Exit, Failure> {
    let (client, job, delivery) = (
        Client::remote(&args.job.remote)?,
        &args.job.job,
        Delivery::new(json, &args.out, &[])?,
    );
    let (document, status) = match args.wait {
        true => client.wait(job, Progress::anywhere()).await?,
        false => (client.document(job).await?, client.status(job, 0).await?),
    };
    delivery.deliver(&document, Some(&status))
}

pub(super) async fn status(args: &Status, json: bool) -> Result<Exit, Failure> {
    let client = Client::remote(&args.remote)?;
    if let Some(job) = &args.job {
        return show_job(&client.status(job, 0).await?, json);
    }
    let overview = client
        .call(async |jobs| jobs.list(ListRequest {}).await)
        .await?;
    let (jobs, workers): (Value, Value) = (
        overview.jobs.iter().map(job_json).collect(),
        overview.workers.iter().map(worker_json).collect(),
    );
    answer(
        json,
        &json!({ "jobs": jobs, "workers": workers }),
        &text::overview(&overview, args.all),
    )
}

pub(super) async fn cancel(args: &OneJob, json: bool) -> Result<Exit, Failure> {
    let client = Client::remote(&args.remote)?;
    show_job(
        &client
            .call(async |jobs| {
                jobs.cancel(JobRef {
                    job_id: args.job.clone(),
                })
                .await
            })
            .await?,
        json,
    )
}

pub(super) async fn delete(args: &OneJob, json: bool) -> Result<Exit, Failure> {
    Client::remote(&args.remote)?
        .call(async |jobs| {
            jobs.delete(JobRef {
                job_id: args.job.clone(),
            })
            .await
        })
        .await?;
    answer(
        json,
        &json!({ "deleted": args.job }),
        &format!("deleted {}", args.job),
    )
}

pub(super) async fn health(args: &Remote, json: bool) -> Result<Exit, Failure> {
    let reply = Client::remote(args)?
        .retry(async |link| {
            HealthClient::new(link)
                .check(HealthCheckRequest::default())
                .await
        })
        .await?;
    if reply.status() != ServingStatus::Serving {
        return Err(Failure::stopped("the coordinator is not serving"));
    }
    answer(json, &json!({ "status": "serving" }), "serving")
}

fn show_job(job: &JobStatus, json: bool) -> Result<Exit, Failure> {
    answer(json, &job_json(job), &text::job(job))
}

fn job_json(job: &JobStatus) -> Value {
    let best = job
        .best
        .as_ref()
        .and_then(|best| Cell::from_wire(best).ok());
    let best = best.map(
        |best| json!({ "value": best.value, "point": best.point.into_iter().map(Surd::from).collect::<Vec<_>>() }),
    );
    let (times, seconds) = (job.times.unwrap_or_default(), |micros: u64| {
        micros as f64 / 1e6
    });
    json!({
        "job": job.job_id,
        "name": job.label,
        "state": job.state().word(),
        "message": job.message,
        "submitted": text::moment(job.submitted_unix_millis).map(|moment| moment.to_string()),
        "ended": text::moment(job.ended_unix_millis).map(|moment| moment.to_string()),
        "step": job.step,
        "cells": job.cells,
        "cells_done": job.cells_done,
        "evaluated": job.evaluated,
        "reused": job.reused,
        "pruned": job.pruned,
        "eliminations": job.eliminations,
        "eliminations_done": job.eliminations_done,
        "leases": job.leases,
        "best": best,
        "lower_bound": job.lower_bound.as_ref().and_then(|bound| bound.parse::<Surd>().ok()),
        "grid_bound": job.grid_bound.as_ref().and_then(|bound| bound.parse::<Surd>().ok()),
        "seconds": {
            "stable_set": seconds(times.stable_set),
            "pieces": seconds(times.pieces),
            "cells": seconds(times.cells),
            "finish": seconds(times.finish),
            "scout": seconds(times.scout),
            "bound": seconds(times.bound),
        },
    })
}

fn worker_json(worker: &WorkerStatus) -> Value {
    json!({ "name": worker.name, "threads": worker.threads, "leases": worker.leases, "units_done": worker.units_done })
}
