//! From a model to a min-max-min problem (the paper's C1 to C7, S and g).
//!
//! The variables are `L`, `U`, `v0` and the switch times. There is one case for each number of
//! runs; switches that it does not use sit at the end of the period.
//!
//! # Safety, with no quantifier over time
//! While the pump rests the volume only falls. While it runs, nothing more could be delivered. So
//! the volume stays above the tank's minimum exactly if it does at the end of the cycle and if, at
//! each switch *on*, it would with the pump running for ever after. That is one condition on the
//! switch's time and on the volume delivered before it. Turned half a circle, the same holds for
//! the maximum, the start of the cycle and each switch *off*.
//!
//! Each condition says that a point lies under a rising piecewise linear curve. That set is cut
//! into convex slabs by *volume*, one for each concave stretch. This gives far fewer polyhedra than
//! placing each switch in a demand segment, and puts no artificial bound on a switch time.

use num_traits::One;
use pumpsynth_optimize::{Case, Coverage, Problem, Quadratic};
use pumpsynth_qe::smtlib::{self, Symbol};
use pumpsynth_qe::{Affine, Formula, Int, Rational, Var};

use crate::Model;
use crate::curve::{Curve, Knot};

const LOW: Var = Var(0);
const HIGH: Var = Var(1);
const START: Var = Var(2);

/// The times at which a run, counted from zero, begins and ends.
fn run_times(run: usize) -> [Affine; 2] {
    [1, 2].map(|offset| Var(START.0 + 2 * run + offset).into())
}

impl Model {
    /// The problem whose outer variables are L and U, whose adversary is the start volume, and
    /// whose inner variables are the switch times.
    pub fn problem(&self) -> Problem {
        let (margin, _) = self.allowance();
        let chain = [
            (&(&self.tank.min + &margin)).into(),
            LOW.into(),
            START.into(),
            HIGH.into(),
            Affine::from(&(&self.tank.max - &margin)),
        ];
        let domain = Formula::all(chain.windows(2).map(|pair| pair[0].at_most(&pair[1]))).atoms().into_iter().collect();
        let case = |runs| Case {
            feasible: Formula::all([self.timing(runs), self.safety(runs)]),
            cost: self.mean_volume(runs),
        };
        let cases = (0..=self.pump.activations).map(case).collect();
        Problem::new(2, 2 * self.pump.activations, domain, Coverage::Domain, cases)
            .expect("a checked model fits the limits")
    }

    /// The problem's variables, in order.
    pub(crate) fn symbols(&self) -> Vec<Symbol> {
        let switches = (1..=2 * self.pump.activations).map(|index| format!("t{index}"));
        Symbol::reals(["L", "U", "v0"].map(String::from).into_iter().chain(switches))
    }

    /// The same problem as an SMT-LIB script that `pumpsynth optimize` reads.
    pub fn to_smtlib(&self) -> String {
        let (problem, symbols) = (self.problem(), self.symbols());
        let schedules = Formula::any(problem.cases().iter().map(|case| case.feasible.clone()));
        let (starts, switches) = (Formula::from(problem.domain()), (START.0 + 1..symbols.len()).map(Var));
        let stable = Formula::forall([START], starts.clone().implies(Formula::exists(switches, schedules.clone())));
        let declarations: String = symbols.iter().map(|symbol| format!("(declare-const {symbol} Real)\n")).collect();
        let [starts, schedules, stable] = [starts, schedules, stable].map(|formula| smtlib::term(&formula, &symbols));
        let mean = smtlib::polynomial(&self.mean_volume(self.pump.activations).polynomial(), &symbols);
        format!(
            "; The pump model \"{}\". Switches that are not used sit at the end of the period.\n\
             (set-info :outer \"L U\")\n(set-info :adversary \"v0\")\n(set-info :step \"{}\")\n{declarations}\
             ; The start volume lies in the interval, and the interval in the tank.\n(assert {starts})\n\
             ; The schedule is safe, and returns to the interval.\n(assert {schedules})\n\
             ; The interval is stable: every start in it has such a schedule.\n(assert {stable})\n\
             ; The mean volume over a cycle.\n(minimize {mean})\n",
            self.name().unwrap_or_default().escape_default(),
            self.step
        )
    }

    /// The least run and rest times (C2).
    fn timing(&self, runs: usize) -> Formula {
        let (_, slip) = self.allowance();
        let (mut conditions, mut last_off) = (vec![], Affine::from(0));
        for [on, off] in (0..runs).map(run_times) {
            conditions.extend([(last_off + &self.pump.min_off).at_most(&on), (on + &self.pump.min_on).at_most(&off)]);
            last_off = off;
        }
        if runs > 0 {
            conditions.push((last_off + &slip).at_most(&self.period().into()));
        }
        let unused = (runs..self.pump.activations).flat_map(run_times);
        Formula::all(conditions.into_iter().chain(unused.map(|time| time.equals(&self.period().into()))))
    }

    /// The volume stays in the tank and ends in [L, U] (S). The domain covers its start and the
    /// tank's limits at its end.
    fn safety(&self, runs: usize) -> Formula {
        let ((margin, slip), rate) = (self.allowance(), &self.pump.rate);
        let [least, most] = self.drawn_bounds();
        let (floor, ceiling) = (most.turned().trailed_at(rate), least.trailed_at(rate));
        // The start volume plus all deliveries so far, in the lowest and in the highest run.
        let (mut lowest, mut highest) = (Affine::from(START) - &margin, Affine::from(START) + &margin);
        let mut conditions = vec![];
        for [on, off] in (0..runs).map(run_times) {
            conditions.push(lies_under(&floor, &-&(&on + &slip), &-&(&lowest - &self.tank.min)));
            lowest = lowest + &((&off - &on - &slip - &slip) * rate);
            highest = highest + &((&off - &on + &slip + &slip) * rate);
            conditions.push(lies_under(&ceiling, &(off + &slip), &(&highest - &self.tank.max)));
        }
        conditions.push(Affine::from(LOW).at_most(&(lowest - most.total())));
        conditions.push((highest - least.total()).at_most(&HIGH.into()));
        Formula::all(conditions)
    }

    /// The nominal mean volume over a cycle (g).
    fn mean_volume(&self, runs: usize) -> Quadratic {
        let period = self.period();
        let without_pump = Affine::from(START) - &(self.drawn_nominally().area() / period);
        (0..runs).map(run_times).fold(Quadratic::from(&without_pump), |mean, [on, off]| {
            // A run's delivery stays for the rest of the cycle, counted from its middle.
            let stay = Affine::from(period) - &((&on + &off) * &(Rational::one() / Int::from(2)));
            mean + &(Quadratic::product(&(off - &on), &stay) * &(&self.pump.rate / period))
        })
    }
}

/// `volume <= curve(time)`, for a curve that never falls and a time within its range.
fn lies_under(curve: &Curve, time: &Affine, volume: &Affine) -> Formula {
    let slab = |(index, knots): (usize, &[Knot])| {
        let line =
            |pair: &[Knot]| volume.at_most(&((time - &pair[0].time) * &pair[0].slope_to(&pair[1]) + &pair[0].volume));
        let top = volume.at_most(&(&knots[knots.len() - 1].volume).into());
        let bottom = (index > 0).then(|| Affine::from(&knots[0].volume).below(volume));
        Formula::all(knots.windows(2).map(line).chain([top]).chain(bottom))
    };
    Formula::any(curve.concave_stretches().into_iter().enumerate().map(slab))
}
