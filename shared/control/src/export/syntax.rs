//! How each language declares a constant.

use super::constants::{Constant, Value};

const INDENT: &str = "    ";
/// A row of a table goes on in the next line after so many items.
const ITEMS_A_LINE: usize = 4;

/// How a language declares constants.
pub(super) struct Syntax {
    /// From the name in capitals.
    pub(super) name: fn(&str) -> String,
    /// What each line begins with.
    margin: &'static str,
    /// False and true.
    flags: [&'static str; 2],
    /// The types of a real, a count and a flag.
    types: [&'static str; 3],
    comment: fn(&str) -> String,
    /// From the name, the type and the value.
    scalar: fn(&str, &str, &str) -> String,
    /// The lines before and after the items, from the name, their type and their number.
    table: fn(&str, &str, usize) -> [String; 2],
}

/// The constants are no macros, and have a prefix of their own, so as not to clash with a
/// program's names.
pub(super) const C: Syntax = Syntax {
    name: |name| format!("stn_{}", name.to_lowercase()),
    margin: "",
    flags: ["0", "1"],
    types: ["double", "long", "int"],
    comment: |text| format!("/* {text} */"),
    scalar: |name, kind, value| format!("static const {kind} {name} = {value};"),
    table: |name, kind, size| {
        let opening = format!("static const {kind} {name}[{size}] = {{");
        [opening, "};".into()]
    },
};

pub(super) const STRUCTURED_TEXT: Syntax = Syntax {
    name: str::to_owned,
    margin: INDENT,
    flags: ["FALSE", "TRUE"],
    types: ["LREAL", "DINT", "BOOL"],
    comment: |text| format!("(* {text} *)"),
    scalar: |name, kind, value| format!("{name} : {kind} := {value};"),
    table: |name, kind, size| {
        let opening = format!("{name} : ARRAY[0..{}] OF {kind} := [", size - 1);
        [opening, "];".into()]
    },
};

pub(super) const PYTHON: Syntax = Syntax {
    name: str::to_owned,
    margin: INDENT,
    flags: ["False", "True"],
    types: [""; 3],
    comment: |text| format!("# {text}"),
    scalar: |name, _, value| format!("{name} = {value}"),
    table: |name, _, _| [format!("{name} = ["), "]".into()],
};

/// The shortest literal that reads back as this double. Structured Text needs a point in each.
pub fn literal(value: f64) -> String {
    let text = format!("{value:?}");
    if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    }
}

impl Syntax {
    /// The lines that declare a constant and say what it is.
    pub(super) fn declaration(&self, constant: &Constant) -> String {
        let name = (self.name)(constant.name);
        let comment = (self.comment)(constant.note);
        let [real, count, flag] = self.types;
        let flag_text = |value: &bool| self.flags[usize::from(*value)].to_owned();
        let scalar = |kind: &str, value: String| {
            vec![format!("{}  {comment}", (self.scalar)(&name, kind, &value))]
        };
        let table = |kind: &str, rows: Vec<Vec<String>>| {
            let [opening, closing] = (self.table)(&name, kind, rows.iter().map(Vec::len).sum());
            [
                vec![comment.clone(), opening],
                self.items(&rows),
                vec![closing],
            ]
            .concat()
        };
        let lines = match &constant.value {
            Value::Real(value) => scalar(real, literal(*value)),
            Value::Count(value) => scalar(count, value.to_string()),
            Value::Flag(value) => scalar(flag, flag_text(value)),
            Value::Flags(values) => table(flag, vec![values.iter().map(flag_text).collect()]),
            Value::Reals(rows) => {
                let literals = |row: &Vec<f64>| row.iter().copied().map(literal).collect();
                table(real, rows.iter().map(literals).collect())
            }
        };
        let indented = lines.iter().map(|line| format!("{}{line}\n", self.margin));
        indented.collect()
    }

    /// The items of one flat array, with each row on lines of its own. If there are several rows,
    /// they are numbered.
    fn items(&self, rows: &[Vec<String>]) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let last_line = (row.len() - 1) / ITEMS_A_LINE;
            for (number, items) in row.chunks(ITEMS_A_LINE).enumerate() {
                let is_last = index + 1 == rows.len() && number == last_line;
                let mut line = format!("{INDENT}{}", items.join(", "));
                if !is_last {
                    line.push(',');
                }
                if number == 0 && rows.len() > 1 {
                    line += &format!("  {}", (self.comment)(&index.to_string()));
                }
                lines.push(line);
            }
        }
        lines
    }
}

/// Whether a name may have this letter.
pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_literal_has_a_point() {
        assert_eq!(
            [2.0, 0.1, 1e30, -1.5e-7].map(literal),
            ["2.0", "0.1", "1.0e30", "-1.5e-7"]
        );
    }
}
