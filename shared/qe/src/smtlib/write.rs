//! Writing formulas as SMT-LIB terms.

use num_traits::{One, Signed, Zero};
use pumpsynth_exact::{Int, Rational};
use rustc_hash::{FxHashMap, FxHashSet};

use super::polynomial::Polynomial;
use crate::linear::{Comparison, Constraint, Sort, Symbol, Var};
use crate::logic::{Formula, Node};
use crate::stack::with_stack;

/// A subformula that is used twice gets a name if it has more atoms than this.
const LARGEST_REPEAT: usize = 6;

/// A number as a term, such as `(- (/ 1 3))`.
pub fn number(value: &Rational) -> String {
    match (value.is_negative(), value.is_integer()) {
        (true, _) => format!("(- {})", number(&-value)),
        (false, true) => value.to_string(),
        (false, false) => format!("(/ {} {})", value.numer(), value.denom()),
    }
}

/// A polynomial as a term, with `symbols[i]` for `Var(i)`.
///
/// # Panics
/// If a variable has no symbol.
pub fn polynomial(polynomial: &Polynomial, symbols: &[Symbol]) -> String {
    let Polynomial { linear, products } = polynomial;
    let mut summands = Vec::new();
    let constant = linear.constant();
    if !constant.is_zero() {
        summands.push(number(&constant));
    }
    for (var, _) in linear.numerator().terms() {
        summands.push(monomial(&linear.coefficient(var), &[var], symbols));
    }
    for ((x, y), coefficient) in products {
        summands.push(monomial(coefficient, &[*x, *y], symbols));
    }
    apply("+", "0", summands)
}

fn monomial(coefficient: &Rational, vars: &[Var], symbols: &[Symbol]) -> String {
    let mut factors = Vec::new();
    if !coefficient.is_one() {
        factors.push(number(coefficient));
    }
    factors.extend(vars.iter().map(|var| symbols[var.0].to_string()));
    apply("*", "1", factors)
}

/// A formula as a term, with `symbols[i]` for `Var(i)`. A large shared subformula is written once,
/// under a `let`, so the text is never much larger than the formula.
///
/// # Panics
/// If a variable has no symbol.
pub fn term(formula: &Formula, symbols: &[Symbol]) -> String {
    let mut subformulas = Subformulas::default();
    subformulas.visit(formula);
    let taken: FxHashSet<&str> = symbols.iter().map(|symbol| symbol.name.as_str()).collect();
    let fresh_names = (1..)
        .map(|number| format!("?s{number}"))
        .filter(|name| !taken.contains(name.as_str()));

    let mut writer = Writer {
        symbols,
        names: FxHashMap::default(),
        text: String::new(),
    };
    for (shared, name) in subformulas.worth_naming().zip(fresh_names) {
        writer.open_let(shared, name);
    }
    writer.write(formula);
    writer.text + &")".repeat(writer.names.len())
}

/// The subformulas outside any quantifier.
#[derive(Default)]
struct Subformulas {
    counts: FxHashMap<Formula, Counts>,
    /// Each after those that it contains.
    order: Vec<Formula>,
}

/// How often a subformula is used, and how many atoms it has as a tree.
struct Counts {
    uses: usize,
    atoms: usize,
}

impl Subformulas {
    /// Counts one use of a formula, and returns how many atoms it has.
    fn visit(&mut self, formula: &Formula) -> usize {
        if let Some(counts) = self.counts.get_mut(formula) {
            counts.uses += 1;
            return counts.atoms;
        }
        let atoms = match formula.node() {
            Node::All(parts) | Node::Any(parts) => parts
                .iter()
                .map(|part| with_stack(|| self.visit(part)))
                .fold(0, usize::saturating_add),
            _ => 1,
        };
        self.counts
            .insert(formula.clone(), Counts { uses: 1, atoms });
        self.order.push(formula.clone());
        atoms
    }

    /// Those that are large and repeated, each after those that it contains.
    fn worth_naming(&self) -> impl Iterator<Item = &Formula> {
        self.order.iter().filter(|part| {
            let counts = &self.counts[part];
            counts.uses > 1 && counts.atoms > LARGEST_REPEAT
        })
    }
}

/// `and` or `or`.
#[derive(Clone, Copy)]
enum Connective {
    And,
    Or,
}

/// The text so far, and the subformulas that a `let` in it has named.
struct Writer<'a> {
    symbols: &'a [Symbol],
    names: FxHashMap<Formula, String>,
    text: String,
}

