//! Problems, pieces and grids, fetched once and shared by a worker's threads.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use prost::Message;
use pumpsynth_memory::Watch;
use pumpsynth_optimize::{Grid, Landscape, Problem};
use pumpsynth_proto::latest::fetch_request::{Part, Whole};
use pumpsynth_proto::latest::work_client::WorkClient;
use pumpsynth_proto::latest::{Assignment, FetchRequest, SubmitRequest};
use pumpsynth_proto::{
    GROWTH_OF_FLOATS, GROWTH_OF_INTEGERS, LONG_DEADLINE, Link, Malformed, Wire, checked_pieces,
    checked_union, gather_next, read_problem, read_tuning, within,
};
use pumpsynth_qe::{Polyhedron, parse_fraction};
use tokio::sync::OnceCell;

use crate::blocking::on_new_thread;
use crate::error::UnitError;
use crate::retry::until_reached;

const PROBLEM: Part = Part::Problem(Whole {});
const STABLE_SET: Part = Part::StableSet(Whole {});

/// What units need of their problems. All that comes from other workers' results is kept by its
/// edition, which changes when the coordinator discards those.
pub(crate) struct Cache {
    client: WorkClient<Link>,
    problems: Recent<Problem>,
    landscapes: Recent<Landscape>,
    grids: Recent<Grid>,
    sweeps: Recent<SubmitRequest>,
}

impl Cache {
    pub(crate) fn new(client: WorkClient<Link>) -> Cache {
        Cache {
            client,
            problems: Recent::new(),
            landscapes: Recent::new(),
            grids: Recent::new(),
            sweeps: Recent::new(),
        }
    }

    pub(crate) async fn problem(
        &self,
        assignment: &Assignment,
        watch: &Watch,
    ) -> Result<Arc<Problem>, UnitError> {
        let load = async {
            let bytes = self.fetch(assignment, PROBLEM, watch).await?;
            let watch = watch.clone();
            on_new_thread(move || Ok(read_problem(&bytes, |needed| watch.reserve(needed))?)).await
        };
        self.problems.get(assignment.problem_id.clone(), load).await
    }

    /// All the problem's pieces, ready to be searched.
    pub(crate) async fn landscape(
        &self,
        assignment: &Assignment,
        watch: &Watch,
    ) -> Result<Arc<Landscape>, UnitError> {
        let load = async {
            let problem = self.problem(assignment, watch).await?;
            let mut shares = Vec::new();
            for share in 0..assignment.shares {
                shares.push(self.fetch(assignment, Part::Pieces(share), watch).await?);
            }
            let watch = watch.clone();
            on_new_thread(move || read_landscape(&problem, shares, &watch)).await
        };
        let key = format!("{} {}", assignment.problem_id, assignment.edition);
        self.landscapes.get(key, load).await
    }

    pub(crate) async fn grid(
        &self,
        assignment: &Assignment,
        step: &str,
        watch: &Watch,
    ) -> Result<Arc<Grid>, UnitError> {
        let load = async {
            let problem = self.problem(assignment, watch).await?;
            let step = parse_fraction(step)?;
            let stable_set = self.stable_set(assignment, watch).await?;
            on_new_thread(move || Ok(Grid::new(&stable_set, problem.outer(), &step)?)).await
        };
        let key = format!("{} {} {step}", assignment.problem_id, assignment.edition);
        self.grids.get(key, load).await
    }

    /// This is fetched each time, since few units need it.
    pub(crate) async fn stable_set(
        &self,
        assignment: &Assignment,
        watch: &Watch,
    ) -> Result<Vec<Polyhedron>, UnitError> {
        let bytes = self.fetch(assignment, STABLE_SET, watch).await?;
        watch.reserve(bytes.len() as u64 * GROWTH_OF_INTEGERS)?;
        let parts = Wire::from_bytes(&bytes)?;
        let problem = self.problem(assignment, watch).await?;
        Ok(checked_union(parts, &problem)?)
    }

    /// This is not kept, since a tuning has one unit.
    pub(crate) async fn tuning(
        &self,
        assignment: &Assignment,
        watch: &Watch,
    ) -> Result<pumpsynth_feedback::Problem, UnitError> {
        let bytes = self.fetch(assignment, PROBLEM, watch).await?;
        watch.reserve(bytes.len() as u64 * GROWTH_OF_FLOATS)?;
        on_new_thread(move || Ok(read_tuning(&bytes)?)).await
    }

    /// The request of a sweep, which must have this point.
    pub(crate) async fn sweep(
        &self,
        assignment: &Assignment,
        point: u32,
        watch: &Watch,
    ) -> Result<Arc<SubmitRequest>, UnitError> {
        let load = async {
            let bytes = self.fetch(assignment, PROBLEM, watch).await?;
            let request = SubmitRequest::decode(&bytes[..]);
            Ok::<_, UnitError>(request.map_err(|cause| Malformed(cause.to_string()))?)
        };
        let request = self.sweeps.get(assignment.problem_id.clone(), load).await?;
        match &request.sweep {
            Some(sweep) if point < sweep.checked_points()? => Ok(request),
            _ => Err(UnitError::NoSuchShare),
        }
    }

    /// Pieces and grids are never kept without their problem having been.
    pub(crate) fn is_empty(&self) -> bool {
        self.problems.is_empty() && self.sweeps.is_empty()
    }

