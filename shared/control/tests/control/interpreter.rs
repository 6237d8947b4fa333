//! As much of IEC 61131-3 Structured Text as exported code uses, run with nothing but Rust.
//!
//! Every value is a float, and a Boolean is 0 or 1. As on a PLC, `AND` and `OR` evaluate both
//! sides, and variables last from call to call. An unknown name or an index outside its array
//! panics. So does comparing a NaN, as on some PLCs, once [`Instance::trap_nan`] has been called.

#![allow(
    dead_code,
    reason = "several test programs include this, and each uses a part"
)]

use std::collections::HashMap;
use std::rc::Rc;

/// Operators, from those that bind least.
const OPERATORS: [&[&str]; 6] = [
    &["OR"],
    &["AND"],
    &["=", "<>"],
    &["<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/", "MOD"],
];

/// The first place in memory says whether comparing a NaN panics.
const TRAPS_NAN: usize = 0;

type Expression = Box<dyn Fn(&mut [f64]) -> f64>;
type Statement = Box<dyn Fn(&mut [f64]) -> Flow>;
/// Finds a variable, or an item of an array, in memory.
type Place = Box<dyn Fn(&mut [f64]) -> usize>;

/// Where to go after a statement.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Exit,
    Return,
}

#[derive(Clone, Copy)]
struct Variable {
    address: usize,
    first_index: usize,
    size: usize,
}

/// One instance of a function block, or one use of a function, at its own place in memory.
struct Unit {
    variables: HashMap<String, Variable>,
    body: Statement,
}

/// An instance of a function block, or a function. A clone of a new one is the block after a cold
/// start.
#[derive(Clone)]
pub(crate) struct Instance {
    unit: Rc<Unit>,
    memory: Vec<f64>,
}

impl Instance {
    pub(crate) fn new(source: &str, name: &str) -> Instance {
        let mut memory = vec![0.0];
        let unit = Parser::unit(&tokens(source), &name.to_uppercase(), &mut memory);
        Instance {
            unit: Rc::new(unit),
            memory,
        }
    }

    pub(crate) fn trap_nan(&mut self) {
        self.memory[TRAPS_NAN] = 1.0;
    }

    /// Names are in capitals, here and in the methods below.
    pub(crate) fn call(&mut self, inputs: &[(&str, f64)]) {
        for (name, value) in inputs {
            self.set(name, &[*value]);
        }
        (self.unit.body)(&mut self.memory);
    }

    pub(crate) fn set(&mut self, name: &str, values: &[f64]) {
        let Variable { address, size, .. } = self.unit.variables[name];
        self.memory[address..address + size].copy_from_slice(values);
    }

    pub(crate) fn get(&self, name: &str) -> &[f64] {
        let Variable { address, size, .. } = self.unit.variables[name];
        &self.memory[address..address + size]
    }

    /// One call of a `PumpController`. Returns `Run`, `Guarding` and `Fault`.
    pub(crate) fn step(&mut self, clock: f64, volume: f64) -> [bool; 3] {
        self.call(&[("CLOCK", clock), ("VOLUME", volume)]);
        ["RUN", "GUARDING", "FAULT"].map(|output| self.get(output) == [1.0])
    }
}

/// In capitals, since the language ignores case, and without comments.
fn tokens(source: &str) -> Vec<String> {
    let source = source.to_uppercase().replace("..", " .. ");
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        if rest.starts_with("(*") {
            rest = &rest[rest.find("*)").unwrap() + 2..];
        } else {
            let (token, after) = rest.split_at(token_length(rest));
            tokens.push(token.to_owned());
            rest = after;
        }
        rest = rest.trim_start();
    }
    tokens
}

/// The length of the symbol, word or number with which a text begins.
fn token_length(text: &str) -> usize {
    const PAIRS: [&str; 5] = [":=", "<=", ">=", "<>", ".."];
    if PAIRS.iter().any(|pair| text.starts_with(pair)) {
        return 2;
    }
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let is_in_word = |&(at, c): &(usize, char)| {
        let is_in_number = c == '.' || (c == '-' && text[..at].ends_with('E'));
        c.is_ascii_alphanumeric() || c == '_' || (is_number && is_in_number)
    };
    text.char_indices().take_while(is_in_word).count().max(1)
}

/// Turns tokens into closures over the memory, in which it lays out each variable as it is
/// declared.
struct Parser<'a> {
    /// The whole file.
    source: &'a [String],
    /// The next is the last.
    tokens: Vec<String>,
    variables: HashMap<String, Variable>,
    instances: HashMap<String, Rc<Unit>>,
    memory: &'a mut Vec<f64>,
}

