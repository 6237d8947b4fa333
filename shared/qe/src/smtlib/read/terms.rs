//! Evaluating a term: its leaves, its binders and its calls.
//!
//! Variables are numbered like a stack: the constants, then the variables bound around the current
//! term. Numbers are reused between binders, which is safe because elimination goes from the inside
//! out. A term named by `let` or `define-fun` is evaluated once and shared.

use pumpsynth_exact::{Budget, NumberError, parse_number};
use rustc_hash::FxHashMap;

use super::arithmetic::Application;
use super::auxiliary::{Auxiliaries, Definition, would_grow};
use super::scope::{Frame, Function, Meaning, Scope, bindings};
use super::sexpr::Sexpr;
use super::value::{Operand, Value};
use super::work::{CONNECTIVE, WorkMeter};
use crate::linear::{Affine, Sort, Var};
use crate::logic::Formula;
use crate::smtlib::source::ScriptError;
use crate::stack::with_stack;

/// The most constants and bound variables in scope at once.
const MAX_VARIABLES: usize = 2000;
/// Functions can call each other far deeper than any one of them is written.
const MAX_EVALUATION_DEPTH: usize = 60_000;

/// Turns the terms of one script into values.
pub(super) struct Evaluator<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) work: WorkMeter,
    /// How many variables are in scope.
    variables: usize,
    /// How many of them a quantifier binds.
    bound_variables: usize,
    /// How many terms around this one are being evaluated.
    depth: usize,
    /// The results of functions, by their positions in the scope and their arguments.
    calls: FxHashMap<(usize, Vec<Value>), Value>,
    /// The latest product of variables, to name if one ends up in a constraint.
    latest_product: Option<Sexpr<'a>>,
    /// The auxiliary constants in scope.
    auxiliaries: FxHashMap<Definition, Value>,
    /// While auxiliary constants may be added: the definitions of those that the term at hand has
    /// added.
    new_definitions: Option<Vec<Formula>>,
    /// Whether any auxiliary constant has been added, in scope or not.
    pub(super) has_added_auxiliary: bool,
}

