//! The chains that one search chooses from.

use std::sync::Arc;

use pumpsynth_qe::{Affine, Formula, Polyhedron, Rational, Var};

use super::definition::{Chain, ChainError};
use super::resolutions::Resolutions;

/// Chains to choose from, with the same range. Of equal values, the earlier chain wins.
#[derive(Debug, Clone)]
pub struct Chains {
    /// Each chain with its simpler versions. There is at least one.
    pub(super) resolutions: Arc<[Resolutions]>,
}

impl Chains {
    /// Checks the chains. Their simpler versions are made when they are first needed.
    pub fn new(chains: Vec<Chain>) -> Result<Chains, ChainError> {
        if chains.is_empty() || chains.iter().any(|chain| chain.range != chains[0].range) {
            return Err(ChainError::Mismatched);
        }
        chains.iter().try_for_each(Chain::check)?;
        Ok(Chains {
            resolutions: chains.into_iter().map(Resolutions::new).collect(),
        })
    }

    /// The chains, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Chain> {
        self.resolutions
            .iter()
            .map(|resolutions| &resolutions.chain)
    }

    /// A set of L and U that holds every stable pair. It is found without solving anything.
    pub fn enclosure(&self) -> Vec<Polyhedron> {
        let [least, most] = self.range();
        let width = self
            .iter()
            .map(Chain::least_width)
            .min()
            .unwrap_or_default();
        if least + &width > *most {
            return vec![];
        }
        let low = Affine::from(Var(0));
        let high = Affine::from(Var(1));
        let sides = [
            Affine::from(least).at_most(&low),
            (low + &width).at_most(&high),
            high.at_most(&most.into()),
        ];
        vec![Formula::all(sides).atoms().into_iter().collect()]
    }

    /// The least L and the greatest U.
    pub(super) fn range(&self) -> &[Rational; 2] {
        &self.resolutions[0].chain.range
    }
}
