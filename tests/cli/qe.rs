//! `qe`, on small scripts.

use crate::support::{run, run_on};

const DECLARATIONS: &str = "(set-logic LRA)(declare-const x Real)(declare-fun y () Real)\
                            (declare-const p Bool)(declare-const |q r| Bool)\n";

#[test]
fn eliminations_are_exact_and_small() {
    for (script, expected) in [
        ("(assert (exists ((z Real)) (< x z y)))", "(> (- y x) 0)"),
        ("(assert (exists ((z Real)) (<= x z y)))", "(>= (- y x) 0)"),
        (
            "(assert (forall ((z Real)) (=> (> z x) (> z y))))",
            "(<= (- y x) 0)",
        ),
        (
            "(assert (forall ((z Real)) (=> (>= z x) (> z y))))",
            "(< (- y x) 0)",
        ),
        (
            "(assert (forall ((z Real)) (= (= z x) (= z y))))",
            "(= (- y x) 0)",
        ),
        (
            "(assert (exists ((z Real)) (and (= z x) (distinct z y))))",
            "(distinct (- y x) 0)",
        ),
        (
            "(assert (forall ((b Bool)) (< (ite b x (+ x 1)) 3)))",
            "(< x 2)",
        ),
        (
            "(assert (> (ite (exists ((b Bool)) (and b p)) 1 (- 1)) 0))",
            "p",
        ),
        (
            "(assert (>= x 1))(assert (>= x 0))(assert (< y 2))(assert (not |q r|))",
            "(and (>= x 1) (< y 2) (not |q r|))",
        ),
        (
            "(assert (and (> x 0) (exists ((x Real)) (< x y))))",
            "(> x 0)",
        ),
        (
            "(assert (let ((z x)) (forall ((x Real)) (=> (> x 1) (> x z)))))",
            "(<= x 1)",
        ),
        (
            "(assert (let ((x y) (y x)) (< (* 2 x) y)))",
            "(< (- (* 2 y) x) 0)",
        ),
        (
            "(assert (let ((some (exists ((z Real)) (< 0 z x)))) \
             (exists ((w Real)) (and (< w 0) some))))",
            "(> x 0)",
        ),
        (
            "(define-fun max ((a Real) (b Real)) Real (ite (< a b) b a))\
             (assert (<= (max x (max y 0)) 1))",
            "(and (<= x 1) (<= y 1))",
        ),
        (
            "(define-fun f ((a Real)) Real (+ a x))\
             (assert (exists ((x Real)) (and (= x 1) (= (f x) 3))))",
            "(= x 2)",
        ),
        (
            "(assert (! (xor p p |q r|) :named odd :weight 2))(assert (=> odd (= |x| -0.5)))",
            "(and (= x (- (/ 1 2))) |q r|)",
        ),
        (
            "(assert (< (abs x) (/ 1 3)))",
            "(and (> x (- (/ 1 3))) (< x (/ 1 3)))",
        ),
        (
            "(push 2)(assert false)(declare-const z Real)(pop 1)(declare-const z Bool)(assert z)",
            "z",
        ),
        (
            "(assert (forall ((z Real)) (exists ((w Real)) (> w z))))",
            "true",
        ),
        (
            "(assert (exists ((z Real)) (forall ((w Real)) (> z w))))",
            "false",
        ),
    ] {
        assert_eq!(
            run_on("qe --eliminate", &format!("{DECLARATIONS}{script}"))
                .exits(0)
                .out
                .trim(),
            expected,
            "{script}"
        );
    }
}

#[test]
fn each_question_is_answered_in_order() {
    let script = "(assert (> x 0))(check-sat)(push)(assert (< x 0))(check-sat)(pop)\
        (check-sat)(get-proof)\n\
        (check-sat-assuming (p (not p)))(get-qe (exists ((z Real)) (< 1 z y)))(exit)(check-sat)";
    let answers = run_on("qe -", &format!("{DECLARATIONS}{script}"))
        .exits(0)
        .says("`get-proof` is not supported");
    assert_eq!(answers.out, "sat\nunsat\nsat\nunsat\n(> y 1)\n");
    assert_eq!(
        run_on("qe --json", &format!("{DECLARATIONS}{script}")).json()["answers"][4],
        "(> y 1)"
    );
}

