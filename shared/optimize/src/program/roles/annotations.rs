//! Reading `:outer`, `:adversary`, `:parameters` and `:step`.

use num_traits::Signed;
use pumpsynth_qe::smtlib::{Context, Located, ScriptError, Sort, Symbol};
use pumpsynth_qe::{Rational, Var, parse_number};

/// A keyword of `set-info` or `set-option`, with the words of its value.
pub(crate) type Setting = Located<(String, Vec<String>)>;

const OUTER: &str = ":outer";
const ADVERSARY: &str = ":adversary";
const PARAMETERS: &str = ":parameters";
pub(super) const ROLES: [&str; 3] = [OUTER, ADVERSARY, PARAMETERS];
pub(crate) const STEP: &str = ":step";

/// The script's variables that have a role, and its grid's step. All the others are inner
/// variables.
#[derive(Debug, Clone, Default)]
pub(crate) struct Roles {
    pub(crate) outer: Vec<Var>,
    pub(crate) adversary: Option<Var>,
    pub(crate) parameters: Vec<Var>,
    pub(crate) step: Option<Rational>,
}

impl Roles {
    /// Reads the `set-info` commands that count for a question. Of several steps, the last holds.
    pub(crate) fn read(info: &[&Setting], context: &Context) -> Result<Roles, ScriptError> {
        let mut taken = Vec::new();
        let outer = variables_with(OUTER, info, context, &mut taken)?;
        let adversaries = variables_with(ADVERSARY, info, context, &mut taken)?;
        let parameters = variables_with(PARAMETERS, info, context, &mut taken)?;
        if let Some(second) = adversaries.get(1) {
            let name = &context.constants[second.value.0].value;
            let message = format!("`{name}` is a second adversary variable; only one is supported");
            return Err(ScriptError::new(message, &second.span));
        }
        if !parameters.is_empty()
            && let Some(other) = outer.first().or(adversaries.first())
        {
            let message = "`:parameters` cannot be combined with `:outer` or `:adversary`";
            return Err(ScriptError::new(message, &other.span));
        }
        let step = info.iter().rfind(|setting| setting.value.0 == STEP);
        Ok(Roles {
            outer: outer.iter().map(|var| var.value).collect(),
            adversary: adversaries.first().map(|var| var.value),
            parameters: parameters.iter().map(|var| var.value).collect(),
            step: step.map(|setting| read_step(setting)).transpose()?,
        })
    }

    /// Whether every variable is free to lower the cost.
    pub(crate) fn are_absent(&self) -> bool {
        self.outer.is_empty() && self.adversary.is_none() && self.parameters.is_empty()
    }

    pub(crate) fn has_role(&self, var: Var) -> bool {
        self.outer.contains(&var) || self.adversary == Some(var) || self.parameters.contains(&var)
    }
}

fn read_step(setting: &Setting) -> Result<Rational, ScriptError> {
    let (_, words) = &setting.value;
    match parse_number(&words.concat()) {
        Ok(step) if step.is_positive() => Ok(step),
        _ => {
            let message = "`:step` must be a number greater than zero, like \"0.1\"";
            Err(ScriptError::new(message, &setting.span))
        }
    }
}

/// The variables that the script gives a role, each added to those `taken`.
fn variables_with(
    role: &str,
    info: &[&Setting],
    context: &Context,
    taken: &mut Vec<Var>,
) -> Result<Vec<Located<Var>>, ScriptError> {
    let mut vars = Vec::new();
    for setting in info.iter().filter(|setting| setting.value.0 == role) {
        let (_, names) = &setting.value;
        let refuse = |message: String| Err(ScriptError::new(message, &setting.span));
        for name in names {
            let Some(var) = real_constant(name, context) else {
                return refuse(format!("`{name}` is not a declared Real constant"));
            };
            if taken.contains(&var) {
                return refuse(format!("`{name}` is given a role twice"));
            }
            taken.push(var);
            vars.push(Located {
                value: var,
                span: setting.span.clone(),
            });
        }
    }
    Ok(vars)
}

/// The variable of the Real constant that the script declares under a name.
pub(super) fn real_constant(name: &str, context: &Context) -> Option<Var> {
    let has_name = |constant: &Located<Symbol>| {
        let symbol = &constant.value;
        symbol.name == name && symbol.sort == Sort::Real && !symbol.is_auxiliary()
    };
    context.constants.iter().position(has_name).map(Var)
}
