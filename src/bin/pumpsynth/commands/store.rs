//! The commands that copy a store.

use std::io;

use futures_util::stream::{StreamExt, try_unfold};
use pumpsynth::internal::escaped;
use pumpsynth_coordinator::{
    LostJob, Salvage, StoreError, salvage as salvage_store, unpack_backup,
};
use pumpsynth_proto::explain;
use pumpsynth_proto::latest::BackupRequest;
use pumpsynth_proto::latest::admin_client::AdminClient;
use serde_json::{Value, json};
use tokio_util::bytes::Bytes;
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::setup::stop_signal;
use crate::cli;
use crate::connect::client_of;
use crate::exit::{Exit, Failure};
use crate::output;

pub(super) async fn backup(args: cli::Backup, json: bool) -> Result<Exit, Failure> {
    let client = client_of(&args.remote)?;
    let chunks = client
        .retry(async |link| AdminClient::new(link).backup(BackupRequest {}).await)
        .await?;
    // A signal ends the stream early, and then the unpacking takes away what it wrote.
    let stop = stop_signal()?;
    let bytes = try_unfold((client, chunks), |(client, mut chunks)| async move {
        match client.in_time(chunks.message()).await {
            Ok(chunk) => Ok(chunk.map(|chunk| (Bytes::from(chunk.data), (client, chunks)))),
            Err(status) => Err(io::Error::other(format!(
                "the backup was cut short: {}",
                explain(&status)
            ))),
        }
    });
    let bytes = bytes.take_until(stop.clone().cancelled_owned());
    // Unpacking blocks, so it reads the stream from a thread of its own.
    let stream = SyncIoBridge::new(StreamReader::new(Box::pin(bytes)));
    let folder = args.to.clone();
    let unpacked = tokio::task::spawn_blocking(move || unpack_backup(stream, &folder))
        .await
        .map_err(Failure::stopped)?;
    let jobs = unpacked.map_err(|cause| match cause {
        StoreError::Occupied(_) => Failure::bad_input(cause),
        _ if stop.is_cancelled() => {
            Failure::stopped("the backup was interrupted, and none was made")
        }
        _ => Failure::stopped(cause),
    })?;
    let folder = args.to.display().to_string();
    let text = format!(
        "Backed up {jobs} job(s) to {folder}. To restore them, serve that folder with --state."
    );
    output::answer(json, &json!({ "folder": folder, "jobs": jobs }), &text)
}

pub(super) fn salvage(args: &cli::Salvage, json: bool) -> Result<Exit, Failure> {
    let salvage = salvage_store(&args.state, &args.to).map_err(Failure::bad_input)?;
    let lost_job = |job: &LostJob| json!({ "job": job.id, "name": job.label, "cause": job.cause });
    let fields = json!({
        "folder": args.to.display().to_string(),
        "ended": salvage.ended,
        "unfinished": salvage.unfinished,
        "lost": salvage.lost.iter().map(lost_job).collect::<Value>(),
        "lost_writes": salvage.lost_writes,
    });
    output::answer(json, &fields, &salvage_text(&salvage, args))
}

fn salvage_text(salvage: &Salvage, args: &cli::Salvage) -> String {
    let saved = format!(
        "{} has {} job(s) that had ended, and {} that will go on when it is served. {} was left as \
         it is.",
        args.to.display(),
        salvage.ended.len(),
        salvage.unfinished.len(),
        args.state.display()
    );
    let writes = match salvage.lost_writes {
        None => "The store has no mark, so jobs that are gone without a trace cannot be listed.",
        Some(0) => "Its database had every acknowledged write.",
        Some(lost) => &format!(
            "Its database had lost {lost} acknowledged write(s). That work is done again when \
             needed."
        ),
    };
    let mut text = format!("{saved}\n{writes}\nJobs lost: {}", salvage.lost.len());
    for job in &salvage.lost {
        let name = escaped(job.label.as_deref().unwrap_or("unnamed"));
        text += &format!("\n  {}  {name}: {}", job.id, job.cause);
    }
    text
}