#[test]
fn what_z3s_users_type_is_answered() {
    let three = "(assert (and (= (* 3 x) 1) (= y (- 2)) p (not |q r|)))(check-sat)";
    let model = "sat\n(\n  (define-fun x () Real (/ 1.0 3.0))\n  (define-fun y () Real (- 2.0))\n  \
        (define-fun p () Bool true)\n  (define-fun |q r| () Bool false)\n)";
    for (script, expected) in [
        (format!("{three}(get-model)"), model),
        (
            format!("{three}(get-value ((^ y 2) (abs y) (< x y)))"),
            "sat\n(((^ y 2) 4.0)\n ((abs y) 2.0)\n ((< x y) false))",
        ),
        (
            format!("{three}(eval (exists ((z Real)) (< y z x)))"),
            "sat\ntrue",
        ),
        (
            "(assert (exists ((z Real)) (< x z y)))\
             (apply (then qe simplify))"
                .into(),
            "(> (- y x) 0)",
        ),
        (
            "(assert (< x x))(check-sat-using (then qe smt))".into(),
            "unsat",
        ),
        (
            "(define-fun k () Int (ite p 7 (- 7)))(assert (= x (to_real (mod k 4)) 1))\
             (check-sat p)"
                .into(),
            "unsat",
        ),
        (
            "(assert (= x (div (- 7) 2) (to_int (- 3.5)) (* (^ 2 (- 1)) (- 8))))\
             (check-sat)"
                .into(),
            "sat",
        ),
        (
            "(assert (= x (div 100 5 3)))(check-sat)(get-value (x (div (- 7) 2 (- 3))))".into(),
            "sat\n((x 6.0)\n ((div (- 7) 2 (- 3)) 2.0))",
        ),
        (
            "(set-option :produce-models true)(set-option :print-success false)(check-sat)".into(),
            "sat",
        ),
        // A name outlives its scope, with all that it means, and an assertion does not.
        (
            "(set-option :global-declarations true)(push)(declare-const z Real)(assert false)\
             (define-const size Real (abs z))(pop)(check-sat)(check-sat (< size 0))\
             (reset-assertions)(assert (= z (- 2)))(check-sat)(get-value (size))\
             (reset)(declare-const z Bool)(check-sat z)"
                .into(),
            "sat\nunsat\nsat\n((size 2.0))\nsat",
        ),
        (
            "(assert (<= 1 x 4))(maximize (- x) :id low)(check-sat)(get-objectives)".into(),
            "sat\n(objectives\n (low (- 1))\n)",
        ),
        (
            "(assert (> x 1))(minimize x)(check-sat)(get-objectives)".into(),
            "sat\n(objectives\n (x (+ 1 epsilon))\n)",
        ),
        (
            "(maximize x)(check-sat)(get-objectives)".into(),
            "sat\n(objectives\n (x oo)\n)",
        ),
        (
            "(assert (>= x 3))(minimize (^ x 2))(check-sat)(get-value (x))".into(),
            "sat\n((x 3.0))",
        ),
        // A product with a choice of numbers is linear only case by case.
        (
            "(assert (= (* (+ (ite p 1 2) (ite |q r| 1 2)) x) 8 (* 4 x)))\
             (check-sat p)"
                .into(),
            "unsat",
        ),
    ] {
        let answered = run_on("qe", &format!("{DECLARATIONS}{script}")).exits(0);
        assert_eq!(
            [answered.out.trim_end(), &answered.err],
            [expected, ""],
            "{script}"
        );
    }
}

#[test]
fn a_model_does_not_move_the_answers_in_json() {
    let document = run_on(
        "qe --json",
        &format!("{DECLARATIONS}(assert p)(check-sat)(get-value (p))(check-sat (not p))"),
    )
    .json();
    assert_eq!(document["answers"], serde_json::json!(["sat", "unsat"]));
    assert_eq!(
        document["responses"],
        serde_json::json!(["sat", "((p true))", "unsat"])
    );
}

#[test]
fn what_is_passed_over_is_named() {
    for (line, script, printed, warning) in [
        (
            "qe",
            "(minimize x)(check-sat)",
            "sat",
            "`pumpsynth optimize`",
        ),
        (
            "qe",
            "(check-sat)(minimize x)",
            "sat",
            "`pumpsynth optimize`",
        ),
        (
            "qe",
            "(minimize x)(minimize y)(check-sat)(get-objectives)",
            "sat",
            "several objectives",
        ),
        (
            "qe",
            "(set-info :adversary y)(minimize x)(check-sat)(get-objectives)",
            "sat",
            "the roles were passed over",
        ),
        (
            "qe",
            "(assert false)(check-sat)(get-model)",
            "unsat",
            "`get-model` follows `unsat`",
        ),
        (
            "qe",
            "(check-sat)(assert p)(get-model)",
            "sat",
            "`get-model` has no check-sat since",
        ),
        (
            "qe",
            "(check-sat)(get-value ((exists ((z Real)) w)))(check-sat (< x x))",
            "sat\nunsat",
            "`w` is not declared",
        ),
        (
            "qe",
            "(set-option :print-success true)(check-sat)",
            "sat",
            "`set-option` of `:print-success` is not supported",
        ),
        (
            "qe",
            "(set-option :regular-output-channel \"answers\")(check-sat)",
            "sat",
            "`:regular-output-channel` is not supported",
        ),
        (
            "qe --eliminate",
            "(assert p)(minimize x)",
            "p",
            "passes over this objective",
        ),
        (
            "qe --eliminate",
            "(assert p)(check-sat-assuming ((not p)))",
            "p",
            "passes over `check-sat-assuming`",
        ),
    ] {
        let answered = run_on(line, &format!("{DECLARATIONS}{script}"))
            .exits(0)
            .says(warning)
            .says("-:2:");
        assert_eq!(answered.out.trim_end(), printed, "{script}");
    }
}