    /// Gives back the memory of all that no unit is using.
    pub(crate) async fn clear(&self) {
        let problems = self.problems.take();
        let landscapes = self.landscapes.take();
        let grids = self.grids.take();
        let sweeps = self.sweeps.take();
        let free = move || {
            drop((problems, landscapes, grids, sweeps));
            Ok(())
        };
        on_new_thread(free).await.ok();
    }

    /// The bytes of one of the coordinator's records.
    async fn fetch(
        &self,
        assignment: &Assignment,
        part: Part,
        watch: &Watch,
    ) -> Result<Vec<u8>, UnitError> {
        let request = FetchRequest {
            problem_id: assignment.problem_id.clone(),
            part: Some(part),
        };
        let call = || async {
            let mut client = self.client.clone();
            let reply = within(LONG_DEADLINE, client.fetch(request.clone())).await?;
            let mut chunks = reply.into_inner();
            let mut bytes = Vec::new();
            while watch.budget().check().is_ok() && gather_next(&mut chunks, &mut bytes).await? {}
            Ok(bytes)
        };
        let bytes = until_reached(call)
            .await
            .map_err(|status| UnitError::Fetch { status })?;
        // If the budget has ended, the record may have been cut short.
        watch.budget().check()?;
        Ok(bytes)
    }
}

/// Checks the encoded shares of a problem's pieces, and frees each once it has been read.
fn read_landscape(
    problem: &Problem,
    shares: Vec<Vec<u8>>,
    watch: &Watch,
) -> Result<Landscape, UnitError> {
    let budget = watch.budget();
    let mut landscape = Landscape::new(problem, []);
    for bytes in shares {
        watch.reserve(bytes.len() as u64 * GROWTH_OF_INTEGERS)?;
        let pieces = checked_pieces(Wire::from_bytes(&bytes)?, problem)?;
        landscape.extend(pieces.into_iter().take_while(|_| budget.check().is_ok()));
    }
    // If the budget has ended, pieces may have been left out.
    budget.check()?;
    Ok(landscape)
}

/// How many values are kept: enough for the jobs that usually run side by side.
const KEPT: usize = 8;

/// The place of a value, which is empty until a load has succeeded.
type Slot<T> = Arc<OnceCell<Arc<T>>>;
/// By their keys, with the most recently used first.
type Slots<T> = VecDeque<(String, Slot<T>)>;

/// The most recently used values. Threads that want the same one wait for a single load.
struct Recent<T>(Mutex<Slots<T>>);

impl<T> Recent<T> {
    fn new() -> Recent<T> {
        Recent(Mutex::default())
    }

    /// The value for a key. `load` is awaited only if no other thread has loaded it.
    async fn get<E>(
        &self,
        key: String,
        load: impl Future<Output = Result<T, E>>,
    ) -> Result<Arc<T>, E> {
        let slot = self.slot(key);
        let load = || async { load.await.map(Arc::new) };
        slot.get_or_try_init(load).await.cloned()
    }

    fn is_empty(&self) -> bool {
        self.slots().is_empty()
    }

    /// Empties it. The caller chooses where the values are dropped.
    fn take(&self) -> Slots<T> {
        std::mem::take(&mut self.slots())
    }

    fn slots(&self) -> MutexGuard<'_, Slots<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Finds or makes a key's slot, and moves it to the front.
    fn slot(&self, key: String) -> Slot<T> {
        let mut slots = self.slots();
        let index = slots.iter().position(|(other, _)| *other == key);
        let slot = match index.and_then(|index| slots.remove(index)) {
            Some((_, known)) => known,
            None => Slot::default(),
        };
        slots.push_front((key, slot.clone()));
        slots.truncate(KEPT);
        slot
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_proto::Bearer;
    use tonic::transport::Endpoint;

    use super::*;

    async fn get(recent: &Recent<u32>, key: usize, loaded: Result<u32, ()>) -> Result<u32, ()> {
        let value = recent.get(key.to_string(), async { loaded }).await?;
        Ok(*value)
    }

    #[tokio::test]
    async fn a_sweep_alone_is_something_to_clear() {
        // It is never dialled.
        let channel = Endpoint::from_static("http://127.0.0.1:1").connect_lazy();
        let cache = Cache::new(WorkClient::new(Bearer::default().on(channel)));
        let load = async { Ok::<_, ()>(SubmitRequest::default()) };
        cache.sweeps.get("sweep".into(), load).await.unwrap();
        assert!(!cache.is_empty());
        cache.clear().await;
        assert!(cache.is_empty());
    }

    #[tokio::test]
    async fn a_failed_load_is_tried_again_and_the_least_recent_value_makes_room() {
        let recent = Recent::new();
        assert_eq!(get(&recent, 0, Err(())).await, Err(()));
        for key in 0..KEPT {
            assert_eq!(get(&recent, key, Ok(1)).await, Ok(1));
        }

        // Using key 0 again leaves key 1 as the one to go.
        assert_eq!(get(&recent, 0, Ok(2)).await, Ok(1));
        assert_eq!(get(&recent, KEPT, Ok(2)).await, Ok(2));
        assert_eq!(get(&recent, 0, Ok(3)).await, Ok(1));
        assert_eq!(get(&recent, 1, Ok(3)).await, Ok(3));
    }
}
