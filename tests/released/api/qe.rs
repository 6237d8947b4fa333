//! Every public item of `pumpsynth_qe` at 630e24f. Written by `.ci/released/write.py`.

mod smtlib_Sort {
    fn shape(value: &pumpsynth_qe::smtlib::Sort) {
        match value {
            pumpsynth_qe::smtlib::Sort::Real => {}
            pumpsynth_qe::smtlib::Sort::Bool => {}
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
        has::<pumpsynth_qe::smtlib::Sort>();
    }
}

mod smtlib_Symbol {
    fn shape(value: &pumpsynth_qe::smtlib::Symbol) {
        match value {
            pumpsynth_qe::smtlib::Symbol { name, sort } => {
                let _: &String = name;
                let _: &pumpsynth_qe::smtlib::Sort = sort;
            }
        }
    }
    fn reals(
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Vec<pumpsynth_qe::smtlib::Symbol> {
        pumpsynth_qe::smtlib::Symbol::reals(names)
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
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_qe::smtlib::Symbol>();
    }
}

mod smtlib_Context {
    fn shape(value: &pumpsynth_qe::smtlib::Context) {
        match value {
            pumpsynth_qe::smtlib::Context {
                constants,
                assertions,
                objectives,
                ..
            } => {
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::smtlib::Symbol>> =
                    constants;
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::Formula>> = assertions;
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::smtlib::Objective>> =
                    objectives;
            }
        }
    }
    fn asserted<'this>(this: &'this pumpsynth_qe::smtlib::Context) -> pumpsynth_qe::Formula {
        pumpsynth_qe::smtlib::Context::asserted(this)
    }
    fn symbols<'this>(
        this: &'this pumpsynth_qe::smtlib::Context,
    ) -> Vec<pumpsynth_qe::smtlib::Symbol> {
        pumpsynth_qe::smtlib::Context::symbols(this)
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
        has::<pumpsynth_qe::smtlib::Context>();
    }
}

mod smtlib_Objective {
    fn shape(value: &pumpsynth_qe::smtlib::Objective) {
        match value {
            pumpsynth_qe::smtlib::Objective {
                cost, is_maximum, ..
            } => {
                let _: &Vec<(pumpsynth_qe::Formula, pumpsynth_qe::smtlib::Polynomial)> = cost;
                let _: &bool = is_maximum;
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
        has::<pumpsynth_qe::smtlib::Objective>();
    }
}

mod smtlib_Dialogue {
    fn shape(value: &pumpsynth_qe::smtlib::Dialogue) {
        match value {
            pumpsynth_qe::smtlib::Dialogue {
                steps,
                end,
                info,
                options,
                ..
            } => {
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::smtlib::Step>> = steps;
                let _: &pumpsynth_qe::smtlib::State = end;
                let _: &Vec<pumpsynth_qe::smtlib::Located<(String, Vec<String>)>> = info;
                let _: &Vec<pumpsynth_qe::smtlib::Located<(String, Vec<String>)>> = options;
            }
        }
    }
    fn context<'this>(
        this: &'this pumpsynth_qe::smtlib::Dialogue,
        state: &pumpsynth_qe::smtlib::State,
    ) -> pumpsynth_qe::smtlib::Context {
        pumpsynth_qe::smtlib::Dialogue::context(this, state)
    }
    fn objectives_outside<'this>(
        this: &'this pumpsynth_qe::smtlib::Dialogue,
        states: &[pumpsynth_qe::smtlib::State],
    ) -> Vec<std::ops::Range<usize>> {
        pumpsynth_qe::smtlib::Dialogue::objectives_outside(this, states)
    }
    fn assertions_outside<'this>(
        this: &'this pumpsynth_qe::smtlib::Dialogue,
        states: &[pumpsynth_qe::smtlib::State],
    ) -> Vec<std::ops::Range<usize>> {
        pumpsynth_qe::smtlib::Dialogue::assertions_outside(this, states)
    }
    fn read(
        text: &str,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::smtlib::Dialogue, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_qe::smtlib::Dialogue::read(text, budget)
    }
    fn read_for_search(
        text: &str,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::smtlib::Dialogue, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_qe::smtlib::Dialogue::read_for_search(text, budget)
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
        has::<pumpsynth_qe::smtlib::Dialogue>();
    }
}

