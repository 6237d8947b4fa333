//! Delivering a result document: to a file, to standard output, and as an exit code.

use std::path::Path;

use pumpsynth_optimize::Status;
use pumpsynth_plant::Document;
use pumpsynth_proto::v1::JobStatus;
use serde::de::IgnoredAny;

use crate::cli::OutArgs;
use crate::exit::{Exit, Failure};
use crate::output::{self, Destination};
use crate::text;

/// What tells the kinds of document apart.
#[derive(serde::Deserialize)]
struct Header {
    status: Status,
    model: Option<IgnoredAny>,
    shard: Option<IgnoredAny>,
}

/// Where a result goes.
pub(crate) struct Delivery {
    json: bool,
    out: Option<Destination>,
}

impl Delivery {
    /// `inputs` are files that must not be overwritten.
    pub(crate) fn new(json: bool, args: &OutArgs, inputs: &[&Path]) -> Result<Delivery, Failure> {
        Ok(Delivery { json, out: args.out.as_deref().map(|path| Destination::new(path, inputs)).transpose()? })
    }

    /// `job` supplies the times of the stages. A file that cannot be written does not keep the
    /// result from being printed, nor a closed pipe from being saved.
    pub(crate) fn deliver(&self, document: &str, job: Option<&JobStatus>) -> Result<Exit, Failure> {
        let saved = self.out.iter().try_for_each(|out| out.write(format!("{document}\n").as_bytes()));
        let header: Header = serde_json::from_str(document).map_err(Failure::stopped)?;
        let printed = match (self.json, &header.model) {
            (true, _) => Ok(document.to_owned()),
            (false, Some(_)) => {
                Document::from_json(document).map(|result| text::result(&result)).map_err(Failure::stopped)
            }
            (false, None) => {
                serde_json::from_str(document).map(|solution| text::solution(&solution)).map_err(Failure::stopped)
            }
        };
        let times = job.filter(|_| !self.json && header.model.is_some()).map(text::stage_times).unwrap_or_default();
        saved.and(output::print(&(printed? + &times)))?;
        Ok(match header.status {
            Status::Optimal => Exit::Answered,
            Status::Infeasible => Exit::No,
            _ if header.shard.is_some() => Exit::Answered,
            _ => Exit::Stopped,
        })
    }
}
