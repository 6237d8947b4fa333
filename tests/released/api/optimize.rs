//! Every public item of `pumpsynth_optimize` at 630e24f. Written by `.ci/released/write.py`.

mod Quadratic {
    fn shape(value: &pumpsynth_optimize::Quadratic) {
        match value {
            pumpsynth_optimize::Quadratic { .. } => {}
        }
    }
    fn product(
        left: &pumpsynth_qe::Affine,
        right: &pumpsynth_qe::Affine,
    ) -> pumpsynth_optimize::Quadratic {
        pumpsynth_optimize::Quadratic::product(left, right)
    }
    fn entries<'this>(this: &'this pumpsynth_optimize::Quadratic) -> &'this [pumpsynth_qe::Int] {
        pumpsynth_optimize::Quadratic::entries(this)
    }
    fn from_entries(entries: &[pumpsynth_qe::Int]) -> Option<pumpsynth_optimize::Quadratic> {
        pumpsynth_optimize::Quadratic::from_entries(entries)
    }
    fn last_var<'this>(this: &'this pumpsynth_optimize::Quadratic) -> Option<pumpsynth_qe::Var> {
        pumpsynth_optimize::Quadratic::last_var(this)
    }
    fn polynomial<'this>(
        this: &'this pumpsynth_optimize::Quadratic,
    ) -> pumpsynth_qe::smtlib::Polynomial {
        pumpsynth_optimize::Quadratic::polynomial(this)
    }
    fn at<'this>(
        this: &'this pumpsynth_optimize::Quadratic,
        point: &[pumpsynth_qe::Rational],
    ) -> pumpsynth_qe::Rational {
        pumpsynth_optimize::Quadratic::at(this, point)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + std::hash::Hash
                + PartialOrd
                + Ord
                + From<&'static pumpsynth_qe::Affine>,
        >() {
        }
        has::<pumpsynth_optimize::Quadratic>();
    }
    fn traits_1() {
        fn has<
            Subject: std::ops::Add<
                    &'static pumpsynth_optimize::Quadratic,
                    Output = pumpsynth_optimize::Quadratic,
                > + std::ops::Mul<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_optimize::Quadratic,
                >,
        >() {
        }
        has::<pumpsynth_optimize::Quadratic>();
    }
}

mod Surd {
    fn shape(value: &pumpsynth_optimize::Surd) {
        match value {
            pumpsynth_optimize::Surd { .. } => {}
        }
    }
    fn apply<'this>(
        this: &'this pumpsynth_optimize::Surd,
        this_: &[pumpsynth_qe::Rational; 3],
    ) -> pumpsynth_optimize::Surd {
        pumpsynth_optimize::Surd::apply(this, this_)
    }
    fn plus<'this>(
        this: &'this pumpsynth_optimize::Surd,
        other: &pumpsynth_qe::Rational,
    ) -> pumpsynth_optimize::Surd {
        pumpsynth_optimize::Surd::plus(this, other)
    }
    fn as_rational<'this>(
        this: &'this pumpsynth_optimize::Surd,
    ) -> Option<&'this pumpsynth_qe::Rational> {
        pumpsynth_optimize::Surd::as_rational(this)
    }
    fn parts<'this>(
        this: &'this pumpsynth_optimize::Surd,
    ) -> (
        &'this pumpsynth_qe::Rational,
        Option<&'this (pumpsynth_qe::Rational, pumpsynth_qe::Int)>,
    ) {
        pumpsynth_optimize::Surd::parts(this)
    }
    fn readable<'this>(this: &'this pumpsynth_optimize::Surd) -> String {
        pumpsynth_optimize::Surd::readable(this)
    }
    fn rounded<'this>(this: &'this pumpsynth_optimize::Surd) -> String {
        pumpsynth_optimize::Surd::rounded(this)
    }
    fn sign<'this>(this: &'this pumpsynth_optimize::Surd) -> std::cmp::Ordering {
        pumpsynth_optimize::Surd::sign(this)
    }
    fn lower_approximation<'this>(
        this: &'this pumpsynth_optimize::Surd,
        places: usize,
    ) -> pumpsynth_qe::Rational {
        pumpsynth_optimize::Surd::lower_approximation(this, places)
    }
    fn approximate<'this>(this: &'this pumpsynth_optimize::Surd) -> f64 {
        pumpsynth_optimize::Surd::approximate(this)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + From<num_rational::Ratio<pumpsynth_qe::Int>>
                + Ord
                + PartialOrd
                + PartialEq
                + Eq
                + std::fmt::Display
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Surd>();
    }
    fn traits_1() {
        fn has<Subject: std::str::FromStr<Err = pumpsynth_qe::NumberError>>() {}
        has::<pumpsynth_optimize::Surd>();
    }
    fn traits_2<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Surd>();
    }
}