mod smtlib_State {
    fn shape(value: &pumpsynth_qe::smtlib::State) {
        match value {
            pumpsynth_qe::smtlib::State { .. } => {}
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
                + Default
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_qe::smtlib::State>();
    }
}

mod smtlib_Step {
    fn shape(value: &pumpsynth_qe::smtlib::Step) {
        match value {
            pumpsynth_qe::smtlib::Step::Check { 0: field_0 } => {
                let _: &pumpsynth_qe::smtlib::State = field_0;
            }
            pumpsynth_qe::smtlib::Step::Request { 0: field_0 } => {
                let _: &pumpsynth_qe::smtlib::Request = field_0;
            }
            pumpsynth_qe::smtlib::Step::Eliminate { 0: field_0 } => {
                let _: &pumpsynth_qe::smtlib::Query = field_0;
            }
            pumpsynth_qe::smtlib::Step::Echo { 0: field_0 } => {
                let _: &pumpsynth_qe::smtlib::Query = field_0;
            }
            pumpsynth_qe::smtlib::Step::PassedOver { command, reason } => {
                let _: &String = command;
                let _: &String = reason;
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
                + Clone,
        >() {
        }
        has::<pumpsynth_qe::smtlib::Step>();
    }
}

mod smtlib_Polynomial {
    fn shape(value: &pumpsynth_qe::smtlib::Polynomial) {
        match value {
            pumpsynth_qe::smtlib::Polynomial { linear, products } => {
                let _: &pumpsynth_qe::Affine = linear;
                let _: &std::collections::BTreeMap<
                    (pumpsynth_qe::Var, pumpsynth_qe::Var),
                    pumpsynth_qe::Rational,
                > = products;
            }
        }
    }
    fn at<'this>(
        this: &'this pumpsynth_qe::smtlib::Polynomial,
        point: &[pumpsynth_qe::Rational],
    ) -> pumpsynth_qe::Rational {
        pumpsynth_qe::smtlib::Polynomial::at(this, point)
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
                + std::hash::Hash
                + From<pumpsynth_qe::Affine>,
        >() {
        }
        has::<pumpsynth_qe::smtlib::Polynomial>();
    }
}

mod smtlib_Query {
    fn shape(value: &pumpsynth_qe::smtlib::Query) {
        match value {
            pumpsynth_qe::smtlib::Query { .. } => {}
        }
    }
    fn answer<'this>(
        this: &'this pumpsynth_qe::smtlib::Query,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<String, pumpsynth_qe::Stopped> {
        pumpsynth_qe::smtlib::Query::answer(this, budget)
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
        has::<pumpsynth_qe::smtlib::Query>();
    }
}

mod smtlib_Request {
    fn shape(value: &pumpsynth_qe::smtlib::Request) {
        match value {
            pumpsynth_qe::smtlib::Request { .. } => {}
        }
    }
    fn command<'this>(this: &'this pumpsynth_qe::smtlib::Request) -> &'static str {
        pumpsynth_qe::smtlib::Request::command(this)
    }
    fn respond<'this>(
        this: &'this pumpsynth_qe::smtlib::Request,
        context: &pumpsynth_qe::smtlib::Context,
        found: &pumpsynth_qe::Infimum,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<String, pumpsynth_qe::Stopped> {
        pumpsynth_qe::smtlib::Request::respond(this, context, found, budget)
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
        has::<pumpsynth_qe::smtlib::Request>();
    }
}

mod smtlib_Script {
    fn shape(value: &pumpsynth_qe::smtlib::Script) {
        match value {
            pumpsynth_qe::smtlib::Script {
                queries,
                constants,
                assertions,
                objectives,
                info,
                unsupported,
                ..
            } => {
                let _: &Vec<pumpsynth_qe::smtlib::Query> = queries;
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::smtlib::Symbol>> =
                    constants;
                let _: &Vec<pumpsynth_qe::smtlib::Located<pumpsynth_qe::Formula>> = assertions;
                let _: &Vec<
                    pumpsynth_qe::smtlib::Located<
                        Vec<(pumpsynth_qe::Formula, pumpsynth_qe::smtlib::Polynomial)>,
                    >,
                > = objectives;
                let _: &Vec<pumpsynth_qe::smtlib::Located<(String, Vec<String>)>> = info;
                let _: &Vec<String> = unsupported;
            }
        }
    }
    fn read(text: &str) -> Result<pumpsynth_qe::smtlib::Script, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_qe::smtlib::Script::read(text)
    }
    fn read_within(
        text: &str,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::smtlib::Script, pumpsynth_qe::smtlib::ScriptError> {
        pumpsynth_qe::smtlib::Script::read_within(text, budget)
    }
    fn asserted<'this>(this: &'this pumpsynth_qe::smtlib::Script) -> pumpsynth_qe::Formula {
        pumpsynth_qe::smtlib::Script::asserted(this)
    }
    fn symbols<'this>(
        this: &'this pumpsynth_qe::smtlib::Script,
    ) -> Vec<pumpsynth_qe::smtlib::Symbol> {
        pumpsynth_qe::smtlib::Script::symbols(this)
    }
    fn eliminated<'this>(
        this: &'this pumpsynth_qe::smtlib::Script,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<String, pumpsynth_qe::Stopped> {
        pumpsynth_qe::smtlib::Script::eliminated(this, budget)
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
        has::<pumpsynth_qe::smtlib::Script>();
    }
}

