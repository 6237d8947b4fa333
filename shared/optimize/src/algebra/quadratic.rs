//! Polynomials of degree two, and the homogeneous points at which they are evaluated. Both are kept
//! as integers, because reducing fractions is what costs time.

use std::ops::{Add, Mul};

use num_traits::{Signed, Zero};
use pumpsynth_exact::{common_denominator, scaled};
use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{Affine, Int, Rational, Row, Var};

/// `z' M z / d` for `z = (1, x0, x1, ...)`, a symmetric integer matrix `M` and `d > 0`, in lowest
/// terms and with no trailing variable that does not occur.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quadratic {
    width: usize,
    /// The lower triangle of `M` row by row, then `d`.
    entries: Box<[Int]>,
}

/// How many entries the first `width` rows of a lower triangle have.
fn triangle(width: usize) -> usize {
    width * (width + 1) / 2
}

static ZERO: Int = Int::ZERO;

impl Quadratic {
    /// The polynomial with this matrix and denominator, brought to the normal form.
    fn build(mut width: usize, denominator: Int, entry: impl Fn(usize, usize) -> Int) -> Quadratic {
        let mut entries = Vec::with_capacity(triangle(width) + 1);
        for i in 0..width {
            entries.extend((0..=i).map(|j| entry(i, j)));
        }
        while width > 0 && entries[triangle(width - 1)..].iter().all(Int::is_zero) {
            width -= 1;
            entries.truncate(triangle(width));
        }
        entries.push(denominator);
        Int::reduce(&mut entries);
        Quadratic {
            width,
            entries: entries.into(),
        }
    }

    /// The product of two linear terms.
    pub fn product(left: &Affine, right: &Affine) -> Quadratic {
        let a = left.numerator();
        let b = right.numerator();
        let denominator = left.denominator() * right.denominator() * Int::from(2);
        let width = a.entries().len().max(b.entries().len());
        Quadratic::build(width, denominator, |i, j| {
            a.entry(i) * b.entry(j) + a.entry(j) * b.entry(i)
        })
    }

    /// The polynomial as integers: the lower triangle of its matrix by rows, then its denominator.
    pub fn entries(&self) -> &[Int] {
        &self.entries
    }

    /// The inverse of [`Quadratic::entries`], or `None` if no polynomial has these.
    pub fn from_entries(entries: &[Int]) -> Option<Quadratic> {
        let (denominator, matrix) = entries.split_last()?;
        let width = (2 * matrix.len()).isqrt();
        if !denominator.is_positive() || triangle(width) != matrix.len() {
            return None;
        }
        let entry = |i, j: usize| matrix[triangle(i) + j].clone();
        Some(Quadratic::build(width, denominator.clone(), entry))
    }

    /// The last variable that occurs, or `None` for a constant.
    pub fn last_var(&self) -> Option<Var> {
        self.width.checked_sub(2).map(Var)
    }

    /// The coefficient of `z[i] * z[j]`, where `z = (1, x0, x1, ...)`.
    pub(crate) fn coefficient(&self, i: usize, j: usize) -> Rational {
        let mirrors = Int::from(if i == j { 1 } else { 2 });
        Rational::new(self.entry(i, j) * &mirrors, self.denominator().clone())
    }

    /// The same polynomial, term by term.
    pub fn polynomial(&self) -> Polynomial {
        let doubled = |i: usize| self.entry(i, 0) * &Int::from(if i == 0 { 1 } else { 2 });
        let pairs = (1..self.width)
            .flat_map(|j| (1..=j).map(move |i| (i, j)))
            .filter(|(i, j)| !self.entry(*i, *j).is_zero());
        Polynomial {
            linear: Affine::new(
                (0..self.width).map(doubled).collect(),
                self.denominator().clone(),
            ),
            products: pairs
                .map(|(i, j)| ((Var(i - 1), Var(j - 1)), self.coefficient(i, j)))
                .collect(),
        }
    }

