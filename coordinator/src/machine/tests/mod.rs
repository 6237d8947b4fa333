//! The machine with a store in memory, a clock that the test moves, and a small real problem.

pub(crate) mod mangled;
mod rules;
mod simulation;
mod sweep;
mod tuning;

use std::num::NonZeroU64;
use std::sync::LazyLock;
use std::time::Duration;

use pumpsynth_feedback::{Levels, Row, Tuned};
use pumpsynth_memory::Limit;
use pumpsynth_optimize::{
    AdversaryRange, Case, Grid, Landscape, Outcome, Problem, Quadratic, Task,
};
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::{
    Assignment, JobResult, JobStatus, Passes, Point, SearchOptions, SubmitRequest, Sweep, Union,
    UnitReport, WorkerInfo, unit_report,
};
use pumpsynth_qe::{Affine, Budget, Formula, Polyhedron, Share, Var, parse_number};

use super::{Action, Machine, Millis, Refusal, Submission};
use crate::compute::{Finisher, plan};
use crate::config::Config;
use crate::key::{JobId, Key};
use crate::store::Store;
use crate::translator::{Compiled, Translated, TranslationError, Translator};

const LEASE: Millis = 1000;

/// Minimise over a in [0, 9] the worst (a + x - b)² for b in [0, 6], with x in [-1, 1]. The cost is
/// at least 9, so every a from 2 to 4 ties, and the answer is the first of them.
static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
    let [a, b, x, distance] = [0, 1, 2, 3].map(|index| Affine::from(Var(index)));
    let between = |low: i32, term: &Affine, high: i32| {
        Formula::all([Affine::from(low).at_most(term), term.at_most(&high.into())])
    };
    let domain = Formula::all([between(0, &a, 9), between(0, &b, 6)])
        .atoms()
        .into_iter()
        .collect();
    let miss = &a + &x - &b;
    // Enough choices, most of them empty, for the elimination to be split.
    let quarters = |term: &Affine| Formula::any([-9, -3, 3, 9].map(|k| between(k, term, k + 6)));
    let choices = Formula::all([&a, &b, &x].map(quarters));
    let feasible = Formula::all([
        between(-1, &x, 1),
        between(3, &distance, 20),
        miss.at_most(&distance),
        (-&miss).at_most(&distance),
        choices,
    ]);
    Problem::new(
        1,
        2,
        domain,
        AdversaryRange::Domain,
        vec![Case {
            feasible,
            cost: Quadratic::product(&distance, &distance),
        }],
    )
    .unwrap()
});
const ANSWER: &str = "9 at 2";

/// All that honest workers could find of [`PROBLEM`], worked out once.
struct Solved {
    stable_set: Vec<Polyhedron>,
    shares: Vec<unit_report::Outcome>,
    landscape: Landscape,
}

static SOLVED: LazyLock<Solved> = LazyLock::new(|| {
    let budget = Budget::unlimited();
    let count = PROBLEM.shares();
    let shares: Vec<_> = (0..count)
        .map(|index| {
            PROBLEM
                .pieces(Share::new(index, count).unwrap(), &budget)
                .unwrap()
        })
        .collect();
    Solved {
        stable_set: PROBLEM.stable_set(&budget).unwrap(),
        landscape: Landscape::new(&PROBLEM, shares.concat()),
        shares: shares
            .iter()
            .map(|pieces| unit_report::Outcome::Pieces(pieces.to_wire()))
            .collect(),
    }
});

/// What a request's text is if it asks for [`two_rows`], and if it has nothing to tune.
const LEVELS: &str = "levels";
const HOPELESS: &str = "hopeless";
/// The document of its finished tuning.
const TABLE: &str = "2 to 7";

fn two_rows() -> pumpsynth_feedback::Problem {
    let row = Row {
        price: 1.0,
        must_start: 1.0,
        must_run: 1.0,
        least: None,
        most: None,
    };
    pumpsynth_feedback::Problem {
        step: 1.0,
        rows: vec![row; 2],
        drawn: vec![1.0; 2],
        bottom: 0.0,
        high: 9.0,
        resume: 8.0,
        deadband: 0.0,
        top: 10.0,
        stages: Vec::from([0.0, 2.0].map(|flow| pumpsynth_feedback::Stage {
            flows: vec![flow],
            powers: vec![flow],
        })),
        peak_charge: 0.0,
        days_a_month: 30.0,
        min_on: 0.0,
        min_off: 0.0,
        start_charge: 0.0,
        holding_cost: 0.0,
        most_starts: None,
    }
}

