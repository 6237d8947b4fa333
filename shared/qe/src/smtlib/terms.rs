//! Names, scopes and binders.
//!
//! Variables are numbered like a stack: the constants, then the variables bound around the current
//! term. Numbers are reused between binders, which is safe because elimination goes from the inside
//! out. A term named by `let` or `define-fun` is evaluated once and shared.

use rustc_hash::FxHashMap;

use super::auxiliary::{Definition, would_grow};
use super::operators::{CONNECTIVE, Operand, Operators, formula};
use super::sexpr::Sexpr;
use super::value::Value;
use super::{ScriptError, Sort};
use crate::stack::with_stack;
use crate::{Affine, Budget, Formula, NumberError, Var, parse_number};

const MAX_VARIABLES: usize = 2000;
/// Functions can call each other far deeper than any one of them is written.
const MAX_EVALUATION_DEPTH: usize = 60_000;

#[derive(Clone)]
pub(super) enum Meaning<'a> {
    Value(Value),
    Function {
        parameters: Vec<(&'a str, Sort)>,
        result: Sort,
        body: Sexpr<'a>,
    },
    Sort(WrittenSort),
}

/// A term of the sort `Int` is read as a real one. No variable has that sort, so its values are whole anyway.
#[derive(Clone, Copy)]
pub(super) enum WrittenSort {
    Plain(Sort),
    Int,
}

/// Sorts have names of their own.
type Name<'a> = (&'a str, bool);

#[derive(Default)]
pub(super) struct Scope<'a> {
    /// In order of definition.
    globals: Vec<(Name<'a>, Meaning<'a>)>,
    positions: FxHashMap<Name<'a>, usize>,
    /// Inside a function, only the globals before it can be seen.
    horizon: Option<usize>,
    locals: FxHashMap<&'a str, Vec<Value>>,
    calls: FxHashMap<(usize, Vec<Value>), Value>,
    /// How many variables are in scope, and how many of them are bound.
    variables: usize,
    bound: usize,
    depth: usize,
    operators: Operators<'a>,
    /// The auxiliary constants in scope.
    auxiliaries: FxHashMap<Definition, Value>,
    /// While auxiliary constants may be added: the definitions of those that the term at hand has added.
    added: Option<Vec<Formula>>,
}

/// A point that `pop` returns to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    globals: usize,
    variables: usize,
}

pub(super) fn name(source: Sexpr<'_>) -> Result<&str, ScriptError> {
    source.symbol().ok_or_else(|| source.error("is not a name"))
}

pub(super) fn of_sort(operand: &Operand<'_>, sort: Sort) -> Result<Value, ScriptError> {
    match sort {
        Sort::Bool => formula(operand).map(drop),
        Sort::Real => super::operators::cases(operand).map(drop),
    }
    .map(|()| operand.1.clone())
}

fn about_sort_of(name: &str, error: &ScriptError) -> ScriptError {
    let name: String = name.chars().take(60).collect();
    ScriptError::new(format!("the sort of `{name}`: {error}"), &error.span)
}

/// The entries of `((name thing) ...)`.
fn bindings(list: Sexpr<'_>) -> Result<Vec<(&str, Sexpr<'_>)>, ScriptError> {
    let entries = list
        .list()
        .ok_or_else(|| list.error("must be a list of bindings, like ((x Real))"))?;
    let mut pairs = Vec::new();
    for entry in entries {
        pairs.push(match entry.list().as_deref() {
            Some([first, second]) => (name(*first)?, *second),
            _ => return Err(entry.error("must be a name and one more thing, in brackets")),
        });
    }
    Ok(pairs)
}

