//! SMT-LIB terms and questions, as text.

use num_traits::Zero;
use pumpsynth_model::{Curve, Knot, Peak};
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::smtlib::{apply, number};
use pumpsynth_qe::{Int, Rational};

/// The sum of any number of terms.
pub(super) fn sum(terms: impl IntoIterator<Item = String>) -> String {
    apply("+", "0", terms.into_iter().collect())
}

/// The conjunction of any number of terms.
pub(super) fn all(terms: impl IntoIterator<Item = String>) -> String {
    apply("and", "true", terms.into_iter().collect())
}

/// The disjunction of any number of terms.
pub(super) fn any(terms: impl IntoIterator<Item = String>) -> String {
    apply("or", "false", terms.into_iter().collect())
}

/// A question that is unsatisfiable exactly if `given` implies `holds`.
pub(super) fn claim(words: &str, given: &str, holds: &str) -> String {
    format!(
        "; Claim: {words}.\n\
         (push 1)\n\
         (assert {given})\n\
         (assert (not {holds}))\n\
         (check-sat)\n\
         (pop 1)\n"
    )
}

/// A polynomial in the reading, from its coefficients of 1, v0 and v0².
pub(super) fn in_v0([constant, linear, square]: &[Rational; 3]) -> String {
    let mut terms = vec![number(constant), format!("(* {} v0)", number(linear))];
    if !square.is_zero() {
        terms.push(format!("(* {} v0 v0)", number(square)));
    }
    sum(terms)
}

/// That `y` stands in a relation to a curve's value at `x`, wherever the curve is defined.
pub(super) fn on_curve(relation: &str, curve: &Curve) -> String {
    let between = |knots: &[Knot]| {
        let from = number(&knots[0].time);
        let to = number(&knots[1].time);
        let first = number(&knots[0].value);
        let slope = number(&knots[0].slope_to(&knots[1]));
        let value = format!("(+ {first} (* {slope} (- x {from})))");
        format!("\n  (=> (<= {from} x {to}) ({relation} y {value}))")
    };
    all(curve.0.windows(2).map(between))
}

/// That `y` is the rate of the row in which `x` lies.
pub(super) fn is_rate(rows: &[Peak]) -> String {
    let mut from = number(&Rational::zero());
    all(rows.iter().map(|row| {
        let until = number(&row.until);
        let from = std::mem::replace(&mut from, until.clone());
        let rate = number(&row.rate);
        format!("\n  (=> (and (<= {from} x) (< x {until})) (= y {rate}))")
    }))
}

/// Writes numbers that may have a square root, for which SMT-LIB has no function. It names each
/// root, and remembers the names that the script must declare.
#[derive(Default)]
pub(super) struct Roots {
    /// In order of first use.
    radicands: Vec<Int>,
}

impl Roots {
    pub(super) fn term(&mut self, value: &Surd) -> String {
        let (rational, root) = value.parts();
        let Some((factor, radicand)) = root else {
            return number(rational);
        };
        if !self.radicands.contains(radicand) {
            self.radicands.push(radicand.clone());
        }
        let rational = number(rational);
        let factor = number(factor);
        format!("(+ {rational} (* {factor} root{radicand}))")
    }

    /// That `v0` is in a span.
    pub(super) fn v0_in(&mut self, span: &Span) -> String {
        let relation = |is_closed: bool| if is_closed { "<=" } else { "<" };
        let from = self.term(&span.from);
        let to = self.term(&span.to);
        let above = format!("({} {from} v0)", relation(span.from_closed));
        let below = format!("({} v0 {to})", relation(span.to_closed));
        all([above, below])
    }

    /// Declares all the roots that were named.
    pub(super) fn declarations(&self) -> String {
        let declare = |radicand: &Int| {
            let root = format!("root{radicand}");
            format!(
                "(declare-const {root} Real)\n\
                 (assert (and (> {root} 0) (= (* {root} {root}) {radicand})))\n"
            )
        };
        self.radicands.iter().map(declare).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_declared_once_however_often_it_is_used() {
        let span = Span {
            from: "1 + 1*sqrt(2)".parse().unwrap(),
            to: "3 + 1*sqrt(2)".parse().unwrap(),
            from_closed: true,
            to_closed: false,
        };
        let mut roots = Roots::default();
        let expected = "(and (<= (+ 1 (* 1 root2)) v0) (< v0 (+ 3 (* 1 root2))))";
        assert_eq!(roots.v0_in(&span), expected);
        let expected = "(declare-const root2 Real)\n\
                        (assert (and (> root2 0) (= (* root2 root2) 2)))\n";
        assert_eq!(roots.declarations(), expected);
    }
}
