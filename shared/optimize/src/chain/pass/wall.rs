//! The limit on a switch's time: its entry must be at least the wall's height then.

use std::ops::Range;

use crate::chain::numbers::{Estimate, Interval, Lazy, Line};
use crate::chain::polyline::Polyline;

/// A continuous piecewise linear function of time, with slopes from 0 to 1.
#[derive(Debug, Clone)]
pub(super) struct Wall {
    pub(super) segments: Vec<Segment>,
}

/// A straight part of a wall.
#[derive(Debug, Clone)]
pub(super) struct Segment {
    pub(super) times: Interval,
    pub(super) height: Line,
}

impl Segment {
    /// Whether it is lower than `allowed` at all the entries whose `time` falls in it, or at none.
    /// `None` if floats prove neither.
    fn is_under(&self, allowed: &Line, time: &Line, entries: &Interval) -> Option<bool> {
        let entry_at =
            |knot: &Lazy| (knot.estimate() - time.constant.estimate()) / time.slope.estimate();
        let [one, other] = [&self.times.from, &self.times.to].map(entry_at);
        // If the time is level, these two are unknown, and rule nothing out.
        let ends = [
            entries
                .from
                .estimate()
                .low()
                .max(one.low().min(other.low())),
            entries
                .to
                .estimate()
                .high()
                .min(one.high().max(other.high())),
        ];
        let clearance = |end: f64| {
            let entry = Estimate::exact(end);
            allowed.estimate_at(entry) - self.height.estimate_at(time.estimate_at(entry))
        };
        match ends.map(clearance) {
            [from, to] if from.is_positive() && to.is_positive() => Some(true),
            [from, to] if from.is_negative() && to.is_negative() => Some(false),
            _ => None,
        }
    }
}

impl Wall {
    pub(super) fn new(points: &Polyline) -> Wall {
        let points: Vec<[Lazy; 2]> = points
            .iter()
            .map(|point| point.each_ref().map(Lazy::from))
            .collect();
        let segment = |pair: &[[Lazy; 2]]| {
            let ([from, start], [to, end]) = (&pair[0], &pair[1]);
            let mut slope = (end - start) / &(to - from);
            slope.settle();
            let constant = start - &(&slope * from);
            Segment {
                times: Interval {
                    from: from.clone(),
                    to: to.clone(),
                },
                height: Line::new(constant, slope),
            }
        };
        Wall {
            segments: points.windows(2).map(segment).collect(),
        }
    }

    /// The same, going on level for a while at both ends.
    pub(super) fn extended(mut self, length: &Lazy) -> Wall {
        let (Some(first), Some(last)) = (self.segments.first(), self.segments.last()) else {
            return self;
        };
        let [start, end] = [&first.times.from, &last.times.to];
        let before = Interval {
            from: start - length,
            to: start.clone(),
        };
        let after = Interval {
            from: end.clone(),
            to: end + length,
        };
        let [low, high] = [first.height.at(start), last.height.at(end)].map(Line::level);
        self.segments.insert(
            0,
            Segment {
                times: before,
                height: low,
            },
        );
        self.segments.push(Segment {
            times: after,
            height: high,
        });
        self
    }

    /// At each time, this wall's height a `delay` later, plus `rise`.
    pub(super) fn advanced(&self, delay: &Lazy, rise: &Lazy) -> Wall {
        let mut from = self
            .segments
            .first()
            .map_or(Lazy::ZERO, |first| &first.times.from - delay);
        let advance = |segment: &Segment| {
            let to = &segment.times.to - delay;
            let times = Interval {
                from: std::mem::replace(&mut from, to.clone()),
                to,
            };
            Segment {
                times,
                height: Line::new(
                    segment.height.at(delay) + rise,
                    segment.height.slope.clone(),
                ),
            }
        };
        Wall {
            segments: self.segments.iter().map(advance).collect(),
        }
    }

    /// The higher of two walls, over the times that both cover.
    pub(super) fn max(&self, other: &Wall) -> Wall {
        let mut segments: Vec<Segment> = Vec::new();
        let mut push = |times: Interval, height: &Line| match segments.last_mut() {
            _ if times.from == times.to => {}
            Some(last) if last.height == *height => last.times.to = times.to,
            _ => segments.push(Segment {
                times,
                height: height.clone(),
            }),
        };
        let mut own = self.segments.iter().peekable();
        let mut others = other.segments.iter().peekable();
        while let (Some(&one), Some(&two)) = (own.peek(), others.peek()) {
            if let Some(times) = one.times.meet(&two.times) {
                match times
                    .clone()
                    .where_non_negative(&one.height.minus(&two.height))
                {
                    None => push(times, &two.height),
                    Some(higher) => {
                        push(
                            Interval {
                                from: times.from,
                                to: higher.from.clone(),
                            },
                            &two.height,
                        );
                        push(higher.clone(), &one.height);
                        push(
                            Interval {
                                from: higher.to,
                                to: times.to,
                            },
                            &two.height,
                        );
                    }
                }
            }
            if one.times.to <= two.times.to {
                own.next()
            } else {
                others.next()
            };
        }
        Wall { segments }
    }

