//! The machine with a store in memory, a clock that the test moves, and a small real problem.

pub(crate) mod mangled;
mod rules;
mod simulation;

use std::num::NonZeroU64;
use std::sync::LazyLock;
use std::time::Duration;

use pumpsynth_memory::Limit;
use pumpsynth_optimize::{
    AdversaryRange, Case, Grid, Landscape, Outcome, Problem, Quadratic, Task,
};
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::{
    Assignment, JobResult, JobStatus, SubmitRequest, Union, UnitReport, WorkerInfo, unit_report,
};
use pumpsynth_qe::{Affine, Budget, Formula, Polyhedron, Share, Var, parse_number};

use super::{Action, Machine, Millis, Refusal, Submission};
use crate::config::Config;
use crate::finish::finish;
use crate::frontend::Compiled;
use crate::key::{JobId, Key};
use crate::plan::plan;
use crate::store::Store;
use crate::translator::{TranslationError, Translator};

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

/// What an honest worker reports.
fn work(assignment: &Assignment) -> UnitReport {
    let outcome = match assignment.unit.as_ref().unwrap() {
        Unit::StableSet(_) => {
            unit_report::Outcome::StableSet(Union::new(&SOLVED.stable_set, false))
        }
        Unit::Pieces(share) => SOLVED.shares[*share as usize].clone(),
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

/// A translator that gives every request [`PROBLEM`], and writes an answer like [`ANSWER`].
struct Plain;

impl Translator for Plain {
    fn compile(&self, request: &SubmitRequest, _: &Budget) -> Result<Compiled, TranslationError> {
        Ok(Compiled::new(
            PROBLEM.clone(),
            parse_number(request.step()).unwrap(),
        ))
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
            Action::Finish(finishing) => {
                let job = finishing.job.clone();
                let translator = Plain;
                let finished = finish(&self.store, &translator, &Limit::default(), *finishing);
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

    /// The job's name is also its request key.
    fn submit(&mut self, name: &str, step: &str) -> Result<JobId, Refusal> {
        let request = SubmitRequest {
            step: Some(step.into()),
            request_key: name.into(),
            ..SubmitRequest::default()
        };
        let compiled = Plain.compile(&request, &Budget::unlimited()).unwrap();
        let submission =
            Submission::new(JobId(name.into()), &request, compiled, &Budget::unlimited()).unwrap();
        self.machine.submit(submission, self.now)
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
