//! Each piece costs what it says, and the value is the worst of those costs.
//!
//! Think of each switch on as starting the pump for the rest of the cycle, and of each switch off
//! as taking that back. The cost is then a term for the tank left alone, a charge for each run, and
//! a term for each switch. Within one tariff step, that term is a polynomial in the switch's time.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Rational, Surd, common_denominator, scaled};

use crate::failure::{Check, Claim, Violation};
use crate::input::controller::Law;
use crate::input::plan::{Cut, Plan, PlanPiece, Rules, Span};
use crate::input::plant::Plant;
use crate::line::{Line, Reading};

/// A cost below the value to so many decimals needs no closer look.
const PLACES: usize = 20;

/// The terms of the cost. Each is times `scale`, and times are in ticks since the reading.
pub(super) struct CostTerms<'a> {
    name: &'a str,
    period: &'a Rational,
    /// Ticks in a unit of time.
    time_scale: Int,
    /// The ends of the tariff steps.
    marks: Vec<Int>,
    scale: Int,
    /// With no run.
    idle: Line,
    /// For each run.
    charge: Int,
    /// For a switch off in each tariff step: a line in its time.
    by_step: Vec<Line>,
    /// For any switch off: the coefficient of the square of its time.
    square: Int,
}

impl<'a> CostTerms<'a> {
    pub(super) fn new(plant: &'a Plant, rules: &Rules<'a>) -> CostTerms<'a> {
        let tariff = &rules.running_cost;
        let marks = plant.marks(tariff.iter().map(|step| &step.until));
        let time_scale = common_denominator(&marks);
        let idle = -rules.volume_cost * mean_drawn(plant);

        // Pumping from the reading until the time t adds rate * (t - t²/2T) to the mean volume.
        let storage = rules.volume_cost * &plant.pump_rate / &time_scale;
        let square = -&storage / (plant.period() * &time_scale * Int::from(2));

        // Its energy costs what was paid until the step began, and the step's price from then on.
        let mut paid = Rational::zero();
        let mut by_step = Vec::new();
        for ends in marks.windows(2) {
            let price = match tariff.is_empty() {
                true => &Rational::zero(),
                false => &plant.row_after(&ends[0], tariff, |step| &step.until).rate,
            };
            by_step.push((&paid - price * &ends[0], price / &time_scale + &storage));
            paid = paid + price * (&ends[1] - &ends[0]);
        }