mod Landscape {
    fn shape(value: &pumpsynth_optimize::Landscape) {
        match value {
            pumpsynth_optimize::Landscape { .. } => {}
        }
    }
    fn lower_bound<'this>(
        this: &'this pumpsynth_optimize::Landscape,
        stable_set: &[pumpsynth_qe::Polyhedron],
        best: &pumpsynth_optimize::Surd,
        gap: &pumpsynth_qe::Rational,
        least_width: &pumpsynth_qe::Rational,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Option<pumpsynth_qe::Rational>, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Landscape::lower_bound(this, stable_set, best, gap, least_width, budget)
    }
    fn new(
        problem: &pumpsynth_optimize::Problem,
        pieces: impl IntoIterator<Item = pumpsynth_optimize::Piece>,
    ) -> pumpsynth_optimize::Landscape {
        pumpsynth_optimize::Landscape::new(problem, pieces)
    }
    fn search<'this>(
        this: &'this pumpsynth_optimize::Landscape,
        grid: &pumpsynth_optimize::Grid,
        task: &pumpsynth_optimize::Task,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Tally, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Landscape::search(this, grid, task, budget)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Extend<pumpsynth_optimize::Piece>,
        >() {
        }
        has::<pumpsynth_optimize::Landscape>();
    }
}

