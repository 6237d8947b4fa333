//! As much of IEC 61131-3 Structured Text as exported code uses, run with nothing but Rust.
//!
//! Every value is a float, and a Boolean is 0 or 1. As on a PLC, `AND` and `OR` evaluate both
//! sides, and variables last from call to call. An unknown name or an index outside its array
//! panics.

use std::collections::HashMap;
use std::rc::Rc;

/// Operators, from those that bind least.
const OPERATORS: [&[&str]; 6] = [
    &["OR"],
    &["AND"],
    &["=", "<>"],
    &["<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/"],
];

type Expression = Box<dyn Fn(&[f64]) -> f64>;
type Statement = Box<dyn Fn(&mut [f64])>;
/// Finds a variable, or an item of an array, in memory.
type Place = Box<dyn Fn(&[f64]) -> usize>;

#[derive(Clone, Copy)]
struct Variable {
    address: usize,
    first_index: usize,
    size: usize,
}

/// An instance of a function block. A clone of a new one is the block after a cold start.
#[derive(Clone)]
pub(crate) struct Instance {
    variables: Rc<HashMap<String, Variable>>,
    body: Rc<Statement>,
    memory: Vec<f64>,
}

impl Instance {
    pub(crate) fn new(source: &str, block: &str) -> Instance {
        let mut parser = Parser {
            tokens: tokens(source),
            variables: HashMap::new(),
            memory: Vec::new(),
        };
        parser.tokens.reverse();
        while !(parser.next() == "FUNCTION_BLOCK" && parser.eat(&block.to_uppercase())) {}
        while ["VAR_INPUT", "VAR_OUTPUT", "VAR"]
            .iter()
            .any(|section| parser.eat(section))
        {
            parser.eat("CONSTANT");
            while !parser.eat("END_VAR") {
                parser.declaration();
            }
        }
        let body = parser.statements();
        parser.expect("END_FUNCTION_BLOCK");
        Instance {
            variables: Rc::new(parser.variables),
            body: Rc::new(body),
            memory: parser.memory,
        }
    }

    /// Names are in capitals, here and in [`Instance::get`].
    pub(crate) fn call(&mut self, inputs: &[(&str, f64)]) {
        for (name, value) in inputs {
            self.memory[self.variables[*name].address] = *value;
        }
        (self.body)(&mut self.memory);
    }

    pub(crate) fn get(&self, name: &str) -> &[f64] {
        let Variable { address, size, .. } = self.variables[name];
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
struct Parser {
    /// The next is the last.
    tokens: Vec<String>,
    variables: HashMap<String, Variable>,
    memory: Vec<f64>,
}

impl Parser {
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
        self.until(token)(&[]) as usize
    }

    fn list<T>(&mut self, item: impl Fn(&mut Parser) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(",") {
            items.push(item(self));
        }
        items
    }

    fn declaration(&mut self) {
        let names = self.list(Parser::next);
        self.expect(":");
        let mut indices = 0..=0;
        if self.eat("ARRAY") {
            self.expect("[");
            indices = self.constant_until("..")..=self.constant_until("]");
            self.expect("OF");
        }
        assert!(["LREAL", "BOOL", "INT", "DINT"].contains(&self.next().as_str()));
        let size = indices.clone().count();
        let mut values = vec![0.0; size];
        if self.eat(":=") {
            self.eat("[");
            values = self.list(|parser| parser.operation(0)(&[]));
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

    fn statements(&mut self) -> Statement {
        let mut statements = Vec::new();
        while !self.peek().starts_with("END_") && !["ELSE", "ELSIF"].contains(&self.peek()) {
            statements.push(self.statement());
            self.expect(";");
        }
        Box::new(move |memory| statements.iter().for_each(|statement| statement(memory)))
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
        if self.eat("WHILE") {
            let condition = self.until("DO");
            let body = self.statements_until("END_WHILE");
            return Box::new(move |memory| {
                while condition(memory) == 1.0 {
                    body(memory);
                }
            });
        }
        let is_loop = self.eat("FOR");
        let place = self.place();
        self.expect(":=");
        let value = self.operation(0);
        if !is_loop {
            return Box::new(move |memory| memory[place(memory)] = value(memory));
        }
        self.expect("TO");
        let last = self.until("DO");
        let body = self.statements_until("END_FOR");
        Box::new(move |memory| {
            for count in value(memory) as i32..=last(memory) as i32 {
                memory[place(memory)] = count.into();
                body(memory);
            }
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

    fn place(&mut self) -> Place {
        let name = self.next();
        let Variable {
            address,
            first_index,
            size,
        } = *self.variables.get(&name).expect(&name);
        if !self.eat("[") {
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
            left = Box::new(move |memory| apply(left(memory), right(memory)));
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
        if self.eat("LIMIT") {
            self.expect("(");
            let [least, value, most] = [",", ",", ")"].map(|token| self.until(token));
            return Box::new(move |memory| value(memory).max(least(memory)).min(most(memory)));
        }
        if self.variables.contains_key(self.peek()) {
            let place = self.place();
            return Box::new(move |memory| memory[place(memory)]);
        }
        let value = match self.next().as_str() {
            "TRUE" => 1.0,
            "FALSE" => 0.0,
            number => number.parse().expect(number),
        };
        Box::new(move |_| value)
    }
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
        "*" => |left, right| left * right,
        _ => |left, right| left / right,
    }
}
