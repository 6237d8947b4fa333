//! Every public item of `pumpsynth_plant` at 7039d30. Written by `.ci/released/write.py`.

mod Controller {
    fn shape<'a>(value: &pumpsynth_plant::Controller<'a>) {
        match value {
            pumpsynth_plant::Controller {
                model,
                low,
                high,
                laws,
                value,
                attained,
                worst_start,
                ..
            } => {
                let _: &&'a pumpsynth_plant::Model = model;
                let _: &&'a pumpsynth_qe::Rational = low;
                let _: &&'a pumpsynth_qe::Rational = high;
                let _: &&'a [pumpsynth_plant::Law] = laws;
                let _: &&'a pumpsynth_optimize::Surd = value;
                let _: &bool = attained;
                let _: &&'a pumpsynth_optimize::Surd = worst_start;
            }
        }
    }
    fn certificate<'this>(this: &'this pumpsynth_plant::Controller<'_>) -> String {
        pumpsynth_plant::Controller::certificate(this)
    }
    fn of<'a>(document: &'a pumpsynth_plant::Document) -> Option<pumpsynth_plant::Controller<'a>> {
        pumpsynth_plant::Controller::of(document)
    }
    fn readings<'a, 'this>(
        this: &'this pumpsynth_plant::Controller<'a>,
    ) -> [pumpsynth_qe::Rational; 2] {
        pumpsynth_plant::Controller::readings(this)
    }
    fn schedule<'a, 'this>(
        this: &'this pumpsynth_plant::Controller<'a>,
        reading: &pumpsynth_qe::Rational,
    ) -> Result<pumpsynth_plant::Schedule, Box<pumpsynth_plant::Fault>> {
        pumpsynth_plant::Controller::schedule(this, reading)
    }
    fn export<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        language: pumpsynth_plant::Language,
    ) -> String {
        pumpsynth_plant::Controller::export(this, language)
    }
    fn overview<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        budget: &pumpsynth_qe::Budget,
    ) -> Option<pumpsynth_plant::Overview> {
        pumpsynth_plant::Controller::overview(this, budget)
    }
    fn simulate<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        trial: &pumpsynth_plant::Trial,
        trace: Option<pumpsynth_plant::Trace<'_>>,
    ) -> pumpsynth_plant::Simulation {
        pumpsynth_plant::Controller::simulate(this, trial, trace)
    }
    fn band<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        reading: &pumpsynth_qe::Rational,
    ) -> [Vec<pumpsynth_plant::Point>; 3] {
        pumpsynth_plant::Controller::band(this, reading)
    }
    fn verify<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
    ) -> Result<(), Box<pumpsynth_plant::Violation>> {
        pumpsynth_plant::Controller::verify(this)
    }
    fn traits_0<'a>() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::panic::UnwindSafe
                + std::panic::RefUnwindSafe
                + std::fmt::Debug
                + Clone
                + Copy,
        >() {
        }
        has::<pumpsynth_plant::Controller<'a>>();
    }
}