mod Piece {
    fn shape(value: &pumpsynth_optimize::Piece) {
        match value {
            pumpsynth_optimize::Piece {
                case,
                region,
                cost,
                optimiser,
            } => {
                let _: &usize = case;
                let _: &pumpsynth_qe::Polyhedron = region;
                let _: &pumpsynth_optimize::Quadratic = cost;
                let _: &Vec<pumpsynth_qe::Affine> = optimiser;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + PartialOrd
                + Ord,
        >() {
        }
        has::<pumpsynth_optimize::Piece>();
    }
    fn traits_1() {
        fn has<Subject: Extend<pumpsynth_optimize::Piece>>() {}
        has::<pumpsynth_optimize::Landscape>();
    }
}

mod minimize {
    fn minimize(
        context: &pumpsynth_qe::smtlib::Context,
        budget: &pumpsynth_qe::Budget,
        best: &mut Option<pumpsynth_qe::Infimum>,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_optimize::minimize(context, budget, best)
    }
}

mod AdversaryRange {
    fn shape(value: &pumpsynth_optimize::AdversaryRange) {
        match value {
            pumpsynth_optimize::AdversaryRange::Domain => {}
            pumpsynth_optimize::AdversaryRange::Feasible => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Copy
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Coverage>();
    }
}

mod Case {
    fn shape(value: &pumpsynth_optimize::Case) {
        match value {
            pumpsynth_optimize::Case { feasible, cost } => {
                let _: &pumpsynth_qe::Formula = feasible;
                let _: &pumpsynth_optimize::Quadratic = cost;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone,
        >() {
        }
        has::<pumpsynth_optimize::Case>();
    }
}

mod Policy {
    fn shape(value: &pumpsynth_optimize::Policy) {
        match value {
            pumpsynth_optimize::Policy {
                point,
                value,
                attained,
                worst,
                rules,
            } => {
                let _: &Vec<pumpsynth_qe::Rational> = point;
                let _: &pumpsynth_optimize::Surd = value;
                let _: &bool = attained;
                let _: &pumpsynth_optimize::Surd = worst;
                let _: &Vec<pumpsynth_optimize::Rule> = rules;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Policy>();
    }
}

mod PolicyPiece {
    fn shape(value: &pumpsynth_optimize::PolicyPiece) {
        match value {
            pumpsynth_optimize::PolicyPiece {
                span,
                case,
                optimiser,
                cost,
            } => {
                let _: &pumpsynth_optimize::Span = span;
                let _: &usize = case;
                let _: &Vec<[pumpsynth_qe::Rational; 2]> = optimiser;
                let _: &[pumpsynth_qe::Rational; 3] = cost;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Rule>();
    }
}

mod Problem {
    fn shape(value: &pumpsynth_optimize::Problem) {
        match value {
            pumpsynth_optimize::Problem { .. } => {}
        }
    }
    fn solve_cell<'this>(
        this: &'this pumpsynth_optimize::Problem,
        point: &[pumpsynth_qe::Rational],
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Verdict, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Problem::solve_cell(this, point, budget)
    }
    fn shares<'this>(this: &'this pumpsynth_optimize::Problem) -> u32 {
        pumpsynth_optimize::Problem::shares(this)
    }
    fn pieces<'this>(
        this: &'this pumpsynth_optimize::Problem,
        share: pumpsynth_qe::Share,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Vec<pumpsynth_optimize::Piece>, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Problem::pieces(this, share, budget)
    }
    fn confirm<'this>(
        this: &'this pumpsynth_optimize::Problem,
        piece: pumpsynth_optimize::Piece,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Option<pumpsynth_optimize::Piece>, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Problem::confirm(this, piece, budget)
    }
    fn new(
        outer: usize,
        inner: usize,
        domain: pumpsynth_qe::Polyhedron,
        coverage: pumpsynth_optimize::Coverage,
        cases: Vec<pumpsynth_optimize::Case>,
    ) -> Result<pumpsynth_optimize::Problem, pumpsynth_optimize::ProblemError> {
        pumpsynth_optimize::Problem::new(outer, inner, domain, coverage, cases)
    }
    fn under<'this>(
        this: &'this pumpsynth_optimize::Problem,
        cutoff: pumpsynth_optimize::Surd,
    ) -> pumpsynth_optimize::Problem {
        pumpsynth_optimize::Problem::under(this, cutoff)
    }
    fn ceiling<'this>(
        this: &'this pumpsynth_optimize::Problem,
    ) -> Option<&'this pumpsynth_optimize::Surd> {
        pumpsynth_optimize::Problem::ceiling(this)
    }
    fn outer<'this>(this: &'this pumpsynth_optimize::Problem) -> usize {
        pumpsynth_optimize::Problem::outer(this)
    }
    fn inner<'this>(this: &'this pumpsynth_optimize::Problem) -> usize {
        pumpsynth_optimize::Problem::inner(this)
    }
    fn domain<'this>(this: &'this pumpsynth_optimize::Problem) -> &'this pumpsynth_qe::Polyhedron {
        pumpsynth_optimize::Problem::domain(this)
    }
    fn coverage<'this>(this: &'this pumpsynth_optimize::Problem) -> pumpsynth_optimize::Coverage {
        pumpsynth_optimize::Problem::coverage(this)
    }
    fn cases<'this>(this: &'this pumpsynth_optimize::Problem) -> &'this [pumpsynth_optimize::Case] {
        pumpsynth_optimize::Problem::cases(this)
    }
    fn is_monotone<'this>(this: &'this pumpsynth_optimize::Problem) -> bool {
        pumpsynth_optimize::Problem::is_monotone(this)
    }
    fn stable_set<'this>(
        this: &'this pumpsynth_optimize::Problem,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Vec<pumpsynth_qe::Polyhedron>, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Problem::stable_set(this, budget)
    }
    fn scout<'this>(
        this: &'this pumpsynth_optimize::Problem,
        grid: &pumpsynth_optimize::Grid,
        cells: std::ops::Range<u64>,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Option<pumpsynth_optimize::Cell>, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Problem::scout(this, grid, cells, budget)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone,
        >() {
        }
        has::<pumpsynth_optimize::Problem>();
    }
}

mod ProblemError {
    fn shape(value: &pumpsynth_optimize::ProblemError) {
        match value {
            pumpsynth_optimize::ProblemError::TooManyVariables => {}
            pumpsynth_optimize::ProblemError::UnknownVariable => {}
            pumpsynth_optimize::ProblemError::Domain => {}
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_optimize::ProblemError>();
    }
}

mod Span {
    fn shape(value: &pumpsynth_optimize::Span) {
        match value {
            pumpsynth_optimize::Span {
                from,
                to,
                from_closed,
                to_closed,
            } => {
                let _: &pumpsynth_optimize::Surd = from;
                let _: &pumpsynth_optimize::Surd = to;
                let _: &bool = from_closed;
                let _: &bool = to_closed;
            }
        }
    }
    fn contains<'this>(
        this: &'this pumpsynth_optimize::Span,
        value: &pumpsynth_optimize::Surd,
    ) -> bool {
        pumpsynth_optimize::Span::contains(this, value)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Span>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Span>();
    }
}

