//! The cheapest ways into a target from the starts that lie outside it.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::Chains;
use crate::cell::{Reply, verdict};
use crate::envelope::Arc;
use crate::{AdversaryRange, PolicyPiece, Surd};

impl Chains {
    /// Rules, in order, for every start below or above a target from which one cycle of a chain ends in it. They
    /// may leave gaps. If `is_hurried`, they come from the coarsest curves: still feasible, but perhaps dearer.
    ///
    /// # Panics
    /// If there is no such chain.
    pub fn rules_outside(
        &self,
        chain: usize,
        target: [&Rational; 2],
        is_hurried: bool,
        budget: &Budget,
    ) -> Result<Vec<PolicyPiece>, Stopped> {
        let ladder = &self.ladders[chain];
        let level = if is_hurried { 0 } else { ladder.last_level() };
        let [least, most] = &ladder.chain.range;
        let [low, high] = target;
        let mut rules = Vec::new();
        for (starts, border) in [([least, low], low), ([high, most], high)] {
            if starts[0] < starts[1] {
                let replies = ladder.restrict_from(level, target, starts, budget)?;
                rules.extend(rules_short_of(border, replies, target));
            }
        }
        Ok(rules)
    }
}

/// The cheapest of some replies, without the target's own end.
fn rules_short_of(
    border: &Rational,
    replies: Vec<Reply>,
    target: [&Rational; 2],
) -> Vec<PolicyPiece> {
    let is_only_border = |arc: &Arc| arc.from == *border && arc.to == *border;
    let replies = replies
        .into_iter()
        .filter(|reply| !is_only_border(&reply.arc))
        .collect();
    let point = target.map(Rational::clone);
    let policy = verdict(replies, &point, target, AdversaryRange::Feasible).policy();
    let mut rules = policy.map(|policy| policy.rules).unwrap_or_default();
    let border = Surd::from(border.clone());
    rules.retain(|rule| rule.span.from != border || rule.span.to != border);
    for PolicyPiece { span, .. } in &mut rules {
        span.from_closed &= span.from != border;
        span.to_closed &= span.to != border;
    }
    rules
}
