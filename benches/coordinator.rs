//! A real coordinator, with its store on disk, under workers that answer at once from a table.

#[path = "../tests/support/mod.rs"]
mod support;

use std::sync::Arc;
use std::time::{Duration, Instant};

use prost::Message;
use pumpsynth_optimize::{Cell, Grid, Landscape, Task};
use pumpsynth_plant::{Model, Source};
use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::unit_report::{Cells, Outcome};
use pumpsynth_proto::latest::work_client::WorkClient;
use pumpsynth_proto::latest::{UnitReport, WorkerInfo};
use pumpsynth_proto::{PROTOCOL, Wire, scatter};
use pumpsynth_qe::{Budget, Share};
use tokio::task::JoinSet;

use support::service::Service;

const WORKERS: u64 = 200;
const DURATION: Duration = Duration::from_secs(10);
const STEP: &str = "0.02";
/// Linux counts processor time in hundredths of a second.
const MICROS_A_TICK: f64 = 10_000.0;

fn every_cell() -> Vec<Cell> {
    let text = support::example("oil-pump.toml");
    let mut source = Source::new(&text);
    source.step = Some(STEP);
    let model = Model::read(&source).unwrap();
    let budget = Budget::unlimited();
    let problem = model.problem();
    let grid = Grid::new(&problem.stable_set(&budget).unwrap(), 2, model.step()).unwrap();
    let mut task = Task::new(0..grid.cells());
    task.list = true;
    Landscape::new(&problem, problem.pieces(Share::WHOLE, &budget).unwrap())
        .search(&grid, &task, &budget)
        .unwrap()
        .listed
}

fn processor_micros(process: u32) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    stat.split(' ')
        .skip(13)
        .take(2)
        .map(|ticks| ticks.parse::<f64>().unwrap() * MICROS_A_TICK)
        .sum()
}

/// Returns how many units were counted.
async fn simulate(id: u64, address: String, cells: Arc<Vec<Cell>>, end: Instant) -> u64 {
    let mut client = WorkClient::connect(address).await.unwrap();
    let info = WorkerInfo {
        protocol: PROTOCOL,
        id,
        threads: 1,
        ..WorkerInfo::default()
    };
    let mut counted = 0;
    while Instant::now() < end {
        let assignment = client
            .lease(info.clone())
            .await
            .unwrap()
            .into_inner()
            .assignment
            .expect("cells are left");
        let Some(Unit::Cells(unit)) = assignment.unit else {
            panic!("the eliminations are done")
        };
        let found = Cells {
            evaluated: 1,
            best: Some(cells[unit.start as usize].to_wire()),
            ..Cells::default()
        };
        let report = UnitReport {
            lease: assignment.lease,
            micros: 1,
            outcome: Some(Outcome::Cells(found)),
        };
        let reply = client
            .report(tokio_stream::iter(scatter(&report.encode_to_vec())))
            .await
            .unwrap();
        counted += u64::from(reply.into_inner().counted);
    }
    counted
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let cells = Arc::new(every_cell());
    let service = Service::start("--unit-size 1");
    let job = service.submit(&format!(
        "examples/oil-pump.toml --step {STEP} --search exhaustive"
    ));
    let mut real = service.worker("");
    service.reach(&job, 1);
    real.signal("TERM");
    real.wait();

    let start = Instant::now();
    let micros_before = processor_micros(service.process.id());
    let address = format!("http://{}", service.grpc);
    let worker = |id| simulate(id, address.clone(), cells.clone(), start + DURATION);
    let workers: JoinSet<_> = (0..WORKERS).map(worker).collect();
    let units: u64 = workers.join_all().await.into_iter().sum();

    let rate = units as f64 / start.elapsed().as_secs_f64();
    let micros = processor_micros(service.process.id()) - micros_before;
    let each = micros / units as f64;
    println!(
        "With {WORKERS} simulated workers the coordinator counts {rate:.0} units a second, \
         at {each:.0} µs of processor time each."
    );
}
