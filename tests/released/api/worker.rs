//! Every public item of `pumpsynth_worker` at 630e24f. Written by `.ci/released/write.py`.

mod Alarm {
    fn same(value: pumpsynth_worker::Alarm) -> Box<dyn FnMut() -> Option<String> + Send> {
        value
    }
}

mod Config {
    fn shape(value: &pumpsynth_worker::Config) {
        match value {
            pumpsynth_worker::Config {
                name,
                threads,
                alarm,
                ..
            } => {
                let _: &String = name;
                let _: &std::num::NonZeroUsize = threads;
                let _: &Option<pumpsynth_worker::Alarm> = alarm;
            }
        }
    }
    fn new(name: String, threads: std::num::NonZeroUsize) -> pumpsynth_worker::Config {
        pumpsynth_worker::Config::new(name, threads)
    }
    fn traits_0() {
        fn has<Subject: Send + Unpin>() {}
        has::<pumpsynth_worker::Config>();
    }
}

mod Refused {
    fn shape(value: &pumpsynth_worker::Refused) {
        match value {
            pumpsynth_worker::Refused { .. } => {}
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
                + std::error::Error
                + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_worker::Refused>();
    }
}

mod run {
    async fn run(
        link: pumpsynth_proto::Link,
        config: pumpsynth_worker::Config,
        stop: tokio_util::sync::CancellationToken,
    ) -> Result<(), pumpsynth_worker::Refused> {
        pumpsynth_worker::run(link, config, stop).await
    }
}
