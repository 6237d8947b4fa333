//! One way to finish the cycle from a switch on, for a range of entries.

use crate::chain::numbers::{Interval, Lazy, Line, Quad};

/// The time of a switch and the cost from there on, as functions of the entry before it.
#[derive(Debug, Clone)]
pub(super) struct Arc {
    pub(super) entries: Interval,
    pub(super) time: Line,
    pub(super) cost: Quad,
    /// How many runs start from this switch on. Of two equal costs, fewer runs win.
    pub(super) runs: usize,
    /// How it goes on, in order of the entry. Empty if there are no more switches.
    pub(super) links: Vec<Link>,
}

/// The switches that follow, for the entries from the previous link's `until` to this one's.
#[derive(Debug, Clone)]
pub(super) struct Link {
    pub(super) until: Lazy,
    /// How many switches come at their least distances, counting the arc's own.
    pub(super) length: usize,
    /// The arc of the switch after those, by its position.
    pub(super) tail: usize,
}

impl Arc {
    /// The same arc over a part of its entries.
    pub(super) fn over(&self, entries: Interval) -> Arc {
        Arc {
            entries,
            ..self.clone()
        }
    }

    /// The links that serve a part of its entries, each with its share of them.
    pub(super) fn links_over(&self, entries: &Interval) -> Vec<(Interval, &Link)> {
        let mut from = entries.from.clone();
        let mut shares = Vec::new();
        for link in &self.links {
            if link.until >= entries.to {
                shares.push((
                    Interval {
                        from,
                        to: entries.to.clone(),
                    },
                    link,
                ));
                break;
            }
            if link.until > from {
                shares.push((
                    Interval {
                        from,
                        to: link.until.clone(),
                    },
                    link,
                ));
                from = link.until.clone();
            }
        }
        shares
    }

    /// Whether `next` starts where this arc ends, with the same time and cost throughout.
    pub(super) fn continues_into(&self, next: &Arc) -> bool {
        self.runs == next.runs
            && self.links.is_empty() == next.links.is_empty()
            && self.entries.to == next.entries.from
            && self.time == next.time
            && self.cost == next.cost
    }

    /// Takes in an arc that this one [continues into](Arc::continues_into).
    pub(super) fn extend(&mut self, next: &Arc) {
        let shares = self
            .links_over(&self.entries)
            .into_iter()
            .chain(next.links_over(&next.entries));
        self.links = shares
            .map(|(share, link)| Link {
                until: share.to,
                ..link.clone()
            })
            .collect();
        self.entries.to = next.entries.to.clone();
    }

    /// Works out its numbers, so that their errors do not add up from switch to switch.
    pub(super) fn settle(&mut self) {
        let ends = [&mut self.entries.from, &mut self.entries.to];
        let time = [&mut self.time.constant, &mut self.time.slope];
        ends.into_iter()
            .chain(time)
            .chain(&mut self.cost.0)
            .for_each(Lazy::settle);
    }
}