impl Parser<'_> {
    /// Lays out one more of a function or a function block.
    fn unit(source: &[String], name: &str, memory: &mut Vec<f64>) -> Unit {
        let is_head = |pair: &[String]| pair[0].starts_with("FUNCTION") && pair[1] == name;
        let head = source.windows(2).position(is_head).expect(name);
        let end = format!("END_{}", source[head]);
        let length = source[head..].iter().position(|token| *token == end);
        let own = &source[head + 1..=head + length.unwrap()];
        let mut parser = Parser {
            // Only what comes before can be used, as in a compiler of one pass.
            source: &source[..head],
            tokens: own.iter().rev().cloned().collect(),
            variables: HashMap::new(),
            instances: HashMap::new(),
            memory,
        };
        if source[head] == "FUNCTION" {
            // Its name and type declare its result.
            parser.tokens.insert(own.len() - 3, ";".into());
            parser.declaration();
        } else {
            parser.next();
        }
        let sections = ["VAR_INPUT", "VAR_OUTPUT", "VAR"];
        while sections.iter().any(|section| parser.eat(section)) {
            parser.eat("CONSTANT");
            assert_ne!(parser.peek(), "END_VAR", "{name} has an empty section");
            while !parser.eat("END_VAR") {
                parser.declaration();
            }
        }
        let body = parser.statements_until(&end);
        Unit {
            variables: parser.variables,
            body,
        }
    }

    fn peek(&self) -> &str {
        self.tokens.last().unwrap()
    }

    fn next(&mut self) -> String {
        self.tokens.pop().unwrap()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert_eq!(self.next(), token);
    }

    fn constant_until(&mut self, token: &str) -> usize {
        self.until(token)(&mut []) as usize
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(",") {
            items.push(item(self));
        }
        items
    }

    fn declaration(&mut self) {
        let names = self.list(Self::next);
        self.expect(":");
        let mut indices = 0..=0;
        if self.eat("ARRAY") {
            self.expect("[");
            indices = self.constant_until("..")..=self.constant_until("]");
            self.expect("OF");
        }
        let kind = self.next();
        if !["LREAL", "BOOL", "INT", "DINT"].contains(&kind.as_str()) {
            self.expect(";");
            for name in names {
                let unit = Parser::unit(self.source, &kind, self.memory);
                self.instances.insert(name, Rc::new(unit));
            }
            return;
        }
        let size = indices.clone().count();
        let mut values = vec![0.0; size];
        if self.eat(":=") {
            self.eat("[");
            values = self.list(Self::initial_values).concat();
            self.eat("]");
        }
        self.expect(";");
        assert_eq!(values.len(), size, "{names:?}");
        for name in names {
            let variable = Variable {
                address: self.memory.len(),
                first_index: *indices.start(),
                size,
            };
            assert!(
                self.variables.insert(name, variable).is_none(),
                "a name is declared twice"
            );
            self.memory.extend(&values);
        }
    }

    /// One value, or so many of it as in `3(TRUE)`.
    fn initial_values(&mut self) -> Vec<f64> {
        let first = self.operation(0)(&mut []);
        match self.eat("(") {
            true => vec![self.until(")")(&mut []); first as usize],
            false => vec![first],
        }
    }

    fn statements(&mut self) -> Statement {
        let mut statements = Vec::new();
        while !self.peek().starts_with("END_") && !["ELSE", "ELSIF"].contains(&self.peek()) {
            statements.push(self.statement());
            self.expect(";");
        }
        in_order(statements)
    }

    fn statements_until(&mut self, token: &str) -> Statement {
        let body = self.statements();
        self.expect(token);
        body
    }

    fn statement(&mut self) -> Statement {
        if self.eat("IF") {
            return self.branches();
        }
        for (word, flow) in [("EXIT", Flow::Exit), ("RETURN", Flow::Return)] {
            if self.eat(word) {
                return Box::new(move |_| flow);
            }
        }
        if self.eat("WHILE") {
            let condition = self.until("DO");
            let body = self.statements_until("END_WHILE");
            return Box::new(move |memory| {
                let mut flow = Flow::Next;
                while flow == Flow::Next && condition(memory) == 1.0 {
                    flow = body(memory);
                }
                after_loop(flow)
            });
        }
        if self.eat("FOR") {
            return self.counted_loop();
        }
        let is_call = self.tokens[self.tokens.len() - 2] == "(";
        if is_call {
            let unit = self.instances[self.peek()].clone();
            self.next();
            return self.invocation(unit);
        }
        let place = self.place();
        self.expect(":=");
        self.assignment(place)
    }

    fn counted_loop(&mut self) -> Statement {
        let counter = self.place();
        self.expect(":=");
        let first = self.until("TO");
        let last = self.until("DO");
        let body = self.statements_until("END_FOR");
        Box::new(move |memory| {
            let mut counts = first(memory) as i32..=last(memory) as i32;
            assert_ne!(
                counts.start(),
                counts.end(),
                "matiec may skip a single turn"
            );
            let mut flow = Flow::Next;
            while let (Flow::Next, Some(count)) = (flow, counts.next()) {
                memory[counter(memory)] = count.into();
                flow = body(memory);
            }
            after_loop(flow)
        })
    }

    /// The right side of an assignment to a place.
    fn assignment(&mut self, place: Place) -> Statement {
        let value = self.operation(0);
        Box::new(move |memory| {
            let value = value(memory);
            memory[place(memory)] = value;
            Flow::Next
        })
    }

    /// The named arguments in brackets, and then the body.
    fn invocation(&mut self, unit: Rc<Unit>) -> Statement {
        self.expect("(");
        let arguments = in_order(self.list(|parser| {
            let name = parser.next();
            let Variable { address, .. } = *unit.variables.get(&name).expect(&name);
            parser.expect(":=");
            parser.assignment(Box::new(move |_| address))
        }));
        self.expect(")");
        Box::new(move |memory| {
            arguments(memory);
            (unit.body)(memory);
            Flow::Next
        })
    }

    fn branches(&mut self) -> Statement {
        let condition = self.until("THEN");
        let then = self.statements();
        let otherwise = if self.eat("ELSIF") {
            self.branches()
        } else {
            self.eat("ELSE");
            self.statements_until("END_IF")
        };
        Box::new(move |memory| {
            if condition(memory) == 1.0 {
                then(memory)
            } else {
                otherwise(memory)
            }
        })
    }

    /// A variable, a member of an instance, or an item of either.
    fn place(&mut self) -> Place {
        let mut name = self.next();
        let instance = self.instances.get(&name).cloned();
        if instance.is_some() {
            self.expect(".");
            name = self.next();
        }
        let variables = instance
            .as_ref()
            .map_or(&self.variables, |unit| &unit.variables);
        let Variable {
            address,
            first_index,
            size,
        } = *variables.get(&name).expect(&name);
        if !self.eat("[") {
            assert_eq!(size, 1, "not every compiler copies an array");
            return Box::new(move |_| address);
        }
        let index = self.until("]");
        Box::new(move |memory| {
            let offset = index(memory) - first_index as f64;
            assert!(
                (0.0..size as f64).contains(&offset),
                "{name} has no item {}",
                index(memory)
            );
            address + offset as usize
        })
    }

    fn until(&mut self, token: &str) -> Expression {
        let expression = self.operation(0);
        self.expect(token);
        expression
    }

    /// An expression with no operator that binds less than those at this index of [`OPERATORS`].
    fn operation(&mut self, precedence: usize) -> Expression {
        let Some(operators) = OPERATORS.get(precedence) else {
            return self.operand();
        };
        let mut left = self.operation(precedence + 1);
        while operators.contains(&self.peek()) {
            let apply = operator(&self.next());
            let right = self.operation(precedence + 1);
            left = Box::new(move |memory| {
                let [left, right] = [left(memory), right(memory)];
                let has_nan = left.is_nan() || right.is_nan();
                assert!(!has_nan || memory[TRAPS_NAN] == 0.0, "a NaN was used");
                apply(left, right)
            });
        }
        left
    }

    fn operand(&mut self) -> Expression {
        if self.eat("(") {
            return self.until(")");
        }
        if self.eat("-") {
            let operand = self.operand();
            return Box::new(move |memory| -operand(memory));
        }
        if self.eat("NOT") {
            let operand = self.operand();
            return Box::new(move |memory| 1.0 - operand(memory));
        }
        if self.eat("INT_TO_DINT") || self.eat("DINT_TO_LREAL") {
            return self.operand();
        }
        if self.eat("ABS") {
            let operand = self.operand();
            return Box::new(move |memory| operand(memory).abs());
        }
        if self.variables.contains_key(self.peek()) || self.instances.contains_key(self.peek()) {
            let place = self.place();
            return Box::new(move |memory| memory[place(memory)]);
        }
        if self.peek().starts_with("STATION") {
            let name = self.next();
            let unit = Parser::unit(self.source, &name, self.memory);
            let result = unit.variables[&name].address;
            let invocation = self.invocation(Rc::new(unit));
            return Box::new(move |memory| {
                invocation(memory);
                memory[result]
            });
        }
        let value = match self.next().as_str() {
            "TRUE" => 1.0,
            "FALSE" => 0.0,
            number => number.parse().expect(number),
        };
        Box::new(move |_| value)
    }
}

/// Runs statements until one leaves them.
fn in_order(statements: Vec<Statement>) -> Statement {
    Box::new(move |memory| {
        let mut flows = statements.iter().map(|statement| statement(memory));
        flows.find(|flow| *flow != Flow::Next).unwrap_or(Flow::Next)
    })
}

fn after_loop(flow: Flow) -> Flow {
    if flow == Flow::Exit { Flow::Next } else { flow }
}

fn operator(token: &str) -> fn(f64, f64) -> f64 {
    match token {
        "OR" => f64::max,
        "AND" => f64::min,
        "=" => |left, right| (left == right).into(),
        "<>" => |left, right| (left != right).into(),
        "<" => |left, right| (left < right).into(),
        "<=" => |left, right| (left <= right).into(),
        ">" => |left, right| (left > right).into(),
        ">=" => |left, right| (left >= right).into(),
        "+" => |left, right| left + right,
        "-" => |left, right| left - right,
        "MOD" => |left, right| left % right,
        "*" => |left, right| left * right,
        _ => |left, right| left / right,
    }
}
