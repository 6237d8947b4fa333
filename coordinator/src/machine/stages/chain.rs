//! The search of a problem along chains. Each unit is one open box, lowest bound first, and its
//! report replaces the box by what is left of it.
//!
//! With a gap, the grid is followed by a proof over squares of real points. If some square stays
//! below the bound, the cells start again on a finer grid.

use std::mem;
use std::sync::Arc;

use pumpsynth_optimize::Grid;
use pumpsynth_optimize::chain::{Chains, Frontier};
use pumpsynth_proto::latest::SearchMode;

use crate::key::JobId;
use crate::machine::action::Action;
use crate::machine::early_stop::EarlyStop;
use crate::machine::progress::{Exploring, Job, Proof, Stage, bound_for_gap};
use crate::machine::state::Machine;

/// What a job's open boxes say of its search.
enum Standing {
    /// There are units to do or to wait for.
    Searching,
    /// The best cell is as good as was asked, among the grid's.
    GridSettled,
    /// A better cell may be in a box that no pass can narrow.
    GridUnresolved,
    /// No real point is below the proof's bound.
    Proved,
    /// A square of the smallest size stays below that bound.
    ProofFailed,
}

impl Standing {
    /// With `listing`, every cell's value is wanted, so no open box is good enough.
    fn of(job: &Job, listing: bool) -> Standing {
        let Some(search) = &job.chain_search else {
            return Standing::Searching;
        };
        if let Some(Proof { frontier, .. }) = &search.proof {
            return if frontier.is_empty() {
                Standing::Proved
            } else if frontier.boxes().any(|square| square.is_spent) {
                Standing::ProofFailed
            } else {
                Standing::Searching
            };
        }
        if search.frontier.is_empty() || (!listing && job.is_within_tolerance()) {
            Standing::GridSettled
        } else if search.frontier.boxes().any(|open_box| !open_box.is_spent) {
            Standing::Searching
        } else if !listing && job.has_met_grid_bound() {
            Standing::GridSettled
        } else {
            Standing::GridUnresolved
        }
    }
}

impl Machine {
    pub(super) fn start_exploring(&mut self, id: &JobId, chains: &Chains, grid: Arc<Grid>) {
        // The job leaves the map while it looks at the others.
        let Some(mut job) = self.jobs.remove(id) else {
            return;
        };
        if job.chain_search.is_none() {
            job.record.is_pruned = !self.listing && job.options().mode() != SearchMode::Exhaustive;
            if !self.listing {
                job.inherit_chain_search(self.jobs.values());
            }
        }
        let has_boxes_on_this_grid = job.record.cells.is_some() && job.chain_search.is_some();
        if !has_boxes_on_this_grid {
            if !job.record.is_pruned {
                job.record.coarser = None;
            }
            job.open_cells(chains, &grid);
        }
        job.tally_chain_search();
        job.stage = Stage::Exploring(Box::new(Exploring::new(grid)));
        self.jobs.insert(id.clone(), job);
    }

    /// Ends the grid's search or the proof, if either is over.
    pub(super) fn advance_exploring(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let standing = Standing::of(job, self.listing);
        let Stage::Exploring(exploring) = &mut job.stage else {
            return;
        };
        let grid = exploring.grid.clone();
        match standing {
            Standing::Searching => {}
            Standing::GridSettled => {
                if self.listing {
                    let mut listed = mem::take(&mut exploring.listed);
                    listed.sort_by(|a, b| a.point.cmp(&b.point));
                    self.actions.push(Action::List(listed));
                }
                if job.has_open_gap() && !grid.is_void() {
                    self.start_proof(id, &grid);
                } else {
                    self.finish(id, None);
                }
            }
            Standing::GridUnresolved => self.finish(id, Some(EarlyStop::Unresolved)),
            Standing::Proved => self.finish(id, None),
            Standing::ProofFailed => {
                self.revoke(|lease| lease.job == *id);
                self.refine(id, &grid);
            }
        }
    }

    /// Sets out to prove that no real point is more than the gap below the best cell.
    fn start_proof(&mut self, id: &JobId, grid: &Grid) {
        self.revoke(|lease| lease.job == *id);
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let squares = |chains| Frontier::of_squares(chains, &job.square_size());
        let Some(frontier) = job.chains().and_then(squares) else {
            return self.refine(id, grid);
        };
        let bound = match (&job.best, &job.gap) {
            (Some(best), Some(gap)) => Some(bound_for_gap(&best.value, gap)),
            _ => None,
        };
        job.chain_search.get_or_insert_default().proof = Some(Proof { frontier, bound });
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
    }
}