mod smtlib_Located {
    fn shape<T>(value: &pumpsynth_qe::smtlib::Located<T>) {
        match value {
            pumpsynth_qe::smtlib::Located { value, span } => {
                let _: &T = value;
                let _: &std::ops::Range<usize> = span;
            }
        }
    }
    fn traits_0<T>()
    where
        T: Send,
    {
        fn has<Subject: Send>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_1<T>()
    where
        T: Sync,
    {
        fn has<Subject: Sync>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_2<T>()
    where
        T: Unpin,
    {
        fn has<Subject: Unpin>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_3<T>()
    where
        T: std::panic::UnwindSafe,
    {
        fn has<Subject: std::panic::UnwindSafe>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_4<T>()
    where
        T: std::panic::RefUnwindSafe,
    {
        fn has<Subject: std::panic::RefUnwindSafe>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_5<T: std::fmt::Debug>() {
        fn has<Subject: std::fmt::Debug>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
    fn traits_6<T: Clone>() {
        fn has<Subject: Clone>() {}
        has::<pumpsynth_qe::smtlib::Located<T>>();
    }
}

mod smtlib_ScriptError {
    fn shape(value: &pumpsynth_qe::smtlib::ScriptError) {
        match value {
            pumpsynth_qe::smtlib::ScriptError { message, span, .. } => {
                let _: &String = message;
                let _: &std::ops::Range<usize> = span;
            }
        }
    }
    fn new(
        message: impl Into<String>,
        span: &std::ops::Range<usize>,
    ) -> pumpsynth_qe::smtlib::ScriptError {
        pumpsynth_qe::smtlib::ScriptError::new(message, span)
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
        has::<pumpsynth_qe::smtlib::ScriptError>();
    }
}

mod smtlib_apply {
    fn apply(operator: &str, unit: &str, operands: Vec<String>) -> String {
        pumpsynth_qe::smtlib::apply(operator, unit, operands)
    }
}

mod smtlib_number {
    fn number(value: &pumpsynth_qe::Rational) -> String {
        pumpsynth_qe::smtlib::number(value)
    }
}

mod smtlib_polynomial {
    fn polynomial(
        polynomial: &pumpsynth_qe::smtlib::Polynomial,
        symbols: &[pumpsynth_qe::smtlib::Symbol],
    ) -> String {
        pumpsynth_qe::smtlib::polynomial(polynomial, symbols)
    }
}

mod smtlib_term {
    fn term(formula: &pumpsynth_qe::Formula, symbols: &[pumpsynth_qe::smtlib::Symbol]) -> String {
        pumpsynth_qe::smtlib::term(formula, symbols)
    }
}

mod Budget {
    fn shape(value: &pumpsynth_qe::Budget) {
        match value {
            pumpsynth_qe::Budget { .. } => {}
        }
    }
    fn unlimited() -> pumpsynth_qe::Budget {
        pumpsynth_qe::Budget::unlimited()
    }
    fn limited_to<'this>(this: &'this pumpsynth_qe::Budget, steps: u64) -> pumpsynth_qe::Budget {
        pumpsynth_qe::Budget::limited_to(this, steps)
    }
    fn child<'this>(this: &'this pumpsynth_qe::Budget) -> pumpsynth_qe::Budget {
        pumpsynth_qe::Budget::child(this)
    }
    fn cancel<'this>(this: &'this pumpsynth_qe::Budget) {
        pumpsynth_qe::Budget::cancel(this)
    }
    fn stop<'this>(this: &'this pumpsynth_qe::Budget, reason: pumpsynth_qe::StopReason) {
        pumpsynth_qe::Budget::stop(this, reason)
    }
    fn stop_reason<'this>(this: &'this pumpsynth_qe::Budget) -> Option<pumpsynth_qe::StopReason> {
        pumpsynth_qe::Budget::stop_reason(this)
    }
    fn check<'this>(this: &'this pumpsynth_qe::Budget) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::Budget::check(this)
    }
    fn spend<'this>(this: &'this pumpsynth_qe::Budget) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::Budget::spend(this)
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
        has::<pumpsynth_qe::Budget>();
    }
}

mod StopReason {
    fn shape(value: &pumpsynth_qe::StopReason) {
        match value {
            pumpsynth_qe::StopReason::Cancelled => {}
            pumpsynth_qe::StopReason::TimeLimit { 0: field_0 } => {
                let _: &std::time::Duration = field_0;
            }
            pumpsynth_qe::StopReason::MemoryLimit { 0: field_0 } => {
                let _: &u64 = field_0;
            }
            pumpsynth_qe::StopReason::StepLimit { 0: field_0 } => {
                let _: &u64 = field_0;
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
                + Copy
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_qe::StopReason>();
    }
}

mod Stopped {
    fn shape(value: &pumpsynth_qe::Stopped) {
        match value {
            pumpsynth_qe::Stopped => {}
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
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_qe::Stopped>();
    }
}

mod Polyhedron {
    fn shape(value: &pumpsynth_qe::Polyhedron) {
        match value {
            pumpsynth_qe::Polyhedron { .. } => {}
        }
    }
    fn constraints<'this>(
        this: &'this pumpsynth_qe::Polyhedron,
    ) -> &'this [pumpsynth_qe::Constraint] {
        pumpsynth_qe::Polyhedron::constraints(this)
    }
    fn contains<'this>(
        this: &'this pumpsynth_qe::Polyhedron,
        point: &[pumpsynth_qe::Rational],
    ) -> bool {
        pumpsynth_qe::Polyhedron::contains(this, point)
    }
    fn closed<'this>(this: &'this pumpsynth_qe::Polyhedron) -> pumpsynth_qe::Polyhedron {
        pumpsynth_qe::Polyhedron::closed(this)
    }
    fn irredundant<'this>(
        this: &'this pumpsynth_qe::Polyhedron,
        context: &[pumpsynth_qe::Constraint],
    ) -> Option<pumpsynth_qe::Polyhedron> {
        pumpsynth_qe::Polyhedron::irredundant(this, context)
    }
    fn project<'this>(
        this: &'this pumpsynth_qe::Polyhedron,
        hidden: impl Fn(pumpsynth_qe::Var) -> bool,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Option<pumpsynth_qe::Polyhedron>, pumpsynth_qe::Stopped> {
        pumpsynth_qe::Polyhedron::project(this, hidden, budget)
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
                + std::hash::Hash
                + PartialOrd
                + Ord
                + FromIterator<pumpsynth_qe::Constraint>,
        >() {
        }
        has::<pumpsynth_qe::Polyhedron>();
    }
    fn traits_1() {
        fn has<Subject: From<&'static pumpsynth_qe::Polyhedron>>() {}
        has::<pumpsynth_qe::Formula>();
    }
}

