//! Pieces for readings outside [L, U] from which one cycle can lead back into it.

use pumpsynth_optimize::Status;
use pumpsynth_qe::{Budget, Stopped};

use crate::encode::chain;
use crate::result::document::{Document, Ends};
use crate::result::piece::ControllerPiece;

impl Document {
    /// Fills in [`Document::recovery`], if there is a controller. Each piece is the cheapest for
    /// its readings, as the controller's own are. A result that was stopped early gets pieces that
    /// are quick to find instead.
    ///
    /// # Errors
    /// The budget ran out.
    pub fn recover(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let Some(Ends { low, high }) = self.ends() else {
            return Ok(());
        };
        let was_stopped = self.status == Status::Partial && self.shard.is_none();
        let chains = chain::for_recovery(&self.model);
        let pieces = chains.pieces_outside(0, [&low, &high], was_stopped, budget)?;
        self.recovery = pieces
            .into_iter()
            .map(|piece| ControllerPiece::from_policy_piece(piece, self.model.period()))
            .collect();
        Ok(())
    }
}
