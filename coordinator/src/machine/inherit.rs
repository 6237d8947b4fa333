//! What a new job takes over from earlier jobs on the same problem.

use num_traits::ToPrimitive;
use pumpsynth_qe::Rational;

use super::job::{Job, size};

impl Job {
    /// Takes all the progress of the furthest job on the same grid, or else the cells of the finest
    /// whole search whose grid nests in this one. The best cell comes along, and with it the pieces
    /// that were found under a ceiling.
    pub(super) fn inherit<'a>(&mut self, others: impl Iterator<Item = &'a Job>) {
        let (origin, shard) = (self.origin(), self.options().shard);
        // An exhaustive search promises that every cell was evaluated.
        let is_usable = |other: &&Job| {
            other.origin() == origin
                && other.options().shard == shard
                && other.best.is_some()
                && (self.record.is_pruned || !other.record.is_pruned)
        };
        let earlier: Vec<&Job> = others.filter(is_usable).collect();
        let twin = earlier
            .iter()
            .filter(|other| other.step == self.step)
            .max_by_key(|twin| size(&twin.done));
        let factor = |other: &Job| {
            Some(&other.step / &self.step)
                .filter(Rational::is_integer)?
                .numer()
                .to_u64()
        };
        let parents = earlier
            .iter()
            .filter(|other| other.is_searched() && shard.is_none());
        let parent = parents
            .filter_map(|other| Some((factor(other)?, other)))
            .min_by_key(|(factor, _)| *factor);
        let donor = match (twin, parent) {
            (Some(twin), _) if !twin.done.is_empty() || parent.is_none() => {
                (self.done, self.record.reused) = (twin.done.clone(), size(&twin.done));
                self.record.coarser = twin.record.coarser;
                twin
            }
            (_, Some((factor, parent))) => {
                self.record.coarser = Some(factor);
                parent
            }
            _ => return,
        };
        self.best = donor.best.clone();
        if donor.problem != origin {
            self.move_to(donor.problem.clone());
        }
    }
}
