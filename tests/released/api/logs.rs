//! Every public item of `pumpsynth_logs` at 630e24f. Written by `.ci/released/write.py`.

mod Peak {
    fn shape(value: &pumpsynth_logs::Peak) {
        match value {
            pumpsynth_logs::Peak {
                until,
                rate,
                logged_at,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = rate;
                let _: &Option<String> = logged_at;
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
        has::<pumpsynth_logs::Peak>();
    }
}

mod Band {
    fn shape(value: &pumpsynth_logs::Band) {
        match value {
            pumpsynth_logs::Band {
                rows,
                cycles,
                skipped,
                kept,
                times,
                samples,
                ..
            } => {
                let _: &Vec<pumpsynth_logs::BandRow> = rows;
                let _: &usize = cycles;
                let _: &usize = skipped;
                let _: &usize = kept;
                let _: &Vec<pumpsynth_qe::Rational> = times;
                let _: &Vec<pumpsynth_logs::SampleCycle> = samples;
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
        has::<pumpsynth_logs::Band>();
    }
}

mod BandRow {
    fn shape(value: &pumpsynth_logs::BandRow) {
        match value {
            pumpsynth_logs::BandRow {
                until,
                least,
                mean,
                most,
                ..
            } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = least;
                let _: &pumpsynth_qe::Rational = mean;
                let _: &pumpsynth_qe::Rational = most;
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
        has::<pumpsynth_logs::BandRow>();
    }
}

mod SampleCycle {
    fn shape(value: &pumpsynth_logs::SampleCycle) {
        match value {
            pumpsynth_logs::SampleCycle {
                date,
                is_kept,
                drawn,
                ..
            } => {
                let _: &String = date;
                let _: &bool = is_kept;
                let _: &Vec<pumpsynth_qe::Rational> = drawn;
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
        has::<pumpsynth_logs::SampleCycle>();
    }
}

mod DateOrder {
    fn shape(value: &pumpsynth_logs::DateOrder) {
        match value {
            pumpsynth_logs::DateOrder::DayFirst => {}
            pumpsynth_logs::DateOrder::MonthFirst => {}
            pumpsynth_logs::DateOrder::YearFirst => {}
            _ => {}
        }
    }
    const _: [pumpsynth_logs::DateOrder; 3] = pumpsynth_logs::DateOrder::ALL;
    fn name(this: pumpsynth_logs::DateOrder) -> &'static str {
        pumpsynth_logs::DateOrder::name(this)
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
        has::<pumpsynth_logs::DateOrder>();
    }
}

mod Zone {
    fn shape(value: &pumpsynth_logs::Zone) {
        match value {
            pumpsynth_logs::Zone { .. } => {}
        }
    }
    fn named(name: &str) -> Option<pumpsynth_logs::Zone> {
        pumpsynth_logs::Zone::named(name)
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
        has::<pumpsynth_logs::Zone>();
    }
}

mod Moment {
    fn shape(value: &pumpsynth_logs::Moment) {
        match value {
            pumpsynth_logs::Moment { .. } => {}
        }
    }
    fn parse(text: &str) -> Option<pumpsynth_logs::Moment> {
        pumpsynth_logs::Moment::parse(text)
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
                + PartialOrd
                + Ord
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_logs::Moment>();
    }
}

mod Unit {
    fn shape(value: &pumpsynth_logs::Unit) {
        match value {
            pumpsynth_logs::Unit { .. } => {}
        }
    }
    fn parse(text: &str) -> Option<pumpsynth_logs::Unit> {
        pumpsynth_logs::Unit::parse(text)
    }
    fn litres<'this>(this: &'this pumpsynth_logs::Unit) -> Option<&'this pumpsynth_qe::Rational> {
        pumpsynth_logs::Unit::litres(this)
    }
    fn seconds<'this>(this: &'this pumpsynth_logs::Unit) -> Option<&'this pumpsynth_qe::Rational> {
        pumpsynth_logs::Unit::seconds(this)
    }
    fn name<'this>(this: &'this pumpsynth_logs::Unit) -> &'this str {
        pumpsynth_logs::Unit::name(this)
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
        has::<pumpsynth_logs::Unit>();
    }
}