impl Writer<'_> {
    /// Names a subformula for all that follows. The caller closes the bracket.
    fn open_let(&mut self, shared: &Formula, name: String) {
        self.text += &format!("(let (({name} ");
        self.write(shared);
        self.text += ")) ";
        self.names.insert(shared.clone(), name);
    }

    fn write(&mut self, formula: &Formula) {
        if let Some(name) = self.names.get(formula) {
            self.text += name;
            return;
        }
        with_stack(|| match formula.node() {
            Node::Atom(constraint) => self.text += &self.comparison(&constraint.comparison()),
            Node::All(parts) => self.junction(Connective::And, parts),
            Node::Any(parts) => self.junction(Connective::Or, parts),
            Node::Exists(vars, body) => self.binder("exists", &vars, &body),
            Node::Forall(vars, body) => self.binder("forall", &vars, &body),
        });
    }

    fn binder(&mut self, quantifier: &str, vars: &[Var], body: &Formula) {
        let symbols = vars.iter().map(|var| &self.symbols[var.0]);
        let bindings: Vec<String> = symbols
            .map(|symbol| format!("({symbol} {:?})", symbol.sort))
            .collect();
        let body = term(body, self.symbols);
        self.text += &format!("({quantifier} ({}) {body})", bindings.join(" "));
    }

    /// Atoms come first, in reading order, with opposite pairs joined.
    fn junction(&mut self, connective: Connective, parts: Vec<Formula>) {
        let (atoms, others) = self.flatten(connective, parts);
        let (atoms, operator, unit) = match connective {
            Connective::And => (Comparison::list(&atoms), "(and", "true"),
            Connective::Or => (Comparison::alternatives(&atoms), "(or", "false"),
        };
        let (open, space, close) = match atoms.len() + others.len() {
            0 => (unit, "", ""),
            1 => ("", "", ""),
            _ => (operator, " ", ")"),
        };
        self.text += open;
        for atom in &atoms {
            self.text += &format!("{space}{}", self.comparison(atom));
        }
        for other in &others {
            self.text += space;
            self.write(other);
        }
        self.text += close;
    }

    /// The atoms and the other operands of a connective, with those of any unnamed one like it
    /// inside.
    fn flatten(
        &self,
        connective: Connective,
        mut pending: Vec<Formula>,
    ) -> (Vec<Constraint>, Vec<Formula>) {
        let mut atoms = Vec::new();
        let mut others = Vec::new();
        while let Some(part) = pending.pop() {
            match (part.node(), connective) {
                (Node::Atom(constraint), _) => atoms.push(constraint),
                (Node::All(parts), Connective::And) | (Node::Any(parts), Connective::Or)
                    if !self.names.contains_key(&part) =>
                {
                    pending.extend(parts)
                }
                _ => others.push(part),
            }
        }
        others.reverse();
        (atoms, others)
    }

    fn comparison(&self, comparison: &Comparison) -> String {
        // A Boolean is true where its variable is at least zero.
        if let [(var, _)] = comparison.terms[..]
            && self.symbols[var.0].sort == Sort::Bool
        {
            let symbol = &self.symbols[var.0];
            return if comparison.relation.starts_with('>') {
                symbol.to_string()
            } else {
                format!("(not {symbol})")
            };
        }
        let product = |(var, a): &(Var, Int)| match &self.symbols[var.0] {
            symbol if a.abs().is_one() => symbol.to_string(),
            symbol => format!("(* {} {symbol})", a.abs()),
        };
        let (added, subtracted): (Vec<_>, Vec<_>) =
            comparison.terms.iter().partition(|(_, a)| a.is_positive());
        let sum = apply("+", "0", added.into_iter().map(product).collect());
        let mut operands = vec![sum];
        operands.extend(subtracted.into_iter().map(product));
        let left = apply("-", "0", operands);
        let right = number(&comparison.bound);
        format!("({} {left} {right})", comparison.relation)
    }
}

/// An associative operator, which SMT-LIB allows only on two or more operands. With none it is
/// `unit`.
pub fn apply(operator: &str, unit: &str, mut operands: Vec<String>) -> String {
    match operands.len() {
        0 => unit.to_owned(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_subformula_is_named_only_if_it_is_large() {
        let at_least = |bound: i32| Formula::from(Constraint::of(&[-bound, 1]));
        let used_twice = |atoms: i32| {
            let shared = Formula::all((1..=atoms).map(at_least));
            let either = |bound| Formula::any([at_least(bound), shared.clone()]);
            term(&Formula::all([either(8), either(9)]), &Symbol::reals(["x"]))
        };
        assert!(used_twice(6).starts_with("(and (or (>= x 8) (and (>= x 1) "));
        assert!(used_twice(7).ends_with("(>= x 7)))) (and (or (>= x 8) ?s1) (or (>= x 9) ?s1)))"));
    }
}
