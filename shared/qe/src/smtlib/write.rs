//! Writing formulas as SMT-LIB terms.

use num_traits::{One, Signed};

use crate::{Comparison, Formula, Int, Node, Rational, Var};

/// A number as a term, such as `(- (/ 1 3))`.
pub fn number(value: &Rational) -> String {
    match (value.is_negative(), value.is_integer()) {
        (true, _) => format!("(- {})", number(&-value)),
        (false, true) => value.to_string(),
        (false, false) => format!("(/ {} {})", value.numer(), value.denom()),
    }
}

/// A formula as a term, with `names[i]` for `Var(i)`.
///
/// # Panics
/// If a variable has no name.
pub fn term(formula: &Formula, names: &[impl AsRef<str>]) -> String {
    let binder = |quantifier: &str, vars: &[Var], body: &Formula| {
        let vars: Vec<String> = vars.iter().map(|var| format!("({} Real)", names[var.0].as_ref())).collect();
        format!("({quantifier} ({}) {})", vars.join(" "), term(body, names))
    };
    match formula.node() {
        Node::Atom(constraint) => comparison(&constraint.comparison(), names),
        Node::All(parts) => {
            let (mut atoms, mut others) = (vec![], vec![]);
            for part in parts {
                match part.node() {
                    Node::Atom(constraint) => atoms.push(constraint),
                    _ => others.push(term(&part, names)),
                }
            }
            let atoms = Comparison::list(&atoms).into_iter().map(|c| comparison(&c, names));
            apply("and", "true", atoms.chain(others).collect())
        }
        Node::Any(parts) => apply("or", "false", parts.iter().map(|part| term(part, names)).collect()),
        Node::Exists(vars, body) => binder("exists", &vars, &body),
        Node::Forall(vars, body) => binder("forall", &vars, &body),
    }
}

fn comparison(comparison: &Comparison, names: &[impl AsRef<str>]) -> String {
    let product = |(var, a): &(Var, Int)| match names[var.0].as_ref() {
        name if a.abs().is_one() => name.to_owned(),
        name => format!("(* {} {name})", a.abs()),
    };
    let (added, subtracted): (Vec<_>, Vec<_>) = comparison.terms.iter().partition(|(_, a)| a.is_positive());
    let sum = apply("+", "0", added.into_iter().map(product).collect());
    let left = apply("-", "0", [sum].into_iter().chain(subtracted.into_iter().map(product)).collect());
    format!("({} {left} {})", comparison.relation, number(&comparison.bound))
}

/// An associative operator, which SMT-LIB allows only on two or more operands.
fn apply(operator: &str, unit: &str, mut operands: Vec<String>) -> String {
    match operands.len() {
        0 => unit.to_owned(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}
