//! The names and sorts that variables are shown with. They are SMT-LIB's, in every notation.

use std::fmt;

/// The name of every auxiliary constant. No script can spell it.
const AUXILIARY: &str = "|";
/// The words that SMT-LIB allows as names only between bars.
const RESERVED: &str = "! _ as BINARY DECIMAL exists HEXADECIMAL forall lambda let match NUMERAL \
    par STRING assert check-sat declare-const declare-fun declare-sort define-fun define-sort \
    echo exit get-model get-value pop push reset check-sat-assuming declare-datatype \
    declare-datatypes define-const define-fun-rec define-funs-rec get-assertions get-assignment \
    get-info get-option get-proof get-unsat-assumptions get-unsat-core reset-assertions set-info \
    set-logic set-option";

/// The type of a constant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// A real number.
    Real,
    /// A truth value. In a [`Formula`](crate::Formula) it is a real variable that only ever occurs
    /// as `x >= 0`, so that one engine serves both sorts.
    Bool,
}

/// The name and the sort of a variable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Symbol {
    /// Its name, without any `|` around it.
    pub name: String,
    /// Its sort.
    pub sort: Sort,
}

impl Symbol {
    /// Real variables with these names.
    pub fn reals(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<Symbol> {
        names.into_iter().map(Symbol::real).collect()
    }

    fn real(name: impl Into<String>) -> Symbol {
        Symbol {
            name: name.into(),
            sort: Sort::Real,
        }
    }

    /// The symbol for a constant that the script itself does not declare.
    pub(crate) fn auxiliary() -> Symbol {
        Symbol::real(AUXILIARY)
    }

    /// Whether [the reader added it](crate::smtlib::Dialogue::read_for_search), so that no output
    /// should show it.
    #[doc(hidden)]
    pub fn is_auxiliary(&self) -> bool {
        self.name == AUXILIARY
    }
}

/// The name, between bars if it needs them.
impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_simple(&self.name) {
            out.write_str(&self.name)
        } else {
            write!(out, "|{}|", self.name)
        }
    }
}

/// Whether a name without bars is one word, and cannot be taken for a number or a reserved word.
fn is_simple(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let after_sign = name.trim_start_matches(['-', '+', '.']);
    name.chars().all(is_allowed)
        && after_sign.starts_with(|c: char| !c.is_ascii_digit())
        && !RESERVED.split_whitespace().any(|word| word == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_go_only_round_names_that_would_be_misread() {
        let names = ["t.1", "a b", "-1", "let", ""];
        let shown = names.map(|name| Symbol::real(name).to_string());
        assert_eq!(shown, ["t.1", "|a b|", "|-1|", "|let|", "||"]);
    }
}