impl<'a> Scope<'a> {
    pub(super) fn within_budget(budget: &Budget) -> Scope<'a> {
        let mut scope = Scope::default();
        scope.operators.budget = Some(budget.clone());
        scope
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            globals: self.globals.len(),
            variables: self.variables,
        }
    }

    pub(super) fn return_to(&mut self, mark: Mark) {
        for (name, _) in self.globals.drain(mark.globals..) {
            self.positions.remove(&name);
        }
        self.variables = mark.variables;
        self.calls = FxHashMap::default();
        self.auxiliaries = FxHashMap::default();
    }

    pub(super) fn charge(&mut self, work: usize, source: Sexpr<'_>) -> Result<(), ScriptError> {
        self.operators.charge(work, source)
    }

    pub(super) fn define(
        &mut self,
        source: Sexpr<'a>,
        meaning: Meaning<'a>,
    ) -> Result<(), ScriptError> {
        let key = (name(source)?, matches!(meaning, Meaning::Sort(_)));
        if self.positions.contains_key(&key) {
            return Err(source.error("is already declared"));
        }
        self.positions.insert(key, self.globals.len());
        self.globals.push((key, meaning));
        Ok(())
    }

    pub(super) fn new_variable(
        &mut self,
        sort: Sort,
        source: Sexpr<'_>,
    ) -> Result<Value, ScriptError> {
        if self.variables == MAX_VARIABLES {
            return Err(source.error(format!(
                "is past the limit of {MAX_VARIABLES} variables in scope"
            )));
        }
        let variable = Affine::from(Var(self.variables));
        self.variables += 1;
        self.charge(self.variables, source)?;
        Ok(if sort == Sort::Real {
            Value::linear(variable)
        } else {
            Value::Bool(Affine::from(0).at_most(&variable))
        })
    }

    pub(super) fn written_sort(&self, source: Sexpr<'a>) -> Result<WrittenSort, ScriptError> {
        match (
            source.symbol(),
            source.symbol().and_then(|name| self.global((name, true))),
        ) {
            (_, Some((_, Meaning::Sort(sort)))) => Ok(*sort),
            (Some("Real"), _) => Ok(WrittenSort::Plain(Sort::Real)),
            (Some("Bool"), _) => Ok(WrittenSort::Plain(Sort::Bool)),
            (Some("Int"), _) => Ok(WrittenSort::Int),
            _ => Err(source.error("is not a supported sort; only Real and Bool are")),
        }
    }

    /// The sort of a defined thing, with the thing's name in any error.
    pub(super) fn sort_of_term(&self, name: &str, sort: Sexpr<'a>) -> Result<Sort, ScriptError> {
        match self
            .written_sort(sort)
            .map_err(|error| about_sort_of(name, &error))?
        {
            WrittenSort::Plain(sort) => Ok(sort),
            WrittenSort::Int => Ok(Sort::Real),
        }
    }

    /// The same for a constant or a bound variable.
    pub(super) fn sort_of_variable(
        &self,
        name: &str,
        sort: Sexpr<'a>,
    ) -> Result<Sort, ScriptError> {
        if let Ok(WrittenSort::Int) = self.written_sort(sort) {
            let error =
                sort.error("is out of scope: integers are not supported, only Real and Bool");
            return Err(about_sort_of(name, &error));
        }
        self.sort_of_term(name, sort)
    }

    pub(super) fn parameters(&self, list: Sexpr<'a>) -> Result<Vec<(&'a str, Sort)>, ScriptError> {
        bindings(list)?
            .into_iter()
            .map(|(name, sort)| Ok((name, self.sort_of_term(name, sort)?)))
            .collect()
    }

    fn bound_variables(&self, list: Sexpr<'a>) -> Result<Vec<(&'a str, Sort)>, ScriptError> {
        bindings(list)?
            .into_iter()
            .map(|(name, sort)| Ok((name, self.sort_of_variable(name, sort)?)))
            .collect()
    }

    fn global(&self, name: Name<'a>) -> Option<(usize, &Meaning<'a>)> {
        let position = *self
            .positions
            .get(&name)
            .filter(|position| self.horizon.is_none_or(|horizon| **position < horizon))?;
        Some((position, &self.globals[position].1))
    }

    /// A term's value, and the definitions of the auxiliary constants that were added for it, in their order.
    pub(super) fn evaluate_with_auxiliaries(
        &mut self,
        term: Sexpr<'a>,
        may_add: bool,
        as_one_case: bool,
    ) -> Result<(Value, Vec<Formula>), ScriptError> {
        self.added = may_add.then(Vec::new);
        let (_, value) = self.evaluate(term)?;
        let value = self.replaced(value, |_| as_one_case, term)?;
        Ok((value, self.added.take().unwrap_or_default()))
    }

    /// A term's value. After an error the scope is fit for the next command.
    pub(super) fn evaluate_or_recover(&mut self, term: Sexpr<'a>) -> Result<Value, ScriptError> {
        let variables = self.variables;
        let evaluated = self.evaluate(term);
        self.variables = variables;
        self.bound = 0;
        self.horizon = None;
        self.locals.clear();
        evaluated.map(|(_, value)| value)
    }

    /// The auxiliary constant for a conditional value, if one is allowed and wanted. Otherwise the value.
    fn replaced(
        &mut self,
        value: Value,
        is_wanted: impl FnOnce(&Definition) -> bool,
        source: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let is_allowed = self.added.is_some() && self.bound == 0;
        let Some(definition) = is_allowed
            .then(|| Definition::of(&value))
            .flatten()
            .filter(is_wanted)
        else {
            return Ok(value);
        };
        if let Some(constant) = self.auxiliaries.get(&definition) {
            return Ok(constant.clone());
        }
        let formula = definition.formula(&Var(self.variables).into());
        let constant = self.new_variable(Sort::Real, source)?;
        self.added.get_or_insert_default().push(formula);
        self.auxiliaries.insert(definition, constant.clone());
        Ok(constant)
    }

    fn apply(
        &mut self,
        operator: &str,
        operands: &[Operand<'a>],
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let mut operands = operands.to_vec();
        if would_grow(operator, operands.iter().map(|(_, value)| value)) {
            for (source, value) in &mut operands {
                *value = self.replaced(value.clone(), |_| true, *source)?;
            }
        }
        let value = self.operators.apply(operator, &operands, whole)?;
        match operator {
            "ite" | "abs" => self.replaced(value, Definition::is_extreme, whole),
            _ => Ok(value),
        }
    }

    pub(super) fn evaluate(&mut self, term: Sexpr<'a>) -> Result<Operand<'a>, ScriptError> {
        self.charge(CONNECTIVE, term)?;
        if self.depth == MAX_EVALUATION_DEPTH {
            return Err(term.error(format!(
                "is nested deeper than the limit of {MAX_EVALUATION_DEPTH}, counting function calls"
            )));
        }
        self.depth += 1;
        let value = with_stack(|| match term.list() {
            None => self.leaf(term),
            Some(items) => self.compound(&items, term),
        });
        self.depth -= 1;
        Ok((term, value?))
    }

    fn leaf(&self, term: Sexpr<'a>) -> Result<Value, ScriptError> {
        if let Some(name) = term.symbol() {
            match (
                self.locals.get(name).and_then(|values| values.last()),
                self.global((name, false)),
            ) {
                (Some(value), _) | (None, Some((_, Meaning::Value(value)))) => {
                    return Ok(value.clone());
                }
                (None, Some(_)) => return Err(term.error("is a function, and needs operands")),
                _ if name == "true" || name == "false" => {
                    return Ok(Value::Bool((name == "true").into()));
                }
                _ => {}
            }
        }
        match parse_number(term.text()) {
            Ok(number) => Ok(Value::linear((&number).into())),
            Err(NumberError::Malformed | NumberError::NotFinite) if term.symbol().is_some() => {
                Err(term.error("is not declared"))
            }
            Err(cause) => Err(term.error(format!("is {cause}"))),
        }
    }

    fn compound(&mut self, items: &[Sexpr<'a>], whole: Sexpr<'a>) -> Result<Value, ScriptError> {
        let head = items
            .first()
            .filter(|head| head.symbol().is_some())
            .ok_or_else(|| whole.error("is not a term of linear real arithmetic"))?;
        match (head.text(), &items[1..]) {
            ("let", [list, body]) => {
                let values = bindings(*list)?
                    .into_iter()
                    .map(|(name, term)| Ok((name, self.evaluate(term)?.1)));
                let values = values.collect::<Result<Vec<_>, ScriptError>>()?;
                Ok(self.within(values, *body)?.1)
            }
            (quantifier @ ("exists" | "forall"), [list, body]) => {
                self.quantified(quantifier == "exists", *list, *body)
            }
            ("!", [term, attributes @ ..]) => {
                let value = self.evaluate(*term)?.1;
                if self.bound == 0 && self.horizon.is_none() {
                    let mut names = attributes
                        .windows(2)
                        .filter(|pair| pair[0].text() == ":named");
                    names
                        .try_for_each(|pair| self.define(pair[1], Meaning::Value(value.clone())))?;
                }
                Ok(value)
            }
            ("as", [term, sort]) => of_sort(
                &self.evaluate(*term)?,
                self.sort_of_term(term.text(), *sort)?,
            ),
            ("let" | "exists" | "forall", _) => {
                Err(whole.error("needs one list of bindings and then one term"))
            }
            (_, terms) => {
                let operands = terms
                    .iter()
                    .map(|term| self.evaluate(*term))
                    .collect::<Result<Vec<_>, _>>()?;
                self.call(name(*head)?, &operands, whole)
            }
        }
    }

    fn within(
        &mut self,
        values: Vec<(&'a str, Value)>,
        body: Sexpr<'a>,
    ) -> Result<Operand<'a>, ScriptError> {
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        values
            .into_iter()
            .for_each(|(name, value)| self.locals.entry(name).or_default().push(value));
        let result = self.evaluate(body);
        names
            .into_iter()
            .for_each(|name| drop(self.locals.entry(name).or_default().pop()));
        result
    }

    fn quantified(
        &mut self,
        is_existential: bool,
        list: Sexpr<'a>,
        body: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let (first, names) = (self.variables, self.bound_variables(list)?);
        let values = names
            .iter()
            .map(|(name, sort)| Ok((*name, self.new_variable(*sort, list)?)))
            .collect::<Result<_, ScriptError>>()?;
        self.bound += names.len();
        let body = formula(&self.within(values, body)?)?;
        let vars = (first..self.variables).map(Var);
        (self.variables, self.bound) = (first, self.bound - names.len());
        Ok(Value::Bool(if is_existential {
            Formula::exists(vars, body)
        } else {
            Formula::forall(vars, body)
        }))
    }

    fn call(
        &mut self,
        name: &'a str,
        operands: &[Operand<'a>],
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let Some((
            position,
            Meaning::Function {
                parameters,
                result,
                body,
            },
        )) = self
            .global((name, false))
            .map(|(position, meaning)| (position, meaning.clone()))
        else {
            return self.apply(name, operands, whole);
        };
        if operands.len() != parameters.len() {
            return Err(whole.error(format!(
                "has {} operands, but the function takes {}",
                operands.len(),
                parameters.len()
            )));
        }
        let arguments = operands
            .iter()
            .zip(&parameters)
            .map(|(operand, (_, sort))| of_sort(operand, *sort))
            .collect::<Result<Vec<_>, _>>()?;
        let key = (position, arguments.clone());
        if let Some(value) = self.calls.get(&key) {
            return Ok(value.clone());
        }
        self.charge(8 * CONNECTIVE, whole)?;
        let outside = (
            std::mem::take(&mut self.locals),
            self.horizon.replace(position),
        );
        let value = of_sort(
            &self.within(
                parameters
                    .iter()
                    .map(|(name, _)| *name)
                    .zip(arguments)
                    .collect(),
                body,
            )?,
            result,
        )?;
        (self.locals, self.horizon) = outside;
        self.calls.insert(key, value.clone());
        Ok(value)
    }
}