mod Fault {
    fn shape(value: &pumpsynth_plant::Fault) {
        match value {
            pumpsynth_plant::Fault { .. } => {}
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
        has::<pumpsynth_plant::Fault>();
    }
}

mod Law {
    fn shape(value: &pumpsynth_plant::Law) {
        match value {
            pumpsynth_plant::Law {
                span,
                switches,
                cost,
                ..
            } => {
                let _: &pumpsynth_optimize::Span = span;
                let _: &Vec<pumpsynth_plant::Switch> = switches;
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
                + Eq
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_plant::Law>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Law>();
    }
}

mod Schedule {
    fn shape(value: &pumpsynth_plant::Schedule) {
        match value {
            pumpsynth_plant::Schedule {
                start,
                switches,
                cost,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = start;
                let _: &Vec<pumpsynth_qe::Rational> = switches;
                let _: &pumpsynth_optimize::Surd = cost;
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
        has::<pumpsynth_plant::Schedule>();
    }
}

mod Switch {
    fn shape(value: &pumpsynth_plant::Switch) {
        match value {
            pumpsynth_plant::Switch {
                constant, slope, ..
            } => {
                let _: &pumpsynth_qe::Rational = constant;
                let _: &pumpsynth_qe::Rational = slope;
            }
        }
    }
    fn at<'this>(
        this: &'this pumpsynth_plant::Switch,
        start: &pumpsynth_qe::Rational,
    ) -> pumpsynth_qe::Rational {
        pumpsynth_plant::Switch::at(this, start)
    }
    fn polynomial<'this>(this: &'this pumpsynth_plant::Switch) -> [pumpsynth_qe::Rational; 3] {
        pumpsynth_plant::Switch::polynomial(this)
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
        has::<pumpsynth_plant::Switch>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Switch>();
    }
}

mod decode {
    fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
        pumpsynth_plant::decode(bytes)
    }
}

mod Document {
    fn shape(value: &pumpsynth_plant::Document) {
        match value {
            pumpsynth_plant::Document {
                format,
                status,
                reason,
                model,
                stable_set,
                stable_set_text,
                interval,
                value,
                attained,
                worst_start,
                lower_bound,
                gap,
                controller,
                search,
                shard,
                ..
            } => {
                let _: &u32 = format;
                let _: &pumpsynth_optimize::Status = status;
                let _: &Option<String> = reason;
                let _: &pumpsynth_plant::Model = model;
                let _: &Option<String> = stable_set;
                let _: &Option<Vec<Vec<String>>> = stable_set_text;
                let _: &Option<pumpsynth_plant::Interval> = interval;
                let _: &Option<pumpsynth_optimize::Surd> = value;
                let _: &Option<bool> = attained;
                let _: &Option<pumpsynth_optimize::Surd> = worst_start;
                let _: &Option<pumpsynth_optimize::Surd> = lower_bound;
                let _: &Option<pumpsynth_optimize::Surd> = gap;
                let _: &Vec<pumpsynth_plant::Law> = controller;
                let _: &Option<pumpsynth_optimize::Summary> = search;
                let _: &Option<pumpsynth_optimize::Shard> = shard;
            }
        }
    }
    const _: u32 = pumpsynth_plant::Document::FORMAT;
    fn from_json(text: &str) -> Result<pumpsynth_plant::Document, pumpsynth_plant::DocumentError> {
        pumpsynth_plant::Document::from_json(text)
    }
    fn to_json<'this>(this: &'this pumpsynth_plant::Document) -> String {
        pumpsynth_plant::Document::to_json(this)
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
        has::<pumpsynth_plant::Document>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Document>();
    }
}

mod DocumentError {
    fn shape(value: &pumpsynth_plant::DocumentError) {
        match value {
            pumpsynth_plant::DocumentError::Unreadable { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_plant::DocumentError::Format { 0: field_0 } => {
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
        has::<pumpsynth_plant::DocumentError>();
    }
}

mod Interval {
    fn shape(value: &pumpsynth_plant::Interval) {
        match value {
            pumpsynth_plant::Interval { low, high } => {
                let _: &pumpsynth_optimize::Surd = low;
                let _: &pumpsynth_optimize::Surd = high;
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
        has::<pumpsynth_plant::Interval>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Interval>();
    }
}

mod Language {
    fn shape(value: &pumpsynth_plant::Language) {
        match value {
            pumpsynth_plant::Language::C => {}
            pumpsynth_plant::Language::StructuredText => {}
            pumpsynth_plant::Language::Python => {}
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
        has::<pumpsynth_plant::Language>();
    }
}

mod ModelError {
    fn shape(value: &pumpsynth_plant::ModelError) {
        match value {
            pumpsynth_plant::ModelError { message, place, .. } => {
                let _: &String = message;
                let _: &pumpsynth_plant::Place = place;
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
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::ModelError>();
    }
}

mod Place {
    fn shape(value: &pumpsynth_plant::Place) {
        match value {
            pumpsynth_plant::Place::Model { 0: field_0 } => {
                let _: &std::ops::Range<usize> = field_0;
            }
            pumpsynth_plant::Place::Demand { 0: field_0 } => {
                let _: &std::ops::Range<usize> = field_0;
            }
            pumpsynth_plant::Place::Elsewhere => {}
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
                + Eq,
        >() {
        }
        has::<pumpsynth_plant::Place>();
    }
}

mod MergeError {
    fn shape(value: &pumpsynth_plant::MergeError) {
        match value {
            pumpsynth_plant::MergeError::Empty => {}
            pumpsynth_plant::MergeError::NotAPart { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_plant::MergeError::Mismatched {
                0: field_0,
                1: field_1,
                2: field_2,
            } => {
                let _: &String = field_0;
                let _: &String = field_1;
                let _: &&'static str = field_2;
            }
            pumpsynth_plant::MergeError::Repeated {
                0: field_0,
                1: field_1,
                2: field_2,
            } => {
                let _: &u32 = field_0;
                let _: &String = field_1;
                let _: &String = field_2;
            }
            pumpsynth_plant::MergeError::Missing {
                0: field_0,
                1: field_1,
            } => {
                let _: &u32 = field_0;
                let _: &String = field_1;
            }
            pumpsynth_plant::MergeError::Wrong {
                0: field_0,
                1: field_1,
            } => {
                let _: &String = field_0;
                let _: &&'static str = field_1;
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
        has::<pumpsynth_plant::MergeError>();
    }
}

mod merge {
    fn merge(
        parts: &[(String, pumpsynth_plant::Document)],
    ) -> Result<pumpsynth_plant::Document, pumpsynth_plant::MergeError> {
        pumpsynth_plant::merge(parts)
    }
}

mod Margin {
    fn shape(value: &pumpsynth_plant::Margin) {
        match value {
            pumpsynth_plant::Margin::Fixed { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_plant::Margin::Bound => {}
            pumpsynth_plant::Margin::WorstCase => {}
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
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::Margin>();
    }
}

mod Model {
    fn shape(value: &pumpsynth_plant::Model) {
        match value {
            pumpsynth_plant::Model { .. } => {}
        }
    }
    fn solve_interval<'this>(
        this: &'this pumpsynth_plant::Model,
        low: &pumpsynth_qe::Rational,
        high: &pumpsynth_qe::Rational,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<pumpsynth_plant::Document, pumpsynth_qe::Stopped> {
        pumpsynth_plant::Model::solve_interval(this, low, high, budget)
    }
    fn present<'this>(
        this: &'this pumpsynth_plant::Model,
        outcome: pumpsynth_optimize::Outcome,
    ) -> pumpsynth_plant::Document {
        pumpsynth_plant::Model::present(this, outcome)
    }
    fn problem<'this>(this: &'this pumpsynth_plant::Model) -> pumpsynth_optimize::Problem {
        pumpsynth_plant::Model::problem(this)
    }
    fn to_smtlib<'this>(this: &'this pumpsynth_plant::Model) -> String {
        pumpsynth_plant::Model::to_smtlib(this)
    }
    fn name<'this>(this: &'this pumpsynth_plant::Model) -> Option<&'this str> {
        pumpsynth_plant::Model::name(this)
    }
    fn tank<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_plant::Tank {
        pumpsynth_plant::Model::tank(this)
    }
    fn pump<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_plant::Pump {
        pumpsynth_plant::Model::pump(this)
    }
    fn uncertainty<'this>(
        this: &'this pumpsynth_plant::Model,
    ) -> &'this pumpsynth_plant::Uncertainty {
        pumpsynth_plant::Model::uncertainty(this)
    }
    fn demand<'this>(this: &'this pumpsynth_plant::Model) -> &'this [pumpsynth_plant::Segment] {
        pumpsynth_plant::Model::demand(this)
    }
    fn step<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_qe::Rational {
        pumpsynth_plant::Model::step(this)
    }
    fn period<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_qe::Rational {
        pumpsynth_plant::Model::period(this)
    }
    fn error_bound<'this>(this: &'this pumpsynth_plant::Model) -> pumpsynth_qe::Rational {
        pumpsynth_plant::Model::error_bound(this)
    }
    fn warnings<'this>(this: &'this pumpsynth_plant::Model) -> Vec<String> {
        pumpsynth_plant::Model::warnings(this)
    }
    fn read(
        source: &pumpsynth_plant::Source<'_>,
    ) -> Result<pumpsynth_plant::Model, pumpsynth_plant::ModelError> {
        pumpsynth_plant::Model::read(source)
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
        has::<pumpsynth_plant::Model>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Model>();
    }
}

mod Pump {
    fn shape(value: &pumpsynth_plant::Pump) {
        match value {
            pumpsynth_plant::Pump {
                rate,
                activations,
                min_on,
                min_off,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = rate;
                let _: &usize = activations;
                let _: &pumpsynth_qe::Rational = min_on;
                let _: &pumpsynth_qe::Rational = min_off;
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
        has::<pumpsynth_plant::Pump>();
    }
}

mod Segment {
    fn shape(value: &pumpsynth_plant::Segment) {
        match value {
            pumpsynth_plant::Segment { until, rate, .. } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = rate;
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
        has::<pumpsynth_plant::Segment>();
    }
}

mod Tank {
    fn shape(value: &pumpsynth_plant::Tank) {
        match value {
            pumpsynth_plant::Tank { min, max, .. } => {
                let _: &pumpsynth_qe::Rational = min;
                let _: &pumpsynth_qe::Rational = max;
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
        has::<pumpsynth_plant::Tank>();
    }
}

mod Uncertainty {
    fn shape(value: &pumpsynth_plant::Uncertainty) {
        match value {
            pumpsynth_plant::Uncertainty {
                demand_rate,
                volume,
                time,
                margin,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = demand_rate;
                let _: &pumpsynth_qe::Rational = volume;
                let _: &pumpsynth_qe::Rational = time;
                let _: &pumpsynth_plant::Margin = margin;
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
        has::<pumpsynth_plant::Uncertainty>();
    }
}

mod Overview {
    fn shape(value: &pumpsynth_plant::Overview) {
        match value {
            pumpsynth_plant::Overview {
                step,
                cells,
                ceiling,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = step;
                let _: &Vec<pumpsynth_optimize::Cell> = cells;
                let _: &Option<pumpsynth_optimize::Surd> = ceiling;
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
        has::<pumpsynth_plant::Overview>();
    }
}

mod Source {
    fn shape<'a>(value: &pumpsynth_plant::Source<'a>) {
        match value {
            pumpsynth_plant::Source {
                text,
                demand,
                step,
                activations,
                margin,
                ..
            } => {
                let _: &&'a str = text;
                let _: &Option<&'a str> = demand;
                let _: &Option<&'a str> = step;
                let _: &Option<&'a str> = activations;
                let _: &Option<&'a str> = margin;
            }
        }
    }
    fn new<'a>(text: &'a str) -> pumpsynth_plant::Source<'a> {
        pumpsynth_plant::Source::new(text)
    }
    fn demand_file<'a, 'this>(this: &'this pumpsynth_plant::Source<'a>) -> Option<String> {
        pumpsynth_plant::Source::demand_file(this)
    }
    fn traits_0<'a>() {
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
        has::<pumpsynth_plant::Source<'a>>();
    }
}

mod Baseline {
    fn shape(value: &pumpsynth_plant::Baseline) {
        match value {
            pumpsynth_plant::Baseline {
                label,
                on_at,
                off_at,
                mean,
                min,
                max,
                starts,
                violations,
                ..
            } => {
                let _: &&'static str = label;
                let _: &f64 = on_at;
                let _: &f64 = off_at;
                let _: &f64 = mean;
                let _: &f64 = min;
                let _: &f64 = max;
                let _: &u64 = starts;
                let _: &u64 = violations;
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
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_plant::Baseline>();
    }
}

mod Noise {
    fn shape(value: &pumpsynth_plant::Noise) {
        match value {
            pumpsynth_plant::Noise::None => {}
            pumpsynth_plant::Noise::Random => {}
            pumpsynth_plant::Noise::Worst => {}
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
        has::<pumpsynth_plant::Noise>();
    }
}

mod Point {
    fn shape(value: &pumpsynth_plant::Point) {
        match value {
            pumpsynth_plant::Point {
                time,
                volume,
                is_on,
                demand,
                ..
            } => {
                let _: &f64 = time;
                let _: &f64 = volume;
                let _: &bool = is_on;
                let _: &f64 = demand;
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
                + PartialEq,
        >() {
        }
        has::<pumpsynth_plant::Point>();
    }
}

mod Simulation {
    fn shape(value: &pumpsynth_plant::Simulation) {
        match value {
            pumpsynth_plant::Simulation {
                trial,
                mean,
                min,
                max,
                starts,
                violations,
                baseline,
                ..
            } => {
                let _: &pumpsynth_plant::Trial = trial;
                let _: &pumpsynth_optimize::Surd = mean;
                let _: &pumpsynth_optimize::Surd = min;
                let _: &pumpsynth_optimize::Surd = max;
                let _: &u64 = starts;
                let _: &u64 = violations;
                let _: &pumpsynth_plant::Baseline = baseline;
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
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_plant::Simulation>();
    }
}

mod Trace {
    fn same<'a>(
        value: pumpsynth_plant::Trace<'a>,
    ) -> &'a mut dyn FnMut(u64, &[pumpsynth_plant::Point], &[pumpsynth_plant::Point]) {
        value
    }
}

mod Trial {
    fn shape(value: &pumpsynth_plant::Trial) {
        match value {
            pumpsynth_plant::Trial {
                cycles,
                start,
                noise,
                seed,
                ..
            } => {
                let _: &u64 = cycles;
                let _: &pumpsynth_qe::Rational = start;
                let _: &pumpsynth_plant::Noise = noise;
                let _: &u64 = seed;
            }
        }
    }
    fn new(start: pumpsynth_qe::Rational) -> pumpsynth_plant::Trial {
        pumpsynth_plant::Trial::new(start)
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
        has::<pumpsynth_plant::Trial>();
    }
}

mod Requirement {
    fn shape(value: &pumpsynth_plant::Requirement) {
        match value {
            pumpsynth_plant::Requirement::Cover => {}
            pumpsynth_plant::Requirement::Timing => {}
            pumpsynth_plant::Requirement::Tank => {}
            pumpsynth_plant::Requirement::Return => {}
            pumpsynth_plant::Requirement::Cost => {}
            pumpsynth_plant::Requirement::Value => {}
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
        has::<pumpsynth_plant::Requirement>();
    }
}

mod Violation {
    fn shape(value: &pumpsynth_plant::Violation) {
        match value {
            pumpsynth_plant::Violation {
                requirement,
                start,
                time,
                detail,
                ..
            } => {
                let _: &pumpsynth_plant::Requirement = requirement;
                let _: &pumpsynth_optimize::Surd = start;
                let _: &pumpsynth_optimize::Surd = time;
                let _: &String = detail;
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
                + serde::Serialize
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::Violation>();
    }
}
