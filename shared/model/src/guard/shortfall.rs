//! Saying why a model has no guard levels, by how much it misses, and which hours are to blame.

use num_traits::{ToPrimitive, Zero};
use pumpsynth_optimize::{Surd, default_step};
use pumpsynth_qe::{Int, Rational, readable};

use crate::guard::levels::Corner;
use crate::guard::surge::Surge;
use crate::model::Model;
use crate::model::demand::Peak;
use crate::model::guard::GuardDemand;

/// So many of the highest rates are named.
const PEAKS_NAMED: usize = 3;
/// A number that is offered as a remedy has about this many steps from zero.
const REMEDY_STEPS: u32 = 100;
/// The time at which a peak was logged is a user's text, and is cut to this length.
const MAX_DATE_CHARS: usize = 40;

/// Why no levels keep the tank.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shortfall {
    /// Over a period the guard's demand draws more than the pump delivers.
    Pump {
        /// The least that it delivers in a period.
        delivered: Rational,
    },
    /// The low level would have to be above the high one.
    Tank {
        /// Where the low level is highest.
        low: Corner,
        /// The high level.
        high: Rational,
    },
}

impl Shortfall {
    /// The cause and its remedies, in the user's terms. For a well, `model` is its image.
    pub fn explain(&self, model: &Model, demand: &GuardDemand) -> String {
        if let Some((factor, days)) = model.surge() {
            return self.explain_surge(model, demand, &Surge::new(model, factor, days));
        }
        let rates = model.guard_rates(demand);
        let drawn = with_beginnings(&rates).map(|(from, peak)| (&peak.until - from) * &peak.rate);
        let mut text = match self {
            Shortfall::Pump { delivered } => pump_too_weak(model, demand, &drawn.sum(), delivered),
            Shortfall::Tank { low, high } => tank_too_small(model, low, high),
        };
        if let GuardDemand::Factor(factor) | GuardDemand::Surge(factor) = demand {
            text += &highest_known_rates(model, factor, &model.stated_guard_rates(demand));
            if !model.clock_error().is_zero() {
                text += " `uncertainty.clock` lengthens each peak by that much at both ends.";
            }
        }
        text
    }

    /// The same with the logged days that drew most in the stretch that is to blame.
    fn explain_surge(&self, model: &Model, demand: &GuardDemand, surge: &Surge<'_>) -> String {
        let cell_at = |time: &Rational| (time / &surge.cell).to_integer().to_usize().unwrap_or(0);
        let cells = cell_at(model.period());
        let (text, first, length) = match self {
            Shortfall::Pump { delivered } => {
                let (first, drawn) = surge.worst_period();
                (
                    pump_too_weak(model, demand, &drawn, delivered),
                    first,
                    cells,
                )
            }
            Shortfall::Tank { low, high } => {
                let first = cell_at(&low.time) % cells;
                let wait = model.wait_after_stop();
                let flow = model.flow_range().least;
                (
                    tank_too_small(model, low, high),
                    first,
                    surge.worst_length(first, &flow, &wait),
                )
            }
        };
        let ranked = surge.ranked_days(first, length);
        let named = (ranked.iter().take(PEAKS_NAMED))
            .map(|(date, drawn)| format!("{} in the cycle of {}", rounded(drawn), shortened(date)));
        let [from, lasting] = [first, length].map(|cells| &surge.cell * Int::from(cells as u64));
        let drew = if model.is_well() { "brought" } else { "drew" };
        format!(
            "{text} From {} on the clock and for {}, the log {drew} {}. If one of those is a meter's \
             fault, blank it in the log.",
            readable(&from),
            readable(&lasting),
            Vec::from_iter(named).join("; ")
        )
    }
}

/// A user's text for a date, short and on one line.
fn shortened(date: &str) -> String {
    let date: String = date.chars().take(MAX_DATE_CHARS).collect();
    date.escape_debug().to_string()
}

