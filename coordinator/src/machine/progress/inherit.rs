//! What a new job takes over from earlier jobs on the same problem.
//!
//! A job on the same grid gives all its progress. A job on a coarser grid that nests in this one
//! gives its best cell and, if it was searched to the end, spares this job the cells they share.

use num_traits::ToPrimitive;

use super::chain_search::ChainSearch;
use super::enumeration::cell_count;
use super::job::Job;

impl Job {
    /// Takes all the progress of the furthest job on the same grid, or else the cells of the finest
    /// whole search whose grid nests in this one. The best cell comes along, and with it the pieces
    /// that were found under a cutoff.
    pub(crate) fn inherit_enumeration<'a>(&mut self, others: impl Iterator<Item = &'a Job>) {
        let origin = self.origin();
        let earlier: Vec<&Job> = others
            .filter(|other| other.origin() == origin && other.best.is_some())
            .filter(|other| self.may_reuse(other))
            .collect();
        let same_grid = earlier
            .iter()
            .filter(|other| other.step == self.step)
            .max_by_key(|other| cell_count(&other.done));
        let coarser = earlier
            .iter()
            .filter(|other| other.is_searched())
            .filter_map(|other| Some((self.nesting_factor(other)?, other)))
            .min_by_key(|(factor, _)| *factor);

        let source = match (same_grid, coarser) {
            (Some(other), _) if !other.done.is_empty() || coarser.is_none() => {
                self.done = other.done.clone();
                self.record.reused = cell_count(&other.done);
                self.record.coarser = other.record.coarser;
                other
            }
            (_, Some((factor, other))) => {
                self.record.coarser = Some(factor);
                other
            }
            _ => return,
        };
        self.best = source.best.clone();
        if source.problem != origin {
            self.move_to(source.problem.clone());
        }
    }

    /// Takes all the progress of the furthest job on the same grid, or else the best controller of
    /// the jobs whose grids nest in this one.
    pub(crate) fn inherit_chain_search<'a>(&mut self, others: impl Iterator<Item = &'a Job>) {
        let earlier: Vec<&Job> = others
            .filter(|other| other.problem == self.problem && other.planned_frontier().is_some())
            .filter(|other| self.may_reuse(other))
            .collect();
        let same_grid = earlier
            .iter()
            .filter(|other| other.step == self.step)
            .max_by_key(|other| (other.grid_bound(), other.closed_cells()));
        match same_grid {
            Some(other) => self.continue_chain_search(other),
            None if self.record.is_pruned => self.inherit_best_controller(&earlier),
            None => {}
        }
    }

    fn continue_chain_search(&mut self, other: &Job) {
        self.record.cells = other.record.cells;
        self.chain_search = other.chain_search.clone().map(|search| ChainSearch {
            inherited: other.closed_cells(),
            evaluated: 0,
            proof: None,
            ..search
        });
    }

    /// Of equal controllers, the one from the finest grid spares the most cells.
    fn inherit_best_controller(&mut self, earlier: &[&Job]) {
        let ranked = earlier.iter().filter_map(|other| {
            let rank = other.chain_search.as_ref()?.rank()?;
            let factor = self.nesting_factor(other)?;
            Some((rank, factor, other))
        });
        if let Some((_, factor, other)) = ranked.min_by_key(|(rank, factor, _)| (*rank, *factor)) {
            self.record.coarser = other.is_searched().then_some(factor);
            self.chain_search = other.chain_search.clone();
        }
    }

    /// Along chains, how many cells are no longer open.
    fn closed_cells(&self) -> u64 {
        self.done.last().map_or(0, |closed| closed.end)
    }

    /// Both must search the same part of the grid. And an exhaustive search promises that every
    /// cell was evaluated, so it takes nothing from a pruned one.
    fn may_reuse(&self, other: &Job) -> bool {
        other.options().shard == self.options().shard
            && (self.record.is_pruned || !other.record.is_pruned)
    }

    /// How many times coarser another job's grid is, if it nests in this one's. Shards never nest.
    fn nesting_factor(&self, other: &Job) -> Option<u64> {
        let factor = &other.step / &self.step;
        if !factor.is_integer() || other.options().shard.is_some() {
            return None;
        }
        factor.numer().to_u64()
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_proto::latest::{self, JobRecord, JobState, job_record};

    use super::*;

    fn fresh(step: &str) -> Job {
        let record = JobRecord {
            step: step.into(),
            state: JobState::Queued.into(),
            ..JobRecord::default()
        };
        Job::from_record(record).unwrap()
    }

    /// A job that has evaluated the first `done` of its 10 cells.
    fn earlier(step: &str, done: u64) -> Job {
        let record = JobRecord {
            cells: Some(10),
            done: vec![job_record::Range {
                start: 0,
                end: done,
            }],
            evaluated: done,
            best: Some(latest::Cell {
                value: "9".into(),
                point: vec![],
            }),
            ..fresh(step).record
        };
        Job::from_record(record).unwrap()
    }

    #[test]
    fn the_finest_whole_search_that_nests_is_reused() {
        // 1/3 does not nest in 1/8, and the search at 1/4 is not whole.
        let others = [
            earlier("1", 10),
            earlier("1/2", 10),
            earlier("1/3", 10),
            earlier("1/4", 9),
        ];
        let mut job = fresh("1/8");
        job.inherit_enumeration(others.iter());
        assert_eq!(job.record.coarser, Some(4));
        assert!(job.done.is_empty() && job.best.is_some());
    }

    #[test]
    fn progress_on_the_same_grid_comes_first() {
        let others = [earlier("1", 10), earlier("1/2", 6), earlier("1/2", 3)];
        let mut job = fresh("1/2");
        job.inherit_enumeration(others.iter());
        assert_eq!(job.record.reused, 6);
        assert_eq!(job.record.coarser, None);
    }

    #[test]
    fn an_exhaustive_search_takes_nothing_from_a_pruned_one() {
        let mut pruned = earlier("1", 10);
        pruned.record.is_pruned = true;
        let mut job = fresh("1");
        job.inherit_enumeration([&pruned].into_iter());
        assert!(job.done.is_empty() && job.best.is_none());
    }
}
