//! What each name stands for: constants, functions and sorts, and the names bound inside a term.

use rustc_hash::FxHashMap;

use super::sexpr::{Sexpr, shortened};
use super::value::Value;
use crate::linear::Sort;
use crate::smtlib::source::ScriptError;

/// What a command has made a name stand for.
pub(super) enum Meaning<'a> {
    Value(Value),
    Function(Function<'a>),
    Sort(WrittenSort),
}

/// A `define-fun` with parameters. Its body is evaluated where it is called.
#[derive(Clone)]
pub(super) struct Function<'a> {
    pub(super) parameters: Vec<(&'a str, Sort)>,
    pub(super) result: Sort,
    pub(super) body: Sexpr<'a>,
}

/// A term of the sort `Int` is read as a real one. No variable has that sort, so its values are
/// whole anyway.
#[derive(Clone, Copy)]
pub(super) enum WrittenSort {
    Plain(Sort),
    Int,
}

/// Sorts have names of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name<'a> {
    Term(&'a str),
    Sort(&'a str),
}

/// The names that can be used at one place in a script.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// In order of definition.
    globals: Vec<(Name<'a>, Meaning<'a>)>,
    positions: FxHashMap<Name<'a>, usize>,
    frame: Frame<'a>,
}

/// The names that belong to one call of a function, or to the term of a command.
#[derive(Default)]
pub(super) struct Frame<'a> {
    /// For each name, the values that it is bound to, the innermost last.
    locals: FxHashMap<&'a str, Vec<Value>>,
    /// The position of the function among the globals. Only those before it can be seen.
    function: Option<usize>,
}

impl<'a> Scope<'a> {
    /// Adds a global name.
    pub(super) fn define(
        &mut self,
        source: Sexpr<'a>,
        meaning: Meaning<'a>,
    ) -> Result<(), ScriptError> {
        let name = match meaning {
            Meaning::Sort(_) => Name::Sort(source.name()?),
            _ => Name::Term(source.name()?),
        };
        if self.positions.contains_key(&name) {
            return Err(source.error("is already declared"));
        }
        self.positions.insert(name, self.globals.len());
        self.globals.push((name, meaning));
        Ok(())
    }

    /// How many global names there are.
    pub(super) fn depth(&self) -> usize {
        self.globals.len()
    }

    /// Forgets all but the first `depth` global names.
    pub(super) fn truncate(&mut self, depth: usize) {
        for (name, _) in self.globals.drain(depth..) {
            self.positions.remove(&name);
        }
    }

    /// Adds a local name, which hides any other like it until it is unbound.
    pub(super) fn bind(&mut self, name: &'a str, value: Value) {
        self.frame.locals.entry(name).or_default().push(value);
    }

    pub(super) fn unbind(&mut self, name: &'a str) {
        if let Some(values) = self.frame.locals.get_mut(name) {
            values.pop();
        }
    }

    /// Hides all that the function at a position cannot see. Returns the caller's frame.
    pub(super) fn enter_function(&mut self, position: usize) -> Frame<'a> {
        let frame = Frame {
            locals: FxHashMap::default(),
            function: Some(position),
        };
        std::mem::replace(&mut self.frame, frame)
    }

    pub(super) fn return_to(&mut self, frame: Frame<'a>) {
        self.frame = frame;
    }

    pub(super) fn is_in_function(&self) -> bool {
        self.frame.function.is_some()
    }

    /// The value of a local name, or else of a global one that is not a function.
    pub(super) fn value(&self, name: &'a str) -> Option<&Value> {
        if let Some(value) = self.frame.locals.get(name).and_then(|values| values.last()) {
            return Some(value);
        }
        match self.global(Name::Term(name))? {
            (_, Meaning::Value(value)) => Some(value),
            _ => None,
        }
    }

    /// A function, and its position among the globals.
    pub(super) fn function(&self, name: &'a str) -> Option<(usize, &Function<'a>)> {
        match self.global(Name::Term(name))? {
            (position, Meaning::Function(function)) => Some((position, function)),
            _ => None,
        }
    }

    fn global(&self, name: Name<'a>) -> Option<(usize, &Meaning<'a>)> {
        let position = *self.positions.get(&name)?;
        let is_visible = self
            .frame
            .function
            .is_none_or(|function| position < function);
        let (_, meaning) = &self.globals[position];
        is_visible.then_some((position, meaning))
    }

    /// A sort that is built in, or that the script has defined.
    pub(super) fn written_sort(&self, source: Sexpr<'a>) -> Result<WrittenSort, ScriptError> {
        if let Some(name) = source.symbol()
            && let Some((_, Meaning::Sort(sort))) = self.global(Name::Sort(name))
        {
            return Ok(*sort);
        }
        match source.symbol() {
            Some("Real") => Ok(WrittenSort::Plain(Sort::Real)),
            Some("Bool") => Ok(WrittenSort::Plain(Sort::Bool)),
            Some("Int") => Ok(WrittenSort::Int),
            _ => Err(source.error("is not a supported sort; only Real and Bool are")),
        }
    }

    /// The sort of a defined thing, with the thing's name in any error.
    pub(super) fn sort_of_term(&self, name: &str, sort: Sexpr<'a>) -> Result<Sort, ScriptError> {
        match self.written_sort(sort) {
            Ok(WrittenSort::Plain(sort)) => Ok(sort),
            Ok(WrittenSort::Int) => Ok(Sort::Real),
            Err(error) => Err(about_sort_of(name, &error)),
        }
    }

    /// The same for a constant or a bound variable, which may not be an integer.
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

    /// Reads a function's `((name sort) ...)`.
    pub(super) fn parameters(&self, list: Sexpr<'a>) -> Result<Vec<(&'a str, Sort)>, ScriptError> {
        bindings(list)?
            .into_iter()
            .map(|(name, sort)| Ok((name, self.sort_of_term(name, sort)?)))
            .collect()
    }

    /// Reads a quantifier's `((name sort) ...)`.
    pub(super) fn bound_variables(
        &self,
        list: Sexpr<'a>,
    ) -> Result<Vec<(&'a str, Sort)>, ScriptError> {
        bindings(list)?
            .into_iter()
            .map(|(name, sort)| Ok((name, self.sort_of_variable(name, sort)?)))
            .collect()
    }
}

fn about_sort_of(name: &str, error: &ScriptError) -> ScriptError {
    let name = shortened(name);
    ScriptError::new(format!("the sort of `{name}`: {error}"), &error.span)
}

/// The entries of `((name thing) ...)`.
pub(super) fn bindings(list: Sexpr<'_>) -> Result<Vec<(&str, Sexpr<'_>)>, ScriptError> {
    let Some(entries) = list.list() else {
        return Err(list.error("must be a list of bindings, like ((x Real))"));
    };
    let mut pairs = Vec::new();
    for entry in entries {
        match entry.list().as_deref() {
            Some([name, thing]) => pairs.push((name.name()?, *thing)),
            _ => return Err(entry.error("must be a name and one more thing, in brackets")),
        }
    }
    Ok(pairs)
}
