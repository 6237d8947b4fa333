//! The commands of a script.

use super::operators::{cases, formula};
use super::script::Question;
use super::sexpr::{self, Sexpr};
use super::terms::{Mark, Meaning, Scope, name, of_sort};
use super::{Located, Query, Script, ScriptError, Symbol};
use crate::{Budget, Formula};

/// Valid commands whose answers this solver does not give.
const UNSUPPORTED: [&str; 9] = [
    "get-model",
    "get-value",
    "get-info",
    "get-option",
    "get-assertions",
    "get-assignment",
    "get-proof",
    "get-unsat-core",
    "get-objectives",
];

pub(super) fn read(text: &str, budget: &Budget) -> Result<Script, ScriptError> {
    let tree = sexpr::parse(text, budget)?;
    let mut reader = Reader { scope: Scope::within_budget(budget), ..Reader::default() };
    for command in tree.top_level() {
        reader.scope.charge(0, command)?;
        match command.list().as_deref() {
            Some([head]) if head.text() == "exit" => break,
            Some([head, operands @ ..]) => reader.command(head.text(), operands, command)?,
            _ => return Err(command.error("is not a command; SMT-LIB commands are in brackets, like (assert ...)")),
        }
    }
    Ok(reader.script)
}

#[derive(Default)]
struct Reader<'a> {
    script: Script,
    scope: Scope<'a>,
    /// Each `push`, with how many of its levels are left.
    levels: Vec<(Level, u64)>,
}

#[derive(Clone, Copy, Default)]
struct Level {
    scope: Mark,
    constants: usize,
    assertions: usize,
    objectives: usize,
}