fn pump_too_weak(
    model: &Model,
    demand: &GuardDemand,
    drawn: &Rational,
    delivered: &Rational,
) -> String {
    let (key, value) = demand.key_and_value();
    let allowed = rounded_down(&(value * delivered / drawn));
    let [missing, drawn_in_words] = [&(drawn - delivered), drawn].map(rounded);
    let flow_needed = drawn / model.period();
    let station = &model.pump.station;
    let name = model.words().demand;
    let draw = if model.is_well() { "bring" } else { "draw" };
    let delivered = rounded(delivered);
    if station.count == 1 {
        let rate = rounded_up(&(flow_needed + &model.uncertainty.pump_rate));
        return format!(
            "The pump cannot keep up with the guard's {name}, by {missing} a cycle: that may {draw} \
             {drawn_in_words}, and the pump delivers {delivered} without a rest. It needs a rate of at \
             least {rate}, or a `guard.{key}` of at most {allowed}."
        );
    }
    let duty = station.duty();
    let rate = rounded_up(&(flow_needed + &model.uncertainty.pump_rate * Int::from(duty as u64)));
    let fewer_spare = match station.standby {
        0 => "",
        _ => " or a lower `pump.standby`",
    };
    format!(
        "The pumps cannot keep up with the guard's {name}, by {missing} a cycle: that may {draw} \
         {drawn_in_words}, and the {duty} on duty deliver {delivered} without a rest. Together they need \
         a rate of at least {rate}. Give a higher `pump.count`{fewer_spare}, or a `guard.{key}` of at \
         most {allowed}."
    )
}

fn tank_too_small(model: &Model, low: &Corner, high: &Rational) -> String {
    let missing = rounded(&(&low.level - high));
    let time = readable(&low.time);
    let [level, stop] = [&low.level, high].map(|level| rounded(&model.true_volume(level)));
    let cause = match model.is_well() {
        true => format!(
            "The well is too small for the guard's inflow, by {missing}: at {time} on the clock it must \
             be down to {level} to take in a rest and the inflow that follows, but the pump must stop \
             below {stop}."
        ),
        false => format!(
            "The tank is too small for the guard's demand, by {missing}: at {time} on the clock it must \
             hold {level} to outlast a rest and the demand that follows, but the pump must stop above \
             {stop}."
        ),
    };
    cause + " A stronger pump or a shorter `pump.min_off` would help too."
}

/// The stretches with the highest known rates, and when those were logged. `rates` are the guard's,
/// which are `factor` times the known ones.
fn highest_known_rates(model: &Model, factor: &Rational, rates: &[Peak]) -> String {
    let mut ranked: Vec<(Rational, &Peak)> = with_beginnings(rates).collect();
    ranked.sort_by(|(_, one), (_, other)| other.rate.cmp(&one.rate));

    let mut named = Vec::new();
    for (from, peak) in ranked.iter().take(PEAKS_NAMED) {
        let mut text = format!(
            "{} from {} until {}",
            rounded(&(&peak.rate / factor)),
            readable(from),
            readable(&peak.until)
        );
        if let Some(seen) = &peak.logged_at {
            text += &format!(" (logged {})", shortened(seen));
        }
        named.push(text);
    }
    let remedy = if model.peaks.is_empty() {
        ""
    } else if model.table_step.is_some() {
        " If one of those is a meter's fault, blank it in the log. If demand comes in bursts, give \
         `guard.surge` instead."
    } else {
        " If one of those is a meter's fault, blank it in the log or give `guard.demand`."
    };
    format!(" The highest known rates are {}.{remedy}", named.join("; "))
}

/// Each row with the time at which it begins.
fn with_beginnings(rates: &[Peak]) -> impl Iterator<Item = (Rational, &Peak)> {
    let ends = rates.iter().map(|peak| peak.until.clone());
    let beginnings = std::iter::once(Rational::zero()).chain(ends);
    beginnings.zip(rates)
}

fn rounded(number: &Rational) -> String {
    Surd::from(number.clone()).rounded()
}

fn rounded_up(number: &Rational) -> String {
    let step = default_step(number, REMEDY_STEPS);
    readable(&((number / &step).ceil() * step))
}

fn rounded_down(number: &Rational) -> String {
    let step = default_step(number, REMEDY_STEPS);
    readable(&((number / &step).floor() * step))
}
