//! Every public item of `pumpsynth_proto` at 630e24f. Written by `.ci/released/write.py`.

mod v1_formula_node_Kind {
    fn shape(value: &pumpsynth_proto::v1::formula::node::Kind) {
        match value {
            pumpsynth_proto::v1::formula::node::Kind::Atom { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::Constraint = field_0;
            }
            pumpsynth_proto::v1::formula::node::Kind::All { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::formula::Operands = field_0;
            }
            pumpsynth_proto::v1::formula::node::Kind::Any { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::formula::Operands = field_0;
            }
        }
    }
}

mod v1_formula_Operands {
    fn shape(value: &pumpsynth_proto::v1::formula::Operands) {
        match value {
            pumpsynth_proto::v1::formula::Operands { nodes } => {
                let _: &Vec<u32> = nodes;
            }
        }
    }
}

mod v1_formula_Node {
    fn shape(value: &pumpsynth_proto::v1::formula::Node) {
        match value {
            pumpsynth_proto::v1::formula::Node { kind } => {
                let _: &Option<pumpsynth_proto::v1::formula::node::Kind> = kind;
            }
        }
    }
}

mod v1_problem_Case {
    fn shape(value: &pumpsynth_proto::v1::problem::Case) {
        match value {
            pumpsynth_proto::v1::problem::Case { feasible, cost } => {
                let _: &Option<pumpsynth_proto::v1::Formula> = feasible;
                let _: &Option<pumpsynth_proto::v1::Integers> = cost;
            }
        }
    }
}

mod v1_job_record_Range {
    fn shape(value: &pumpsynth_proto::v1::job_record::Range) {
        match value {
            pumpsynth_proto::v1::job_record::Range { start, end } => {
                let _: &u64 = start;
                let _: &u64 = end;
            }
        }
    }
}

mod v1_assignment_StableSet {
    fn shape(value: &pumpsynth_proto::v1::assignment::StableSet) {
        match value {
            pumpsynth_proto::v1::assignment::StableSet {} => {}
        }
    }
}

mod v1_assignment_Cells {
    fn shape(value: &pumpsynth_proto::v1::assignment::Cells) {
        match value {
            pumpsynth_proto::v1::assignment::Cells {
                step,
                start,
                end,
                coarser,
                list,
                prune,
                best,
            } => {
                let _: &String = step;
                let _: &u64 = start;
                let _: &u64 = end;
                let _: &Option<u64> = coarser;
                let _: &bool = list;
                let _: &bool = prune;
                let _: &Option<pumpsynth_proto::v1::Cell> = best;
            }
        }
    }
}

mod v1_assignment_Bound {
    fn shape(value: &pumpsynth_proto::v1::assignment::Bound) {
        match value {
            pumpsynth_proto::v1::assignment::Bound {
                resolution,
                best,
                gap,
            } => {
                let _: &String = resolution;
                let _: &Option<pumpsynth_proto::v1::Cell> = best;
                let _: &String = gap;
            }
        }
    }
}

mod v1_assignment_Unit {
    fn shape(value: &pumpsynth_proto::v1::assignment::Unit) {
        match value {
            pumpsynth_proto::v1::assignment::Unit::StableSet { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::assignment::StableSet = field_0;
            }
            pumpsynth_proto::v1::assignment::Unit::Pieces { 0: field_0 } => {
                let _: &u32 = field_0;
            }
            pumpsynth_proto::v1::assignment::Unit::Cells { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::assignment::Cells = field_0;
            }
            pumpsynth_proto::v1::assignment::Unit::Scout { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::assignment::Cells = field_0;
            }
            pumpsynth_proto::v1::assignment::Unit::Bound { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::assignment::Bound = field_0;
            }
        }
    }
}

mod v1_fetch_request_Whole {
    fn shape(value: &pumpsynth_proto::v1::fetch_request::Whole) {
        match value {
            pumpsynth_proto::v1::fetch_request::Whole {} => {}
        }
    }
}

mod v1_fetch_request_Part {
    fn shape(value: &pumpsynth_proto::v1::fetch_request::Part) {
        match value {
            pumpsynth_proto::v1::fetch_request::Part::Problem { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::fetch_request::Whole = field_0;
            }
            pumpsynth_proto::v1::fetch_request::Part::StableSet { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::fetch_request::Whole = field_0;
            }
            pumpsynth_proto::v1::fetch_request::Part::Pieces { 0: field_0 } => {
                let _: &u32 = field_0;
            }
        }
    }
}