impl<'a> Reader<'a> {
    fn command(&mut self, head: &str, operands: &[Sexpr<'a>], whole: Sexpr<'a>) -> Result<(), ScriptError> {
        let is_empty = |list: &Sexpr<'_>| list.list().is_some_and(|items| items.is_empty());
        match (head, operands) {
            ("set-logic", [_]) | ("set-option", [_, ..]) => {}
            ("set-info", [keyword, values @ ..]) => {
                let value = (keyword.text().to_owned(), values.iter().flat_map(|value| words(*value)).collect());
                self.script.info.push(Located { value, span: whole.span() });
            }
            ("declare-const", [name, sort]) => self.declare(*name, *sort)?,
            ("declare-fun", [name, parameters, sort]) if is_empty(parameters) => self.declare(*name, *sort)?,
            ("declare-fun", [name, _, _]) => {
                return Err(name.error("is an uninterpreted function, which is not supported"));
            }
            ("define-const", [name, sort, body]) => self.define_constant(*name, *sort, *body)?,
            ("define-fun", [name, parameters, sort, body]) if is_empty(parameters) => {
                self.define_constant(*name, *sort, *body)?
            }
            ("define-fun", [name, parameters, sort, body]) => {
                let (parameters, result) =
                    (self.scope.sorted_names(*parameters)?, self.scope.sort_of(name.text(), *sort)?);
                self.scope.define(*name, Meaning::Function { parameters, result, body: *body })?;
            }
            ("define-sort", [name, parameters, sort]) if is_empty(parameters) => {
                self.scope.define(*name, Meaning::Sort(self.scope.sort(*sort)?))?
            }
            ("assert", [term]) => self
                .script
                .assertions
                .push(Located { value: formula(&self.scope.evaluate(*term)?)?, span: term.span() }),
            ("minimize", [term]) => self
                .script
                .objectives
                .push(Located { value: cases(&self.scope.evaluate(*term)?)?.clone(), span: term.span() }),
            ("maximize", _) => return Err(whole.error("is not supported; minimize the negated term")),
            ("check-sat", []) => self.check(&[], whole)?,
            ("check-sat-assuming", [list]) => {
                self.check(&list.list().ok_or_else(|| list.error("must be a list of formulas"))?, whole)?
            }
            ("get-qe", [term]) => {
                self.scope.charge(2 * self.script.constants.len(), whole)?;
                let question = Question::GetQe(self.formula(*term)?, self.script.symbols().into());
                self.script.queries.push(Query(question));
            }
            ("echo", [text]) => self.script.queries.push(Query(Question::Echo(text.text().to_owned()))),
            ("push", [] | [_]) => {
                let script = &self.script;
                let level = Level {
                    scope: self.scope.mark(),
                    constants: script.constants.len(),
                    assertions: script.assertions.len(),
                    objectives: script.objectives.len(),
                };
                self.levels.push((level, count(operands)?));
            }
            ("pop", [] | [_]) => self.pop(count(operands)?, whole)?,
            ("reset" | "reset-assertions", []) => {
                self.levels.clear();
                self.return_to(Level::default());
            }
            _ if UNSUPPORTED.contains(&head) => self.script.unsupported.push(head.to_owned()),
            _ => return Err(whole.error("is not a supported command, or has the wrong number of operands")),
        }
        Ok(())
    }

    fn formula(&mut self, term: Sexpr<'a>) -> Result<Formula, ScriptError> {
        formula(&self.scope.evaluate(term)?)
    }

    fn declare(&mut self, source: Sexpr<'a>, sort: Sexpr<'a>) -> Result<(), ScriptError> {
        let symbol = Symbol { name: name(source)?.to_owned(), sort: self.scope.sort_of(name(source)?, sort)? };
        let value = self.scope.new_variable(symbol.sort, source)?;
        self.script.constants.push(Located { value: symbol, span: source.span() });
        self.scope.define(source, Meaning::Value(value))
    }

    fn define_constant(&mut self, source: Sexpr<'a>, sort: Sexpr<'a>, body: Sexpr<'a>) -> Result<(), ScriptError> {
        let value = of_sort(&self.scope.evaluate(body)?, self.scope.sort_of(name(source)?, sort)?)?;
        self.scope.define(source, Meaning::Value(value))
    }

    fn check(&mut self, assumptions: &[Sexpr<'a>], whole: Sexpr<'a>) -> Result<(), ScriptError> {
        self.scope.charge(self.script.assertions.len(), whole)?;
        let mut parts = assumptions.iter().map(|term| self.formula(*term)).collect::<Result<Vec<_>, _>>()?;
        parts.push(self.script.asserted());
        self.script.queries.push(Query(Question::CheckSat(Formula::all(parts))));
        Ok(())
    }

    fn pop(&mut self, mut count: u64, whole: Sexpr<'_>) -> Result<(), ScriptError> {
        while count > 0 {
            let (level, pushed) = self.levels.pop().ok_or_else(|| whole.error("pops more than was pushed"))?;
            self.levels.extend((pushed > count).then(|| (level, pushed - count)));
            count = count.saturating_sub(pushed);
            self.return_to(level);
        }
        Ok(())
    }

    fn return_to(&mut self, level: Level) {
        self.scope.return_to(level.scope);
        self.script.constants.truncate(level.constants);
        self.script.assertions.truncate(level.assertions);
        self.script.objectives.truncate(level.objectives);
    }
}

fn count(operands: &[Sexpr<'_>]) -> Result<u64, ScriptError> {
    operands.first().map_or(Ok(1), |count| count.text().parse().map_err(|_| count.error("is not a number of levels")))
}

/// The words of `"a |b c|"`, of `(a |b c|)`, or of a single symbol or number.
fn words(value: Sexpr<'_>) -> Vec<String> {
    let word = |item: Sexpr<'_>| item.symbol().unwrap_or(item.text()).to_owned();
    let Some(quoted) = value.text().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return value.list().unwrap_or(vec![value]).into_iter().map(word).collect();
    };
    let stretches = quoted.split('|').enumerate();
    let split = |(index, stretch): (usize, &str)| match index % 2 {
        0 => stretch
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect(),
        _ => vec![stretch.to_owned()],
    };
    stretches.flat_map(split).collect()
}