mod Cycle {
    fn shape(value: &pumpsynth_logs::Cycle) {
        match value {
            pumpsynth_logs::Cycle {
                steps,
                interpretation,
                ..
            } => {
                let _: &Vec<pumpsynth_logs::Step> = steps;
                let _: &pumpsynth_logs::Interpretation = interpretation;
            }
        }
    }
    fn read(
        file: &pumpsynth_logs::File<'_>,
        options: &pumpsynth_logs::Options,
    ) -> Result<pumpsynth_logs::Cycle, pumpsynth_logs::Error> {
        pumpsynth_logs::Cycle::read(file, options)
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
        has::<pumpsynth_logs::Cycle>();
    }
}

mod Step {
    fn shape(value: &pumpsynth_logs::Step) {
        match value {
            pumpsynth_logs::Step { until, value, .. } => {
                let _: &pumpsynth_qe::Rational = until;
                let _: &pumpsynth_qe::Rational = value;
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
        has::<pumpsynth_logs::Step>();
    }
}

mod Error {
    fn shape(value: &pumpsynth_logs::Error) {
        match value {
            pumpsynth_logs::Error {
                message,
                line,
                lacks_name,
                ..
            } => {
                let _: &String = message;
                let _: &Option<pumpsynth_logs::Line> = line;
                let _: &bool = lacks_name;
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
        has::<pumpsynth_logs::Error>();
    }
}

mod Line {
    fn shape(value: &pumpsynth_logs::Line) {
        match value {
            pumpsynth_logs::Line {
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

mod File {
    fn shape<'a>(value: &pumpsynth_logs::File<'a>) {
        match value {
            pumpsynth_logs::File { .. } => {}
        }
    }
    fn from_text<'a>(text: impl Into<std::borrow::Cow<'a, str>>) -> pumpsynth_logs::File<'a> {
        pumpsynth_logs::File::from_text(text)
    }
    fn from_bytes<'a>(
        bytes: &[u8],
        options: &pumpsynth_logs::Options,
    ) -> Result<pumpsynth_logs::File<'a>, pumpsynth_logs::Error> {
        pumpsynth_logs::File::from_bytes(bytes, options)
    }
    fn open<'a>(
        path: &std::path::Path,
        options: &pumpsynth_logs::Options,
    ) -> Result<pumpsynth_logs::File<'a>, pumpsynth_logs::Error> {
        pumpsynth_logs::File::open(path, options)
    }
    fn is_workbook<'a>(bytes: &[u8]) -> bool {
        pumpsynth_logs::File::is_workbook(bytes)
    }
    fn traits_0<'a>() {
        fn has<
            Subject: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
        >() {
        }
        has::<pumpsynth_logs::File<'a>>();
    }
}

mod Interpretation {
    fn shape(value: &pumpsynth_logs::Interpretation) {
        match value {
            pumpsynth_logs::Interpretation {
                sheet,
                column,
                time_columns,
                is_on_clock,
                holds,
                unit,
                rows,
                remarks,
                warnings,
                ..
            } => {
                let _: &Option<String> = sheet;
                let _: &String = column;
                let _: &Vec<String> = time_columns;
                let _: &bool = is_on_clock;
                let _: &pumpsynth_logs::Holds = holds;
                let _: &Option<pumpsynth_logs::Unit> = unit;
                let _: &usize = rows;
                let _: &Vec<String> = remarks;
                let _: &Vec<String> = warnings;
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
        has::<pumpsynth_logs::Interpretation>();
    }
}

mod Log {
    fn shape(value: &pumpsynth_logs::Log) {
        match value {
            pumpsynth_logs::Log { .. } => {}
        }
    }
    fn peaks<'this>(this: &'this pumpsynth_logs::Log) -> Vec<pumpsynth_logs::Peak> {
        pumpsynth_logs::Log::peaks(this)
    }
    fn band<'this>(
        this: &'this pumpsynth_logs::Log,
        start: &pumpsynth_qe::Rational,
        keep: &pumpsynth_qe::Rational,
        samples: usize,
    ) -> Result<pumpsynth_logs::Band, pumpsynth_logs::Error> {
        pumpsynth_logs::Log::band(this, start, keep, samples)
    }
    fn read(
        file: &pumpsynth_logs::File<'_>,
        options: &pumpsynth_logs::Options,
    ) -> Result<pumpsynth_logs::Log, pumpsynth_logs::Error> {
        pumpsynth_logs::Log::read(file, options)
    }
    fn interpretation<'this>(
        this: &'this pumpsynth_logs::Log,
    ) -> &'this pumpsynth_logs::Interpretation {
        pumpsynth_logs::Log::interpretation(this)
    }
    fn column<'this>(this: &'this pumpsynth_logs::Log) -> &'this str {
        pumpsynth_logs::Log::column(this)
    }
    fn warn<'this>(this: &'this mut pumpsynth_logs::Log, warning: String) {
        pumpsynth_logs::Log::warn(this, warning)
    }
    fn period<'this>(this: &'this pumpsynth_logs::Log) -> pumpsynth_qe::Rational {
        pumpsynth_logs::Log::period(this)
    }
    fn segment_starts<'this>(this: &'this pumpsynth_logs::Log) -> Vec<pumpsynth_qe::Rational> {
        pumpsynth_logs::Log::segment_starts(this)
    }
    fn stretches<'this>(
        this: &'this pumpsynth_logs::Log,
    ) -> impl Iterator<Item = pumpsynth_logs::Stretch> + Clone {
        pumpsynth_logs::Log::stretches(this)
    }
    fn date<'this>(this: &'this pumpsynth_logs::Log, time: f64) -> String {
        pumpsynth_logs::Log::date(this, time)
    }
    fn traits_0() {
        fn has<
            Subject: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
        >() {
        }
        has::<pumpsynth_logs::Log>();
    }
}

