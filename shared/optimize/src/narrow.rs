//! Dropping, once for a whole box of cells, the pieces that cannot be cheapest in it.
//!
//! A piece goes if its region misses the box, or if it is dominated. For that the adversary's range
//! is cut into slabs. Each slab's *champion* is a cheap piece that covers all of it throughout the
//! box, and a piece is dominated if it is dearer than the champion in every slab that it touches.
//! Both tests use proven bounds, so the least cost is unchanged everywhere in the box.

use crate::parabola::Parabola;
use crate::patch::{Patch, Reach, View};

const SLABS: usize = 48;

/// Buffers that are reused from box to box.
#[derive(Default)]
pub(crate) struct Narrower {
    seen: Vec<(usize, Reach, Parabola)>,
}

impl Narrower {
    /// Those of the `live` patches that may still be cheapest somewhere in the view.
    pub(crate) fn narrow(&mut self, patches: &[Patch], live: &[usize], view: &View) -> Vec<usize> {
        if !view.is_usable() {
            return live.to_vec();
        }
        self.seen.clear();
        for &index in live {
            let reach = patches[index].reach(view);
            if !reach.is_empty() {
                self.seen
                    .push((index, reach, patches[index].parabola(view, &reach)));
            }
        }
        let width = (view.to - view.from) / SLABS as f64;
        let walls: [f64; SLABS + 1] = std::array::from_fn(|k| {
            if k == SLABS {
                view.to
            } else {
                (view.from + width * k as f64).min(view.to)
            }
        });
        let touched = |reach: &Reach| {
            walls[1..].partition_point(|wall| *wall < reach.from)
                ..walls[..SLABS].partition_point(|wall| *wall <= reach.to)
        };

        let mut champions: [Option<(f64, &Parabola)>; SLABS] = [None; SLABS];
        for (_, reach, cost) in self.seen.iter().filter(|(_, reach, _)| reach.open) {
            for slab in touched(reach)
                .filter(|slab| reach.sure_from < walls[*slab] && walls[slab + 1] < reach.sure_to)
            {
                let height = cost.at(walls[slab] + width / 2.0) + cost.error;
                if champions[slab].is_none_or(|(lowest, _)| height < lowest) {
                    champions[slab] = Some((height, cost));
                }
            }
        }
        let dominated = |reach: &Reach, cost: &Parabola| {
            touched(reach).all(|slab| {
                let (from, to) = (walls[slab].max(reach.from), walls[slab + 1].min(reach.to));
                champions[slab].is_some_and(|(_, champion)| cost.is_above(champion, from, to))
            })
        };
        self.seen
            .iter()
            .filter(|(_, reach, cost)| !dominated(reach, cost))
            .map(|(index, ..)| *index)
            .collect()
    }
}
