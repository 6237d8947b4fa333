//! Writing formulas as SMT-LIB terms.

use num_traits::{One, Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Polynomial, Sort, Symbol};
use crate::stack::with_stack;
use crate::{Comparison, Constraint, Formula, Int, Node, Rational, Var};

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
    let monomial = |coefficient: &Rational, vars: &[Var]| {
        let factor = (!coefficient.is_one()).then(|| number(coefficient));
        apply(
            "*",
            "1",
            factor
                .into_iter()
                .chain(vars.iter().map(|var| symbols[var.0].to_string()))
                .collect(),
        )
    };
    let constant = Some(linear.constant())
        .filter(|constant| !constant.is_zero())
        .map(|constant| number(&constant));
    let linear = linear
        .numerator()
        .terms()
        .map(|(var, _)| monomial(&linear.coefficient(var), &[var]));
    let products = products
        .iter()
        .map(|((x, y), coefficient)| monomial(coefficient, &[*x, *y]));
    apply(
        "+",
        "0",
        constant.into_iter().chain(linear).chain(products).collect(),
    )
}

/// A formula as a term, with `symbols[i]` for `Var(i)`. A large shared subformula is written once,
/// under a `let`, so the text is never much larger than the formula.
///
/// # Panics
/// If a variable has no symbol.
pub fn term(formula: &Formula, symbols: &[Symbol]) -> String {
    let mut census = Census::default();
    census.visit(formula);
    let taken: FxHashSet<&str> = symbols.iter().map(|symbol| symbol.name.as_str()).collect();
    let mut fresh = (1..)
        .map(|number| format!("?s{number}"))
        .filter(|name| !taken.contains(name.as_str()));
    let mut writer = Writer {
        symbols,
        names: FxHashMap::default(),
        text: String::new(),
    };
    for shared in census
        .order
        .iter()
        .filter(|part| census.uses[part].0 > 1 && census.uses[part].1 > LARGEST_REPEAT)
    {
        let name = fresh.next().unwrap_or_default();
        writer.text += &format!("(let (({name} ");
        writer.write(shared);
        writer.text += ")) ";
        writer.names.insert(shared.clone(), name);
    }
    writer.write(formula);
    writer.text + &")".repeat(writer.names.len())
}

/// The subformulas outside any quantifier.
#[derive(Default)]
struct Census {
    /// How often each is used, and how many atoms it has.
    uses: FxHashMap<Formula, (usize, usize)>,
    /// Each after those that it contains.
    order: Vec<Formula>,
}

impl Census {
    fn visit(&mut self, formula: &Formula) -> usize {
        if let Some((uses, atoms)) = self.uses.get_mut(formula) {
            *uses += 1;
            return *atoms;
        }
        let atoms = match formula.node() {
            Node::All(parts) | Node::Any(parts) => parts
                .iter()
                .map(|part| with_stack(|| self.visit(part)))
                .fold(0, usize::saturating_add),
            _ => 1,
        };
        self.uses.insert(formula.clone(), (1, atoms));
        self.order.push(formula.clone());
        atoms
    }
}

struct Writer<'a> {
    symbols: &'a [Symbol],
    names: FxHashMap<Formula, String>,
    text: String,
}

impl Writer<'_> {
    fn write(&mut self, formula: &Formula) {
        if let Some(name) = self.names.get(formula) {
            return self.text += name;
        }
        with_stack(|| match formula.node() {
            Node::Atom(constraint) => self.text += &self.comparison(&constraint.comparison()),
            Node::All(parts) => self.junction(parts, true),
            Node::Any(parts) => self.junction(parts, false),
            Node::Exists(vars, body) => self.binder("exists", &vars, &body),
            Node::Forall(vars, body) => self.binder("forall", &vars, &body),
        });
    }

    fn binder(&mut self, quantifier: &str, vars: &[Var], body: &Formula) {
        let vars: Vec<String> = vars
            .iter()
            .map(|var| format!("({} {:?})", self.symbols[var.0], self.symbols[var.0].sort))
            .collect();
        self.text += &format!(
            "({quantifier} ({}) {})",
            vars.join(" "),
            term(body, self.symbols)
        );
    }

    /// Atoms come first, in reading order, with opposite pairs joined.
    fn junction(&mut self, mut pending: Vec<Formula>, is_conjunction: bool) {
        let (mut atoms, mut others) = (Vec::<Constraint>::new(), vec![]);
        while let Some(part) = pending.pop() {
            match (part.node(), is_conjunction) {
                (Node::Atom(constraint), _) => atoms.push(constraint),
                (Node::All(parts), true) | (Node::Any(parts), false)
                    if !self.names.contains_key(&part) =>
                {
                    pending.extend(parts)
                }
                _ => others.push(part),
            }
        }
        let atoms = if is_conjunction {
            Comparison::list(&atoms)
        } else {
            Comparison::alternatives(&atoms)
        };
        let (operator, unit) = if is_conjunction {
            ("(and", "true")
        } else {
            ("(or", "false")
        };
        let (open, gap, close) = match atoms.len() + others.len() {
            0 => (unit, "", ""),
            1 => ("", "", ""),
            _ => (operator, " ", ")"),
        };
        self.text += open;
        for atom in &atoms {
            self.text += &format!("{gap}{}", self.comparison(atom));
        }
        for other in others.iter().rev() {
            self.text += gap;
            self.write(other);
        }
        self.text += close;
    }

    fn comparison(&self, comparison: &Comparison) -> String {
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
        let left = apply(
            "-",
            "0",
            [sum]
                .into_iter()
                .chain(subtracted.into_iter().map(product))
                .collect(),
        );
        format!(
            "({} {left} {})",
            comparison.relation,
            number(&comparison.bound)
        )
    }
}

/// An associative operator, which SMT-LIB allows only on two or more operands. With none it is `unit`.
pub fn apply(operator: &str, unit: &str, mut operands: Vec<String>) -> String {
    match operands.len() {
        0 => unit.to_owned(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}