        let mut coefficients = vec![&square, &idle, rules.start_cost, rules.volume_cost];
        coefficients.extend(
            by_step
                .iter()
                .flat_map(|(constant, slope)| [constant, slope]),
        );
        let scale = common_denominator(coefficients);
        let line = |constant, slope| Line {
            constant: scaled(constant, &scale),
            slope: scaled(slope, &scale),
        };
        CostTerms {
            name: rules.cost_name,
            period: plant.period(),
            marks: marks.iter().map(|mark| scaled(mark, &time_scale)).collect(),
            idle: line(&idle, rules.volume_cost),
            charge: scaled(rules.start_cost, &scale),
            by_step: Vec::from_iter(
                by_step
                    .iter()
                    .map(|(constant, slope)| line(constant, slope)),
            ),
            square: scaled(&square, &scale),
            time_scale,
            scale,
        }
    }

    /// A law's switches in ticks.
    fn in_ticks(&self, law: &Law) -> Law {
        Law {
            commands: Vec::from_iter(law.commands.iter().map(|time| time * &self.time_scale)),
            denominator: law.denominator.clone(),
        }
    }

    /// Checks a piece's cost for every start in its span.
    pub(super) fn check(&self, piece: &PlanPiece<'_>) -> Check {
        let law = &self.in_ticks(&piece.law);
        for ends in self.cuts(&piece.span, law).windows(2) {
            let from = &ends[0];
            let to = &ends[1];
            let true_cost = self.polynomial(from, to, law);
            if are_equal(&true_cost, piece.cost) {
                continue;
            }

            // Two polynomials that differ may still agree on a piece that is a single start.
            let true_cost = true_cost.map(|coefficient| coefficient.reduced());
            let differs = |start: &Surd| start.apply(&true_cost) != start.apply(piece.cost);
            if from == to && !differs(from) {
                continue;
            }

            let part = Span {
                from: Cut::new(from.clone(), !piece.span.contains(from)),
                to: Cut::new(to.clone(), piece.span.contains(to)),
            };
            let start = part.witness(from, differs);
            let name = self.name;
            let truth = start.apply(&true_cost).readable();
            let claim = start.apply(piece.cost).readable();
            let detail =
                format!("the {name} over the cycle is {truth}, but the piece claims {claim}");
            let time = self.period.clone().into();
            return Err(Violation::new(Claim::Cost, &start, time, detail));
        }
        Ok(())
    }

    /// The tariff step of each switch from a start.
    fn steps(&self, start: &Surd, law: &Law) -> Vec<usize> {
        if self.by_step.len() == 1 {
            return vec![0; law.commands.len()];
        }
        let start = Reading::new(start);
        let step_of = |time: &Line| start.stretch_of(time, &self.marks, &law.denominator);
        law.commands.iter().map(step_of).collect()
    }

    /// The ends of a span, and in between the starts at which a switch passes into another step.
    fn cuts(&self, span: &Span, law: &Law) -> Vec<Surd> {
        let [from, to] = span.ends();
        let steps_from = self.steps(from, law);
        let steps_to = self.steps(to, law);
        let mut cuts = Vec::new();
        for (index, time) in law.commands.iter().enumerate() {
            let earliest = steps_from[index].min(steps_to[index]);
            let latest = steps_from[index].max(steps_to[index]);
            for mark in &self.marks[earliest + 1..latest + 1] {
                let start = time.reaches(&(mark * &law.denominator));
                cuts.push(Surd::from(start.reduced()));
            }
        }
        cuts.retain(|cut| from < cut && cut < to);
        cuts.sort();
        cuts.dedup();
        cuts.insert(0, from.clone());
        cuts.push(to.clone());
        cuts
    }

    /// The cost between two neighbouring cuts, as coefficients of 1, v0 and v0², not in lowest
    /// terms.
    fn polynomial(&self, from: &Surd, to: &Surd, law: &Law) -> [Rational; 3] {
        let denominator = &law.denominator;
        let squared = denominator * denominator;
        let charges = &self.charge * &Int::from(law.commands.len() as u64 / 2);
        let mut sums = [
            (&self.idle.constant + &charges) * &squared,
            &self.idle.slope * &squared,
            Int::ZERO,
        ];

        let steps_from = self.steps(from, law);
        let steps_to = self.steps(to, law);
        for (index, time) in law.commands.iter().enumerate() {
            // A switch that is on a mark at one cut is given the later step there, but is in the
            // earlier one all the way to the other cut.
            let step = steps_from[index].min(steps_to[index]);
            let terms = self.switch_off(time, step, denominator, &squared);
            let is_on = index % 2 == 0;
            for (sum, term) in sums.iter_mut().zip(&terms) {
                *sum = if is_on { &*sum - term } else { &*sum + term };
            }
        }
        sums.map(|sum| Rational::new_raw(sum, &self.scale * &squared))
    }

    /// The term of a switch off in a step, as coefficients of 1, v0 and v0². Its time is over
    /// `denominator`, and the term is over the square of that, `squared`.
    fn switch_off(&self, time: &Line, step: usize, denominator: &Int, squared: &Int) -> [Int; 3] {
        // With t = a + b v0, the term k + l t + s t² is
        // (k + (l + s a) a) + (l + 2 s a) b v0 + s b² v0².
        let Line { constant, slope } = &self.by_step[step];
        let linear = slope * denominator;
        let curved = &self.square * &time.constant;
        [
            constant * squared + (&linear + &curved) * &time.constant,
            (linear + &curved + &curved) * &time.slope,
            &self.square * &time.slope * &time.slope,
        ]
    }
}

/// Whether two polynomials are the same. They need not be in lowest terms.
fn are_equal(one: &[Rational; 3], other: &[Rational; 3]) -> bool {
    let mut pairs = one.iter().zip(other);
    pairs.all(|(one, other)| one.numer() * other.denom() == other.numer() * one.denom())
}

/// The mean over the cycle of the volume drawn so far, by trapezoids.
fn mean_drawn(plant: &Plant) -> Rational {
    let marks = plant.marks(plant.segments.iter().map(|segment| &segment.until));
    let mut drawn = Rational::zero();
    let mut doubled_area = Rational::zero();
    for ends in marks.windows(2) {
        let segment = plant.row_after(&ends[0], &plant.segments, |segment| &segment.until);
        let length = &ends[1] - &ends[0];
        let drawn_after = &segment.rate * &length + &drawn;
        doubled_area = doubled_area + (drawn + &drawn_after) * length;
        drawn = drawn_after;
    }
    doubled_area / plant.period() / Int::from(2)
}

