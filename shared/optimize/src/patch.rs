//! A piece with a floating-point shadow, for deciding quickly what is not close.
//!
//! # The error bound
//! Every float here is a sum of at most `n` products of at most three rounded inputs. With unit
//! roundoff `u`, such a sum is within `(n + 8) u` times the sum of the terms' magnitudes of the exact
//! value (Higham, *Accuracy and Stability of Numerical Algorithms*, section 3.1). That sum is at most
//! `m0 + m1 M + m2 M²`, where `mk` adds the coefficients of degree `k` and `M` bounds every variable.
//! We use `8 (n + 16) u`, which leaves room for the few operations done on the results.
//!
//! Coefficients stay within `1e±100` and `1 <= M <= 1e50`, so nothing overflows and underflow is far
//! below the bound. Outside those limits the error is infinite. Every test is phrased as "proven
//! so", which is false for an infinite error, and exact arithmetic then decides.

use std::cmp::Ordering;

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Int, Polyhedron, Rational, Row, Var, approximate};

use crate::Quadratic;
use crate::parabola::Parabola;

const COEFFICIENTS: std::ops::RangeInclusive<f64> = 1e-100..=1e100;
const MAX_MAGNITUDE: f64 = 1e50;

/// A box of outer points in floats, which may be one point.
#[derive(Debug, Clone, Default)]
pub(crate) struct View {
    /// 1, then the middle of each outer variable.
    centre: Vec<f64>,
    /// 0, then the half-width of each outer variable.
    radius: Vec<f64>,
    is_point: bool,
    /// Bounds the outer variables and the adversary.
    magnitude: f64,
    roundoff: f64,
    /// The adversary's values all lie between these.
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl View {
    /// Looks at the box with these sides, where the adversary stays within `domain`.
    pub(crate) fn set(&mut self, sides: impl Iterator<Item = (f64, f64)>, domain: &Patch) {
        self.centre.clear();
        self.radius.clear();
        self.magnitude = 1.0;
        for (low, high) in [(1.0, 1.0)].into_iter().chain(sides) {
            self.centre.push((low + high) / 2.0);
            self.radius.push((high - low) / 2.0);
            self.magnitude = self.magnitude.max(low.abs()).max(high.abs());
        }
        self.is_point = self.radius.iter().all(|radius| *radius == 0.0);
        self.roundoff = 4.0 * f64::EPSILON * ((self.centre.len() + 1).pow(2) + 16) as f64;
        (self.from, self.to) = (-f64::MAX, f64::MAX);
        if self.magnitude <= MAX_MAGNITUDE {
            let reach = domain.reach(self);
            self.limit(reach.from, reach.to);
        }
    }

    /// Lets the adversary range from `from` to `to`, each of which may have been rounded.
    pub(crate) fn limit(&mut self, from: f64, to: f64) {
        self.magnitude = self.magnitude.max(from.abs()).max(to.abs());
        let slack = self.roundoff * self.magnitude;
        (self.from, self.to) = (from - slack, to + slack);
    }

    /// Whether the numbers are small enough for floats to prove anything.
    pub(crate) fn is_usable(&self) -> bool {
        self.magnitude <= MAX_MAGNITUDE && self.from.abs().max(self.to.abs()) <= 2.0 * MAX_MAGNITUDE
    }
}

/// What floats can prove about where a patch applies, over a whole view.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    /// It applies nowhere outside these.
    pub(crate) from: f64,
    pub(crate) to: f64,
    /// It applies everywhere strictly between these, if its gates are open.
    pub(crate) sure_from: f64,
    pub(crate) sure_to: f64,
    /// Whether its constraints on the outer variables alone are proven to hold.
    pub(crate) open: bool,
}

impl Reach {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.from > self.to
    }
}

/// A region and a cost.
#[derive(Debug)]
pub(crate) struct Patch {
    /// Gates, then lower bounds on the adversary, then upper bounds.
    rows: Box<[Row]>,
    gates: usize,
    lowers: usize,
    pub(crate) cost: Quadratic,
    /// Each row, solved for the adversary if it is a bound; then the cost's lower triangle.
    floats: Box<[f64]>,
    /// The greatest constant and the greatest sum of coefficients of a row.
    row_mass: [f64; 2],
    cost_mass: [f64; 3],
}

