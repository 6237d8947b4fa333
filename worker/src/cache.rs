//! Problems, pieces and grids, fetched once and shared by a worker's threads.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pumpsynth_memory::Watch;
use pumpsynth_optimize::{Grid, Landscape, Problem};
use pumpsynth_proto::v1::fetch_request::{Part, Whole};
use pumpsynth_proto::v1::work_client::WorkClient;
use pumpsynth_proto::v1::{Assignment, FetchRequest};
use pumpsynth_proto::{
    GROWTH_OF_INTEGERS, LONG_DEADLINE, Link, Wire, checked_pieces, checked_union, gather_next,
    read_problem, within,
};
use pumpsynth_qe::{Polyhedron, parse_fraction};
use tokio::sync::OnceCell;

use crate::compute::{Trouble, off_thread};
use crate::session::persist;

/// How many of each kind are kept: enough for the jobs that usually run side by side.
const KEPT: usize = 8;

pub(crate) struct Cache {
    client: WorkClient<Link>,
    problems: Recent<Problem>,
    landscapes: Recent<Landscape>,
    grids: Recent<Grid>,
}

impl Cache {
    pub(crate) fn new(client: WorkClient<Link>) -> Cache {
        Cache {
            client,
            problems: Recent::new(),
            landscapes: Recent::new(),
            grids: Recent::new(),
        }
    }

    async fn fetch(
        &self,
        unit: &Assignment,
        part: Part,
        watch: &Watch,
    ) -> Result<Vec<u8>, Trouble> {
        let request = FetchRequest {
            problem_id: unit.problem_id.clone(),
            part: Some(part),
        };
        let call = || async {
            let mut chunks = within(LONG_DEADLINE, self.client.clone().fetch(request.clone()))
                .await?
                .into_inner();
            let mut bytes = Vec::new();
            while watch.budget().check().is_ok() && gather_next(&mut chunks, &mut bytes).await? {}
            Ok(bytes)
        };
        let bytes = persist(call)
            .await
            .map_err(|status| Trouble::Failed(status.message().to_owned()))?;
        watch.budget().check()?;
        Ok(bytes)
    }

    pub(crate) async fn problem(
        &self,
        unit: &Assignment,
        watch: &Watch,
    ) -> Result<Arc<Problem>, Trouble> {
        let load = async {
            let bytes = self.fetch(unit, Part::Problem(Whole {}), watch).await?;
            let watch = watch.clone();
            off_thread(move || Ok(read_problem(&bytes, |bytes| watch.reserve(bytes))?)).await
        };
        self.problems.get(unit.problem_id.clone(), load).await
    }

    pub(crate) async fn landscape(
        &self,
        unit: &Assignment,
        watch: &Watch,
    ) -> Result<Arc<Landscape>, Trouble> {
        let load = async {
            let (problem, mut shares) = (self.problem(unit, watch).await?, Vec::new());
            for share in 0..unit.shares {
                shares.push(self.fetch(unit, Part::Pieces(share), watch).await?);
            }
            let watch = watch.clone();
            off_thread(move || {
                let mut landscape = Landscape::new(&problem, []);
                for bytes in shares {
                    watch.reserve(bytes.len() as u64 * GROWTH_OF_INTEGERS)?;
                    let pieces = checked_pieces(Wire::from_bytes(&bytes)?, &problem)?;
                    landscape.extend(
                        pieces
                            .into_iter()
                            .take_while(|_| watch.budget().check().is_ok()),
                    );
                }
                watch.budget().check()?;
                Ok(landscape)
            })
            .await
        };
        self.landscapes
            .get(format!("{} {}", unit.problem_id, unit.edition), load)
            .await
    }

    pub(crate) async fn stable_set(
        &self,
        unit: &Assignment,
        watch: &Watch,
    ) -> Result<Vec<Polyhedron>, Trouble> {
        let bytes = self.fetch(unit, Part::StableSet(Whole {}), watch).await?;
        watch.reserve(bytes.len() as u64 * GROWTH_OF_INTEGERS)?;
        Ok(checked_union(
            Wire::from_bytes(&bytes)?,
            &*self.problem(unit, watch).await?,
        )?)
    }

    /// Nothing is kept without its problem having been.
    pub(crate) fn is_empty(&self) -> bool {
        self.problems.slots().is_empty()
    }

    /// Gives back the memory of all that no unit is using.
    pub(crate) async fn clear(&self) {
        let kept = (
            self.problems.take(),
            self.landscapes.take(),
            self.grids.take(),
        );
        let free = move || {
            drop(kept);
            Ok(())
        };
        off_thread(free).await.ok();
    }

    pub(crate) async fn grid(
        &self,
        unit: &Assignment,
        step: &str,
        watch: &Watch,
    ) -> Result<Arc<Grid>, Trouble> {
        let load = async {
            let (problem, step) = (
                self.problem(unit, watch).await?,
                parse_fraction(step).map_err(Trouble::failed)?,
            );
            let region = self.stable_set(unit, watch).await?;
            off_thread(move || Grid::new(&region, problem.outer(), &step).map_err(Trouble::failed))
                .await
        };
        self.grids
            .get(format!("{} {} {step}", unit.problem_id, unit.edition), load)
            .await
    }
}

type Slot<T> = Arc<OnceCell<Arc<T>>>;

/// The most recently used values. Threads that want the same one wait for a single load.
struct Recent<T>(Mutex<VecDeque<(String, Slot<T>)>>);

impl<T> Recent<T> {
    fn new() -> Recent<T> {
        Recent(Mutex::default())
    }

    async fn get(
        &self,
        key: String,
        load: impl Future<Output = Result<T, Trouble>>,
    ) -> Result<Arc<T>, Trouble> {
        self.slot(key)
            .get_or_try_init(|| async { load.await.map(Arc::new) })
            .await
            .cloned()
    }

    fn slots(&self) -> MutexGuard<'_, VecDeque<(String, Slot<T>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> VecDeque<(String, Slot<T>)> {
        std::mem::take(&mut self.slots())
    }

    fn slot(&self, key: String) -> Slot<T> {
        let mut slots = self.slots();
        let known = slots
            .iter()
            .position(|(other, _)| *other == key)
            .and_then(|index| slots.remove(index));
        let slot = known.map(|(_, slot)| slot).unwrap_or_default();
        slots.push_front((key, slot.clone()));
        slots.truncate(KEPT);
        slot
    }
}
