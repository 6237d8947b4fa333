//! Every public item of `pumpsynth_verify` at 630e24f. Written by `.ci/released/write.py`.

mod Breach {
    fn shape(value: &pumpsynth_verify::Breach) {
        match value {
            pumpsynth_verify::Breach {
                requirement,
                time,
                volume,
                limit,
                ..
            } => {
                let _: &pumpsynth_verify::Requirement = requirement;
                let _: &pumpsynth_qe::Rational = time;
                let _: &pumpsynth_qe::Rational = volume;
                let _: &pumpsynth_qe::Rational = limit;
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
        has::<pumpsynth_verify::Breach>();
    }
}

mod Cycle {
    fn shape(value: &pumpsynth_verify::Cycle) {
        match value {
            pumpsynth_verify::Cycle {
                start,
                reading,
                commanded,
                switches,
                flow,
                demand,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = start;
                let _: &pumpsynth_qe::Rational = reading;
                let _: &Vec<pumpsynth_qe::Rational> = commanded;
                let _: &Vec<pumpsynth_qe::Rational> = switches;
                let _: &pumpsynth_qe::Rational = flow;
                let _: &pumpsynth_qe::Rational = demand;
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
        has::<pumpsynth_verify::Cycle>();
    }
}

mod FailingRun {
    fn shape(value: &pumpsynth_verify::FailingRun) {
        match value {
            pumpsynth_verify::FailingRun { cycles, breach, .. } => {
                let _: &Vec<pumpsynth_verify::Cycle> = cycles;
                let _: &pumpsynth_verify::Breach = breach;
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
        has::<pumpsynth_verify::FailingRun>();
    }
}

mod Failure {
    fn shape(value: &pumpsynth_verify::Failure) {
        match value {
            pumpsynth_verify::Failure::Refuted { 0: field_0 } => {
                let _: &Box<pumpsynth_verify::FailingRun> = field_0;
            }
            pumpsynth_verify::Failure::NotProved => {}
            pumpsynth_verify::Failure::Recovery { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::Failure::GuardActs { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::Failure::Malformed => {}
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
        has::<pumpsynth_verify::Failure>();
    }
}

mod Requirement {
    fn shape(value: &pumpsynth_verify::Requirement) {
        match value {
            pumpsynth_verify::Requirement::Tank => {}
            pumpsynth_verify::Requirement::Return => {}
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
        has::<pumpsynth_verify::Requirement>();
    }
}

mod GuardFailure {
    fn shape(value: &pumpsynth_verify::GuardFailure) {
        match value {
            pumpsynth_verify::GuardFailure {
                reading,
                time,
                kind,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = reading;
                let _: &pumpsynth_qe::Rational = time;
                let _: &pumpsynth_verify::GuardFailureKind = kind;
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
        has::<pumpsynth_verify::GuardFailure>();
    }
}

mod GuardFailureKind {
    fn shape(value: &pumpsynth_verify::GuardFailureKind) {
        match value {
            pumpsynth_verify::GuardFailureKind::Malformed => {}
            pumpsynth_verify::GuardFailureKind::LevelsCross { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::GuardFailureKind::Overflows { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::GuardFailureKind::PumpTooWeak { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::GuardFailureKind::RunsDry { 0: field_0 } => {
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
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_verify::GuardFailureKind>();
    }
}

mod prove_guard {
    fn prove_guard(
        plant: &pumpsynth_verify::Plant,
        guard: &pumpsynth_verify::Guard,
    ) -> Result<(), Box<pumpsynth_verify::GuardFailure>> {
        pumpsynth_verify::prove_guard(plant, guard)
    }
}

mod Border {
    fn shape(value: &pumpsynth_verify::Border) {
        match value {
            pumpsynth_verify::Border::Closed { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::Border::Open { 0: field_0 } => {
                let _: &pumpsynth_qe::Rational = field_0;
            }
            pumpsynth_verify::Border::Between {
                0: field_0,
                1: field_1,
            } => {
                let _: &pumpsynth_qe::Rational = field_0;
                let _: &pumpsynth_qe::Rational = field_1;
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
        has::<pumpsynth_verify::Border>();
    }
}

mod Controller {
    fn shape(value: &pumpsynth_verify::Controller) {
        match value {
            pumpsynth_verify::Controller { .. } => {}
        }
    }
    fn new(
        low: pumpsynth_qe::Rational,
        high: pumpsynth_qe::Rational,
    ) -> pumpsynth_verify::Controller {
        pumpsynth_verify::Controller::new(low, high)
    }
    fn add_piece<'this>(
        this: &'this mut pumpsynth_verify::Controller,
        ends: [pumpsynth_verify::Border; 2],
        switches: Vec<[pumpsynth_qe::Rational; 2]>,
    ) {
        pumpsynth_verify::Controller::add_piece(this, ends, switches)
    }
    fn add_recovery_piece<'this>(
        this: &'this mut pumpsynth_verify::Controller,
        ends: [pumpsynth_verify::Border; 2],
        switches: Vec<[pumpsynth_qe::Rational; 2]>,
    ) {
        pumpsynth_verify::Controller::add_recovery_piece(this, ends, switches)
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
        has::<pumpsynth_verify::Controller>();
    }
}

mod Guard {
    fn shape(value: &pumpsynth_verify::Guard) {
        match value {
            pumpsynth_verify::Guard {
                low,
                high,
                min_off,
                rates,
                factor,
                ..
            } => {
                let _: &Vec<[pumpsynth_qe::Rational; 2]> = low;
                let _: &pumpsynth_qe::Rational = high;
                let _: &pumpsynth_qe::Rational = min_off;
                let _: &Vec<[pumpsynth_qe::Rational; 2]> = rates;
                let _: &pumpsynth_qe::Rational = factor;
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
        has::<pumpsynth_verify::Guard>();
    }
}

mod Plant {
    fn shape(value: &pumpsynth_verify::Plant) {
        match value {
            pumpsynth_verify::Plant {
                tank,
                pump_rate,
                cycle_start,
                flow_error,
                demand_error,
                demand_share,
                volume_error,
                time_error,
                is_banded,
                ..
            } => {
                let _: &[pumpsynth_qe::Rational; 2] = tank;
                let _: &pumpsynth_qe::Rational = pump_rate;
                let _: &pumpsynth_qe::Rational = cycle_start;
                let _: &pumpsynth_qe::Rational = flow_error;
                let _: &pumpsynth_qe::Rational = demand_error;
                let _: &pumpsynth_qe::Rational = demand_share;
                let _: &pumpsynth_qe::Rational = volume_error;
                let _: &pumpsynth_qe::Rational = time_error;
                let _: &bool = is_banded;
            }
        }
    }
    fn add_segment<'this>(
        this: &'this mut pumpsynth_verify::Plant,
        until: pumpsynth_qe::Rational,
        rate: pumpsynth_qe::Rational,
        stated: [Option<pumpsynth_qe::Rational>; 2],
    ) {
        pumpsynth_verify::Plant::add_segment(this, until, rate, stated)
    }
    fn add_limit<'this>(
        this: &'this mut pumpsynth_verify::Plant,
        from: pumpsynth_qe::Rational,
        until: pumpsynth_qe::Rational,
        volumes: [Option<pumpsynth_qe::Rational>; 2],
    ) {
        pumpsynth_verify::Plant::add_limit(this, from, until, volumes)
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
        has::<pumpsynth_verify::Plant>();
    }
}

mod State {
    fn shape(value: &pumpsynth_verify::State) {
        match value {
            pumpsynth_verify::State {
                volumes, overrun, ..
            } => {
                let _: &[pumpsynth_qe::Rational; 2] = volumes;
                let _: &pumpsynth_qe::Rational = overrun;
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
        has::<pumpsynth_verify::State>();
    }
}

mod prove {
    fn prove(
        plant: &pumpsynth_verify::Plant,
        controller: &pumpsynth_verify::Controller,
    ) -> Result<Vec<pumpsynth_verify::State>, pumpsynth_verify::Failure> {
        pumpsynth_verify::prove(plant, controller)
    }
}

mod prove_silence {
    fn prove_silence(
        plant: &pumpsynth_verify::Plant,
        controller: &pumpsynth_verify::Controller,
        guard: &pumpsynth_verify::Guard,
        overruns: &[pumpsynth_verify::State],
    ) -> Result<(), pumpsynth_verify::Failure> {
        pumpsynth_verify::prove_silence(plant, controller, guard, overruns)
    }
}
