//! The lines of a sheet along which its cost is least in `t`: the KKT conditions in one variable.
//!
//! With `u` fixed, a switch comes to rest where the cost would rise either way, or where a bound
//! stops it. The bounds are the walls of the block's switches, the ends of the arc after it, and
//! the room that this arc leaves. Where the cost is level, the latest time is taken.

use std::cmp::Ordering;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::{Arc, Link};
use super::block::{Band, Block, entry_after};
use super::course::Course;
use super::pin::Pin;
use super::sheet::{Sheet, Window};
use super::wall::Segment;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line};

/// A sheet at one switch, with all that it refers to.
pub(super) struct Minima<'a> {
    pub(super) course: &'a Course,
    /// The number of the block's first switch.
    pub(super) switch: usize,
    pub(super) sheet: &'a Sheet,
    pub(super) block: &'a Block,
    pub(super) tail: &'a Arc,
    pub(super) pins: &'a [Pin],
    /// The slope of the tail's cost as `t` grows, by the tail's entry.
    pub(super) tail_slope: Line,
}

/// The bound that a line lies on, which therefore needs no test.
#[derive(Clone, Copy, PartialEq)]
enum On {
    Nothing,
    Pin,
    Room,
    /// The block's wall for its even places, or that for its odd ones.
    Wall(usize),
}

/// A line of the sheet, over the entries at which it has passed every test so far.
struct Track {
    entries: Interval,
    time: Line,
    /// The tail's entry.
    onward: Line,
    on: On,
}

