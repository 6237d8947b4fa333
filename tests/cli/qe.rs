//! `qe`, on small scripts.

use crate::support::{run, run_on};

const DECLARATIONS: &str =
    "(set-logic LRA)(declare-const x Real)(declare-fun y () Real)(declare-const p Bool)(declare-const |q r| Bool)\n";

#[test]
fn eliminations_are_exact_and_small() {
    for (script, expected) in [
        ("(assert (exists ((z Real)) (< x z y)))", "(> (- y x) 0)"),
        ("(assert (exists ((z Real)) (<= x z y)))", "(>= (- y x) 0)"),
        ("(assert (forall ((z Real)) (=> (> z x) (> z y))))", "(<= (- y x) 0)"),
        ("(assert (forall ((z Real)) (=> (>= z x) (> z y))))", "(< (- y x) 0)"),
        ("(assert (forall ((z Real)) (= (= z x) (= z y))))", "(= (- y x) 0)"),
        ("(assert (exists ((z Real)) (and (= z x) (distinct z y))))", "(distinct (- y x) 0)"),
        ("(assert (forall ((b Bool)) (< (ite b x (+ x 1)) 3)))", "(< x 2)"),
        ("(assert (> (ite (exists ((b Bool)) (and b p)) 1 (- 1)) 0))", "p"),
        (
            "(assert (>= x 1))(assert (>= x 0))(assert (< y 2))(assert (not |q r|))",
            "(and (>= x 1) (< y 2) (not |q r|))",
        ),
        ("(assert (and (> x 0) (exists ((x Real)) (< x y))))", "(> x 0)"),
        ("(assert (let ((z x)) (forall ((x Real)) (=> (> x 1) (> x z)))))", "(<= x 1)"),
        ("(assert (let ((x y) (y x)) (< (* 2 x) y)))", "(< (- (* 2 y) x) 0)"),
        ("(assert (let ((some (exists ((z Real)) (< 0 z x)))) (exists ((w Real)) (and (< w 0) some))))", "(> x 0)"),
        (
            "(define-fun max ((a Real) (b Real)) Real (ite (< a b) b a))(assert (<= (max x (max y 0)) 1))",
            "(and (<= x 1) (<= y 1))",
        ),
        ("(define-fun f ((a Real)) Real (+ a x))(assert (exists ((x Real)) (and (= x 1) (= (f x) 3))))", "(= x 2)"),
        (
            "(assert (! (xor p p |q r|) :named odd :weight 2))(assert (=> odd (= |x| -0.5)))",
            "(and (= x (- (/ 1 2))) |q r|)",
        ),
        ("(assert (< (abs x) (/ 1 3)))", "(and (> x (- (/ 1 3))) (< x (/ 1 3)))"),
        ("(push 2)(assert false)(declare-const z Real)(pop 1)(declare-const z Bool)(assert z)", "z"),
        ("(assert (forall ((z Real)) (exists ((w Real)) (> w z))))", "true"),
        ("(assert (exists ((z Real)) (forall ((w Real)) (> z w))))", "false"),
    ] {
        assert_eq!(
            run_on("qe --eliminate", &format!("{DECLARATIONS}{script}")).exits(0).out.trim(),
            expected,
            "{script}"
        );
    }
}

#[test]
fn each_question_is_answered_in_order() {
    let script = "(assert (> x 0))(check-sat)(push)(assert (< x 0))(check-sat)(pop)(check-sat)(get-model)\n\
        (check-sat-assuming (p (not p)))(get-qe (exists ((z Real)) (< 1 z y)))(exit)(check-sat)";
    let answers = run_on("qe -", &format!("{DECLARATIONS}{script}")).exits(0).says("`get-model` is not supported");
    assert_eq!(answers.out, "sat\nunsat\nsat\nunsat\n(> y 1)\n");
    assert_eq!(run_on("qe --json", &format!("{DECLARATIONS}{script}")).json()["answers"][4], "(> y 1)");
}

#[test]
fn the_papers_literal_formulas_give_its_stable_sets() {
    for (file, expected) in [
        ("c8_k2", "(and (>= L (/ 51 10)) (<= U (/ 249 10)) (>= (- U L) (/ 12 5)))\n"),
        ("c8_k3", "(and (>= L (/ 26 5)) (<= U (/ 124 5)) (>= (- U L) (/ 13 5)))\n"),
    ] {
        assert_eq!(run(&format!("qe examples/paper/{file}.smt2 --eliminate")).exits(0).out, expected);
    }
}

#[test]
fn what_is_out_of_scope_is_named_and_nothing_is_answered() {
    for (script, cause) in [
        ("(declare-const n Int)", "the sort of `n`: `Int` is out of scope: integers"),
        ("(assert (exists ((n Int)) true))", "integers are not supported"),
        ("(assert (= (mod x 2) 0))", "`(mod x 2)` is integer arithmetic"),
        ("(assert (< (+ 1 (* x y)) 2))", "`(* x y)` has a product of variables"),
        ("(assert (< (/ 1 x) 2))", "`(/ 1 x)` divides by a variable"),
        ("(assert (< (/ x 0) 2))", "divides by zero"),
        ("(assert (< z 2))", "`z` is not declared"),
        ("(assert (< p 2))", "`p` is a Bool, but a Real is needed"),
        ("(assert (ite p p 1))", "`1` is a Real, but a Bool is needed"),
        ("(assert (not p p))", "wrong number of operands"),
        ("(declare-fun f (Real) Real)", "uninterpreted function"),
        ("(define-fun f ((a Real)) Real (f a))(assert (< (f x) 0))", "not a known function"),
        ("(declare-const x Real)", "already declared"),
        ("(pop 1)", "pops more than was pushed"),
        ("(assert (< x 2)", "never closed"),
        ("(assert |p)", "never closed"),
        (")", "closes nothing"),
    ] {
        let refusal = run_on("qe", &format!("{DECLARATIONS}(check-sat)\n{script}")).exits(2).says(cause).says("-:3:");
        assert_eq!(refusal.out, "");
    }
}