mod Verdict {
    fn shape(value: &pumpsynth_optimize::Verdict) {
        match value {
            pumpsynth_optimize::Verdict::Stable { 0: field_0 } => {
                let _: &pumpsynth_optimize::Policy = field_0;
            }
            pumpsynth_optimize::Verdict::Unstable { 0: field_0 } => {
                let _: &Option<pumpsynth_qe::Rational> = field_0;
            }
        }
    }
    fn policy(this: pumpsynth_optimize::Verdict) -> Option<pumpsynth_optimize::Policy> {
        pumpsynth_optimize::Verdict::policy(this)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Verdict>();
    }
}

mod AffineLaw {
    fn shape(value: &pumpsynth_optimize::AffineLaw) {
        match value {
            pumpsynth_optimize::AffineLaw {
                constant,
                coefficients,
                ..
            } => {
                let _: &String = constant;
                let _: &indexmap::IndexMap<String, String> = coefficients;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::AffineLaw>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::AffineLaw>();
    }
}

mod PointError {
    fn shape(value: &pumpsynth_optimize::PointError) {
        match value {
            pumpsynth_optimize::PointError::NoParameters => {}
            pumpsynth_optimize::PointError::Malformed { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_optimize::PointError::Unknown { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_optimize::PointError::Number { name, cause } => {
                let _: &String = name;
                let _: &pumpsynth_qe::NumberError = cause;
            }
            pumpsynth_optimize::PointError::Repeated { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_optimize::PointError::Missing { 0: field_0 } => {
                let _: &String = field_0;
            }
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_optimize::PointError>();
    }
}

mod Program {
    fn shape(value: &pumpsynth_optimize::Program) {
        match value {
            pumpsynth_optimize::Program { .. } => {}
        }
    }
    fn present<'this>(
        this: &'this pumpsynth_optimize::Program,
        outcome: pumpsynth_optimize::Outcome,
        at: Option<&[pumpsynth_qe::Rational]>,
    ) -> pumpsynth_optimize::Solution {
        pumpsynth_optimize::Program::present(this, outcome, at)
    }
    fn present_within<'this>(
        this: &'this pumpsynth_optimize::Program,
        outcome: pumpsynth_optimize::Outcome,
        at: Option<&[pumpsynth_qe::Rational]>,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Solution, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Program::present_within(this, outcome, at, budget)
    }
    fn problem<'this>(
        this: &'this pumpsynth_optimize::Program,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Problem, pumpsynth_optimize::ProgramError> {
        pumpsynth_optimize::Program::problem(this, budget)
    }
    fn step<'this>(
        this: &'this pumpsynth_optimize::Program,
        problem: &pumpsynth_optimize::Problem,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::Rational, pumpsynth_qe::Stopped> {
        pumpsynth_optimize::Program::step(this, problem, budget)
    }
    fn is_explicit<'this>(this: &'this pumpsynth_optimize::Program) -> bool {
        pumpsynth_optimize::Program::is_explicit(this)
    }
    fn parse_point<'this>(
        this: &'this pumpsynth_optimize::Program,
        text: &str,
    ) -> Result<Vec<pumpsynth_qe::Rational>, pumpsynth_optimize::PointError> {
        pumpsynth_optimize::Program::parse_point(this, text)
    }
    fn read_point<'this>(
        this: &'this pumpsynth_optimize::Program,
        text: &str,
    ) -> Result<Vec<pumpsynth_qe::Rational>, String> {
        pumpsynth_optimize::Program::read_point(this, text)
    }
    fn read(text: &str) -> Result<pumpsynth_optimize::Program, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_optimize::Program::read(text)
    }
    fn read_within(
        text: &str,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Program, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_optimize::Program::read_within(text, budget)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone,
        >() {
        }
        has::<pumpsynth_optimize::Program>();
    }
}

