//! `/metrics`, in the OpenMetrics text format. It names no job and no worker.

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use pumpsynth_proto::latest::{JobState, Overview, WorkerStatus};

use crate::machine::Counters;

pub(super) const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub(super) fn render(
    overview: &Overview,
    counters: Counters,
    connections: usize,
    pages_drawn: u64,
) -> String {
    let mut registry = Registry::with_prefix("pumpsynth");
    registry.register("jobs", "Jobs in the store", jobs_by_state(overview));
    register_gauges(&mut registry, &overview.workers, connections);
    register_counters(&mut registry, counters, pages_drawn);
    let mut text = String::new();
    encode(&mut text, &registry).expect("writing to a string cannot fail");
    text
}

fn jobs_by_state(overview: &Overview) -> Family<[(&'static str, &'static str); 1], Gauge> {
    let family = Family::<_, Gauge>::default();
    // The states are numbered from 1; 0 is protobuf's "unspecified".
    for state in (1..).map_while(|number| JobState::try_from(number).ok()) {
        let jobs = overview.jobs.iter().filter(|job| job.state() == state);
        let labels = [("state", state.word())];
        family.get_or_create(&labels).set(jobs.count() as i64);
    }
    family
}

fn register_gauges(registry: &mut Registry, workers: &[WorkerStatus], connections: usize) {
    let mut gauge = |name: &str, value: i64, help: &str| {
        registry.register(name, help, ConstGauge::new(value));
    };
    let threads = workers.iter().map(|worker| i64::from(worker.threads)).sum();
    let leases = workers.iter().map(|worker| i64::from(worker.leases)).sum();
    gauge("workers", workers.len() as i64, "Workers heard from lately");
    gauge("worker_threads", threads, "Their threads");
    gauge("leases", leases, "Units being worked on");
    gauge(
        "connections",
        connections as i64,
        "Open connections, to gRPC and to the pages",
    );
}

fn register_counters(registry: &mut Registry, counters: Counters, pages_drawn: u64) {
    let mut counter = |name: &str, value: u64, help: &str| {
        registry.register(name, help, ConstCounter::new(value));
    };
    counter("units_done", counters.units_done, "Units counted");
    counter(
        "units_failed",
        counters.units_failed,
        "Units reported as failed, or with a malformed result",
    );
    counter(
        "leases_expired",
        counters.leases_expired,
        "Units taken back from silent workers",
    );
    counter(
        "reports_ignored",
        counters.reports_ignored,
        "Reports that came late or twice",
    );
    counter(
        "cells_evaluated",
        counters.cells_evaluated,
        "Cells evaluated",
    );
    counter(
        "report_pages_drawn",
        pages_drawn,
        "Report pages that were drawn, and not served from memory",
    );
}
