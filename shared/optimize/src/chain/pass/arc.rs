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
    /// How it goes on. `None` if there are no more switches.
    pub(super) link: Option<Link>,
    /// If it was joined from several arcs, the links of all but the last, each with the entry up to
    /// which it serves.
    pub(super) earlier_links: Vec<(Lazy, Link)>,
}

/// The switches that follow an arc's own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    /// How many switches come at their least distances, counting the arc's own.
    pub(super) block_length: usize,
    /// The arc of the switch after those, by its position.
    pub(super) tail: usize,
}

impl Arc {
    /// Whether it stands for having no more switches.
    pub(super) fn ends_cycle(&self) -> bool {
        self.link.is_none()
    }

    /// The same arc over a part of its entries.
    pub(super) fn over(&self, entries: Interval) -> Arc {
        Arc {
            entries,
            ..self.clone()
        }
    }

    /// The links that serve a part of its entries, each with its share of them.
    pub(super) fn links_over(&self, entries: &Interval) -> Vec<(Interval, Link)> {
        let last = self.link.map(|link| (entries.to, link));
        let mut from = entries.from;
        let mut shares = Vec::new();
        for (until, link) in self.earlier_links.iter().copied().chain(last) {
            if until >= entries.to {
                shares.push((Interval::ordered(from, entries.to), link));
                break;
            }
            if until > from {
                shares.push((Interval::ordered(from, until), link));
                from = until;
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
        let mut shares = self.links_over(&self.entries);
        shares.extend(next.links_over(&next.entries));
        self.link = shares.pop().map(|(_, link)| link);
        self.earlier_links = shares
            .iter()
            .map(|(share, link)| (share.to, *link))
            .collect();
        self.entries.to = next.entries.to;
    }

    /// Every number in it.
    pub(super) fn numbers(&mut self) -> impl Iterator<Item = &mut Lazy> {
        let Interval { from, to } = &mut self.entries;
        let Line { constant, slope } = &mut self.time;
        let [c0, c1, c2] = &mut self.cost.0;
        let joints = self.earlier_links.iter_mut().map(|(until, _)| until);
        [from, to, constant, slope, c0, c1, c2]
            .into_iter()
            .chain(joints)
    }

    /// An arc of one run, whose only link leads to the first arc of the next switch.
    #[cfg(test)]
    pub(super) fn example(entries: Interval, time: Line, cost: Quad) -> Arc {
        let link = Link {
            block_length: 1,
            tail: 0,
        };
        Arc {
            entries,
            time,
            cost,
            runs: 1,
            link: Some(link),
            earlier_links: vec![],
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
        second.link.as_mut().unwrap().tail = 7;
        assert!(first.continues_into(&second));

        first.extend(&second);
        let shares = first.links_over(&interval(3, 6)).into_iter();
        let tails: Vec<_> = shares.map(|(share, link)| (share, link.tail)).collect();
        assert_eq!(tails, [(interval(3, 4), 0), (interval(4, 6), 7)]);
    }
}