    /// The positions of all the segments that may reach into a range of times.
    pub(super) fn during(&self, times: Estimate) -> Range<usize> {
        let first =
            self.first_where(|segment| !(segment.times.to.estimate() - times).is_negative());
        let end = self.first_where(|segment| (segment.times.from.estimate() - times).is_positive());
        first..end.max(first)
    }

    /// The parts of an interval in which the wall, at `time`, is no higher than `allowed`.
    pub(super) fn where_under(
        &self,
        allowed: &Line,
        time: &Line,
        entries: Interval,
    ) -> Vec<Interval> {
        let times = time.estimate_at(entries.estimate());
        let segments = &self.segments[self.during(times)];
        let clearances: Vec<Option<bool>> = segments
            .iter()
            .map(|segment| segment.is_under(allowed, time, &entries))
            .collect();

        // Neighbours that floats prove clear are taken as one, so their joints need no arithmetic.
        let mut parts: Vec<Interval> = Vec::new();
        let mut first = 0;
        for alike in clearances.chunk_by(|a, b| a.is_some() && a == b) {
            let [segment, last] = [first, first + alike.len() - 1].map(|index| &segments[index]);
            first += alike.len();
            if alike[0] == Some(false) {
                continue;
            }
            let span = Interval {
                from: segment.times.from.clone(),
                to: last.times.to.clone(),
            };
            let part = entries.clone().where_within(time, &span);
            parts.extend(match alike[0] {
                Some(_) => part,
                None => part.and_then(|part| {
                    part.where_non_negative(&allowed.minus(&segment.height.after(time)))
                }),
            });
        }
        if parts.len() > 1 && time.slope.sign().is_lt() {
            parts.reverse();
        }
        parts.dedup_by(|next, kept| {
            let touches = next.from <= kept.to;
            if touches {
                kept.to = next.to.clone();
            }
            touches
        });
        parts
    }

    /// After this time the wall is higher than `height`.
    pub(super) fn latest_under(&self, height: Estimate) -> f64 {
        let excess =
            |segment: &Segment| segment.height.estimate_at(segment.times.to.estimate()) - height;
        let Some(segment) = self
            .segments
            .get(self.first_where(|segment| excess(segment).is_positive()))
        else {
            return f64::INFINITY;
        };
        let crossing =
            (height - segment.height.constant.estimate()) / segment.height.slope.estimate();
        crossing
            .high()
            .max(segment.times.from.estimate().high())
            .min(segment.times.to.estimate().high())
    }

    /// Before this time, the time less the wall's height is below `slack`.
    pub(super) fn earliest_with(&self, slack: Estimate) -> f64 {
        let is_short = |segment: &Segment| {
            let start = segment.times.from.estimate();
            (start - segment.height.estimate_at(start) - slack).is_negative()
        };
        let Some(last_short) = self
            .first_where(|segment| !is_short(segment))
            .checked_sub(1)
        else {
            return f64::NEG_INFINITY;
        };
        let Segment { times, height } = &self.segments[last_short];
        let crossing =
            (slack + height.constant.estimate()) / (Estimate::exact(1.0) - height.slope.estimate());
        crossing
            .low()
            .min(times.to.estimate().low())
            .max(times.from.estimate().low())
    }

    /// The most that the time less the wall's height can be, up to a time.
    pub(super) fn slack_until(&self, time: f64) -> f64 {
        let time = Estimate::exact(time);
        let slack = |segment: &Segment| (time - segment.height.estimate_at(time)).high();
        self.segments[self.during(time)]
            .iter()
            .map(slack)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
    }

    /// Bisects for a position at which `holds` is true, and before which it is false. Both are tested,
    /// so what either proves is sound even where rounding keeps the answers from being in order.
    fn first_where(&self, holds: impl Fn(&Segment) -> bool) -> usize {
        let mut open = 0..self.segments.len();
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            open = if holds(&self.segments[middle]) {
                open.start..middle
            } else {
                middle + 1..open.end
            };
        }
        open.start
    }
}