impl Minima<'_> {
    /// Adds the sheet's minima to `arcs`, and the parts in which its cost rises to `rising`.
    pub(super) fn find(
        &self,
        arcs: &mut Vec<Arc>,
        rising: &mut Vec<Sheet>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let tail_slopes = self.tail_slope.estimate_at(self.tail.entries.estimate());
        let latest =
            self.tail.time.estimate_at(self.tail.entries.estimate()) - self.end_delay().estimate();
        let mut risen: Option<Sheet> = None;
        for index in self.sheet.bands.clone() {
            budget.check()?;
            let band = &self.block.bands[index];
            let Some(window) = self
                .sheet
                .window
                .meet(Window::around(band.times.estimate()))
            else {
                continue;
            };
            let slopes = band.price.estimate_at(window.estimate()) + tail_slopes;
            let may_fall = !slopes.is_positive();
            let may_rise = !may_fall || (!slopes.is_negative() && self.may_rise(band));

            for place in 0..self.block.walls.len() {
                // The wall for `u` keeps the block from being later, and that for `t - u` from being earlier.
                if [may_fall, may_rise][place] {
                    self.along_wall(place, band, window, arcs);
                }
            }
            if window.meet(Window::around(latest)).is_some() {
                self.along_room(band, [may_fall, may_rise], arcs);
            }
            for pin in self.pins.iter().filter(|_| self.moves_tail()) {
                self.along_pin(pin, band, window, arcs);
            }
            if may_rise && index > self.sheet.bands.start {
                self.along_kink(&self.block.bands[index - 1], band, tail_slopes, arcs);
            }
            if may_rise && may_fall {
                self.along_valley(band, arcs);
            }

            match (
                may_rise
                    .then(|| rising_within(window, band, tail_slopes))
                    .flatten(),
                &mut risen,
            ) {
                (Some(window), Some(sheet)) if sheet.bands.end == index => {
                    sheet.bands.end = index + 1;
                    sheet.window.to = window.to;
                }
                (Some(window), _) => {
                    rising.extend(risen.replace(Sheet {
                        bands: index..index + 1,
                        window,
                        ..*self.sheet
                    }));
                }
                (None, _) => {}
            }
        }
        rising.extend(risen);
        Ok(())
    }

    /// Adds the arcs of the sheet at one time, whatever its slope there.
    pub(super) fn at_time(&self, time: &Lazy, arcs: &mut Vec<Arc>) {
        let bands = &self.block.bands[self.sheet.bands.clone()];
        let Some(band) = bands
            .iter()
            .find(|band| band.times.from <= *time && *time <= band.times.to)
        else {
            return;
        };
        if let Some(track) = self.track(Line::level(time.clone()), On::Nothing) {
            self.finish(track, band, arcs);
        }
    }

    /// Whether moving the block in time moves the tail's entry.
    fn moves_tail(&self) -> bool {
        self.block.length() % 2 == 1
    }

    fn end_delay(&self) -> &Lazy {
        &self.block.delays[self.block.length()]
    }

    /// False if the cost is level or falls all over a band. Level costs are common under a tariff.
    fn may_rise(&self, band: &Band) -> bool {
        let is_curved = band.price.slope.sign().is_ne() || self.tail_slope.slope.sign().is_ne();
        is_curved || band.price.constant > -&self.tail_slope.constant
    }

    /// The slope of the cost in `t` along a track.
    fn slope_along(&self, track: &Track, band: &Band) -> Line {
        band.price
            .after(&track.time)
            .plus(&self.tail_slope.after(&track.onward))
    }

    fn along_wall(&self, place: usize, band: &Band, window: Window, arcs: &mut Vec<Arc>) {
        let wall = &self.block.walls[place];
        let shift = self.course.shift(self.switch + place).estimate();
        // On the wall, the tail's entry is its height or else the time less that, plus a constant.
        let onward = |segment: &Segment, time: f64| {
            let time = Estimate::exact(time);
            let height = segment.height.estimate_at(time) + shift;
            let same_parity = (self.block.length() - place).is_multiple_of(2);
            (if same_parity { height } else { time - height }) + self.block.onward.estimate()
        };
        for segment in &wall.segments[wall.during(window.estimate())] {
            let Some(times) = window.meet(Window::around(segment.times.estimate())) else {
                continue;
            };
            if (onward(segment, times.from) - self.tail.entries.to.estimate()).is_positive() {
                break;
            }
            if !(onward(segment, times.to) - self.tail.entries.from.estimate()).is_negative() {
                self.along_segment(place, segment, band, arcs);
            }
        }
    }

    fn along_segment(
        &self,
        place: usize,
        segment: &Segment,
        band: &Band,
        arcs: &mut Vec<Arc>,
    ) -> Option<()> {
        let height = &segment.height.constant + self.course.shift(self.switch + place);
        // At an even place u = height + slope t, and at an odd one t - u is.
        let is_upper = place.is_multiple_of(2);
        let (offset, rate) = match is_upper {
            true => (-&height, segment.height.slope.clone()),
            false => (height, &Lazy::ONE - &segment.height.slope),
        };
        if rate.sign().is_eq() {
            return None;
        }
        let mut track = self.track(
            Line::new(offset / &rate, &Lazy::ONE / &rate),
            On::Wall(place),
        )?;
        track.entries = track.entries.where_within(&track.time, &segment.times)?;
        self.finish_on_bound(track, is_upper, band, arcs)
    }

    /// The tail's switch comes as soon after the block as it may.
    fn along_room(
        &self,
        band: &Band,
        [may_fall, may_rise]: [bool; 2],
        arcs: &mut Vec<Arc>,
    ) -> Option<()> {
        let slope = &self.tail.time.slope;
        let rate = if self.moves_tail() {
            &Lazy::ONE - slope
        } else {
            Lazy::ONE
        };
        let is_upper = match rate.sign() {
            Ordering::Greater if may_fall => true,
            Ordering::Less if may_rise => false,
            _ => return None,
        };
        let constant = self.tail.time.at(&self.block.onward) - self.end_delay();
        let slope = if self.moves_tail() {
            -slope
        } else {
            slope.clone()
        };
        let track = self.track(Line::new(constant / &rate, slope / &rate), On::Room)?;
        self.finish_on_bound(track, is_upper, band, arcs)
    }

    fn along_pin(&self, pin: &Pin, band: &Band, window: Window, arcs: &mut Vec<Arc>) -> Option<()> {
        let useful = Window {
            from: pin
                .cheaper_until
                .as_ref()
                .map_or(f64::NEG_INFINITY, |time| time.estimate().low()),
            to: pin.time.estimate().high(),
        };
        let prices = band.price.estimate_at(
            window
                .meet(useful.before(self.end_delay().estimate()))?
                .estimate(),
        );
        if pin
            .slope_below
            .as_ref()
            .is_some_and(|slope| (prices + slope.estimate()).is_positive())
            || pin
                .slope_above
                .as_ref()
                .is_some_and(|slope| (prices + slope.estimate()).is_negative())
        {
            return None;
        }
        let time = Line::new(&pin.entry - &self.block.onward, Lazy::ONE);
        let mut entries = self.course.entries(self.switch).clone();
        let price = band.price.after(&time);
        if let Some(slope) = &pin.slope_above {
            entries = where_rising(entries, &price.raised(slope))?;
        }
        if let Some(slope) = &pin.slope_below {
            entries = entries.where_at_most(&price, &-slope)?;
        }
        if let Some(until) = &pin.cheaper_until {
            entries = entries.where_at_least(&time, &(until - self.end_delay()))?;
        }
        self.finish(
            Track {
                entries,
                time,
                onward: Line::level(pin.entry.clone()),
                on: On::Pin,
            },
            band,
            arcs,
        )
    }

    /// The price steps up from one band to the next.
    fn along_kink(
        &self,
        before: &Band,
        band: &Band,
        tail_slopes: Estimate,
        arcs: &mut Vec<Arc>,
    ) -> Option<()> {
        let time = &band.times.from;
        if (before.price.estimate_at(time.estimate()) + tail_slopes).is_positive() {
            return None;
        }
        let mut track = self.track(Line::level(time.clone()), On::Nothing)?;
        let [earlier, later] = [before, band].map(|band| self.slope_along(&track, band));
        track.entries = where_rising(track.entries.where_at_most(&earlier, &Lazy::ZERO)?, &later)?;
        self.finish(track, band, arcs)
    }

    /// The cost curves upwards in `t`, and its slope is zero.
    fn along_valley(&self, band: &Band, arcs: &mut Vec<Arc>) -> Option<()> {
        let curvature = &band.price.slope + &self.tail_slope.slope;
        if curvature.sign().is_le() {
            return None;
        }
        let constant = -&(self.tail_slope.at(&self.block.onward) + &band.price.constant);
        let time = Line::new(constant / &curvature, &self.tail_slope.slope / &curvature);
        self.finish(self.track(time, On::Nothing)?, band, arcs)
    }

    /// A line over the entries that lead into the tail.
    fn track(&self, time: Line, on: On) -> Option<Track> {
        let onward = self.block.onward_entry(&time);
        let entries = self
            .course
            .entries(self.switch)
            .clone()
            .where_within(&onward, &self.tail.entries)?;
        Some(Track {
            entries,
            time,
            onward,
            on,
        })
    }

    /// Keeps the part of a bound against which the cost pushes the switch.
    fn finish_on_bound(
        &self,
        mut track: Track,
        is_upper: bool,
        band: &Band,
        arcs: &mut Vec<Arc>,
    ) -> Option<()> {
        let slope = self.slope_along(&track, band);
        track.entries = match is_upper {
            true => track.entries.where_at_most(&slope, &Lazy::ZERO)?,
            false => track.entries.where_non_negative(&slope)?,
        };
        self.finish(track, band, arcs)
    }

    /// Adds the feasible parts of a track within a band.
    fn finish(&self, track: Track, band: &Band, arcs: &mut Vec<Arc>) -> Option<()> {
        let Track {
            entries,
            time,
            onward,
            on,
        } = track;
        let mut entries = entries.where_within(&time, &band.times)?;
        if on != On::Room {
            entries = entries.where_at_least(
                &self.tail.time.after(&onward).minus(&time),
                self.end_delay(),
            )?;
        }
        let mut parts = vec![entries];
        for place in (0..self.block.walls.len()).filter(|place| on != On::Wall(*place)) {
            parts = parts
                .into_iter()
                .flat_map(|part| self.clear_of_wall(place, &time, part))
                .collect();
            parts.first()?;
        }
        let cost = band.cost.after(&time).plus(&self.tail.cost.after(&onward));
        for entries in parts {
            let link = Link {
                until: entries.to.clone(),
                length: self.block.length(),
                tail: self.sheet.tail,
            };
            let runs = self.block.runs + self.tail.runs;
            arcs.push(Arc {
                entries,
                time: time.clone(),
                cost: cost.clone(),
                runs,
                links: vec![link],
            });
        }
        Some(())
    }

    /// The parts of some entries at which the block keeps to one of its walls.
    fn clear_of_wall(&self, place: usize, time: &Line, entries: Interval) -> Vec<Interval> {
        let allowed = entry_after(place, time).raised(&-self.course.shift(self.switch + place));
        self.block.walls[place].where_under(&allowed, time, entries)
    }
}

/// Where a slope is zero or more, unless it is zero throughout.
fn where_rising(entries: Interval, slope: &Line) -> Option<Interval> {
    let is_level = slope.slope.sign().is_eq() && slope.constant.sign().is_eq();
    if is_level {
        None
    } else {
        entries.where_non_negative(slope)
    }
}

/// The times of a window at which a band's price may outweigh the tail's slope.
fn rising_within(window: Window, band: &Band, tail_slopes: Estimate) -> Option<Window> {
    let bend = band.price.slope.estimate();
    let turn = -(band.price.constant.estimate() + tail_slopes) / bend;
    match () {
        () if bend.is_positive() => window.meet(Window {
            from: turn.low(),
            ..Window::ALWAYS
        }),
        () if bend.is_negative() => window.meet(Window {
            to: turn.high(),
            ..Window::ALWAYS
        }),
        () => Some(window),
    }
}