/// Checks `value`, `worst_start` and `attained`, taking each piece's cost as it is stated.
pub(super) fn check_value(plant: &Plant, rules: &Rules<'_>, plan: &Plan<'_>) -> Check {
    let (value, worst_start) = (plan.value, plan.worst_start);
    let fail = |start: &Surd, detail: String| {
        let time = plant.period().clone().into();
        Err(Violation::new(Claim::Value, start, time, detail))
    };
    let nearly_value = value.lower_approximation(PLACES);

    // No start costs more than the value.
    let mut attained_at = None;
    for piece in &plan.pieces {
        let PlanPiece { span, cost, .. } = piece;
        let vertex = interior_maximum(piece);
        for candidate in span.ends().into_iter().chain(&vertex) {
            if Reading::new(candidate).is_below(cost, &nearly_value) {
                continue;
            }
            let order = candidate.apply(cost).cmp(value);
            if order.is_gt() {
                let start = span.witness(candidate, |start| start.apply(cost) > *value);
                let name = rules.cost_name;
                let truth = start.apply(cost).readable();
                let value = value.readable();
                let detail = format!("the {name} is {truth}, above the claimed value of {value}");
                return fail(&start, detail);
            }
            if order.is_eq() && attained_at.is_none() {
                // Next to an open end, a constant cost attains what the end only approaches.
                let start = span.witness(candidate, |_| true);
                attained_at = (start.apply(cost) == *value).then_some(start);
            }
        }
    }

    // Some piece costs the value at the worst start, which may be an open end of it.
    let scaled_worst_start = Reading::new(worst_start);
    let reaches_value = |PlanPiece { span, cost, .. }: &PlanPiece<'_>| {
        !scaled_worst_start.is_below(cost, &nearly_value)
            && (&span.from.number..=&span.to.number).contains(&worst_start)
            && worst_start.apply(cost) == *value
    };
    if !plan.pieces.iter().any(reaches_value) {
        let value = value.readable();
        let detail = format!("the claimed value of {value} is neither reached nor approached here");
        return fail(worst_start, detail);
    }

    match attained_at {
        Some(start) if !plan.attained => {
            let detail = "the value is attained here, but is claimed not to be";
            fail(&start, detail.into())
        }
        None if plan.attained => {
            let detail = "the value is only approached here, but is claimed to be attained";
            fail(worst_start, detail.into())
        }
        _ => Ok(()),
    }
}

/// The top of a piece's cost, if that is a concave parabola whose top is in its span.
fn interior_maximum(piece: &PlanPiece<'_>) -> Option<Surd> {
    let [_, linear, square] = piece.cost;
    if !square.is_negative() {
        return None;
    }
    let vertex = Surd::from(-linear / (square + square));
    piece.span.contains(&vertex).then_some(vertex)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Step;
    use crate::input::plan::Margin;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    #[test]
    fn the_cost_changes_its_polynomial_where_a_switch_crosses_a_tariff_step() {
        let mut plant = Plant::default();
        plant.add_segment(whole(10), whole(1), [None, None]);
        let step = |until, rate| Step {
            until: whole(until),
            rate: whole(rate),
        };
        let rules = Rules {
            activations: 1,
            min_on: &whole(1),
            min_off: &whole(1),
            margin: Margin::Bound,
            running_cost: vec![step(4, 1), step(10, 3)],
            start_cost: &whole(0),
            volume_cost: &whole(0),
            cost_name: "cost",
        };
        let terms = CostTerms::new(&plant, &rules);

        // One run, from v0 until 8.
        let commands = terms.in_ticks(&Law::new(&[[0, 1].map(whole), [8, 0].map(whole)]));
        let starts = [2, 4, 6].map(|start| Surd::from(whole(start)));
        let span = Span {
            from: Cut::new(starts[0].clone(), false),
            to: Cut::new(starts[2].clone(), true),
        };
        assert_eq!(terms.cuts(&span, &commands), starts);

        // It costs (4 - v0) + 3 * 4, and then 3 * (8 - v0).
        let cost_after = |cut: usize| terms.polynomial(&starts[cut], &starts[cut + 1], &commands);
        assert!(are_equal(&cost_after(0), &[16, -1, 0].map(whole)));
        assert!(are_equal(&cost_after(1), &[24, -3, 0].map(whole)));
    }
}
