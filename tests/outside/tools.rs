//! Calling the outside tools.

use std::process::Command;

use crate::support::{Scratch, finish};

/// What z3 prints for a script, line by line.
#[track_caller]
pub(crate) fn z3(script: &str) -> Vec<String> {
    let scratch = Scratch::new();
    finish(Command::new("z3").args(["-T:300", &scratch.write("script.smt2", script)]))
        .exits(0)
        .out
        .lines()
        .map(String::from)
        .collect()
}

/// What a Python program prints.
#[track_caller]
pub(crate) fn python(program: &str, args: &[&str]) -> String {
    finish(Command::new("python3").args(["-c", program]).args(args))
        .exits(0)
        .out
}

/// What cvc5 prints for a script, line by line. PyPI has its library but no program.
#[track_caller]
pub(crate) fn cvc5(script: &str) -> Vec<String> {
    let program = "import cvc5, sys\n\
        terms = cvc5.TermManager(); solver = cvc5.Solver(terms); \
        solver.setOption('incremental', 'true')\n\
        parser = cvc5.InputParser(solver); \
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.argv[1])\n\
        while not (command := parser.nextCommand()).isNull(): \
        print(command.invoke(solver, parser.getSymbolManager()), end='')";
    let scratch = Scratch::new();
    python(program, &[&scratch.write("script.smt2", script)])
        .lines()
        .map(String::from)
        .collect()
}