mod Simplex {
    fn shape(value: &pumpsynth_qe::Simplex) {
        match value {
            pumpsynth_qe::Simplex { .. } => {}
        }
    }
    fn push<'this>(this: &'this mut pumpsynth_qe::Simplex, constraint: pumpsynth_qe::Constraint) {
        pumpsynth_qe::Simplex::push(this, constraint)
    }
    fn depth<'this>(this: &'this pumpsynth_qe::Simplex) -> usize {
        pumpsynth_qe::Simplex::depth(this)
    }
    fn truncate<'this>(this: &'this mut pumpsynth_qe::Simplex, depth: usize) {
        pumpsynth_qe::Simplex::truncate(this, depth)
    }
    fn keep_if_needed<'this>(this: &'this mut pumpsynth_qe::Simplex, index: usize) -> bool {
        pumpsynth_qe::Simplex::keep_if_needed(this, index)
    }
    fn check<'this>(this: &'this mut pumpsynth_qe::Simplex) -> bool {
        pumpsynth_qe::Simplex::check(this)
    }
    fn admits<'this>(
        this: &'this mut pumpsynth_qe::Simplex,
        constraint: &pumpsynth_qe::Constraint,
    ) -> bool {
        pumpsynth_qe::Simplex::admits(this, constraint)
    }
    fn conflict<'this>(this: &'this pumpsynth_qe::Simplex) -> impl Iterator<Item = usize> {
        pumpsynth_qe::Simplex::conflict(this)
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
                + FromIterator<pumpsynth_qe::Constraint>,
        >() {
        }
        has::<pumpsynth_qe::Simplex>();
    }
}

mod Share {
    fn shape(value: &pumpsynth_qe::Share) {
        match value {
            pumpsynth_qe::Share { .. } => {}
        }
    }
    const _: pumpsynth_qe::Share = pumpsynth_qe::Share::WHOLE;
    fn new(index: u32, count: u32) -> Option<pumpsynth_qe::Share> {
        pumpsynth_qe::Share::new(index, count)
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
        has::<pumpsynth_qe::Share>();
    }
}

mod for_each_branch {
    fn for_each_branch(
        formula: &pumpsynth_qe::Formula,
        share: pumpsynth_qe::Share,
        budget: &pumpsynth_qe::Budget,
        visit: impl FnMut(pumpsynth_qe::Polyhedron) -> Result<(), pumpsynth_qe::Stopped>,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::for_each_branch(formula, share, budget, visit)
    }
}

mod for_each_branch_where {
    fn for_each_branch_where(
        formula: &pumpsynth_qe::Formula,
        share: pumpsynth_qe::Share,
        budget: &pumpsynth_qe::Budget,
        is_wanted: impl FnMut(&[pumpsynth_qe::Constraint]) -> Result<bool, pumpsynth_qe::Stopped>,
        visit: impl FnMut(pumpsynth_qe::Polyhedron) -> Result<(), pumpsynth_qe::Stopped>,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::for_each_branch_where(formula, share, budget, is_wanted, visit)
    }
}

