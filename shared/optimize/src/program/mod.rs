//! Problems written in SMT-LIB: the three forms of the paper's Proposition 1, and explicit
//! solutions.

mod compile;
mod solution;

use num_traits::Signed;
use pumpsynth_qe::smtlib::{Located, Script, ScriptError, Sort, Symbol};
use pumpsynth_qe::{Budget, Rational, Var, parse_number};

pub use solution::{AffineLaw, Branch, Region, Solution};

/// An SMT-LIB script with one `(minimize TERM)`, and a role for each variable.
///
/// ```
/// use pumpsynth_optimize::Program;
/// use pumpsynth_qe::Budget;
///
/// let program = Program::read(
///     "(declare-const x Real) (declare-const y Real)
///      (assert (and (<= (- 1) x 2) (<= (- 3) y 1)))
///      (minimize (* x y))",
/// )?;
/// let budget = Budget::unlimited();
/// let policy = program.problem(&budget)?.solve_cell(&[], &budget)?.policy().unwrap();
/// assert_eq!(policy.value.to_string(), "-6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Program {
    script: Script,
    /// The script's variable behind each of the problem's. The adversary may be absent.
    layout: Vec<Option<Var>>,
    outer: usize,
    is_explicit: bool,
    step: Option<Rational>,
}

/// Why a [`Program`] has no problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// It is out of scope.
    #[error(transparent)]
    Script(#[from] ScriptError),
    /// Its quantifiers took more than the budget.
    #[error(transparent)]
    Stopped(#[from] pumpsynth_qe::Stopped),
}

impl Program {
    /// Reads a script and its `:outer`, `:adversary`, `:parameters` and `:step` annotations.
    pub fn read(text: &str) -> Result<Program, ScriptError> {
        Program::read_within(text, &Budget::unlimited())
    }

    /// The same, but it ends with an error if the budget is cancelled.
    pub fn read_within(text: &str, budget: &Budget) -> Result<Program, ScriptError> {
        let script = Script::read_within(text, budget)?;
        match &script.objectives[..] {
            [_] => {}
            [] => {
                return Err(ScriptError::new(
                    "there is nothing to optimise; add one (minimize TERM)",
                    &(text.len()..text.len()),
                ));
            }
            [_, second, ..] => return Err(ScriptError::new("there may be only one (minimize TERM)", &second.span)),
        }
        let mut taken = Vec::new();
        let [outer, adversary, parameters] =
            [":outer", ":adversary", ":parameters"].map(|role| named(&script, role, &mut taken));
        let (outer, adversary, parameters) = (outer?, adversary?, parameters?);
        if let Some(second) = adversary.get(1) {
            let name = &script.constants[second.value.0].value;
            return Err(ScriptError::new(
                format!("`{name}` is a second adversary variable; only one is supported"),
                &second.span,
            ));
        }
        if let Some(other) = outer.first().or(adversary.first()).filter(|_| !parameters.is_empty()) {
            return Err(ScriptError::new(
                "`:parameters` cannot be combined with `:outer` or `:adversary`",
                &other.span,
            ));
        }
        let inner = (0..script.constants.len())
            .map(Var)
            .filter(|var| script.constants[var.0].value.sort == Sort::Real && !taken.contains(var));
        let first = outer.iter().chain(&parameters).map(|var| Some(var.value));
        let layout = first.chain([adversary.first().map(|var| var.value)]).chain(inner.map(Some)).collect();
        let step = script.info.iter().rfind(|info| info.value.0 == ":step").map(|info| {
            let step = parse_number(&info.value.1.concat()).ok().filter(Signed::is_positive);
            step.ok_or_else(|| ScriptError::new("`:step` must be a number greater than zero, like \"0.1\"", &info.span))
        });
        Ok(Program {
            step: step.transpose()?,
            layout,
            outer: outer.len() + parameters.len(),
            is_explicit: !parameters.is_empty(),
            script,
        })
    }

    /// Whether it asks for the solution as a function of parameters, which are then the problem's
    /// outer variables.
    pub fn is_explicit(&self) -> bool {
        self.is_explicit
    }

    /// The problem's variables. An absent adversary has an empty name.
    fn symbols(&self) -> Vec<Symbol> {
        Symbol::reals(self.layout.iter().map(|var| var.map_or("", |var| &self.script.constants[var.0].value.name)))
    }

    /// The parameters' values in order, from a text like `p=100,q=1/3`.
    pub fn read_point(&self, text: &str) -> Result<Vec<Rational>, String> {
        if !self.is_explicit {
            return Err("the problem has no (set-info :parameters \"...\") to give values to".into());
        }
        let symbols = &self.symbols()[..self.outer];
        let mut values = vec![None; self.outer];
        for setting in text.split(',').map(str::trim) {
            let (name, value) =
                setting.rsplit_once('=').ok_or_else(|| format!("{setting:?} is not like name=value"))?;
            let name = name.trim().trim_matches('|');
            let position = symbols
                .iter()
                .position(|symbol| symbol.name == name)
                .ok_or_else(|| format!("`{name}` is not a parameter"))?;
            if values[position]
                .replace(parse_number(value).map_err(|cause| format!("the value of `{name}` is {cause}"))?)
                .is_some()
            {
                return Err(format!("`{name}` is given twice"));
            }
        }
        values
            .into_iter()
            .zip(symbols)
            .map(|(value, symbol)| value.ok_or_else(|| format!("the parameter `{symbol}` has no value")))
            .collect()
    }
}

/// The variables that the script gives a role, each added to those `taken`.
fn named(script: &Script, role: &str, taken: &mut Vec<Var>) -> Result<Vec<Located<Var>>, ScriptError> {
    let mut vars = Vec::new();
    for Located { value: (_, names), span } in script.info.iter().filter(|info| info.value.0 == role) {
        for name in names {
            let is_it = |constant: &Located<Symbol>| constant.value.name == *name && constant.value.sort == Sort::Real;
            let var = script.constants.iter().position(is_it).map(Var);
            let var = var.ok_or_else(|| ScriptError::new(format!("`{name}` is not a declared Real constant"), span))?;
            if taken.contains(&var) {
                return Err(ScriptError::new(format!("`{name}` is given a role twice"), span));
            }
            taken.push(var);
            vars.push(Located { value: var, span: span.clone() });
        }
    }
    Ok(vars)
}
