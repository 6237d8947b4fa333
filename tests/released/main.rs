//! Programs written against a release still work. `api` uses every released item of the libraries:
//! if it does not compile, mend the library, never this program.
#![allow(deprecated)]

mod api;

use std::num::NonZeroUsize;
use std::sync::Arc;

use pumpsynth_coordinator::{Compiled, Config, Coordinator, Frontend, Serving};
use pumpsynth_optimize::Outcome;
use pumpsynth_plant::{Model, Source};
use pumpsynth_proto::Bearer;
use pumpsynth_proto::v1::jobs_client::JobsClient;
use pumpsynth_proto::v1::{JobRef, StatusRequest, SubmitRequest};
use pumpsynth_qe::{Budget, parse_number};
use tokio::net::TcpListener;
use tokio_stream::wrappers::TcpListenerStream;
use tokio_util::sync::CancellationToken;
use tonic::transport::Channel;

/// A user's frontend, whose result document is just the best value.
struct ValueOnly;

impl Frontend for ValueOnly {
    fn compile(&self, request: &SubmitRequest, _: &Budget) -> Result<Compiled, String> {
        let model = Model::read(&Source::new(&request.text)).map_err(|error| error.to_string())?;
        Ok(Compiled::new(model.problem(), parse_number("0.1").unwrap()))
    }

    fn present(&self, _: &SubmitRequest, outcome: Outcome) -> Result<String, String> {
        Ok(outcome.policy.unwrap().value.to_string())
    }

    fn report(&self, document: &str, _: &Budget) -> Result<String, String> {
        Ok(document.to_owned())
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_released_client_and_frontend_solve_the_oil_pump() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let stop = CancellationToken::new();
    let coordinator = Coordinator::open(Config::default(), Arc::new(ValueOnly), None).unwrap();
    let incoming = TcpListenerStream::new(listener);
    tokio::spawn(coordinator.serve(incoming, Serving::default(), stop.clone()));

    let link = Bearer::default().on(Channel::from_shared(address).unwrap().connect_lazy());
    let worker = pumpsynth_worker::Config::new("only".into(), NonZeroUsize::MIN);
    tokio::spawn(pumpsynth_worker::run(link.clone(), worker, stop.clone()));

    let mut jobs = JobsClient::new(link);
    let request = SubmitRequest {
        text: include_str!("../../examples/oil-pump.toml").into(),
        ..SubmitRequest::default()
    };
    let job_id = jobs.submit(request).await.unwrap().into_inner().job_id;
    loop {
        let waiting = StatusRequest {
            job_id: job_id.clone(),
            wait_millis: 1000,
        };
        let status = jobs.get_status(waiting).await.unwrap().into_inner();
        if status.ended_unix_millis != 0 {
            break;
        }
    }
    let result = jobs.get_result(JobRef { job_id }).await.unwrap();
    assert_eq!(result.into_inner().document, "215273/28600");
    stop.cancel();
}