    /// The value at a point. Variables beyond the point's length count as zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        let [value, ..] = self.along(point);
        value
    }

    /// The coefficients of 1, v and v² when the variables start with `point`, the next is `v`, and
    /// the rest are zero.
    pub(crate) fn along(&self, point: &[Rational]) -> [Rational; 3] {
        let z = homogeneous(point);
        let v = z.len();
        let linear = (0..v).fold(Int::ZERO, |sum, i| sum + self.entry(v, i) * &z[i]);
        [
            self.at_homogeneous(&z).reduced(),
            Rational::new(linear * Int::from(2), &z[0] * self.denominator()),
            self.coefficient(v, v),
        ]
    }

    /// The value, not in lowest terms, at the point `z[1..] / z[0]`.
    pub(crate) fn at_homogeneous(&self, z: &[Int]) -> Rational {
        let mut sum = Int::ZERO;
        for (i, zi) in z.iter().enumerate().take(self.width) {
            let row = &self.entries[triangle(i)..triangle(i + 1)];
            let off_diagonal = Int::dot(&row[..i], z);
            sum = sum + (&off_diagonal + &off_diagonal + &row[i] * zi) * zi;
        }
        Rational::new_raw(sum, &z[0] * &z[0] * self.denominator())
    }

    /// The entry of `M`, which is a positive multiple of the coefficient of `z[i] * z[j]`.
    pub(crate) fn entry(&self, i: usize, j: usize) -> &Int {
        let row = i.max(j);
        let column = i.min(j);
        if row < self.width {
            &self.entries[triangle(row) + column]
        } else {
            &ZERO
        }
    }

    fn denominator(&self) -> &Int {
        &self.entries[self.entries.len() - 1]
    }

    /// A positive multiple of the partial derivative by `var`.
    pub(crate) fn gradient(&self, var: Var) -> Row {
        Row::reduced(
            (0..self.width)
                .map(|j| self.entry(var.0 + 1, j).clone())
                .collect(),
        )
    }

    /// A positive multiple of the derivative along a homogeneous direction.
    pub(crate) fn slope_along(&self, direction: &[Int]) -> Row {
        let column = |j| {
            direction
                .iter()
                .enumerate()
                .fold(Int::ZERO, |sum, (i, step)| sum + self.entry(i, j) * step)
        };
        Row::reduced((0..self.width).map(column).collect())
    }

    /// The same polynomial on the hyperplane `pivot = 0`, written without `var`.
    pub(crate) fn without(&self, var: Var, pivot: &Row) -> Quadratic {
        let k = var.0 + 1;
        let scale = pivot.coefficient(var);
        // The substitution is a matrix `S`, and the result is `S' M S`. This is an entry of `M S`.
        let half = |i, j| Int::cross(scale, self.entry(i, j), pivot.entry(j), self.entry(i, k));
        let width = self.width.max(pivot.entries().len());
        let pivot_row: Vec<Int> = (0..width).map(|j| half(k, j)).collect();
        let entry = |i, j| Int::cross(scale, &half(i, j), pivot.entry(i), &pivot_row[j]);
        Quadratic::build(width, scale * scale * self.denominator(), entry)
    }
}

impl From<&Affine> for Quadratic {
    fn from(term: &Affine) -> Quadratic {
        Quadratic::product(term, &1.into())
    }
}

impl Add<&Quadratic> for Quadratic {
    type Output = Quadratic;
    #[expect(
        clippy::suspicious_arithmetic_impl,
        reason = "fractions add over the product of their denominators"
    )]
    fn add(self, other: &Quadratic) -> Quadratic {
        let entry =
            |i, j| self.entry(i, j) * other.denominator() + other.entry(i, j) * self.denominator();
        Quadratic::build(
            self.width.max(other.width),
            self.denominator() * other.denominator(),
            entry,
        )
    }
}

impl Mul<&Rational> for Quadratic {
    type Output = Quadratic;
    fn mul(self, factor: &Rational) -> Quadratic {
        Quadratic::build(self.width, self.denominator() * factor.denom(), |i, j| {
            self.entry(i, j) * factor.numer()
        })
    }
}

/// A point's common denominator, then its coordinates times that. Throughout the crate such a
/// list is called `z`, and stands for the point `z[1..] / z[0]`.
pub(crate) fn homogeneous(point: &[Rational]) -> Vec<Int> {
    let scale = common_denominator(point);
    let mut z = Vec::with_capacity(point.len() + 1);
    z.push(scale.clone());
    z.extend(point.iter().map(|x| scaled(x, &scale)));
    z
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fraction, square, variables, whole};

    #[test]
    fn substituting_a_hyperplane_removes_a_variable() {
        // Where y = 2x, (x + y)² is (3x)².
        let [x, y] = variables();
        let plane = &y - &x - &x;
        let on_plane = square(&(&x + &y)).without(Var(1), plane.numerator());
        assert_eq!(on_plane, square(&(&x * &whole(3))));
        assert_eq!(on_plane.last_var(), Some(Var(0)));
    }

    #[test]
    fn holding_the_first_variables_leaves_a_polynomial_in_the_next() {
        // (1/2 - v)² = 1/4 - v + v²
        let [x, v] = variables();
        let along = square(&(&x - &v)).along(&[fraction(1, 2)]);
        assert_eq!(along, [fraction(1, 4), whole(-1), whole(1)]);
    }

    #[test]
    fn a_point_is_written_over_its_least_common_denominator() {
        let z = homogeneous(&[fraction(1, 4), fraction(-5, 6)]);
        assert_eq!(z, [12, 3, -10].map(Int::from));
    }
}
