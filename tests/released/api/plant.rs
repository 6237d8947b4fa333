//! Every public item of `pumpsynth_plant` at 630e24f. Written by `.ci/released/write.py`.

mod Requirement {
    fn shape(value: &pumpsynth_plant::Requirement) {
        match value {
            pumpsynth_plant::Requirement::Cover => {}
            pumpsynth_plant::Requirement::Timing => {}
            pumpsynth_plant::Requirement::Tank => {}
            pumpsynth_plant::Requirement::Return => {}
            pumpsynth_plant::Requirement::Cost => {}
            pumpsynth_plant::Requirement::Value => {}
            pumpsynth_plant::Requirement::Guard => {}
            pumpsynth_plant::Requirement::Silence => {}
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

mod Uncovered {
    fn shape(value: &pumpsynth_plant::Uncovered) {
        match value {
            pumpsynth_plant::Uncovered { .. } => {}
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
                + std::fmt::Display
                + std::error::Error
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_plant::Uncovered>();
    }
}

mod ScriptRefusal {
    fn shape(value: &pumpsynth_plant::ScriptRefusal) {
        match value {
            pumpsynth_plant::ScriptRefusal::BestStart => {}
            pumpsynth_plant::ScriptRefusal::TooLarge {
                rows,
                activations,
                most,
            } => {
                let _: &usize = rows;
                let _: &usize = activations;
                let _: &usize = most;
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
        has::<pumpsynth_plant::ScriptRefusal>();
    }
}

mod Corner {
    fn shape(value: &pumpsynth_plant::Corner) {
        match value {
            pumpsynth_plant::Corner { time, level, .. } => {
                let _: &pumpsynth_qe::Rational = time;
                let _: &pumpsynth_qe::Rational = level;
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
        has::<pumpsynth_plant::Corner>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::Corner>();
    }
}

mod GuardDemand {
    fn shape(value: &pumpsynth_plant::GuardDemand) {
        match value {
            pumpsynth_plant::GuardDemand::Rate { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_plant::GuardDemand::Factor { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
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
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::GuardDemand>();
    }
}

mod GuardLevels {
    fn shape(value: &pumpsynth_plant::GuardLevels) {
        match value {
            pumpsynth_plant::GuardLevels { low, high, .. } => {
                let _: &Vec<pumpsynth_plant::Corner> = low;
                let _: &pumpsynth_qe::Rational = high;
            }
        }
    }
    fn low_range<'this>(this: &'this pumpsynth_plant::GuardLevels) -> [pumpsynth_qe::Rational; 2] {
        pumpsynth_plant::GuardLevels::low_range(this)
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
        has::<pumpsynth_plant::GuardLevels>();
    }
    fn traits_1<'de>() {
        fn has<'de, Subject: serde::Deserialize<'de>>() {}
        has::<pumpsynth_plant::GuardLevels>();
    }
}

mod Cost {
    fn shape(value: &pumpsynth_plant::Cost) {
        match value {
            pumpsynth_plant::Cost {
                tariff,
                start,
                volume,
                ..
            } => {
                let _: &Vec<pumpsynth_plant::TariffStep> = tariff;
                let _: &pumpsynth_qe::Rational = start;
                let _: &pumpsynth_qe::Rational = volume;
            }
        }
    }
    fn is_mean_volume<'this>(this: &'this pumpsynth_plant::Cost) -> bool {
        pumpsynth_plant::Cost::is_mean_volume(this)
    }
    fn name<'this>(this: &'this pumpsynth_plant::Cost) -> &'static str {
        pumpsynth_plant::Cost::name(this)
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
        has::<pumpsynth_plant::Cost>();
    }
}

mod TariffStep {
    fn shape(value: &pumpsynth_plant::TariffStep) {
        match value {
            pumpsynth_plant::TariffStep { until, price, .. } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = price;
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
        has::<pumpsynth_plant::TariffStep>();
    }
}

mod Units {
    fn shape(value: &pumpsynth_plant::Units) {
        match value {
            pumpsynth_plant::Units { .. } => {}
        }
    }
    fn volume<'this>(this: &'this pumpsynth_plant::Units) -> Option<&'this str> {
        pumpsynth_plant::Units::volume(this)
    }
    fn time<'this>(this: &'this pumpsynth_plant::Units) -> Option<&'this str> {
        pumpsynth_plant::Units::time(this)
    }
    fn rate<'this>(this: &'this pumpsynth_plant::Units) -> Option<String> {
        pumpsynth_plant::Units::rate(this)
    }
    fn hour<'this>(this: &'this pumpsynth_plant::Units) -> Option<pumpsynth_qe::Rational> {
        pumpsynth_plant::Units::hour(this)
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
        has::<pumpsynth_plant::Units>();
    }
}

mod Limit {
    fn shape(value: &pumpsynth_plant::Limit) {
        match value {
            pumpsynth_plant::Limit {
                from,
                until,
                min,
                max,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = from;
                let _: &pumpsynth_qe::Rational = until;
                let _: &Option<pumpsynth_qe::Rational> = min;
                let _: &Option<pumpsynth_qe::Rational> = max;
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
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::Limit>();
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
    fn problem<'this>(this: &'this pumpsynth_plant::Model) -> pumpsynth_optimize::Problem {
        pumpsynth_plant::Model::problem(this)
    }
    fn to_smtlib<'this>(this: &'this pumpsynth_plant::Model) -> String {
        pumpsynth_plant::Model::to_smtlib(this)
    }
    fn encode<'this>(
        this: &'this pumpsynth_plant::Model,
    ) -> Result<String, pumpsynth_plant::ScriptRefusal> {
        pumpsynth_plant::Model::encode(this)
    }
    fn error_bound<'this>(this: &'this pumpsynth_plant::Model) -> pumpsynth_qe::Rational {
        pumpsynth_plant::Model::error_bound(this)
    }
    fn cycle_start<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_qe::Rational {
        pumpsynth_plant::Model::cycle_start(this)
    }
    fn name<'this>(this: &'this pumpsynth_plant::Model) -> Option<&'this str> {
        pumpsynth_plant::Model::name(this)
    }
    fn units<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_plant::Units {
        pumpsynth_plant::Model::units(this)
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
    fn period<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_qe::Rational {
        pumpsynth_plant::Model::period(this)
    }
    fn guard<'this>(
        this: &'this pumpsynth_plant::Model,
    ) -> Option<&'this pumpsynth_plant::GuardDemand> {
        pumpsynth_plant::Model::guard(this)
    }
    fn cost<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_plant::Cost {
        pumpsynth_plant::Model::cost(this)
    }
    fn step<'this>(this: &'this pumpsynth_plant::Model) -> &'this pumpsynth_qe::Rational {
        pumpsynth_plant::Model::step(this)
    }
    fn warnings<'this>(this: &'this pumpsynth_plant::Model) -> Vec<String> {
        pumpsynth_plant::Model::warnings(this)
    }
    fn read(
        source: &pumpsynth_plant::Source<'_>,
    ) -> Result<pumpsynth_plant::Model, pumpsynth_plant::ModelError> {
        pumpsynth_plant::Model::read(source)
    }
    fn read_log<'this>(
        this: &'this pumpsynth_plant::Model,
        path: &std::path::Path,
        given: &pumpsynth_plant::LogOptions,
    ) -> Result<pumpsynth_logs::Log, pumpsynth_plant::ModelError> {
        pumpsynth_plant::Model::read_log(this, path, given)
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
                power,
                activations,
                min_on,
                min_off,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = rate;
                let _: &Option<pumpsynth_qe::Rational> = power;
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
            pumpsynth_plant::Segment {
                until,
                rate,
                low,
                high,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = rate;
                let _: &Option<pumpsynth_qe::Rational> = low;
                let _: &Option<pumpsynth_qe::Rational> = high;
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
            pumpsynth_plant::Tank {
                min, max, limits, ..
            } => {
                let _: &pumpsynth_qe::Rational = min;
                let _: &pumpsynth_qe::Rational = max;
                let _: &Vec<pumpsynth_plant::Limit> = limits;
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
                demand_share,
                pump_rate,
                volume,
                time,
                margin,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = demand_rate;
                let _: &pumpsynth_qe::Rational = demand_share;
                let _: &pumpsynth_qe::Rational = pump_rate;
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

mod Replay {
    fn shape(value: &pumpsynth_plant::Replay) {
        match value {
            pumpsynth_plant::Replay {
                trial,
                from,
                until,
                mean,
                min,
                max,
                end,
                starts,
                violations,
                first_violation,
                limits_broken,
                guarded,
                faults,
                outside_interval,
                beyond_guard,
                gaps,
                gap_time,
                call_interval,
                switch_precision,
                bill,
                cost,
                baseline,
                triggers,
                history,
                ..
            } => {
                let _: &pumpsynth_plant::Trial = trial;
                let _: &String = from;
                let _: &String = until;
                let _: &pumpsynth_optimize::Surd = mean;
                let _: &pumpsynth_optimize::Surd = min;
                let _: &pumpsynth_optimize::Surd = max;
                let _: &pumpsynth_optimize::Surd = end;
                let _: &u64 = starts;
                let _: &u64 = violations;
                let _: &Option<String> = first_violation;
                let _: &u64 = limits_broken;
                let _: &u64 = guarded;
                let _: &u64 = faults;
                let _: &u64 = outside_interval;
                let _: &Option<u64> = beyond_guard;
                let _: &u64 = gaps;
                let _: &f64 = gap_time;
                let _: &f64 = call_interval;
                let _: &Option<f64> = switch_precision;
                let _: &Option<pumpsynth_optimize::Surd> = bill;
                let _: &Option<pumpsynth_optimize::Surd> = cost;
                let _: &pumpsynth_plant::ReplayedBaseline = baseline;
                let _: &pumpsynth_plant::ReplayedBaseline = triggers;
                let _: &Vec<pumpsynth_plant::ReplayedCycle> = history;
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
        has::<pumpsynth_plant::Replay>();
    }
}

mod ReplayError {
    fn shape(value: &pumpsynth_plant::ReplayError) {
        match value {
            pumpsynth_plant::ReplayError::NoCycle { start, period } => {
                let _: &String = start;
                let _: &String = period;
            }
            pumpsynth_plant::ReplayError::TooLong { 0: field_0 } => {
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
                + PartialEq
                + Eq
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_plant::ReplayError>();
    }
}

mod ReplayTrace {
    fn same<'a>(
        value: pumpsynth_plant::ReplayTrace<'a>,
    ) -> &'a mut dyn FnMut(pumpsynth_plant::ReplayedController, u64, &[pumpsynth_plant::Point])
    {
        value
    }
}

mod ReplayedBaseline {
    fn shape(value: &pumpsynth_plant::ReplayedBaseline) {
        match value {
            pumpsynth_plant::ReplayedBaseline {
                figures,
                end,
                limits_broken,
                levels,
                ..
            } => {
                let _: &pumpsynth_plant::Baseline = figures;
                let _: &f64 = end;
                let _: &u64 = limits_broken;
                let _: &Vec<pumpsynth_plant::TriggerLevels> = levels;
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
        has::<pumpsynth_plant::ReplayedBaseline>();
    }
}

mod ReplayedController {
    fn shape(value: &pumpsynth_plant::ReplayedController) {
        match value {
            pumpsynth_plant::ReplayedController::Synthesised => {}
            pumpsynth_plant::ReplayedController::TwoThresholds => {}
            pumpsynth_plant::ReplayedController::TriggerLevels => {}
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
        has::<pumpsynth_plant::ReplayedController>();
    }
}

mod ReplayedCycle {
    fn shape(value: &pumpsynth_plant::ReplayedCycle) {
        match value {
            pumpsynth_plant::ReplayedCycle {
                min,
                max,
                is_guarded,
                ..
            } => {
                let _: &f64 = min;
                let _: &f64 = max;
                let _: &bool = is_guarded;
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
        has::<pumpsynth_plant::ReplayedCycle>();
    }
}

mod TriggerLevels {
    fn shape(value: &pumpsynth_plant::TriggerLevels) {
        match value {
            pumpsynth_plant::TriggerLevels {
                until,
                on_at,
                off_at,
                ..
            } => {
                let _: &f64 = until;
                let _: &f64 = on_at;
                let _: &f64 = off_at;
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
                + serde::Serialize,
        >() {
        }
        has::<pumpsynth_plant::TriggerLevels>();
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
                bill,
                cost,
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
                let _: &Option<f64> = bill;
                let _: &Option<f64> = cost;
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
                bill,
                cost,
                baseline,
                ..
            } => {
                let _: &pumpsynth_plant::Trial = trial;
                let _: &pumpsynth_optimize::Surd = mean;
                let _: &pumpsynth_optimize::Surd = min;
                let _: &pumpsynth_optimize::Surd = max;
                let _: &u64 = starts;
                let _: &u64 = violations;
                let _: &Option<pumpsynth_optimize::Surd> = bill;
                let _: &Option<pumpsynth_optimize::Surd> = cost;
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

mod Line {
    fn shape(value: &pumpsynth_plant::Line) {
        match value {
            pumpsynth_plant::Line {
                number, text, span, ..
            } => {
                let _: &usize = number;
                let _: &String = text;
                let _: &std::ops::Range<usize> = span;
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
        has::<pumpsynth_logs::Line>();
    }
}

mod DemandLog {
    fn shape(value: &pumpsynth_plant::DemandLog) {
        match value {
            pumpsynth_plant::DemandLog { .. } => {}
        }
    }
    fn peaks<'this>(this: &'this pumpsynth_logs::Log) -> Vec<pumpsynth_logs::Peak> {
        pumpsynth_plant::DemandLog::peaks(this)
    }
    fn band<'this>(
        this: &'this pumpsynth_logs::Log,
        start: &pumpsynth_qe::Rational,
        keep: &pumpsynth_qe::Rational,
        samples: usize,
    ) -> Result<pumpsynth_logs::Band, pumpsynth_logs::Error> {
        pumpsynth_plant::DemandLog::band(this, start, keep, samples)
    }
    fn read(
        file: &pumpsynth_logs::File<'_>,
        options: &pumpsynth_logs::Options,
    ) -> Result<pumpsynth_logs::Log, pumpsynth_logs::Error> {
        pumpsynth_plant::DemandLog::read(file, options)
    }
    fn interpretation<'this>(
        this: &'this pumpsynth_logs::Log,
    ) -> &'this pumpsynth_logs::Interpretation {
        pumpsynth_plant::DemandLog::interpretation(this)
    }
    fn column<'this>(this: &'this pumpsynth_logs::Log) -> &'this str {
        pumpsynth_plant::DemandLog::column(this)
    }
    fn warn<'this>(this: &'this mut pumpsynth_logs::Log, warning: String) {
        pumpsynth_plant::DemandLog::warn(this, warning)
    }
    fn period<'this>(this: &'this pumpsynth_logs::Log) -> pumpsynth_qe::Rational {
        pumpsynth_plant::DemandLog::period(this)
    }
    fn segment_starts<'this>(this: &'this pumpsynth_logs::Log) -> Vec<pumpsynth_qe::Rational> {
        pumpsynth_plant::DemandLog::segment_starts(this)
    }
    fn stretches<'this>(
        this: &'this pumpsynth_logs::Log,
    ) -> impl Iterator<Item = pumpsynth_logs::Stretch> + Clone {
        pumpsynth_plant::DemandLog::stretches(this)
    }
    fn date<'this>(this: &'this pumpsynth_logs::Log, time: f64) -> String {
        pumpsynth_plant::DemandLog::date(this, time)
    }
    fn traits_0() {
        fn has<
            Subject: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
        >() {
        }
        has::<pumpsynth_logs::Log>();
    }
}

mod decode {
    fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
        pumpsynth_plant::decode(bytes)
    }
}

mod Source {
    fn shape<'a>(value: &pumpsynth_plant::Source<'a>) {
        match value {
            pumpsynth_plant::Source {
                text,
                demand,
                prices,
                log,
                folder,
                step,
                activations,
                margin,
                cycle_start,
                ..
            } => {
                let _: &&'a str = text;
                let _: &Option<&'a str> = demand;
                let _: &Option<&'a str> = prices;
                let _: &Option<&'a str> = log;
                let _: &Option<&'a std::path::Path> = folder;
                let _: &Option<&'a str> = step;
                let _: &Option<&'a str> = activations;
                let _: &Option<&'a str> = margin;
                let _: &Option<&'a str> = cycle_start;
            }
        }
    }
    fn new<'a>(text: &'a str) -> pumpsynth_plant::Source<'a> {
        pumpsynth_plant::Source::new(text)
    }
    fn demand_file<'a, 'this>(this: &'this pumpsynth_plant::Source<'a>) -> Option<String> {
        pumpsynth_plant::Source::demand_file(this)
    }
    fn price_file<'a, 'this>(this: &'this pumpsynth_plant::Source<'a>) -> Option<String> {
        pumpsynth_plant::Source::price_file(this)
    }
    fn log_file<'a, 'this>(this: &'this pumpsynth_plant::Source<'a>) -> Option<String> {
        pumpsynth_plant::Source::log_file(this)
    }
    fn path_of<'a, 'this>(
        this: &'this pumpsynth_plant::Source<'a>,
        file: &str,
    ) -> Option<std::path::PathBuf> {
        pumpsynth_plant::Source::path_of(this, file)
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

mod ModelError {
    fn shape(value: &pumpsynth_plant::ModelError) {
        match value {
            pumpsynth_plant::ModelError {
                message,
                place,
                line,
                ..
            } => {
                let _: &String = message;
                let _: &pumpsynth_plant::Place = place;
                let _: &Option<pumpsynth_logs::Line> = line;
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
            pumpsynth_plant::Place::Prices { 0: field_0 } => {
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

mod LogOptions {
    fn shape(value: &pumpsynth_plant::LogOptions) {
        match value {
            pumpsynth_plant::LogOptions { from, until, .. } => {
                let _: &Option<String> = from;
                let _: &Option<String> = until;
            }
        }
    }
    fn set<'this>(this: &'this mut pumpsynth_plant::LogOptions, key: &str, value: &str) {
        pumpsynth_plant::LogOptions::set(this, key, value)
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
        has::<pumpsynth_plant::LogOptions>();
    }
}

mod Controller {
    fn shape<'a>(value: &pumpsynth_plant::Controller<'a>) {
        match value {
            pumpsynth_plant::Controller {
                model,
                low,
                high,
                laws,
                recovery,
                guard,
                value,
                attained,
                worst_start,
                ..
            } => {
                let _: &&'a pumpsynth_plant::Model = model;
                let _: &&'a pumpsynth_qe::Rational = low;
                let _: &&'a pumpsynth_qe::Rational = high;
                let _: &&'a [pumpsynth_plant::Law] = laws;
                let _: &&'a [pumpsynth_plant::Law] = recovery;
                let _: &Option<&'a pumpsynth_plant::GuardLevels> = guard;
                let _: &&'a pumpsynth_optimize::Surd = value;
                let _: &bool = attained;
                let _: &&'a pumpsynth_optimize::Surd = worst_start;
            }
        }
    }
    fn certificate<'this>(this: &'this pumpsynth_plant::Controller<'_>) -> String {
        pumpsynth_plant::Controller::certificate(this)
    }
    fn verify<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
    ) -> Result<(), Box<pumpsynth_plant::Violation>> {
        pumpsynth_plant::Controller::verify(this)
    }
    fn covers_errors<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
    ) -> Result<(), Box<pumpsynth_plant::Uncovered>> {
        pumpsynth_plant::Controller::covers_errors(this)
    }
    fn rounding_warnings<'this>(this: &'this pumpsynth_plant::Controller<'_>) -> Vec<String> {
        pumpsynth_plant::Controller::rounding_warnings(this)
    }
    fn export<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        language: pumpsynth_plant::Language,
    ) -> String {
        pumpsynth_plant::Controller::export(this, language)
    }
    fn replay<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        log: &pumpsynth_logs::Log,
        start: &pumpsynth_qe::Rational,
        trace: Option<pumpsynth_plant::ReplayTrace<'_>>,
    ) -> Result<pumpsynth_plant::Replay, pumpsynth_plant::ReplayError> {
        pumpsynth_plant::Controller::replay(this, log, start, trace)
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
    fn schedule_or_recovery<'a, 'this>(
        this: &'this pumpsynth_plant::Controller<'a>,
        reading: &pumpsynth_qe::Rational,
    ) -> Result<pumpsynth_plant::Schedule, Box<pumpsynth_plant::Fault>> {
        pumpsynth_plant::Controller::schedule_or_recovery(this, reading)
    }
    fn overview<'this>(
        this: &'this pumpsynth_plant::Controller<'_>,
        budget: &pumpsynth_qe::Budget,
    ) -> Option<pumpsynth_plant::Overview> {
        pumpsynth_plant::Controller::overview(this, budget)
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

mod ControllerPiece {
    fn shape(value: &pumpsynth_plant::ControllerPiece) {
        match value {
            pumpsynth_plant::ControllerPiece {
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

mod Document {
    fn shape(value: &pumpsynth_plant::Document) {
        match value {
            pumpsynth_plant::Document {
                format,
                status,
                reason,
                model,
                cycle_start,
                cycle_starts,
                stable_set,
                stable_set_text,
                interval,
                value,
                attained,
                worst_start,
                grid_bound,
                part_bound,
                lower_bound,
                gap,
                controller,
                recovery,
                guard,
                search,
                shard,
                ..
            } => {
                let _: &u32 = format;
                let _: &pumpsynth_optimize::Status = status;
                let _: &Option<String> = reason;
                let _: &pumpsynth_plant::Model = model;
                let _: &Option<pumpsynth_optimize::Surd> = cycle_start;
                let _: &Vec<pumpsynth_optimize::Surd> = cycle_starts;
                let _: &Option<String> = stable_set;
                let _: &Option<Vec<Vec<String>>> = stable_set_text;
                let _: &Option<pumpsynth_plant::Interval> = interval;
                let _: &Option<pumpsynth_optimize::Surd> = value;
                let _: &Option<bool> = attained;
                let _: &Option<pumpsynth_optimize::Surd> = worst_start;
                let _: &Option<pumpsynth_optimize::Surd> = grid_bound;
                let _: &Option<pumpsynth_optimize::Surd> = part_bound;
                let _: &Option<pumpsynth_optimize::Surd> = lower_bound;
                let _: &Option<pumpsynth_optimize::Surd> = gap;
                let _: &Vec<pumpsynth_plant::Law> = controller;
                let _: &Vec<pumpsynth_plant::Law> = recovery;
                let _: &Option<pumpsynth_plant::GuardLevels> = guard;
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
    fn recover<'this>(
        this: &'this mut pumpsynth_plant::Document,
        budget: &pumpsynth_qe::Budget,
    ) -> Result<(), pumpsynth_qe::Stopped> {
        pumpsynth_plant::Document::recover(this, budget)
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