mod ProgramError {
    fn shape(value: &pumpsynth_optimize::ProgramError) {
        match value {
            pumpsynth_optimize::ProgramError::Script { 0: field_0 } => {
                let _: &pumpsynth_qe::smtlib::ScriptError = field_0;
            }
            pumpsynth_optimize::ProgramError::Stopped { 0: field_0 } => {
                let _: &pumpsynth_qe::Stopped = field_0;
            }
            pumpsynth_optimize::ProgramError::Unbounded => {}
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + std::error::Error
                + std::fmt::Display
                + From<pumpsynth_qe::smtlib::ScriptError>
                + From<pumpsynth_qe::Stopped>,
        >() {
        }
        has::<pumpsynth_optimize::ProgramError>();
    }
}

mod Questions {
    fn shape<'a>(value: &pumpsynth_optimize::Questions<'a>) {
        match value {
            pumpsynth_optimize::Questions { .. } => {}
        }
    }
    fn solve<'this>(
        this: &'this pumpsynth_optimize::Questions<'_>,
        index: usize,
        at: Option<&[pumpsynth_qe::Rational]>,
        budget: &pumpsynth_qe::Budget,
    ) -> pumpsynth_optimize::Solution {
        pumpsynth_optimize::Questions::solve(this, index, at, budget)
    }
    fn read<'a>(
        text: &'a str,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Questions<'a>, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_optimize::Questions::read(text, budget)
    }
    fn count<'a, 'this>(this: &'this pumpsynth_optimize::Questions<'a>) -> usize {
        pumpsynth_optimize::Questions::count(this)
    }
    fn warnings<'a, 'this>(
        this: &'this pumpsynth_optimize::Questions<'a>,
    ) -> &'this [pumpsynth_qe::smtlib::Located<String>] {
        pumpsynth_optimize::Questions::warnings(this)
    }
    fn span<'a, 'this>(
        this: &'this pumpsynth_optimize::Questions<'a>,
        index: usize,
    ) -> std::ops::Range<usize> {
        pumpsynth_optimize::Questions::span(this, index)
    }
    fn has_objective<'a, 'this>(
        this: &'this pumpsynth_optimize::Questions<'a>,
        index: usize,
    ) -> bool {
        pumpsynth_optimize::Questions::has_objective(this, index)
    }
    fn read_point<'a, 'this>(
        this: &'this pumpsynth_optimize::Questions<'a>,
        index: usize,
        text: &str,
    ) -> Result<Vec<pumpsynth_qe::Rational>, pumpsynth_optimize::PointError> {
        pumpsynth_optimize::Questions::read_point(this, index, text)
    }
    fn has_roles<'a, 'this>(this: &'this pumpsynth_optimize::Questions<'a>, index: usize) -> bool {
        pumpsynth_optimize::Questions::has_roles(this, index)
    }
    fn program<'a, 'this>(
        this: &'this pumpsynth_optimize::Questions<'a>,
        index: usize,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_optimize::Program, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_optimize::Questions::program(this, index, budget)
    }
    fn traits_0<'a>() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug,
        >() {
        }
        has::<pumpsynth_optimize::Questions<'a>>();
    }
}

