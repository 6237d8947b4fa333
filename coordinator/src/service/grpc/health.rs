//! The standard health service. The coordinator is serving while the thread that writes its store
//! goes round.

use std::time::Duration;

use futures_util::stream::{BoxStream, StreamExt, unfold};
use pumpsynth_proto::latest::{jobs_server, work_server};
use tonic::{Request, Response, Status};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_server::Health;
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse};

use crate::actor::Handle;

/// The names that may be asked about. The empty one stands for the whole server.
const SERVICES: [&str; 3] = ["", jobs_server::SERVICE_NAME, work_server::SERVICE_NAME];
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct HealthService(pub(super) Handle);

impl HealthService {
    async fn look(&self) -> HealthCheckResponse {
        let status = if self.0.is_responsive().await {
            ServingStatus::Serving
        } else {
            ServingStatus::NotServing
        };
        HealthCheckResponse {
            status: status.into(),
        }
    }

    /// Waits for an answer other than the `last`.
    async fn next_change(&self, last: Option<HealthCheckResponse>) -> HealthCheckResponse {
        loop {
            let answer = self.look().await;
            if Some(answer) != last {
                return answer;
            }
            tokio::time::sleep(BETWEEN_LOOKS).await;
        }
    }
}

fn check_name(request: &Request<HealthCheckRequest>) -> Result<(), Status> {
    if SERVICES.contains(&request.get_ref().service.as_str()) {
        Ok(())
    } else {
        Err(Status::not_found("there is no such service"))
    }
}

#[tonic::async_trait]
impl Health for HealthService {
    type WatchStream = BoxStream<'static, Result<HealthCheckResponse, Status>>;

    async fn check(
        &self,
        request: Request<HealthCheckRequest>,
    ) -> Result<Response<HealthCheckResponse>, Status> {
        check_name(&request)?;
        Ok(Response::new(self.look().await))
    }

    async fn watch(
        &self,
        request: Request<HealthCheckRequest>,
    ) -> Result<Response<Self::WatchStream>, Status> {
        check_name(&request)?;
        let changes = unfold((self.clone(), None), |(service, last)| async move {
            let answer = service.next_change(last).await;
            Some((Ok(answer), (service, Some(answer))))
        });
        Ok(Response::new(changes.boxed()))
    }
}