mod disjuncts {
    fn disjuncts(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Vec<pumpsynth_qe::Polyhedron>, pumpsynth_qe::Stopped> {
        pumpsynth_qe::disjuncts(formula, budget)
    }
}

mod polyhedra {
    fn polyhedra(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<Vec<pumpsynth_qe::Polyhedron>, pumpsynth_qe::Stopped> {
        pumpsynth_qe::polyhedra(formula, budget)
    }
}

mod eliminate {
    fn eliminate(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::Formula, pumpsynth_qe::Stopped> {
        pumpsynth_qe::eliminate(formula, budget)
    }
}

mod is_satisfiable {
    fn is_satisfiable(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<bool, pumpsynth_qe::Stopped> {
        pumpsynth_qe::is_satisfiable(formula, budget)
    }
}

mod simplify {
    fn simplify(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::Formula, pumpsynth_qe::Stopped> {
        pumpsynth_qe::simplify(formula, budget)
    }
}

mod Affine {
    fn shape(value: &pumpsynth_qe::Affine) {
        match value {
            pumpsynth_qe::Affine { .. } => {}
        }
    }
    fn new(
        entries: Vec<pumpsynth_qe::Int>,
        denominator: pumpsynth_qe::Int,
    ) -> pumpsynth_qe::Affine {
        pumpsynth_qe::Affine::new(entries, denominator)
    }
    fn numerator<'this>(this: &'this pumpsynth_qe::Affine) -> &'this pumpsynth_qe::Row {
        pumpsynth_qe::Affine::numerator(this)
    }
    fn denominator<'this>(this: &'this pumpsynth_qe::Affine) -> &'this pumpsynth_qe::Int {
        pumpsynth_qe::Affine::denominator(this)
    }
    fn constant<'this>(this: &'this pumpsynth_qe::Affine) -> pumpsynth_qe::Rational {
        pumpsynth_qe::Affine::constant(this)
    }
    fn coefficient<'this>(
        this: &'this pumpsynth_qe::Affine,
        var: pumpsynth_qe::Var,
    ) -> pumpsynth_qe::Rational {
        pumpsynth_qe::Affine::coefficient(this, var)
    }
    fn at<'this>(
        this: &'this pumpsynth_qe::Affine,
        point: &[pumpsynth_qe::Rational],
    ) -> pumpsynth_qe::Rational {
        pumpsynth_qe::Affine::at(this, point)
    }
    fn without<'this>(
        this: &'this pumpsynth_qe::Affine,
        var: pumpsynth_qe::Var,
        pivot: &pumpsynth_qe::Row,
    ) -> pumpsynth_qe::Affine {
        pumpsynth_qe::Affine::without(this, var, pivot)
    }
    fn at_most<'this>(
        this: &'this pumpsynth_qe::Affine,
        other: &pumpsynth_qe::Affine,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Affine::at_most(this, other)
    }
    fn below<'this>(
        this: &'this pumpsynth_qe::Affine,
        other: &pumpsynth_qe::Affine,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Affine::below(this, other)
    }
    fn equals<'this>(
        this: &'this pumpsynth_qe::Affine,
        other: &pumpsynth_qe::Affine,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Affine::equals(this, other)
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
                + From<pumpsynth_qe::Var>
                + From<&'static num_rational::Ratio<pumpsynth_qe::Int>>
                + From<i32>,
        >() {
        }
        has::<pumpsynth_qe::Affine>();
    }
    fn traits_1() {
        fn has<
            Subject: std::ops::Add<&'static pumpsynth_qe::Affine, Output = pumpsynth_qe::Affine>
                + std::ops::Sub<&'static pumpsynth_qe::Affine, Output = pumpsynth_qe::Affine>
                + std::ops::Add<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                > + std::ops::Sub<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                > + std::ops::Mul<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                > + std::ops::Neg<Output = pumpsynth_qe::Affine>,
        >() {
        }
        has::<&pumpsynth_qe::Affine>();
    }
    fn traits_2() {
        fn has<
            Subject: std::ops::Add<&'static pumpsynth_qe::Affine, Output = pumpsynth_qe::Affine>
                + std::ops::Sub<&'static pumpsynth_qe::Affine, Output = pumpsynth_qe::Affine>
                + std::ops::Add<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                > + std::ops::Sub<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                > + std::ops::Mul<
                    &'static num_rational::Ratio<pumpsynth_qe::Int>,
                    Output = pumpsynth_qe::Affine,
                >,
        >() {
        }
        has::<pumpsynth_qe::Affine>();
    }
    fn traits_3() {
        fn has<Subject: From<pumpsynth_qe::Affine>>() {}
        has::<pumpsynth_qe::smtlib::Polynomial>();
    }
}

mod Comparison {
    fn shape(value: &pumpsynth_qe::Comparison) {
        match value {
            pumpsynth_qe::Comparison {
                terms,
                relation,
                bound,
            } => {
                let _: &Vec<(pumpsynth_qe::Var, pumpsynth_qe::Int)> = terms;
                let _: &&'static str = relation;
                let _: &pumpsynth_qe::Rational = bound;
            }
        }
    }
    fn list<'a>(
        constraints: impl IntoIterator<Item = &'a pumpsynth_qe::Constraint>,
    ) -> Vec<pumpsynth_qe::Comparison> {
        pumpsynth_qe::Comparison::list(constraints)
    }
    fn infix<'this>(
        this: &'this pumpsynth_qe::Comparison,
        symbols: &[pumpsynth_qe::smtlib::Symbol],
    ) -> String {
        pumpsynth_qe::Comparison::infix(this, symbols)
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
        has::<pumpsynth_qe::Comparison>();
    }
}

mod Constraint {
    fn shape(value: &pumpsynth_qe::Constraint) {
        match value {
            pumpsynth_qe::Constraint { .. } => {}
        }
    }
    fn comparison<'this>(this: &'this pumpsynth_qe::Constraint) -> pumpsynth_qe::Comparison {
        pumpsynth_qe::Constraint::comparison(this)
    }
    fn new(row: &pumpsynth_qe::Row, strict: bool) -> pumpsynth_qe::Constraint {
        pumpsynth_qe::Constraint::new(row, strict)
    }
    fn non_negative(row: &pumpsynth_qe::Row) -> pumpsynth_qe::Constraint {
        pumpsynth_qe::Constraint::non_negative(row)
    }
    fn row<'this>(this: &'this pumpsynth_qe::Constraint) -> &'this pumpsynth_qe::Row {
        pumpsynth_qe::Constraint::row(this)
    }
    fn is_strict<'this>(this: &'this pumpsynth_qe::Constraint) -> bool {
        pumpsynth_qe::Constraint::is_strict(this)
    }
    fn with_strictness<'this>(
        this: &'this pumpsynth_qe::Constraint,
        strict: bool,
    ) -> pumpsynth_qe::Constraint {
        pumpsynth_qe::Constraint::with_strictness(this, strict)
    }
    fn negated<'this>(this: &'this pumpsynth_qe::Constraint) -> pumpsynth_qe::Constraint {
        pumpsynth_qe::Constraint::negated(this)
    }
    fn without<'this>(
        this: &'this pumpsynth_qe::Constraint,
        var: pumpsynth_qe::Var,
        pivot: &pumpsynth_qe::Row,
    ) -> pumpsynth_qe::Constraint {
        pumpsynth_qe::Constraint::without(this, var, pivot)
    }
    fn as_constant<'this>(this: &'this pumpsynth_qe::Constraint) -> Option<bool> {
        pumpsynth_qe::Constraint::as_constant(this)
    }
    fn holds_at<'this>(
        this: &'this pumpsynth_qe::Constraint,
        point: &[pumpsynth_qe::Rational],
    ) -> bool {
        pumpsynth_qe::Constraint::holds_at(this, point)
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
                + Ord,
        >() {
        }
        has::<pumpsynth_qe::Constraint>();
    }
    fn traits_1() {
        fn has<Subject: FromIterator<pumpsynth_qe::Constraint>>() {}
        has::<pumpsynth_qe::Polyhedron>();
    }
    fn traits_2() {
        fn has<Subject: FromIterator<pumpsynth_qe::Constraint>>() {}
        has::<pumpsynth_qe::Simplex>();
    }
    fn traits_3() {
        fn has<Subject: From<pumpsynth_qe::Constraint>>() {}
        has::<pumpsynth_qe::Formula>();
    }
}