/// A point that `pop` returns to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    globals: usize,
    variables: usize,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(script: &str, budget: &Budget) -> Evaluator<'a> {
        Evaluator {
            scope: Scope::default(),
            work: WorkMeter::new(script, budget),
            variables: 0,
            bound_variables: 0,
            depth: 0,
            calls: FxHashMap::default(),
            latest_product: None,
            auxiliaries: FxHashMap::default(),
            new_definitions: None,
            has_added_auxiliary: false,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            globals: self.scope.depth(),
            variables: self.variables,
        }
    }

    /// Forgets the names and variables since a mark, and every saved value, which might use them.
    pub(super) fn return_to(&mut self, mark: Mark) {
        self.scope.truncate(mark.globals);
        self.variables = mark.variables;
        self.calls = FxHashMap::default();
        self.auxiliaries = FxHashMap::default();
    }

    /// The next variable, as a term of a sort.
    pub(super) fn new_variable(
        &mut self,
        sort: Sort,
        source: Sexpr<'_>,
    ) -> Result<Value, ScriptError> {
        if self.variables == MAX_VARIABLES {
            let complaint = format!("is past the limit of {MAX_VARIABLES} variables in scope");
            return Err(source.error(complaint));
        }
        let variable = Affine::from(Var(self.variables));
        self.variables += 1;
        // Its row has an entry for every variable before it.
        self.work.charge(self.variables, source)?;
        Ok(match sort {
            Sort::Real => Value::linear(variable),
            Sort::Bool => Value::Bool(Affine::from(0).at_most(&variable)),
        })
    }

    /// A term's value. An error may leave names bound, so reading cannot go on after one.
    pub(super) fn evaluate(&mut self, term: Sexpr<'a>) -> Result<Operand<'a>, ScriptError> {
        self.work.charge(CONNECTIVE, term)?;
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
        Ok(Operand::new(term, value?))
    }

    /// A term's value. After an error the evaluator is fit for the next command.
    pub(super) fn evaluate_or_recover(&mut self, term: Sexpr<'a>) -> Result<Value, ScriptError> {
        let variables = self.variables;
        let evaluated = self.evaluate(term);
        self.variables = variables;
        self.bound_variables = 0;
        self.scope.return_to(Frame::default());
        Ok(evaluated?.value)
    }

    /// A term's value, and the definitions of the auxiliary constants that were added for it, in
    /// their order.
    pub(super) fn evaluate_with_auxiliaries(
        &mut self,
        term: Sexpr<'a>,
        auxiliaries: Auxiliaries,
    ) -> Result<(Value, Vec<Formula>), ScriptError> {
        self.new_definitions = (auxiliaries != Auxiliaries::Never).then(Vec::new);
        let mut value = self.evaluate(term)?.value;
        if auxiliaries == Auxiliaries::AlsoForResult {
            value = self.auxiliary_for(value, |_| true, term)?;
        }
        Ok((value, self.new_definitions.take().unwrap_or_default()))
    }

    /// A name or a number.
    fn leaf(&self, term: Sexpr<'a>) -> Result<Value, ScriptError> {
        if let Some(name) = term.symbol() {
            if let Some(value) = self.scope.value(name) {
                return Ok(value.clone());
            }
            if self.scope.function(name).is_some() {
                return Err(term.error("is a function, and needs operands"));
            }
            if let Ok(truth) = name.parse::<bool>() {
                return Ok(Value::Bool(truth.into()));
            }
        }
        // To the standard, `-1` is a symbol. If nothing has that name, it is the number.
        match parse_number(term.text()) {
            Ok(number) => Ok(Value::linear((&number).into())),
            Err(NumberError::Malformed | NumberError::NotFinite) if term.symbol().is_some() => {
                Err(term.error("is not declared"))
            }
            Err(cause) => Err(term.error(format!("is {cause}"))),
        }
    }

    /// A term in brackets.
    fn compound(&mut self, items: &[Sexpr<'a>], whole: Sexpr<'a>) -> Result<Value, ScriptError> {
        let Some(head) = items.first().filter(|head| head.symbol().is_some()) else {
            return Err(whole.error("is not a term of linear real arithmetic"));
        };
        match (head.text(), &items[1..]) {
            ("let", [list, body]) => self.let_term(*list, *body),
            ("exists", [list, body]) => self.quantified(Formula::exists, *list, *body),
            ("forall", [list, body]) => self.quantified(Formula::forall, *list, *body),
            ("let" | "exists" | "forall", _) => {
                Err(whole.error("needs one list of bindings and then one term"))
            }
            ("!", [term, attributes @ ..]) => self.annotated(*term, attributes),
            ("as", [term, sort]) => {
                let operand = self.evaluate(*term)?;
                operand.of_sort(self.scope.sort_of_term(term.text(), *sort)?)
            }
            (_, terms) => {
                let operands = terms.iter().map(|term| self.evaluate(*term));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                let name = head.name()?;
                match self.scope.function(name) {
                    Some((position, function)) => {
                        self.call(position, &function.clone(), &operands, whole)
                    }
                    None => self.built_in(name, operands, whole),
                }
            }
        }
    }

    /// All the values of a `let` are found before any of its names is bound.
    fn let_term(&mut self, list: Sexpr<'a>, body: Sexpr<'a>) -> Result<Value, ScriptError> {
        let mut locals = Vec::new();
        for (name, term) in bindings(list)? {
            locals.push((name, self.evaluate(term)?.value));
        }
        Ok(self.evaluate_with_locals(locals, body)?.value)
    }

    fn quantified(
        &mut self,
        quantifier: fn(Vec<Var>, Formula) -> Formula,
        list: Sexpr<'a>,
        body: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let first = self.variables;
        let mut locals = Vec::new();
        for (name, sort) in self.scope.bound_variables(list)? {
            locals.push((name, self.new_variable(sort, list)?));
        }
        let count = locals.len();

        self.bound_variables += count;
        let body = self.evaluate_with_locals(locals, body)?.formula()?;
        self.bound_variables -= count;

        let vars = (first..self.variables).map(Var).collect();
        self.variables = first;
        Ok(Value::Bool(quantifier(vars, body)))
    }

    /// `(! term attributes...)`. A `:named` term gets that name, unless it is inside a quantifier
    /// or a function.
    fn annotated(
        &mut self,
        term: Sexpr<'a>,
        attributes: &[Sexpr<'a>],
    ) -> Result<Value, ScriptError> {
        let value = self.evaluate(term)?.value;
        if self.bound_variables > 0 || self.scope.is_in_function() {
            return Ok(value);
        }
        for pair in attributes.windows(2) {
            if pair[0].text() == ":named" {
                self.scope.define(pair[1], Meaning::Value(value.clone()))?;
            }
        }
        Ok(value)
    }

    fn evaluate_with_locals(
        &mut self,
        locals: Vec<(&'a str, Value)>,
        body: Sexpr<'a>,
    ) -> Result<Operand<'a>, ScriptError> {
        for (name, value) in &locals {
            self.scope.bind(name, value.clone());
        }
        let result = self.evaluate(body);
        for (name, _) in locals {
            self.scope.unbind(name);
        }
        result
    }

    /// Calls the function at a position in the scope, unless it has had these arguments before.
    fn call(
        &mut self,
        position: usize,
        function: &Function<'a>,
        operands: &[Operand<'a>],
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let given = operands.len();
        let taken = function.parameters.len();
        if given != taken {
            let complaint = format!("has {given} operands, but the function takes {taken}");
            return Err(whole.error(complaint));
        }
        let mut locals = Vec::new();
        for ((name, sort), operand) in function.parameters.iter().zip(operands) {
            locals.push((*name, operand.of_sort(*sort)?));
        }
        let arguments = locals.iter().map(|(_, value)| value.clone()).collect();
        let key = (position, arguments);
        if let Some(value) = self.calls.get(&key) {
            return Ok(value.clone());
        }

        self.work.charge_call(self.scope.is_in_function(), whole)?;
        let caller = self.scope.enter_function(position);
        let result = self.evaluate_with_locals(locals, function.body)?;
        let value = result.of_sort(function.result)?;
        self.scope.return_to(caller);
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    /// Applies a built-in operator, with auxiliary constants before or after it where they help.
    fn built_in(
        &mut self,
        operator: &str,
        mut operands: Vec<Operand<'a>>,
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        if would_grow(operator, operands.iter().map(|operand| &operand.value)) {
            for Operand { source, value } in &mut operands {
                *value = self.auxiliary_for(value.clone(), |_| true, *source)?;
            }
        }
        let mut application = Application {
            whole,
            work: &mut self.work,
            latest_product: &mut self.latest_product,
        };
        let value = application.apply(operator, &operands)?;
        match operator {
            "ite" | "abs" => self.auxiliary_for(value, Definition::is_extreme, whole),
            _ => Ok(value),
        }
    }

    /// The auxiliary constant for a conditional value, if one is allowed and wanted. Otherwise the
    /// value.
    fn auxiliary_for(
        &mut self,
        value: Value,
        is_wanted: impl FnOnce(&Definition) -> bool,
        source: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        // A constant cannot stand for a term that depends on a bound variable.
        if self.new_definitions.is_none() || self.bound_variables > 0 {
            return Ok(value);
        }
        let Some(definition) = Definition::of(&value).filter(is_wanted) else {
            return Ok(value);
        };
        if let Some(constant) = self.auxiliaries.get(&definition) {
            return Ok(constant.clone());
        }
        self.has_added_auxiliary = true;
        let formula = definition.formula(&Var(self.variables).into());
        let constant = self.new_variable(Sort::Real, source)?;
        self.new_definitions.get_or_insert_default().push(formula);
        self.auxiliaries.insert(definition, constant.clone());
        Ok(constant)
    }
}