/// What an honest worker reports.
fn work(assignment: &Assignment) -> UnitReport {
    let outcome = match assignment.unit.as_ref().unwrap() {
        Unit::StableSet(_) => {
            unit_report::Outcome::StableSet(Union::new(&SOLVED.stable_set, false))
        }
        Unit::Pieces(share) => SOLVED.shares[*share as usize].clone(),
        Unit::Tune(_) => {
            let tuned = Tuned {
                table: vec![
                    Levels {
                        start: 2.0,
                        stop: 7.0
                    };
                    2
                ],
                is_finished: true,
            };
            unit_report::Outcome::Tuned(unit_report::Tuned {
                table: Some(tuned.to_wire()),
                passes: Some(Passes { done: 3, total: 30 }),
            })
        }
        Unit::Point(_) => unit_report::Outcome::Point(Point::unsolved("failed", "none".into())),
        Unit::Scout(_) | Unit::Bound(_) | Unit::Explore(_) => {
            unreachable!("the problem is not monotone")
        }
        Unit::Cells(cells) => {
            let grid =
                Grid::new(&SOLVED.stable_set, 1, &parse_number(&cells.step).unwrap()).unwrap();
            let mut task = Task::new(cells.start..cells.end);
            task.coarser = cells.coarser;
            let tally = SOLVED
                .landscape
                .search(&grid, &task, &Budget::unlimited())
                .unwrap();
            unit_report::Outcome::Cells(unit_report::Cells {
                evaluated: tally.evaluated,
                reused: tally.reused,
                pruned: tally.pruned,
                best: tally.best.as_ref().map(Wire::to_wire),
                listed: vec![],
            })
        }
    };
    UnitReport {
        lease: assignment.lease,
        micros: 1000,
        outcome: Some(outcome),
    }
}

/// A translator that gives every search [`PROBLEM`], and writes answers like [`ANSWER`] and
/// [`TABLE`].
struct Plain;

impl Translator for Plain {
    fn compile(&self, request: &SubmitRequest, _: &Budget) -> Result<Translated, TranslationError> {
        if request.text.is_empty() {
            let step = parse_number(request.step()).unwrap();
            return Ok(Translated::Search(Compiled::new(PROBLEM.clone(), step)));
        }
        Ok(Translated::Tuning {
            problem: (request.text != HOPELESS).then(two_rows),
            label: String::new(),
            warnings: vec![],
        })
    }

    fn present_tuned(
        &self,
        _: &SubmitRequest,
        tuned: Option<&Tuned>,
        stopped_by: Option<&str>,
    ) -> Result<String, TranslationError> {
        let Some(tuned) = tuned else {
            return Ok(HOPELESS.into());
        };
        let Levels { start, stop } = tuned.table[0];
        if start > stop {
            return Err("its levels are out of order".into());
        }
        let limit = stopped_by.map(|limit| format!(" at {limit}"));
        Ok(format!("{start} to {stop}{}", limit.unwrap_or_default()))
    }

    fn present_sweep(
        &self,
        _: &Sweep,
        points: Vec<Point>,
        reused: u32,
    ) -> Result<String, TranslationError> {
        let statuses = Vec::from_iter(points.into_iter().map(|point| point.status));
        Ok(format!("{}; {reused} reused", statuses.join(" ")))
    }

    fn report(&self, document: &str, _: &Budget) -> Result<String, TranslationError> {
        Ok(document.to_owned())
    }

    fn present(
        &self,
        _: &SubmitRequest,
        outcome: Outcome,
        _: &Budget,
    ) -> Result<String, TranslationError> {
        Ok(outcome
            .policy
            .map(|policy| format!("{} at {}", policy.value, policy.point[0]))
            .unwrap_or_default())
    }
}