mod Row {
    fn shape(value: &pumpsynth_qe::Row) {
        match value {
            pumpsynth_qe::Row { .. } => {}
        }
    }
    fn new(entries: Vec<pumpsynth_qe::Int>) -> pumpsynth_qe::Row {
        pumpsynth_qe::Row::new(entries)
    }
    fn reduced(entries: Vec<pumpsynth_qe::Int>) -> pumpsynth_qe::Row {
        pumpsynth_qe::Row::reduced(entries)
    }
    fn entries<'this>(this: &'this pumpsynth_qe::Row) -> &'this [pumpsynth_qe::Int] {
        pumpsynth_qe::Row::entries(this)
    }
    fn entry<'this>(this: &'this pumpsynth_qe::Row, index: usize) -> &'this pumpsynth_qe::Int {
        pumpsynth_qe::Row::entry(this, index)
    }
    fn coefficient<'this>(
        this: &'this pumpsynth_qe::Row,
        var: pumpsynth_qe::Var,
    ) -> &'this pumpsynth_qe::Int {
        pumpsynth_qe::Row::coefficient(this, var)
    }
    fn terms<'this>(
        this: &'this pumpsynth_qe::Row,
    ) -> impl Iterator<Item = (pumpsynth_qe::Var, &'this pumpsynth_qe::Int)> {
        pumpsynth_qe::Row::terms(this)
    }
    fn last_var<'this>(this: &'this pumpsynth_qe::Row) -> Option<pumpsynth_qe::Var> {
        pumpsynth_qe::Row::last_var(this)
    }
    fn negated<'this>(this: &'this pumpsynth_qe::Row) -> pumpsynth_qe::Row {
        pumpsynth_qe::Row::negated(this)
    }
    fn without<'this>(
        this: &'this pumpsynth_qe::Row,
        var: pumpsynth_qe::Var,
        pivot: &pumpsynth_qe::Row,
    ) -> pumpsynth_qe::Row {
        pumpsynth_qe::Row::without(this, var, pivot)
    }
    fn at<'this>(
        this: &'this pumpsynth_qe::Row,
        point: &[pumpsynth_qe::Rational],
    ) -> pumpsynth_qe::Rational {
        pumpsynth_qe::Row::at(this, point)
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
                + Ord,
        >() {
        }
        has::<pumpsynth_qe::Row>();
    }
}

mod Var {
    fn shape(value: &pumpsynth_qe::Var) {
        match value {
            pumpsynth_qe::Var { 0: field_0 } => {
                let _: &usize = field_0;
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
                + Copy
                + PartialEq
                + Eq
                + std::hash::Hash
                + PartialOrd
                + Ord,
        >() {
        }
        has::<pumpsynth_qe::Var>();
    }
    fn traits_1() {
        fn has<Subject: From<pumpsynth_qe::Var>>() {}
        has::<pumpsynth_qe::Affine>();
    }
}

mod Formula {
    fn shape(value: &pumpsynth_qe::Formula) {
        match value {
            pumpsynth_qe::Formula { .. } => {}
        }
    }
    fn all(parts: impl IntoIterator<Item = pumpsynth_qe::Formula>) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::all(parts)
    }
    fn any(parts: impl IntoIterator<Item = pumpsynth_qe::Formula>) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::any(parts)
    }
    fn union(polyhedra: &[pumpsynth_qe::Polyhedron]) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::union(polyhedra)
    }
    fn implies(
        this: pumpsynth_qe::Formula,
        conclusion: pumpsynth_qe::Formula,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::implies(this, conclusion)
    }
    fn iff(this: pumpsynth_qe::Formula, other: pumpsynth_qe::Formula) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::iff(this, other)
    }
    fn exists(
        vars: impl IntoIterator<Item = pumpsynth_qe::Var>,
        body: pumpsynth_qe::Formula,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::exists(vars, body)
    }
    fn forall(
        vars: impl IntoIterator<Item = pumpsynth_qe::Var>,
        body: pumpsynth_qe::Formula,
    ) -> pumpsynth_qe::Formula {
        pumpsynth_qe::Formula::forall(vars, body)
    }
    fn as_constant<'this>(this: &'this pumpsynth_qe::Formula) -> Option<bool> {
        pumpsynth_qe::Formula::as_constant(this)
    }
    fn node<'this>(
        this: &'this pumpsynth_qe::Formula,
    ) -> pumpsynth_qe::Node<pumpsynth_qe::Formula> {
        pumpsynth_qe::Formula::node(this)
    }
    fn fold<'this, T: Clone>(
        this: &'this pumpsynth_qe::Formula,
        combine: impl FnMut(pumpsynth_qe::Node<T>) -> T,
    ) -> T {
        pumpsynth_qe::Formula::fold(this, combine)
    }
    fn atoms<'this>(this: &'this pumpsynth_qe::Formula) -> Vec<pumpsynth_qe::Constraint> {
        pumpsynth_qe::Formula::atoms(this)
    }
    fn holds_at<'this>(
        this: &'this pumpsynth_qe::Formula,
        point: &[pumpsynth_qe::Rational],
    ) -> Option<bool> {
        pumpsynth_qe::Formula::holds_at(this, point)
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
                + From<bool>
                + From<pumpsynth_qe::Constraint>
                + From<&'static pumpsynth_qe::Polyhedron>
                + From<pumpsynth_qe::Node<pumpsynth_qe::Formula>>
                + PartialEq
                + Eq
                + std::hash::Hash,
        >() {
        }
        has::<pumpsynth_qe::Formula>();
    }
    fn traits_1() {
        fn has<Subject: std::ops::Not<Output = pumpsynth_qe::Formula>>() {}
        has::<pumpsynth_qe::Formula>();
    }
}