mod v1_unit_report_Cells {
    fn shape(value: &pumpsynth_proto::v1::unit_report::Cells) {
        match value {
            pumpsynth_proto::v1::unit_report::Cells {
                evaluated,
                reused,
                best,
                listed,
                pruned,
            } => {
                let _: &u64 = evaluated;
                let _: &u64 = reused;
                let _: &Option<pumpsynth_proto::v1::Cell> = best;
                let _: &Vec<pumpsynth_proto::v1::Cell> = listed;
                let _: &u64 = pruned;
            }
        }
    }
}

mod v1_unit_report_Bound {
    fn shape(value: &pumpsynth_proto::v1::unit_report::Bound) {
        match value {
            pumpsynth_proto::v1::unit_report::Bound { lower_bound } => {
                let _: &Option<String> = lower_bound;
            }
        }
    }
}

mod v1_unit_report_Released {
    fn shape(value: &pumpsynth_proto::v1::unit_report::Released) {
        match value {
            pumpsynth_proto::v1::unit_report::Released {} => {}
        }
    }
}

mod v1_unit_report_Outcome {
    fn shape(value: &pumpsynth_proto::v1::unit_report::Outcome) {
        match value {
            pumpsynth_proto::v1::unit_report::Outcome::StableSet { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::Union = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Pieces { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::Pieces = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Cells { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::unit_report::Cells = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Failure { 0: field_0 } => {
                let _: &String = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Released { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::unit_report::Released = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Scout { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::Cell = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Bound { 0: field_0 } => {
                let _: &pumpsynth_proto::v1::unit_report::Bound = field_0;
            }
            pumpsynth_proto::v1::unit_report::Outcome::Limit { 0: field_0 } => {
                let _: &String = field_0;
            }
        }
    }
}

mod v1_SubmitRequest {
    fn shape(value: &pumpsynth_proto::v1::SubmitRequest) {
        match value {
            pumpsynth_proto::v1::SubmitRequest {
                text,
                file_name,
                step,
                activations,
                margin,
                search,
                request_key,
                at,
                demand,
            } => {
                let _: &String = text;
                let _: &String = file_name;
                let _: &Option<String> = step;
                let _: &Option<String> = activations;
                let _: &Option<String> = margin;
                let _: &Option<pumpsynth_proto::v1::SearchOptions> = search;
                let _: &String = request_key;
                let _: &Option<String> = at;
                let _: &Option<String> = demand;
            }
        }
    }
}

mod v1_SearchOptions {
    fn shape(value: &pumpsynth_proto::v1::SearchOptions) {
        match value {
            pumpsynth_proto::v1::SearchOptions {
                shard,
                mode,
                gap,
                timeout_millis,
            } => {
                let _: &Option<pumpsynth_proto::v1::Shard> = shard;
                let _: &i32 = mode;
                let _: &Option<String> = gap;
                let _: &Option<u64> = timeout_millis;
            }
        }
    }
}

mod v1_Shard {
    fn shape(value: &pumpsynth_proto::v1::Shard) {
        match value {
            pumpsynth_proto::v1::Shard { index, count } => {
                let _: &u32 = index;
                let _: &u32 = count;
            }
        }
    }
}

mod v1_SubmitReply {
    fn shape(value: &pumpsynth_proto::v1::SubmitReply) {
        match value {
            pumpsynth_proto::v1::SubmitReply { job_id, warnings } => {
                let _: &String = job_id;
                let _: &Vec<String> = warnings;
            }
        }
    }
}

mod v1_RefineRequest {
    fn shape(value: &pumpsynth_proto::v1::RefineRequest) {
        match value {
            pumpsynth_proto::v1::RefineRequest {
                job_id,
                step,
                search,
                request_key,
            } => {
                let _: &String = job_id;
                let _: &String = step;
                let _: &Option<pumpsynth_proto::v1::SearchOptions> = search;
                let _: &String = request_key;
            }
        }
    }
}

mod v1_JobRef {
    fn shape(value: &pumpsynth_proto::v1::JobRef) {
        match value {
            pumpsynth_proto::v1::JobRef { job_id } => {
                let _: &String = job_id;
            }
        }
    }
}

mod v1_StatusRequest {
    fn shape(value: &pumpsynth_proto::v1::StatusRequest) {
        match value {
            pumpsynth_proto::v1::StatusRequest {
                job_id,
                wait_millis,
            } => {
                let _: &String = job_id;
                let _: &u32 = wait_millis;
            }
        }
    }
}

mod v1_JobStatus {
    fn shape(value: &pumpsynth_proto::v1::JobStatus) {
        match value {
            pumpsynth_proto::v1::JobStatus {
                job_id,
                label,
                state,
                message,
                step,
                cells,
                cells_done,
                evaluated,
                reused,
                pruned,
                eliminations,
                eliminations_done,
                best,
                times,
                submitted_unix_millis,
                ended_unix_millis,
                leases,
                lower_bound,
            } => {
                let _: &String = job_id;
                let _: &String = label;
                let _: &i32 = state;
                let _: &String = message;
                let _: &String = step;
                let _: &u64 = cells;
                let _: &u64 = cells_done;
                let _: &u64 = evaluated;
                let _: &u64 = reused;
                let _: &u64 = pruned;
                let _: &u32 = eliminations;
                let _: &u32 = eliminations_done;
                let _: &Option<pumpsynth_proto::v1::Cell> = best;
                let _: &Option<pumpsynth_proto::v1::StageTimes> = times;
                let _: &u64 = submitted_unix_millis;
                let _: &u64 = ended_unix_millis;
                let _: &u32 = leases;
                let _: &Option<String> = lower_bound;
            }
        }
    }
    fn stage<'this>(this: &'this pumpsynth_proto::v1::JobStatus) -> (&'static str, u64, u64) {
        pumpsynth_proto::v1::JobStatus::stage(this)
    }
}

mod v1_Cell {
    fn shape(value: &pumpsynth_proto::v1::Cell) {
        match value {
            pumpsynth_proto::v1::Cell { value, point } => {
                let _: &String = value;
                let _: &Vec<String> = point;
            }
        }
    }
}

mod v1_StageTimes {
    fn shape(value: &pumpsynth_proto::v1::StageTimes) {
        match value {
            pumpsynth_proto::v1::StageTimes {
                stable_set,
                pieces,
                cells,
                finish,
                scout,
                bound,
            } => {
                let _: &u64 = stable_set;
                let _: &u64 = pieces;
                let _: &u64 = cells;
                let _: &u64 = finish;
                let _: &u64 = scout;
                let _: &u64 = bound;
            }
        }
    }
}

mod v1_ListRequest {
    fn shape(value: &pumpsynth_proto::v1::ListRequest) {
        match value {
            pumpsynth_proto::v1::ListRequest {} => {}
        }
    }
}

mod v1_Overview {
    fn shape(value: &pumpsynth_proto::v1::Overview) {
        match value {
            pumpsynth_proto::v1::Overview { jobs, workers } => {
                let _: &Vec<pumpsynth_proto::v1::JobStatus> = jobs;
                let _: &Vec<pumpsynth_proto::v1::WorkerStatus> = workers;
            }
        }
    }
}

mod v1_WorkerStatus {
    fn shape(value: &pumpsynth_proto::v1::WorkerStatus) {
        match value {
            pumpsynth_proto::v1::WorkerStatus {
                name,
                threads,
                leases,
                units_done,
                silent_millis,
            } => {
                let _: &String = name;
                let _: &u32 = threads;
                let _: &u32 = leases;
                let _: &u64 = units_done;
                let _: &u64 = silent_millis;
            }
        }
    }
}

mod v1_JobResult {
    fn shape(value: &pumpsynth_proto::v1::JobResult) {
        match value {
            pumpsynth_proto::v1::JobResult { document } => {
                let _: &String = document;
            }
        }
    }
}

mod v1_DeleteReply {
    fn shape(value: &pumpsynth_proto::v1::DeleteReply) {
        match value {
            pumpsynth_proto::v1::DeleteReply {} => {}
        }
    }
}

mod v1_SearchMode {
    fn shape(value: &pumpsynth_proto::v1::SearchMode) {
        match value {
            pumpsynth_proto::v1::SearchMode::Auto => {}
            pumpsynth_proto::v1::SearchMode::Exhaustive => {}
            pumpsynth_proto::v1::SearchMode::Pruned => {}
        }
    }
}

mod v1_JobState {
    fn shape(value: &pumpsynth_proto::v1::JobState) {
        match value {
            pumpsynth_proto::v1::JobState::Unspecified => {}
            pumpsynth_proto::v1::JobState::Queued => {}
            pumpsynth_proto::v1::JobState::Running => {}
            pumpsynth_proto::v1::JobState::Done => {}
            pumpsynth_proto::v1::JobState::Cancelled => {}
            pumpsynth_proto::v1::JobState::Failed => {}
            pumpsynth_proto::v1::JobState::Stopped => {}
        }
    }
    fn word(this: pumpsynth_proto::v1::JobState) -> &'static str {
        pumpsynth_proto::v1::JobState::word(this)
    }
    fn has_result(this: pumpsynth_proto::v1::JobState) -> bool {
        pumpsynth_proto::v1::JobState::has_result(this)
    }
}

mod v1_Integers {
    fn shape(value: &pumpsynth_proto::v1::Integers) {
        match value {
            pumpsynth_proto::v1::Integers { small, big } => {
                let _: &Vec<i64> = small;
                let _: &Vec<String> = big;
            }
        }
    }
}

mod v1_Constraint {
    fn shape(value: &pumpsynth_proto::v1::Constraint) {
        match value {
            pumpsynth_proto::v1::Constraint { row, strict } => {
                let _: &Option<pumpsynth_proto::v1::Integers> = row;
                let _: &bool = strict;
            }
        }
    }
}

mod v1_Polyhedron {
    fn shape(value: &pumpsynth_proto::v1::Polyhedron) {
        match value {
            pumpsynth_proto::v1::Polyhedron { constraints } => {
                let _: &Vec<pumpsynth_proto::v1::Constraint> = constraints;
            }
        }
    }
}

mod v1_Union {
    fn shape(value: &pumpsynth_proto::v1::Union) {
        match value {
            pumpsynth_proto::v1::Union { parts } => {
                let _: &Vec<pumpsynth_proto::v1::Polyhedron> = parts;
            }
        }
    }
}

mod v1_Formula {
    fn shape(value: &pumpsynth_proto::v1::Formula) {
        match value {
            pumpsynth_proto::v1::Formula { nodes } => {
                let _: &Vec<pumpsynth_proto::v1::formula::Node> = nodes;
            }
        }
    }
}

mod v1_Problem {
    fn shape(value: &pumpsynth_proto::v1::Problem) {
        match value {
            pumpsynth_proto::v1::Problem {
                outer,
                inner,
                domain,
                covers_domain,
                cases,
                ceiling,
            } => {
                let _: &u32 = outer;
                let _: &u32 = inner;
                let _: &Option<pumpsynth_proto::v1::Polyhedron> = domain;
                let _: &bool = covers_domain;
                let _: &Vec<pumpsynth_proto::v1::problem::Case> = cases;
                let _: &Option<String> = ceiling;
            }
        }
    }
}

mod v1_Piece {
    fn shape(value: &pumpsynth_proto::v1::Piece) {
        match value {
            pumpsynth_proto::v1::Piece {
                case,
                region,
                cost,
                optimiser,
            } => {
                let _: &u32 = case;
                let _: &Option<pumpsynth_proto::v1::Polyhedron> = region;
                let _: &Option<pumpsynth_proto::v1::Integers> = cost;
                let _: &Vec<pumpsynth_proto::v1::Integers> = optimiser;
            }
        }
    }
}

mod v1_Pieces {
    fn shape(value: &pumpsynth_proto::v1::Pieces) {
        match value {
            pumpsynth_proto::v1::Pieces { pieces } => {
                let _: &Vec<pumpsynth_proto::v1::Piece> = pieces;
            }
        }
    }
}

mod v1_JobRecord {
    fn shape(value: &pumpsynth_proto::v1::JobRecord) {
        match value {
            pumpsynth_proto::v1::JobRecord {
                id,
                sequence,
                request_key,
                label,
                problem_id,
                step,
                search,
                state,
                message,
                cells,
                done,
                evaluated,
                reused,
                pruned,
                coarser,
                best,
                times,
                submitted_unix_millis,
                ended_unix_millis,
                explicit,
                is_pruned,
                origin_id,
                lower_bound,
            } => {
                let _: &String = id;
                let _: &u64 = sequence;
                let _: &String = request_key;
                let _: &String = label;
                let _: &String = problem_id;
                let _: &String = step;
                let _: &Option<pumpsynth_proto::v1::SearchOptions> = search;
                let _: &i32 = state;
                let _: &String = message;
                let _: &Option<u64> = cells;
                let _: &Vec<pumpsynth_proto::v1::job_record::Range> = done;
                let _: &u64 = evaluated;
                let _: &u64 = reused;
                let _: &u64 = pruned;
                let _: &Option<u64> = coarser;
                let _: &Option<pumpsynth_proto::v1::Cell> = best;
                let _: &Option<pumpsynth_proto::v1::StageTimes> = times;
                let _: &u64 = submitted_unix_millis;
                let _: &u64 = ended_unix_millis;
                let _: &bool = explicit;
                let _: &bool = is_pruned;
                let _: &Option<String> = origin_id;
                let _: &Option<String> = lower_bound;
            }
        }
    }
}

mod v1_WorkerInfo {
    fn shape(value: &pumpsynth_proto::v1::WorkerInfo) {
        match value {
            pumpsynth_proto::v1::WorkerInfo {
                protocol,
                id,
                name,
                threads,
            } => {
                let _: &u32 = protocol;
                let _: &u64 = id;
                let _: &String = name;
                let _: &u32 = threads;
            }
        }
    }
}

mod v1_LeaseReply {
    fn shape(value: &pumpsynth_proto::v1::LeaseReply) {
        match value {
            pumpsynth_proto::v1::LeaseReply { assignment } => {
                let _: &Option<pumpsynth_proto::v1::Assignment> = assignment;
            }
        }
    }
}

mod v1_Assignment {
    fn shape(value: &pumpsynth_proto::v1::Assignment) {
        match value {
            pumpsynth_proto::v1::Assignment {
                lease,
                lease_millis,
                problem_id,
                shares,
                edition,
                unit,
            } => {
                let _: &u64 = lease;
                let _: &u32 = lease_millis;
                let _: &String = problem_id;
                let _: &u32 = shares;
                let _: &u64 = edition;
                let _: &Option<pumpsynth_proto::v1::assignment::Unit> = unit;
            }
        }
    }
}

mod v1_HeartbeatRequest {
    fn shape(value: &pumpsynth_proto::v1::HeartbeatRequest) {
        match value {
            pumpsynth_proto::v1::HeartbeatRequest { worker, leases } => {
                let _: &Option<pumpsynth_proto::v1::WorkerInfo> = worker;
                let _: &Vec<u64> = leases;
            }
        }
    }
}

mod v1_HeartbeatReply {
    fn shape(value: &pumpsynth_proto::v1::HeartbeatReply) {
        match value {
            pumpsynth_proto::v1::HeartbeatReply { revoked } => {
                let _: &Vec<u64> = revoked;
            }
        }
    }
}

mod v1_FetchRequest {
    fn shape(value: &pumpsynth_proto::v1::FetchRequest) {
        match value {
            pumpsynth_proto::v1::FetchRequest { problem_id, part } => {
                let _: &String = problem_id;
                let _: &Option<pumpsynth_proto::v1::fetch_request::Part> = part;
            }
        }
    }
}

mod v1_Chunk {
    fn shape(value: &pumpsynth_proto::v1::Chunk) {
        match value {
            pumpsynth_proto::v1::Chunk { data } => {
                let _: &Vec<u8> = data;
            }
        }
    }
}

mod v1_UnitReport {
    fn shape(value: &pumpsynth_proto::v1::UnitReport) {
        match value {
            pumpsynth_proto::v1::UnitReport {
                lease,
                micros,
                outcome,
            } => {
                let _: &u64 = lease;
                let _: &u64 = micros;
                let _: &Option<pumpsynth_proto::v1::unit_report::Outcome> = outcome;
            }
        }
    }
}

mod v1_ReportReply {
    fn shape(value: &pumpsynth_proto::v1::ReportReply) {
        match value {
            pumpsynth_proto::v1::ReportReply { counted } => {
                let _: &bool = counted;
            }
        }
    }
}

mod gather {
    async fn gather(
        stream: tonic::Streaming<pumpsynth_proto::v1::Chunk>,
    ) -> Result<Vec<u8>, tonic::Status> {
        pumpsynth_proto::gather(stream).await
    }
}

mod scatter {
    fn scatter(bytes: &[u8]) -> Vec<pumpsynth_proto::v1::Chunk> {
        pumpsynth_proto::scatter(bytes)
    }
}

mod Bearer {
    fn shape(value: &pumpsynth_proto::Bearer) {
        match value {
            pumpsynth_proto::Bearer { .. } => {}
        }
    }
    fn new(token: &str) -> Option<pumpsynth_proto::Bearer> {
        pumpsynth_proto::Bearer::new(token)
    }
    fn on(
        this: pumpsynth_proto::Bearer,
        channel: tonic::transport::Channel,
    ) -> pumpsynth_proto::Link {
        pumpsynth_proto::Bearer::on(this, channel)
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
                + tonic::service::Interceptor,
        >() {
        }
        has::<pumpsynth_proto::Bearer>();
    }
}

mod Link {
    fn same(
        value: pumpsynth_proto::Link,
    ) -> tonic::service::interceptor::InterceptedService<
        tonic::transport::Channel,
        pumpsynth_proto::Bearer,
    > {
        value
    }
}

mod is_transient {
    fn is_transient(status: &tonic::Status) -> bool {
        pumpsynth_proto::is_transient(status)
    }
}

mod retry_delays {
    fn retry_delays() -> impl Iterator<Item = std::time::Duration> + Send {
        pumpsynth_proto::retry_delays()
    }
}

mod checked_pieces {
    fn checked_pieces(
        pieces: Vec<pumpsynth_optimize::Piece>,
        problem: &pumpsynth_optimize::Problem,
    ) -> Result<Vec<pumpsynth_optimize::Piece>, pumpsynth_proto::Malformed> {
        pumpsynth_proto::checked_pieces(pieces, problem)
    }
}

mod checked_union {
    fn checked_union(
        union: Vec<pumpsynth_qe::Polyhedron>,
        problem: &pumpsynth_optimize::Problem,
    ) -> Result<Vec<pumpsynth_qe::Polyhedron>, pumpsynth_proto::Malformed> {
        pumpsynth_proto::checked_union(union, problem)
    }
}

mod Malformed {
    fn shape(value: &pumpsynth_proto::Malformed) {
        match value {
            pumpsynth_proto::Malformed { 0: field_0 } => {
                let _: &String = field_0;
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
        has::<pumpsynth_proto::Malformed>();
    }
}

mod Wire {
    struct Own;
    impl pumpsynth_proto::Wire for Own {
        type Message = ();
        fn to_wire(self: &Self) -> Self::Message {
            unreachable!()
        }
        fn from_wire(message: &Self::Message) -> Result<Self, pumpsynth_proto::Malformed> {
            unreachable!()
        }
    }
    fn traits_0() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Pieces>>() {}
        has::<Vec<pumpsynth_optimize::Piece>>();
    }
    fn traits_1() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Cell>>() {}
        has::<pumpsynth_optimize::Cell>();
    }
    fn traits_2() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Constraint>>() {}
        has::<pumpsynth_qe::Constraint>();
    }
    fn traits_3() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Polyhedron>>() {}
        has::<pumpsynth_qe::Polyhedron>();
    }
    fn traits_4() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Union>>() {}
        has::<Vec<pumpsynth_qe::Polyhedron>>();
    }
    fn traits_5() {
        fn has<Subject: pumpsynth_proto::Wire<Message = pumpsynth_proto::v1::Problem>>() {}
        has::<pumpsynth_optimize::Problem>();
    }
}

mod PROTOCOL {
    const _: u32 = pumpsynth_proto::PROTOCOL;
}

mod DESCRIPTORS {
    const _: &[u8] = pumpsynth_proto::DESCRIPTORS;
}

mod MAX_MESSAGE {
    const _: usize = pumpsynth_proto::MAX_MESSAGE;
}