fn worker(id: u64) -> WorkerInfo {
    WorkerInfo {
        id,
        threads: 1,
        knows_tunings: true,
        knows_sweeps: true,
        ..WorkerInfo::default()
    }
}

/// Stands in for the actor, so that a test chooses when to commit, to act and to crash.
struct Rig {
    machine: Machine,
    store: Store,
    now: Millis,
    starts: u64,
    /// Actions that have been asked for and not yet done.
    pending: Vec<Action>,
}

impl Rig {
    /// With a `unit_size` of zero, units are sized by their measured cost.
    fn new(unit_size: u64) -> Rig {
        let config = Config {
            lease: Duration::from_millis(LEASE),
            unit_size: NonZeroU64::new(unit_size),
            max_jobs: 3,
            ..Config::default()
        };
        let store = Store::in_memory();
        Rig {
            machine: Machine::restore(&store, config, false, 0).unwrap(),
            store,
            now: 1,
            starts: 0,
            pending: vec![],
        }
    }

    /// Loses everything that is not committed.
    fn crash(&mut self) {
        self.starts += 1;
        self.machine = Machine::restore(
            &self.store,
            self.machine.config.clone(),
            false,
            self.starts << 32,
        )
        .unwrap();
        self.pending.clear();
    }

    fn commit(&mut self) {
        let (changes, actions) = self.machine.drain();
        self.store.commit(changes).unwrap();
        self.pending.extend(
            actions
                .into_iter()
                .filter(|action| !matches!(action, Action::Wake)),
        );
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Plan(planning) => {
                let grid = plan(&self.store, &planning);
                self.machine.planned(&planning.job, grid, self.now);
            }
            Action::Finish(job, ending) => {
                let finisher = Finisher {
                    store: &self.store,
                    translator: &Plain,
                    memory: &Limit::default(),
                    job: &job,
                };
                let finished = finisher.finish(ending);
                self.machine.finished(&job, finished, 0, self.now);
            }
            Action::List(_) | Action::Wake => {}
        }
    }

    /// Commits and performs actions until none is left.
    fn settle(&mut self) {
        self.commit();
        while let Some(action) = self.pending.pop() {
            self.perform(action);
            self.commit();
        }
    }

    fn submit(&mut self, name: &str, step: &str) -> Result<JobId, Refusal> {
        let request = SubmitRequest {
            step: Some(step.into()),
            ..SubmitRequest::default()
        };
        self.request(name, request)
    }

    /// The job's name is also its request key.
    fn request(&mut self, name: &str, mut request: SubmitRequest) -> Result<JobId, Refusal> {
        request.request_key = name.into();
        let compiled = Plain.compile(&request, &Budget::unlimited()).unwrap();
        let submission =
            Submission::new(JobId(name.into()), &request, compiled, &Budget::unlimited()).unwrap();
        self.machine.submit(submission, self.now)
    }

    fn tune(&mut self, name: &str, text: &str, timeout_millis: Option<u64>) {
        let request = SubmitRequest {
            text: text.into(),
            search: Some(SearchOptions {
                timeout_millis,
                ..SearchOptions::default()
            }),
            ..SubmitRequest::default()
        };
        self.request(name, request).unwrap();
    }

    fn lease(&mut self) -> Option<Assignment> {
        self.settle();
        self.machine.lease(&worker(0), self.now)
    }

    /// Does units honestly until one of cells comes, and returns that one.
    fn next_cells(&mut self) -> Option<Assignment> {
        loop {
            match self.lease()? {
                assignment @ Assignment {
                    unit: Some(Unit::Cells(_)),
                    ..
                } => return Some(assignment),
                elimination => {
                    assert_eq!(self.machine.report(&work(&elimination), self.now), Ok(true))
                }
            }
        }
    }

    fn run_to_end(&mut self) {
        while let Some(assignment) = self.next_cells() {
            assert_eq!(self.machine.report(&work(&assignment), self.now), Ok(true));
        }
    }

    fn status(&self, name: &str) -> JobStatus {
        self.machine.status(&JobId(name.into())).unwrap()
    }

    fn document(&self, name: &str) -> Option<String> {
        self.store
            .message::<JobResult>(&Key::Result(JobId(name.into())))
            .ok()
            .map(|result| result.document)
    }
}