mod Node {
    fn shape<T>(value: &pumpsynth_qe::Node<T>) {
        match value {
            pumpsynth_qe::Node::Atom { 0: field_0 } => {
                let _: &pumpsynth_qe::Constraint = field_0;
            }
            pumpsynth_qe::Node::All { 0: field_0 } => {
                let _: &Vec<T> = field_0;
            }
            pumpsynth_qe::Node::Any { 0: field_0 } => {
                let _: &Vec<T> = field_0;
            }
            pumpsynth_qe::Node::Exists {
                0: field_0,
                1: field_1,
            } => {
                let _: &Vec<pumpsynth_qe::Var> = field_0;
                let _: &T = field_1;
            }
            pumpsynth_qe::Node::Forall {
                0: field_0,
                1: field_1,
            } => {
                let _: &Vec<pumpsynth_qe::Var> = field_0;
                let _: &T = field_1;
            }
        }
    }
    fn traits_0<T>()
    where
        T: Send,
    {
        fn has<Subject: Send>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_1<T>()
    where
        T: Sync,
    {
        fn has<Subject: Sync>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_2<T>()
    where
        T: Unpin,
    {
        fn has<Subject: Unpin>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_3<T>()
    where
        T: std::panic::UnwindSafe,
    {
        fn has<Subject: std::panic::UnwindSafe>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_4<T>()
    where
        T: std::panic::RefUnwindSafe,
    {
        fn has<Subject: std::panic::RefUnwindSafe>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_5<T: std::fmt::Debug>() {
        fn has<Subject: std::fmt::Debug>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_6<T: Clone>() {
        fn has<Subject: Clone>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_7<T: PartialEq>() {
        fn has<Subject: PartialEq>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_8<T: Eq>() {
        fn has<Subject: Eq>() {}
        has::<pumpsynth_qe::Node<T>>();
    }
    fn traits_9() {
        fn has<Subject: From<pumpsynth_qe::Node<pumpsynth_qe::Formula>>>() {}
        has::<pumpsynth_qe::Formula>();
    }
}

mod Int {
    fn shape(value: &pumpsynth_qe::Int) {
        match value {
            pumpsynth_qe::Int { .. } => {}
        }
    }
    const _: pumpsynth_qe::Int = pumpsynth_qe::Int::ZERO;
    fn sign<'this>(this: &'this pumpsynth_qe::Int) -> std::cmp::Ordering {
        pumpsynth_qe::Int::sign(this)
    }
    fn isqrt<'this>(this: &'this pumpsynth_qe::Int) -> pumpsynth_qe::Int {
        pumpsynth_qe::Int::isqrt(this)
    }
    fn cross(
        a: &pumpsynth_qe::Int,
        x: &pumpsynth_qe::Int,
        b: &pumpsynth_qe::Int,
        y: &pumpsynth_qe::Int,
    ) -> pumpsynth_qe::Int {
        pumpsynth_qe::Int::cross(a, x, b, y)
    }
    fn dot(left: &[pumpsynth_qe::Int], right: &[pumpsynth_qe::Int]) -> pumpsynth_qe::Int {
        pumpsynth_qe::Int::dot(left, right)
    }
    fn reduce(values: &mut [pumpsynth_qe::Int]) {
        pumpsynth_qe::Int::reduce(values)
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + Clone
                + PartialEq
                + Eq
                + std::hash::Hash
                + From<num_bigint::BigInt>
                + From<i32>
                + From<i64>
                + From<i128>
                + From<u32>
                + From<u64>
                + Ord
                + PartialOrd
                + num_traits::Zero
                + num_traits::One
                + num_traits::Signed
                + num_integer::Integer
                + num_traits::ToPrimitive
                + std::fmt::Display
                + std::fmt::Debug,
        >() {
        }
        has::<pumpsynth_qe::Int>();
    }
    fn traits_1() {
        fn has<
            Subject: std::ops::Add<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Sub<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Mul<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Div<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Rem<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Neg<Output = pumpsynth_qe::Int>,
        >() {
        }
        has::<&pumpsynth_qe::Int>();
    }
    fn traits_2() {
        fn has<
            Subject: std::ops::Add<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Add<Output = pumpsynth_qe::Int>
                + std::ops::Sub<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Sub<Output = pumpsynth_qe::Int>
                + std::ops::Mul<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Mul<Output = pumpsynth_qe::Int>
                + std::ops::Div<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Div<Output = pumpsynth_qe::Int>
                + std::ops::Rem<&'static pumpsynth_qe::Int, Output = pumpsynth_qe::Int>
                + std::ops::Rem<Output = pumpsynth_qe::Int>
                + std::ops::Neg<Output = pumpsynth_qe::Int>
                + num_traits::Num<FromStrRadixErr = num_bigint::ParseBigIntError>
                + std::str::FromStr<Err = num_bigint::ParseBigIntError>,
        >() {
        }
        has::<pumpsynth_qe::Int>();
    }
}

mod Rational {
    fn same(value: pumpsynth_qe::Rational) -> num_rational::Ratio<pumpsynth_qe::Int> {
        value
    }
}

mod approximate {
    fn approximate(value: &pumpsynth_qe::Rational) -> f64 {
        pumpsynth_qe::approximate(value)
    }
}

mod NumberError {
    fn shape(value: &pumpsynth_qe::NumberError) {
        match value {
            pumpsynth_qe::NumberError::Malformed => {}
            pumpsynth_qe::NumberError::NotFinite => {}
            pumpsynth_qe::NumberError::ZeroDenominator => {}
            pumpsynth_qe::NumberError::TooLong { 0: field_0 } => {
                let _: &usize = field_0;
            }
            pumpsynth_qe::NumberError::Exponent { 0: field_0 } => {
                let _: &u32 = field_0;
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
        has::<pumpsynth_qe::NumberError>();
    }
}

mod parse_fraction {
    fn parse_fraction(text: &str) -> Result<pumpsynth_qe::Rational, pumpsynth_qe::NumberError> {
        pumpsynth_qe::parse_fraction(text)
    }
}

mod parse_number {
    fn parse_number(text: &str) -> Result<pumpsynth_qe::Rational, pumpsynth_qe::NumberError> {
        pumpsynth_qe::parse_number(text)
    }
}

mod readable {
    fn readable(value: &pumpsynth_qe::Rational) -> String {
        pumpsynth_qe::readable(value)
    }
}

mod rounded {
    fn rounded(value: f64) -> String {
        pumpsynth_qe::rounded(value)
    }
}

mod Infimum {
    fn shape(value: &pumpsynth_qe::Infimum) {
        match value {
            pumpsynth_qe::Infimum {
                value,
                is_attained,
                point,
                limit_point,
                ..
            } => {
                let _: &Option<pumpsynth_qe::Rational> = value;
                let _: &bool = is_attained;
                let _: &Vec<pumpsynth_qe::Rational> = point;
                let _: &Vec<pumpsynth_qe::Rational> = limit_point;
            }
        }
    }
    fn attained(
        value: pumpsynth_qe::Rational,
        point: Vec<pumpsynth_qe::Rational>,
    ) -> pumpsynth_qe::Infimum {
        pumpsynth_qe::Infimum::attained(value, point)
    }
    fn approached(
        value: pumpsynth_qe::Rational,
        point: Vec<pumpsynth_qe::Rational>,
        limit_point: Vec<pumpsynth_qe::Rational>,
    ) -> pumpsynth_qe::Infimum {
        pumpsynth_qe::Infimum::approached(value, point, limit_point)
    }
    fn unbounded(point: Vec<pumpsynth_qe::Rational>) -> pumpsynth_qe::Infimum {
        pumpsynth_qe::Infimum::unbounded(point)
    }
    fn beats<'this>(this: &'this pumpsynth_qe::Infimum, other: &pumpsynth_qe::Infimum) -> bool {
        pumpsynth_qe::Infimum::beats(this, other)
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
        has::<pumpsynth_qe::Infimum>();
    }
}

mod PointSearch {
    fn shape(value: &pumpsynth_qe::PointSearch) {
        match value {
            pumpsynth_qe::PointSearch { .. } => {}
        }
    }
    fn new(
        formula: &pumpsynth_qe::Formula,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_qe::PointSearch, pumpsynth_qe::Stopped> {
        pumpsynth_qe::PointSearch::new(formula, budget)
    }
    fn assert<'this>(
        this: &'this mut pumpsynth_qe::PointSearch,
        formula: &pumpsynth_qe::Formula,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::PointSearch::assert(this, formula)
    }
    fn find<'this>(
        this: &'this mut pumpsynth_qe::PointSearch,
    ) -> Result<Option<Vec<pumpsynth_qe::Rational>>, pumpsynth_qe::Stopped> {
        pumpsynth_qe::PointSearch::find(this)
    }
    fn minimize<'this>(
        this: &'this mut pumpsynth_qe::PointSearch,
        cost: &pumpsynth_qe::Affine,
        best: &mut Option<pumpsynth_qe::Infimum>,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_qe::PointSearch::minimize(this, cost, best)
    }
    fn traits_0() {
        fn has<
            Subject: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
        >() {
        }
        has::<pumpsynth_qe::PointSearch>();
    }
}
