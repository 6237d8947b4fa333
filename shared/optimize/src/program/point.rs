//! Values for a script's parameters, from a text like `p=100,q=1/3`.

use pumpsynth_qe::smtlib::{Context, Symbol};
use pumpsynth_qe::{NumberError, Rational, Var, parse_number};

/// Why a text does not give each parameter one value.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PointError {
    /// The script has no parameters.
    #[error("the problem has no (set-info :parameters \"...\") to give values to")]
    NoParameters,
    /// This part of the text has no `=`.
    #[error("{0:?} is not like name=value")]
    Malformed(String),
    /// No parameter has this name.
    #[error("`{0}` is not a parameter")]
    Unknown(String),
    /// A value is not a usable number.
    #[error("the value of `{name}` is {cause}")]
    Number {
        /// The parameter.
        name: String,
        /// What is wrong with its value.
        cause: NumberError,
    },
    /// This parameter has two values.
    #[error("`{0}` is given twice")]
    Repeated(String),
    /// This parameter, written as in SMT-LIB, has none.
    #[error("the parameter `{0}` has no value")]
    Missing(String),
}

/// The values that a text gives to the parameters, in their order.
pub(super) fn parse_point(
    text: &str,
    parameters: &[Var],
    context: &Context,
) -> Result<Vec<Rational>, PointError> {
    if parameters.is_empty() {
        return Err(PointError::NoParameters);
    }
    let symbol = |var: &Var| &context.constants[var.0].value;
    let symbols: Vec<&Symbol> = parameters.iter().map(symbol).collect();
    let mut values = vec![None; symbols.len()];
    for assignment in text.split(',').map(str::trim) {
        let Some((name, value)) = assignment.rsplit_once('=') else {
            return Err(PointError::Malformed(assignment.to_owned()));
        };
        let name = name.trim().trim_matches('|').to_owned();
        let Some(position) = symbols.iter().position(|symbol| symbol.name == name) else {
            return Err(PointError::Unknown(name));
        };
        let value = match parse_number(value) {
            Ok(value) => value,
            Err(cause) => return Err(PointError::Number { name, cause }),
        };
        if values[position].replace(value).is_some() {
            return Err(PointError::Repeated(name));
        }
    }
    let required = |(value, symbol): (Option<Rational>, &Symbol)| {
        value.ok_or_else(|| PointError::Missing(symbol.to_string()))
    };
    values.into_iter().zip(symbols).map(required).collect()
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Budget;
    use pumpsynth_qe::smtlib::Dialogue;

    use super::*;

    fn parsed(text: &str) -> Result<Vec<Rational>, PointError> {
        let declarations = "(declare-const p Real) (declare-const |q r| Real)";
        let script = Dialogue::read(declarations, &Budget::unlimited()).unwrap();
        parse_point(text, &[Var(0), Var(1)], &script.context(&script.end))
    }

    #[test]
    fn values_come_in_the_order_of_the_parameters() {
        let expected = ["100", "1/3"].map(|value| parse_number(value).unwrap());
        assert_eq!(parsed("|q r|=1/3, p=100").unwrap(), expected);
    }

    #[test]
    fn each_mistake_names_what_is_wrong() {
        let message = |text: &str| parsed(text).unwrap_err().to_string();
        assert_eq!(message("p"), "\"p\" is not like name=value");
        assert_eq!(message("s=1"), "`s` is not a parameter");
        assert_eq!(message("p=1/0"), "the value of `p` is a fraction over zero");
        assert_eq!(message("p=1,p=2"), "`p` is given twice");
        assert_eq!(message("p=1"), "the parameter `|q r|` has no value");
    }
}
