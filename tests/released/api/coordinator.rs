//! Every public item of `pumpsynth_coordinator` at 630e24f. Written by `.ci/released/write.py`.

mod Config {
    fn shape(value: &pumpsynth_coordinator::Config) {
        match value {
            pumpsynth_coordinator::Config {
                state,
                lease,
                max_jobs,
                unit_size,
                resume,
                ..
            } => {
                let _: &Option<std::path::PathBuf> = state;
                let _: &std::time::Duration = lease;
                let _: &usize = max_jobs;
                let _: &Option<std::num::NonZeroU64> = unit_size;
                let _: &bool = resume;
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
        has::<pumpsynth_coordinator::Config>();
    }
}

mod Listing {
    fn same(
        value: pumpsynth_coordinator::Listing,
    ) -> Box<dyn FnMut(Vec<pumpsynth_optimize::Cell>) + Send> {
        value
    }
}

mod Compiled {
    fn shape(value: &pumpsynth_coordinator::Compiled) {
        match value {
            pumpsynth_coordinator::Compiled {
                problem,
                step,
                explicit,
                label,
                warnings,
                ..
            } => {
                let _: &pumpsynth_optimize::Problem = problem;
                let _: &pumpsynth_qe::Rational = step;
                let _: &bool = explicit;
                let _: &String = label;
                let _: &Vec<String> = warnings;
            }
        }
    }
    fn new(
        problem: pumpsynth_optimize::Problem,
        step: pumpsynth_qe::Rational,
    ) -> pumpsynth_coordinator::Compiled {
        pumpsynth_coordinator::Compiled::new(problem, step)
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
        has::<pumpsynth_coordinator::Compiled>();
    }
}

mod Frontend {
    struct Own;
    impl pumpsynth_coordinator::Frontend for Own {
        fn compile(
            self: &Self,
            request: &pumpsynth_proto::v1::SubmitRequest,
            budget: &pumpsynth_qe::Budget,
        ) -> Result<pumpsynth_coordinator::Compiled, String> {
            unreachable!()
        }
        fn present(
            self: &Self,
            request: &pumpsynth_proto::v1::SubmitRequest,
            outcome: pumpsynth_optimize::Outcome,
        ) -> Result<String, String> {
            unreachable!()
        }
        fn report(
            self: &Self,
            document: &str,
            budget: &pumpsynth_qe::Budget,
        ) -> Result<String, String> {
            unreachable!()
        }
    }
}

mod Coordinator {
    fn shape(value: &pumpsynth_coordinator::Coordinator) {
        match value {
            pumpsynth_coordinator::Coordinator { .. } => {}
        }
    }
    fn open(
        config: pumpsynth_coordinator::Config,
        frontend: std::sync::Arc<dyn pumpsynth_coordinator::Frontend>,
        listing: Option<pumpsynth_coordinator::Listing>,
    ) -> Result<pumpsynth_coordinator::Coordinator, pumpsynth_coordinator::StoreError> {
        pumpsynth_coordinator::Coordinator::open(config, frontend, listing)
    }
    async fn serve<Io>(
        this: pumpsynth_coordinator::Coordinator,
        incoming: impl tokio_stream::Stream<Item = std::io::Result<Io>>,
        serving: pumpsynth_coordinator::Serving,
        stop: tokio_util::sync::CancellationToken,
    ) -> Result<(), pumpsynth_coordinator::ServeError>
    where
        Io: tokio::io::AsyncRead
            + tokio::io::AsyncWrite
            + tonic::transport::server::Connected
            + Unpin
            + Send
            + 'static,
    {
        pumpsynth_coordinator::Coordinator::serve(this, incoming, serving, stop).await
    }
    fn traits_0() {
        fn has<Subject: Send + Sync + Unpin>() {}
        has::<pumpsynth_coordinator::Coordinator>();
    }
}

mod ServeError {
    fn shape(value: &pumpsynth_coordinator::ServeError) {
        match value {
            pumpsynth_coordinator::ServeError::Store { 0: field_0 } => {
                let _: &pumpsynth_coordinator::StoreError = field_0;
            }
            pumpsynth_coordinator::ServeError::Tls { 0: field_0 } => {
                let _: &tonic::transport::Error = field_0;
            }
            pumpsynth_coordinator::ServeError::Transport { 0: field_0 } => {
                let _: &tonic::transport::Error = field_0;
            }
            pumpsynth_coordinator::ServeError::Internal => {}
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send
                + Sync
                + Unpin
                + std::fmt::Debug
                + std::error::Error
                + std::fmt::Display
                + From<pumpsynth_coordinator::StoreError>
                + From<tonic::transport::Error>,
        >() {
        }
        has::<pumpsynth_coordinator::ServeError>();
    }
}

mod Serving {
    fn shape(value: &pumpsynth_coordinator::Serving) {
        match value {
            pumpsynth_coordinator::Serving {
                token,
                tls,
                http,
                idle_timeout,
                ..
            } => {
                let _: &Option<String> = token;
                let _: &Option<tonic::transport::ServerTlsConfig> = tls;
                let _: &Option<tokio::net::TcpListener> = http;
                let _: &Option<std::time::Duration> = idle_timeout;
            }
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Default,
        >() {
        }
        has::<pumpsynth_coordinator::Serving>();
    }
}

mod LostJob {
    fn shape(value: &pumpsynth_coordinator::LostJob) {
        match value {
            pumpsynth_coordinator::LostJob {
                id, label, cause, ..
            } => {
                let _: &String = id;
                let _: &Option<String> = label;
                let _: &&'static str = cause;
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
        has::<pumpsynth_coordinator::LostJob>();
    }
}

mod Salvage {
    fn shape(value: &pumpsynth_coordinator::Salvage) {
        match value {
            pumpsynth_coordinator::Salvage {
                ended,
                unfinished,
                lost,
                lost_writes,
                ..
            } => {
                let _: &Vec<String> = ended;
                let _: &Vec<String> = unfinished;
                let _: &Vec<pumpsynth_coordinator::LostJob> = lost;
                let _: &Option<u64> = lost_writes;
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
        has::<pumpsynth_coordinator::Salvage>();
    }
}

mod StoreError {
    fn shape(value: &pumpsynth_coordinator::StoreError) {
        match value {
            pumpsynth_coordinator::StoreError::Locked { 0: field_0 } => {
                let _: &std::path::PathBuf = field_0;
            }
            pumpsynth_coordinator::StoreError::Newer {
                0: field_0,
                1: field_1,
            } => {
                let _: &std::path::PathBuf = field_0;
                let _: &u64 = field_1;
            }
            pumpsynth_coordinator::StoreError::Damaged {
                0: field_0,
                1: field_1,
            } => {
                let _: &std::path::PathBuf = field_0;
                let _: &String = field_1;
            }
            pumpsynth_coordinator::StoreError::Io {
                0: field_0,
                1: field_1,
            } => {
                let _: &std::path::PathBuf = field_0;
                let _: &std::io::Error = field_1;
            }
            pumpsynth_coordinator::StoreError::Temporary {
                0: field_0,
                1: field_1,
            } => {
                let _: &std::path::PathBuf = field_0;
                let _: &std::io::Error = field_1;
            }
            pumpsynth_coordinator::StoreError::Occupied { 0: field_0 } => {
                let _: &std::path::PathBuf = field_0;
            }
            _ => {}
        }
    }
    fn traits_0() {
        fn has<
            Subject: Send + Sync + Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display,
        >() {
        }
        has::<pumpsynth_coordinator::StoreError>();
    }
    fn traits_1() {
        fn has<Subject: From<pumpsynth_coordinator::StoreError>>() {}
        has::<pumpsynth_coordinator::ServeError>();
    }
}

mod salvage {
    fn salvage(
        damaged: &std::path::Path,
        new: &std::path::Path,
    ) -> Result<pumpsynth_coordinator::Salvage, pumpsynth_coordinator::StoreError> {
        pumpsynth_coordinator::salvage(damaged, new)
    }
}

mod unpack_backup {
    fn unpack_backup(
        stream: impl std::io::Read,
        folder: &std::path::Path,
    ) -> Result<usize, pumpsynth_coordinator::StoreError> {
        pumpsynth_coordinator::unpack_backup(stream, folder)
    }
}
