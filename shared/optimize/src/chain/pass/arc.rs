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
    pub(super) block_length: usize,
    /// The arc of the switch after those, by its position.
    pub(super) tail: usize,
}

impl Arc {
    /// Whether it stands for having no more switches.
    pub(super) fn ends_cycle(&self) -> bool {
        self.links.is_empty()
    }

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
                shares.push((Interval::ordered(from, entries.to.clone()), link));
                break;
            }
            if link.until > from {
                shares.push((Interval::ordered(from, link.until.clone()), link));
                from = link.until.clone();
            }
        }
        shares
    }

    /// Whether `next` starts where this arc ends, with the same time and cost throughout.
    pub(super) fn continues_into(&self, next: &Arc) -> bool {
        self.runs == next.runs
            && self.ends_cycle() == next.ends_cycle()
            && self.entries.to == next.entries.from
            && self.time == next.time
            && self.cost == next.cost
    }

    /// Takes in an arc that this one [continues into](Arc::continues_into).
    pub(super) fn extend(&mut self, next: &Arc) {
        // An arc that was cut still has the links of the whole, so they are cut here.
        let own_shares = self.links_over(&self.entries);
        let next_shares = next.links_over(&next.entries);
        let cut = |(share, link): (Interval, &Link)| Link {
            until: share.to,
            ..*link
        };
        self.links = own_shares.into_iter().chain(next_shares).map(cut).collect();
        self.entries.to = next.entries.to.clone();
    }

    /// Works out its numbers, so that their errors do not add up from switch to switch.
    pub(super) fn force(&mut self) {
        self.entries.from.force();
        self.entries.to.force();
        self.time.constant.force();
        self.time.slope.force();
        self.cost.0.iter_mut().for_each(Lazy::force);
    }

    /// An arc of one run, whose only link leads to the first arc of the next switch.
    #[cfg(test)]
    pub(super) fn example(entries: Interval, time: Line, cost: Quad) -> Arc {
        let link = Link {
            until: entries.to.clone(),
            block_length: 1,
            tail: 0,
        };
        Arc {
            entries,
            time,
            cost,
            runs: 1,
            links: vec![link],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{interval, line};

    #[test]
    fn a_joined_arc_remembers_where_each_part_leads() {
        let whole = Arc::example(interval(0, 9), line(1, 1), Quad::ZERO);
        let mut first = whole.over(interval(0, 4));
        let mut second = whole.over(interval(4, 9));
        second.links[0].tail = 7;
        assert!(first.continues_into(&second));

        first.extend(&second);
        let shares = first.links_over(&interval(3, 6)).into_iter();
        let tails: Vec<_> = shares.map(|(share, link)| (share, link.tail)).collect();
        assert_eq!(tails, [(interval(3, 4), 0), (interval(4, 6), 7)]);
    }
}