mod Stretch {
    fn shape(value: &pumpsynth_logs::Stretch) {
        match value {
            pumpsynth_logs::Stretch {
                time,
                clock,
                duration,
                rate,
                ..
            } => {
                let _: &f64 = time;
                let _: &f64 = clock;
                let _: &f64 = duration;
                let _: &Option<f64> = rate;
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
        has::<pumpsynth_logs::Stretch>();
    }
}

mod Holds {
    fn shape(value: &pumpsynth_logs::Holds) {
        match value {
            pumpsynth_logs::Holds::Rate => {}
            pumpsynth_logs::Holds::Volume => {}
            pumpsynth_logs::Holds::Total => {}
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
        has::<pumpsynth_logs::Holds>();
    }
}

mod Options {
    fn shape(value: &pumpsynth_logs::Options) {
        match value {
            pumpsynth_logs::Options {
                subject,
                are_flags,
                volume_unit,
                time_unit,
                period,
                sheet,
                column,
                time_column,
                tag,
                unit,
                holds,
                scale,
                decimal,
                is_negative_zero,
                date_order,
                zone,
                stamps,
                interval,
                max_gap,
                resolution,
                from,
                until,
                ..
            } => {
                let _: &pumpsynth_logs::Subject = subject;
                let _: &bool = are_flags;
                let _: &Option<pumpsynth_logs::Unit> = volume_unit;
                let _: &Option<pumpsynth_logs::Unit> = time_unit;
                let _: &Option<pumpsynth_qe::Rational> = period;
                let _: &Option<String> = sheet;
                let _: &Option<String> = column;
                let _: &Option<String> = time_column;
                let _: &Option<String> = tag;
                let _: &Option<pumpsynth_logs::Unit> = unit;
                let _: &Option<pumpsynth_logs::Holds> = holds;
                let _: &Option<pumpsynth_qe::Rational> = scale;
                let _: &Option<char> = decimal;
                let _: &bool = is_negative_zero;
                let _: &Option<pumpsynth_logs::DateOrder> = date_order;
                let _: &Option<pumpsynth_logs::Zone> = zone;
                let _: &Option<pumpsynth_logs::Stamps> = stamps;
                let _: &Option<pumpsynth_qe::Rational> = interval;
                let _: &Option<pumpsynth_qe::Rational> = max_gap;
                let _: &Option<pumpsynth_qe::Rational> = resolution;
                let _: &Option<pumpsynth_logs::Moment> = from;
                let _: &Option<pumpsynth_logs::Moment> = until;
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
        has::<pumpsynth_logs::Options>();
    }
}

mod Stamps {
    fn shape(value: &pumpsynth_logs::Stamps) {
        match value {
            pumpsynth_logs::Stamps::Start => {}
            pumpsynth_logs::Stamps::End => {}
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
        has::<pumpsynth_logs::Stamps>();
    }
}

mod Subject {
    fn shape(value: &pumpsynth_logs::Subject) {
        match value {
            pumpsynth_logs::Subject::Demand => {}
            pumpsynth_logs::Subject::Prices => {}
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
                + Default
                + PartialEq
                + Eq,
        >() {
        }
        has::<pumpsynth_logs::Subject>();
    }
}

mod decode {
    fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
        pumpsynth_logs::decode(bytes)
    }
}
