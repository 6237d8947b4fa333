//! `sweep`, on this machine or on a coordinator.

use pumpsynth::internal::{Destination, EitherAnswer, read_sweep, sweep_here};
use pumpsynth::{Answer, Input, Sweep};
use pumpsynth_proto::latest::SubmitRequest;

use super::jobs::wait_for;
use super::setup::{end_far_past_limit, on_network};
use crate::cli::{self, Remote};
use crate::connect::client_of;
use crate::exit::{Exit, Failure};
use crate::output::{self, notices, notices_with_progress};

pub(super) fn sweep(args: &cli::Sweep, json: bool) -> Result<Exit, Failure> {
    end_far_past_limit(&args.local.resources.memory);
    let input = Input::read(&args.model.model, notices())?;
    let (overrides, search) = (args.model.overrides(), args.search.options());
    let (request, mut files) = read_sweep(&input, &overrides, &args.set, &search, notices())?;
    let csv = Destination::if_named(args.out.as_deref(), &files)?;
    files.extend(args.out.clone());
    let page = Destination::if_named(args.report.as_deref(), &files)?;

    let resources = args.local.resources();
    let answer = match args.remote() {
        Some(remote) => {
            if resources.state.is_some() || resources.threads.is_some() {
                output::warn(
                    "--state and --jobs are for a sweep on this machine, and are not used",
                );
            }
            on_network(sweep_there(&remote, request))?
        }
        None => sweep_here(request, &resources, notices_with_progress())?,
    };

    // Each is tried before any failure counts, so that no work is lost to another's fault.
    let sweep = &answer.value;
    let saved_csv = csv.map(|csv| csv.write(|file| file.write_all(sweep.to_csv().as_bytes())));
    let saved_page = page.map(|page| {
        let html = sweep.to_html()?;
        page.write(|file| file.write_all(html.as_bytes()))
    });
    let shown = output::show(json, &answer);
    saved_csv.transpose()?;
    saved_page.transpose()?;
    shown
}

async fn sweep_there(remote: &Remote, request: SubmitRequest) -> Result<Answer<Sweep>, Failure> {
    let client = client_of(remote)?;
    let job = client.submit(request).await?.job_id;
    output::tell("job", &job);
    let finished = wait_for(&client, &job).await?;
    Ok(EitherAnswer::read(finished.document, None)?.into_sweep()?)
}
