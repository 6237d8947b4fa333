//! A small cache whose values are slow to load.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::OnceCell;

/// How many values are kept: enough for the jobs that usually run side by side.
const KEPT: usize = 8;

/// The place of a value, which is empty until a load has succeeded.
type Slot<T> = Arc<OnceCell<Arc<T>>>;
/// By their keys, with the most recently used first.
type Slots<T> = VecDeque<(String, Slot<T>)>;

/// The most recently used values. Threads that want the same one wait for a single load.
pub(crate) struct Recent<T>(Mutex<Slots<T>>);

impl<T> Recent<T> {
    pub(crate) fn new() -> Recent<T> {
        Recent(Mutex::default())
    }

    /// The value for a key. `load` is awaited only if no other thread has loaded it.
    pub(crate) async fn get<E>(
        &self,
        key: String,
        load: impl Future<Output = Result<T, E>>,
    ) -> Result<Arc<T>, E> {
        let slot = self.slot(key);
        let load = || async { load.await.map(Arc::new) };
        slot.get_or_try_init(load).await.cloned()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.slots().is_empty()
    }

    /// Empties it. The caller chooses where the values are dropped.
    pub(crate) fn take(&self) -> Slots<T> {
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
    use super::*;

    async fn get(recent: &Recent<u32>, key: usize, loaded: Result<u32, ()>) -> Result<u32, ()> {
        let value = recent.get(key.to_string(), async { loaded }).await?;
        Ok(*value)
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