#[test]
fn eliminate_answers_get_qe_if_there_is_one() {
    let script = format!("{DECLARATIONS}(get-qe (exists ((z Real)) (< x z y)))");
    assert_eq!(
        run_on("qe --eliminate", &script).exits(0).out,
        "(> (- y x) 0)\n"
    );
    let both = run_on(
        "qe --eliminate --json",
        &format!("{script}(assert p)(apply qe)"),
    )
    .exits(0)
    .json();
    assert_eq!(
        both,
        serde_json::json!({ "formula": "p", "formulas": ["(> (- y x) 0)", "p"] })
    );
}

#[test]
fn a_shadow_with_many_facets_is_equivalent_at_sampled_points() {
    let script = crate::support::example("scripts/projection.smt2");
    let shadow = run_on("qe --eliminate", &script).exits(0).out;
    let inside = script.replace(
        "(exists ((v3 Real)(v4 Real)(v5 Real)(v6 Real)(v7 Real))",
        "(and",
    );
    let mut questions: String = (3..8)
        .map(|k| format!("(declare-const v{k} Real)"))
        .collect();
    questions += &format!(
        "(declare-const v0 Real)(declare-const v1 Real)(declare-const v2 Real)\
         (define-fun shadow () Bool {shadow})"
    );
    let assertion = &inside[inside.find("(assert").unwrap()..];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let point: String = (0..3)
            .map(|k| format!("(= (* 4 v{k}) {})", random.i32(-16..16)))
            .collect();
        questions +=
            &format!("(push)(assert (and {point}))(check-sat shadow){assertion}(check-sat)(pop)");
    }
    let answers = run_on("qe", &questions)
        .exits(0)
        .prints("unsat\nunsat")
        .prints("\nsat\nsat")
        .out;
    assert!(
        answers
            .lines()
            .collect::<Vec<_>>()
            .chunks(2)
            .all(|pair| pair[0] == pair[1])
    );
}

#[test]
fn the_papers_literal_formulas_give_its_stable_sets() {
    for (file, expected) in [
        (
            "c8_k2",
            "(and (>= L (/ 51 10)) (<= U (/ 249 10)) (>= (- U L) (/ 12 5)))\n",
        ),
        (
            "c8_k3",
            "(and (>= L (/ 26 5)) (<= U (/ 124 5)) (>= (- U L) (/ 13 5)))\n",
        ),
    ] {
        assert_eq!(
            run(&format!("qe examples/paper/{file}.smt2 --eliminate"))
                .exits(0)
                .out,
            expected
        );
    }
}

#[test]
fn what_is_out_of_scope_is_named_and_nothing_is_answered() {
    for (script, cause) in [
        (
            "(declare-const n Int)",
            "the sort of `n`: `Int` is out of scope: integers",
        ),
        (
            "(assert (exists ((n Int)) true))",
            "integers are not supported",
        ),
        (
            "(assert (= (mod x 2) 0))",
            "`(mod x 2)` is integer arithmetic",
        ),
        (
            "(assert (< (+ 1 (* x y)) 2))",
            "`(* x y)` has a product of variables",
        ),
        ("(assert (< (/ 1 x) 2))", "`(/ 1 x)` divides by a variable"),
        ("(assert (< (/ x 0) 2))", "divides by zero"),
        ("(assert (< z 2))", "`z` is not declared"),
        ("(assert (< p 2))", "`p` is a Bool, but a Real is needed"),
        (
            "(assert (ite p p 1))",
            "`1` is a Real, but a Bool is needed",
        ),
        ("(assert (not p p))", "wrong number of operands"),
        ("(declare-fun f (Real) Real)", "uninterpreted function"),
        (
            "(define-fun f ((a Real)) Real (f a))(assert (< (f x) 0))",
            "not a known function",
        ),
        ("(declare-const x Real)", "already declared"),
        (
            "(define-sort Count () Int)(declare-const n Count)",
            "integers are not supported",
        ),
        ("(apply split-clause)", "is not a supported tactic"),
        ("(assert (= (mod 7 4 2) 1))", "wrong number of operands"),
        (
            "(push)(set-option :global-declarations true)",
            "must come before any `push`",
        ),
        ("(pop 1)", "pops more than was pushed"),
        ("(assert (< x 2)", "never closed"),
        ("(assert |p)", "never closed"),
        (")", "closes nothing"),
    ] {
        let refusal = run_on("qe", &format!("{DECLARATIONS}(check-sat)\n{script}"))
            .exits(2)
            .says(cause)
            .says("-:3:");
        assert_eq!(refusal.out, "");
    }
}
