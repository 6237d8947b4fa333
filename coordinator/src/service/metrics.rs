//! `/metrics`, in the OpenMetrics text format. It names no job and no worker.

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use pumpsynth_proto::v1::{JobState, Overview};

use crate::machine::Counters;

pub(super) const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub(super) fn render(
    overview: &Overview,
    counters: Counters,
    connections: usize,
    pages_drawn: u64,
) -> String {
    let mut registry = Registry::with_prefix("pumpsynth");
    let jobs = Family::<[(&str, &str); 1], Gauge>::default();
    for state in (1..).map_while(|number| JobState::try_from(number).ok()) {
        let count = overview
            .jobs
            .iter()
            .filter(|job| job.state() == state)
            .count();
        jobs.get_or_create(&[("state", state.word())])
            .set(count as i64);
    }
    registry.register("jobs", "Jobs in the store", jobs);
    let workers = || overview.workers.iter();
    for (name, help, value) in [
        (
            "workers",
            "Workers heard from lately",
            workers().count() as i64,
        ),
        (
            "worker_threads",
            "Their threads",
            workers().map(|worker| i64::from(worker.threads)).sum(),
        ),
        (
            "leases",
            "Units being worked on",
            workers().map(|worker| i64::from(worker.leases)).sum(),
        ),
        (
            "connections",
            "Open connections, to gRPC and to the pages",
            connections as i64,
        ),
    ] {
        registry.register(name, help, ConstGauge::new(value));
    }
    for (name, help, value) in [
        ("units_done", "Units counted", counters.units_done),
        (
            "units_failed",
            "Units reported as failed, or with a malformed result",
            counters.units_failed,
        ),
        (
            "leases_expired",
            "Units taken back from silent workers",
            counters.leases_expired,
        ),
        (
            "reports_ignored",
            "Reports that came late or twice",
            counters.reports_ignored,
        ),
        (
            "cells_evaluated",
            "Cells evaluated",
            counters.cells_evaluated,
        ),
        (
            "report_pages_drawn",
            "Report pages that were drawn, and not served from memory",
            pages_drawn,
        ),
    ] {
        registry.register(name, help, ConstCounter::new(value));
    }
    let mut text = String::new();
    encode(&mut text, &registry).expect("writing to a string cannot fail");
    text
}