mod Region {
    fn shape(value: &pumpsynth_optimize::Region) {
        match value {
            pumpsynth_optimize::Region {
                region,
                region_text,
                optimiser,
                cost,
                attained,
                ..
            } => {
                let _: &String = region;
                let _: &Vec<String> = region_text;
                let _: &indexmap::IndexMap<String, pumpsynth_optimize::AffineLaw> = optimiser;
                let _: &String = cost;
                let _: &bool = attained;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Region>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Region>();
    }
}

mod Solution {
    fn shape(value: &pumpsynth_optimize::Solution) {
        match value {
            pumpsynth_optimize::Solution {
                format,
                status,
                reason,
                value,
                attained,
                point,
                booleans,
                maximize,
                adversary,
                policy,
                regions,
                search,
                responses,
                line,
                answers,
                ..
            } => {
                let _: &u32 = format;
                let _: &pumpsynth_optimize::Status = status;
                let _: &Option<String> = reason;
                let _: &Option<pumpsynth_optimize::Surd> = value;
                let _: &Option<bool> = attained;
                let _: &indexmap::IndexMap<String, pumpsynth_optimize::Surd> = point;
                let _: &indexmap::IndexMap<String, bool> = booleans;
                let _: &bool = maximize;
                let _: &Option<String> = adversary;
                let _: &Vec<pumpsynth_optimize::Branch> = policy;
                let _: &Vec<pumpsynth_optimize::Region> = regions;
                let _: &Option<pumpsynth_optimize::Summary> = search;
                let _: &Vec<String> = responses;
                let _: &Option<usize> = line;
                let _: &Vec<pumpsynth_optimize::Solution> = answers;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Solution>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Solution>();
    }
}

mod SolutionPiece {
    fn shape(value: &pumpsynth_optimize::SolutionPiece) {
        match value {
            pumpsynth_optimize::SolutionPiece {
                span, optimiser, ..
            } => {
                let _: &pumpsynth_optimize::Span = span;
                let _: &indexmap::IndexMap<String, pumpsynth_optimize::AffineLaw> = optimiser;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Branch>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Branch>();
    }
}

mod Cell {
    fn shape(value: &pumpsynth_optimize::Cell) {
        match value {
            pumpsynth_optimize::Cell { value, point } => {
                let _: &pumpsynth_optimize::Surd = value;
                let _: &Vec<pumpsynth_qe::Rational> = point;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + PartialOrd
                + Ord
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_optimize::Cell>();
    }
}

mod Grid {
    fn shape(value: &pumpsynth_optimize::Grid) {
        match value {
            pumpsynth_optimize::Grid { .. } => {}
        }
    }
    fn new(
        region: &[pumpsynth_qe::Polyhedron],
        outer: usize,
        step: &pumpsynth_qe::Rational,
    ) -> Result<pumpsynth_optimize::Grid, pumpsynth_optimize::GridError> {
        pumpsynth_optimize::Grid::new(region, outer, step)
    }
    fn cells<'this>(this: &'this pumpsynth_optimize::Grid) -> u64 {
        pumpsynth_optimize::Grid::cells(this)
    }
    fn step<'this>(this: &'this pumpsynth_optimize::Grid) -> &'this pumpsynth_qe::Rational {
        pumpsynth_optimize::Grid::step(this)
    }
    fn is_void<'this>(this: &'this pumpsynth_optimize::Grid) -> bool {
        pumpsynth_optimize::Grid::is_void(this)
    }
    fn can_be_refined<'this>(this: &'this pumpsynth_optimize::Grid, factor: u32) -> bool {
        pumpsynth_optimize::Grid::can_be_refined(this, factor)
    }
    fn shared_with_coarser<'this>(
        this: &'this pumpsynth_optimize::Grid,
        cells: std::ops::Range<u64>,
        factor: u64,
    ) -> u64 {
        pumpsynth_optimize::Grid::shared_with_coarser(this, cells, factor)
    }
    fn holds<'this>(
        this: &'this pumpsynth_optimize::Grid,
        cells: std::ops::Range<u64>,
        point: &[pumpsynth_qe::Rational],
    ) -> bool {
        pumpsynth_optimize::Grid::holds(this, cells, point)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone,
        >() {
        }
        has::<pumpsynth_optimize::Grid>();
    }
}

mod GridError {
    fn shape(value: &pumpsynth_optimize::GridError) {
        match value {
            pumpsynth_optimize::GridError::Step => {}
            pumpsynth_optimize::GridError::Unbounded => {}
            pumpsynth_optimize::GridError::TooFine => {}
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_optimize::GridError>();
    }
}

mod Outcome {
    fn shape(value: &pumpsynth_optimize::Outcome) {
        match value {
            pumpsynth_optimize::Outcome {
                stable_set,
                policy,
                search,
                shard,
                pieces,
                stopped,
                lower_bound,
                grid_bound,
                ..
            } => {
                let _: &Option<Vec<pumpsynth_qe::Polyhedron>> = stable_set;
                let _: &Option<pumpsynth_optimize::Policy> = policy;
                let _: &pumpsynth_optimize::Summary = search;
                let _: &Option<pumpsynth_optimize::Shard> = shard;
                let _: &Vec<pumpsynth_optimize::Piece> = pieces;
                let _: &Option<String> = stopped;
                let _: &Option<pumpsynth_qe::Rational> = lower_bound;
                let _: &Option<pumpsynth_optimize::Surd> = grid_bound;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Default,
        >() {
        }
        has::<pumpsynth_optimize::Outcome>();
    }
}

mod Shard {
    fn shape(value: &pumpsynth_optimize::Shard) {
        match value {
            pumpsynth_optimize::Shard {
                index,
                count,
                grid_cells,
            } => {
                let _: &u32 = index;
                let _: &u32 = count;
                let _: &u64 = grid_cells;
            }
        }
    }
    fn cells<'this>(this: &'this pumpsynth_optimize::Shard) -> std::ops::Range<u64> {
        pumpsynth_optimize::Shard::cells(this)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Copy
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Shard>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Shard>();
    }
}

mod Status {
    fn shape(value: &pumpsynth_optimize::Status) {
        match value {
            pumpsynth_optimize::Status::Optimal => {}
            pumpsynth_optimize::Status::Infeasible => {}
            pumpsynth_optimize::Status::Partial => {}
            pumpsynth_optimize::Status::WithinTolerance => {}
            pumpsynth_optimize::Status::Unbounded => {}
            pumpsynth_optimize::Status::Feasible => {}
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Copy
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Status>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Status>();
    }
}

mod Summary {
    fn shape(value: &pumpsynth_optimize::Summary) {
        match value {
            pumpsynth_optimize::Summary {
                step,
                cells,
                evaluated,
                reused,
                pruned,
                ..
            } => {
                let _: &String = step;
                let _: &u64 = cells;
                let _: &u64 = evaluated;
                let _: &u64 = reused;
                let _: &u64 = pruned;
            }
        }
    }
    fn new(step: String, evaluated: u64, reused: u64, pruned: u64) -> pumpsynth_optimize::Summary {
        pumpsynth_optimize::Summary::new(step, evaluated, reused, pruned)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Default
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Summary>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Summary>();
    }
}

mod Tally {
    fn shape(value: &pumpsynth_optimize::Tally) {
        match value {
            pumpsynth_optimize::Tally {
                evaluated,
                reused,
                pruned,
                best,
                listed,
            } => {
                let _: &u64 = evaluated;
                let _: &u64 = reused;
                let _: &u64 = pruned;
                let _: &Option<pumpsynth_optimize::Cell> = best;
                let _: &Vec<pumpsynth_optimize::Cell> = listed;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Default
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Tally>();
    }
}

mod Task {
    fn shape(value: &pumpsynth_optimize::Task) {
        match value {
            pumpsynth_optimize::Task {
                cells,
                coarser,
                list,
                prune,
                best,
                ..
            } => {
                let _: &std::ops::Range<u64> = cells;
                let _: &Option<u64> = coarser;
                let _: &bool = list;
                let _: &bool = prune;
                let _: &Option<pumpsynth_optimize::Cell> = best;
            }
        }
    }
    fn new(cells: std::ops::Range<u64>) -> pumpsynth_optimize::Task {
        pumpsynth_optimize::Task::new(cells)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone,
        >() {
        }
        has::<pumpsynth_optimize::Task>();
    }
}

mod default_step {
    fn default_step(width: &pumpsynth_qe::Rational, steps: u32) -> pumpsynth_qe::Rational {
        pumpsynth_optimize::default_step(width, steps)
    }
}

mod Coverage {
    fn shape(value: &pumpsynth_optimize::Coverage) {
        match value {
            pumpsynth_optimize::Coverage::Domain => {}
            pumpsynth_optimize::Coverage::Feasible => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Copy
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Coverage>();
    }
}

mod Rule {
    fn shape(value: &pumpsynth_optimize::Rule) {
        match value {
            pumpsynth_optimize::Rule {
                span,
                case,
                optimiser,
                cost,
            } => {
                let _: &pumpsynth_optimize::Span = span;
                let _: &usize = case;
                let _: &Vec<[pumpsynth_qe::Rational; 2]> = optimiser;
                let _: &[pumpsynth_qe::Rational; 3] = cost;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_optimize::Rule>();
    }
}

mod Branch {
    fn shape(value: &pumpsynth_optimize::Branch) {
        match value {
            pumpsynth_optimize::Branch {
                span, optimiser, ..
            } => {
                let _: &pumpsynth_optimize::Span = span;
                let _: &indexmap::IndexMap<String, pumpsynth_optimize::AffineLaw> = optimiser;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + PartialEq
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_optimize::Branch>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_optimize::Branch>();
    }
}
