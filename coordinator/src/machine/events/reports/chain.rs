//! Reports on a box of a problem along chains.

use prost::Message;
use pumpsynth_optimize::Surd;
use pumpsynth_optimize::chain::{Findings, Incumbent, OpenBox};
use pumpsynth_proto::latest::unit_report::Explored;
use pumpsynth_proto::{Malformed, Wire};

use super::BadReport;
use crate::key::{JobId, Key, PolicyId};
use crate::machine::action::Action;
use crate::machine::progress::{Job, Stage};
use crate::machine::state::Machine;

/// An irrational lower bound is kept to this many decimals.
const BOUND_PLACES: usize = 60;

impl Machine {
    /// Replaces a box by the parts of it that are still open, and keeps any better controller.
    pub(super) fn count_explored(
        &mut self,
        id: &JobId,
        open_box: &OpenBox,
        report: &Explored,
        micros: u64,
    ) -> Result<(), Malformed> {
        let findings = Findings::from_wire(report)?;
        let job = self.jobs.get_mut(id).ok_or(BadReport::JobGone)?;
        check_findings(job, open_box, &findings)?;
        let (Stage::Exploring(exploring), Some(search)) = (&mut job.stage, &mut job.chain_search)
        else {
            return Err(BadReport::NotSearching.into());
        };

        exploring.complete(open_box);
        if self.listing {
            exploring.listed.extend(findings.listed);
        }
        let times = job.record.times.get_or_insert_default();
        let mut beaten = None;
        if let Some(proof) = &mut search.proof {
            // The box was one of real points, so it can only raise the lower bound.
            times.bound = times.bound.saturating_add(micros);
            proof.frontier.replace(open_box, findings.boxes);
            let claimed = proof.bound.clone().map(Surd::from);
            if let Some(proven) = proof.frontier.bound(claimed.as_ref()) {
                job.offer_lower_bound(proven.lower_approximation(BOUND_PLACES));
            }
        } else {
            times.cells = times.cells.saturating_add(micros);
            search.frontier.replace(open_box, findings.boxes);
            let evaluated = findings.evaluated.min(open_box.cells);
            search.evaluated = search.evaluated.saturating_add(evaluated);
            self.counters.cells_evaluated += evaluated;

            if let Some(Incumbent { rank, policy, .. }) = findings.best
                && search.rank().is_none_or(|known| rank < *known)
            {
                let encoded = policy.to_wire().encode_to_vec();
                let policy = PolicyId::of(&encoded);
                self.changes
                    .push((Key::Policy(policy.clone()), Some(encoded)));
                beaten = search.best.replace((rank, policy));
            }
        }
        job.tally_chain_search();

        if let Some((_, policy)) = beaten {
            self.drop_policy_if_unused(policy);
        }
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
        self.advance(id);
        Ok(())
    }
}

/// What is left open must be parts of the box, and a controller must be for one of the job's cells
/// on the box's chain.
fn check_findings(job: &Job, open_box: &OpenBox, findings: &Findings) -> Result<(), BadReport> {
    let Stage::Exploring(exploring) = &job.stage else {
        return Err(BadReport::NotSearching);
    };
    let parts = &findings.boxes;
    let are_inside = parts.iter().all(|part| open_box.contains(part));
    let cells_left = parts
        .iter()
        .map(|part| part.cells)
        .try_fold(0, u64::checked_add);
    if !are_inside || cells_left.is_none_or(|cells| cells > open_box.cells) {
        return Err(BadReport::BoxesOutsideUnit);
    }
    if let Some(Incumbent { rank, .. }) = &findings.best {
        let grid = &exploring.grid;
        if rank.chain != open_box.chain || !grid.holds(job.cells_of(grid), &rank.point) {
            return Err(BadReport::BestOutsideUnit);
        }
    }
    Ok(())
}