impl Patch {
    pub(crate) fn new(region: &Polyhedron, cost: Quadratic, outer: usize) -> Patch {
        let kind = |row: &Row| match row.coefficient(Var(outer)).sign() {
            Ordering::Equal => 0,
            Ordering::Greater => 1,
            Ordering::Less => 2,
        };
        let mut rows: Vec<Row> = region
            .constraints()
            .iter()
            .map(|constraint| constraint.row().clone())
            .collect();
        rows.sort_by_key(kind);
        let (mut floats, mut in_range) = (Vec::new(), true);
        let mut push = |exact: Rational| {
            let float = approximate(&exact);
            in_range &= exact.is_zero() || COEFFICIENTS.contains(&float.abs());
            floats.push(float);
            float.abs()
        };
        let (mut row_mass, mut cost_mass) = ([0.0f64; 2], [0.0; 3]);
        for row in &rows {
            let scale = match kind(row) {
                0 => row
                    .terms()
                    .map(|(_, a)| a.abs())
                    .max()
                    .unwrap_or_else(Int::one),
                _ => -row.coefficient(Var(outer)),
            };
            let mut entry = |index| push(Rational::new(row.entry(index).clone(), scale.clone()));
            row_mass = [
                row_mass[0].max(entry(0)),
                row_mass[1].max((1..=outer).map(entry).sum()),
            ];
        }
        for (i, j) in (0..outer + 2).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            cost_mass[usize::from(i > 0) + usize::from(j > 0)] += push(cost.coefficient(i, j));
        }
        if !in_range {
            floats.fill(0.0);
            (row_mass, cost_mass) = ([f64::INFINITY; 2], [f64::INFINITY; 3]);
        }
        let count = |wanted| rows.iter().filter(|row| kind(row) == wanted).count();
        Patch {
            gates: count(0),
            lowers: count(1),
            rows: rows.into(),
            cost,
            floats: floats.into(),
            row_mass,
            cost_mass,
        }
    }

    /// Where the patch may apply and where it must, within a usable view.
    #[inline]
    pub(crate) fn reach(&self, view: &View) -> Reach {
        let error = view.roundoff * (self.row_mass[0] + (self.row_mass[1] + 1.0) * view.magnitude);
        let mut reach = Reach {
            from: view.from,
            to: view.to,
            sure_from: f64::NEG_INFINITY,
            sure_to: f64::INFINITY,
            open: true,
        };
        for (index, row) in self
            .floats
            .chunks_exact(view.centre.len())
            .take(self.rows.len())
            .enumerate()
        {
            let middle: f64 = row.iter().zip(&view.centre).map(|(a, x)| a * x).sum();
            let spread = if view.is_point {
                error
            } else {
                row.iter()
                    .zip(&view.radius)
                    .fold(error, |sum, (a, r)| sum + a.abs() * r)
            };
            let (least, most) = (middle - spread, middle + spread);
            if index < self.gates {
                reach.open &= least > 0.0;
                reach.to = if most < 0.0 {
                    f64::NEG_INFINITY
                } else {
                    reach.to
                };
            } else if index < self.gates + self.lowers {
                (reach.from, reach.sure_from) = (reach.from.max(least), reach.sure_from.max(most));
            } else {
                (reach.to, reach.sure_to) = (reach.to.min(most), reach.sure_to.min(least));
            }
            if reach.is_empty() {
                break;
            }
        }
        reach
    }

    /// The cost along the adversary at the centre of a usable view. Its error also covers the rest
    /// of the view, wherever the patch reaches.
    #[inline]
    pub(crate) fn parabola(&self, view: &View, reach: &Reach) -> Parabola {
        let (x, r) = (&view.centre, &view.radius);
        let (square, adversary) =
            self.floats[self.rows.len() * x.len()..].split_at(x.len() * (x.len() + 1) / 2);
        let entry = |i: usize, j: usize| square[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)];
        let constant = (0..x.len())
            .map(|i| x[i] * (0..=i).map(|j| entry(i, j) * x[j]).sum::<f64>())
            .sum();
        let linear = adversary.iter().zip(x).map(|(a, x)| a * x).sum();
        let [m0, m1, m2] = self.cost_mass;
        let mut error = view.roundoff * ((m2 * view.magnitude + m1) * view.magnitude + m0);
        if !view.is_point {
            error *= 4.0;
            for i in (1..x.len()).filter(|i| r[*i] > 0.0) {
                let slope =
                    (0..x.len()).fold(entry(i, i) * x[i], |sum, j| sum + entry(i, j) * x[j]);
                let steepest = (slope + adversary[i] * reach.from)
                    .abs()
                    .max((slope + adversary[i] * reach.to).abs());
                error += r[i] * (1..=i).fold(steepest, |sum, j| sum + entry(i, j).abs() * r[j]);
            }
        }
        Parabola {
            coefficients: [constant, linear, adversary[x.len()]],
            error,
        }
    }

    /// Exactly: whether the gates hold at the outer point `z[1..] / z[0]`.
    pub(crate) fn is_open_at(&self, z: &[Int]) -> bool {
        self.rows[..self.gates]
            .iter()
            .all(|row| !Int::dot(row.entries(), z).is_negative())
    }

    /// Exactly: whether the bounds hold at `z[1..] / z[0]` and just below its last coordinate.
    pub(crate) fn holds_below(&self, z: &[Int]) -> bool {
        let (lowers, uppers) = self.rows[self.gates..].split_at(self.lowers);
        lowers
            .iter()
            .all(|row| Int::dot(row.entries(), z).is_positive())
            && uppers
                .iter()
                .all(|row| !Int::dot(row.entries(), z).is_negative())
    }

    /// Exactly, but not in lowest terms: the adversary's lower bounds at an outer point.
    pub(crate) fn lower_bounds(&self, z: &[Int]) -> impl Iterator<Item = Rational> {
        self.rows[self.gates..][..self.lowers]
            .iter()
            .map(|row| bound(row, z))
    }

    /// Likewise its upper bounds.
    pub(crate) fn upper_bounds(&self, z: &[Int]) -> impl Iterator<Item = Rational> {
        self.rows[self.gates + self.lowers..]
            .iter()
            .map(|row| bound(row, z))
    }
}

fn bound(row: &Row, z: &[Int]) -> Rational {
    let (rest, slope) = (Int::dot(row.entries(), z), row.entry(z.len()) * &z[0]);
    if slope.is_positive() {
        Rational::new_raw(-rest, slope)
    } else {
        Rational::new_raw(rest, -slope)
    }
}
