//! Report pages, each drawn once. A job's result never changes, so its id is the key.

use std::collections::VecDeque;
use std::sync::Mutex;

use axum::body::Bytes;
use pumpsynth_qe::Budget;
use tonic::Status;

use crate::key::JobId;
use crate::locked;

/// The most recently viewed pages, up to a total size.
pub(super) struct ReportCache {
    most_bytes: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The most recently viewed first.
    pages: VecDeque<(JobId, Bytes)>,
    drawn: u64,
}

impl ReportCache {
    pub(super) fn new(most_bytes: usize) -> ReportCache {
        ReportCache {
            most_bytes,
            state: Mutex::default(),
        }
    }

    /// How many pages have been drawn.
    pub(super) fn drawn(&self) -> u64 {
        locked(&self.state).drawn
    }

    /// A job's page, if it is kept.
    pub(super) fn get(&self, job: &JobId) -> Option<Bytes> {
        let pages = &mut locked(&self.state).pages;
        let index = pages.iter().position(|(other, _)| other == job)?;
        let (job, page) = pages.remove(index)?;
        pages.push_front((job, page.clone()));
        Some(page)
    }

    /// A job's page, drawn only if it is not kept.
    pub(super) fn get_or_draw(
        &self,
        job: JobId,
        budget: &Budget,
        draw: impl FnOnce() -> Result<String, Status>,
    ) -> Result<Bytes, Status> {
        if let Some(page) = self.get(&job) {
            return Ok(page);
        }
        // A string's spare capacity would be kept without being counted.
        let page = Bytes::from(draw()?.into_bytes().into_boxed_slice());
        let mut state = locked(&self.state);
        state.drawn += 1;
        // A drawing whose budget has ended may have left figures out.
        if budget.stop_reason().is_none() && page.len() <= self.most_bytes {
            state.pages.push_front((job, page.clone()));
        }
        // Keep the most recent pages that fit.
        let mut bytes = 0;
        state.pages.retain(|(_, page)| {
            bytes += page.len();
            bytes <= self.most_bytes
        });
        Ok(page)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn view(cache: &ReportCache, job: &str, page: &str) -> Bytes {
        cache
            .get_or_draw(JobId(job.into()), &Budget::unlimited(), || Ok(page.into()))
            .unwrap()
    }

    #[test]
    fn the_least_recently_viewed_page_makes_room() {
        let cache = ReportCache::new(10);
        for (job, page) in [
            ("a", "aaaa"),
            ("b", "bbbb"),
            ("a", "again"),
            ("c", "cccc"),
            ("huge", "eleven long"),
        ] {
            view(&cache, job, page);
        }
        assert_eq!(cache.drawn(), 4);
        assert_eq!(view(&cache, "a", "again"), "aaaa");
        assert_eq!(view(&cache, "b", "again"), "again");
    }

    #[test]
    fn neither_a_failure_nor_a_page_that_was_cut_short_is_kept() {
        let cache = ReportCache::new(10);
        let budget = Budget::unlimited();
        cache
            .get_or_draw(JobId("a".into()), &budget, || {
                Err(Status::aborted("no memory"))
            })
            .unwrap_err();
        budget.cancel();
        cache
            .get_or_draw(JobId("a".into()), &budget, || Ok("half".into()))
            .unwrap();
        assert_eq!(view(&cache, "a", "whole"), "whole");
    }
}
