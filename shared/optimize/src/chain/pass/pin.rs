//! The ends of arcs, at which the switch before them may come to rest.
//!
//! Moving that switch moves the entry along the arcs. Where one arc ends another usually goes on at
//! the same cost, and then the end is a minimum only for prices between their two slopes.

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use crate::chain::numbers::Lazy;

/// An entry at which an arc ends and is not dominated.
#[derive(Debug)]
pub(super) struct Pin {
    pub(super) entry: Lazy,
    /// The arc's time there.
    pub(super) time: Lazy,
    /// The latest time of a cheaper arc there. A switch that leaves room for that has no use for this one.
    pub(super) cheaper_until: Option<Lazy>,
    /// The slope of the cost just below the entry, if an equal arc goes on that way.
    pub(super) slope_below: Option<Lazy>,
    /// Likewise just above it.
    pub(super) slope_above: Option<Lazy>,
}

/// An arc at one entry.
struct Sample {
    arc: usize,
    /// The cost, then the runs.
    rank: (Lazy, usize),
    time: Lazy,
}

/// For each arc, its pins. The arcs are in order of their first entry. Of equal arcs that meet at an
/// entry, only one gets the pin.
pub(super) fn pins(arcs: &[Arc], budget: &Budget) -> Result<Vec<Vec<Pin>>, Stopped> {
    let mut ends: Vec<(&Lazy, usize)> = Vec::new();
    for (index, arc) in arcs.iter().enumerate() {
        ends.extend([(&arc.entries.from, index), (&arc.entries.to, index)]);
    }
    ends.sort_by(|a, b| a.0.cmp(b.0));

    let mut pins: Vec<Vec<Pin>> = arcs.iter().map(|_| vec![]).collect();
    let mut present: Vec<usize> = Vec::new();
    let mut unseen = 0..arcs.len();
    for group in ends.chunk_by(|a, b| a.0 == b.0) {
        budget.check()?;
        let entry = group[0].0;
        while !unseen.is_empty() && arcs[unseen.start].entries.from <= *entry {
            present.extend(unseen.next());
        }
        present.retain(|index| arcs[*index].entries.to >= *entry);

        let sample = |index: &usize| {
            let arc = &arcs[*index];
            Sample {
                arc: *index,
                rank: (arc.cost.at(entry), arc.runs),
                time: arc.time.at(entry),
            }
        };
        let samples: Vec<Sample> = present.iter().map(sample).collect();
        let mut served: Vec<usize> = Vec::new();
        for own in samples
            .iter()
            .filter(|sample| group.iter().any(|(_, arc)| *arc == sample.arc))
        {
            if !served.contains(&own.arc) {
                pins[own.arc].extend(pin(arcs, entry, own, &samples, &mut served));
            }
        }
    }
    Ok(pins)
}

/// The pin of one sample, unless another dominates it. Those that equal it are added to `served`.
fn pin(
    arcs: &[Arc],
    entry: &Lazy,
    own: &Sample,
    samples: &[Sample],
    served: &mut Vec<usize>,
) -> Option<Pin> {
    let mut equals = vec![own.arc];
    let mut cheaper_until = None;
    for other in samples.iter().filter(|other| other.arc != own.arc) {
        let rank = other.rank.cmp(&own.rank);
        if rank.is_gt() {
            continue;
        }
        let time = other.time.cmp(&own.time);
        if time.is_eq() && rank.is_eq() {
            equals.push(other.arc);
        } else if time.is_ge() {
            return None;
        } else if rank.is_lt() {
            cheaper_until = cheaper_until.max(Some(other.time.clone()));
        }
    }
    served.extend(&equals);
    let equals = || equals.iter().map(|index| &arcs[*index]);
    let slope = |arc: &Arc| arc.cost.derivative().at(entry);
    Some(Pin {
        entry: entry.clone(),
        time: own.time.clone(),
        cheaper_until,
        slope_below: equals()
            .filter(|arc| arc.entries.from < *entry)
            .map(slope)
            .max(),
        slope_above: equals()
            .filter(|arc| arc.entries.to > *entry)
            .map(slope)
            .min(),
    })
}
