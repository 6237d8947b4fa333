//! The flags of the commands that solve.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use pumpsynth::{Overrides, Search, SearchMode};
use pumpsynth_proto::latest::Shard;
use pumpsynth_qe::{Rational, parse_number};

use super::values::{gap, seconds, shard, threads, tolerance};

#[derive(Args)]
pub(crate) struct ModelArgs {
    /// The model file, or - for standard input
    pub(crate) model: PathBuf,
    /// Override the kind of controller: an exact plan for each cycle, or a tuned table of start
    /// and stop levels
    #[arg(long, value_parser = ["plan", "levels"])]
    pub(crate) policy: Option<String>,
    /// Override the grid's step
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub(crate) step: Option<String>,
    /// Override the most runs of the pump in a cycle
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    pub(crate) activations: Option<String>,
    /// Override the margin: a number, bound or worst-case
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    pub(crate) margin: Option<String>,
    /// Override when the cycle begins: a time such as 17 or 17:00, or best
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub(crate) cycle_start: Option<String>,
    /// Add laws for readings outside the interval, as a model with a guard always does
    #[arg(long)]
    pub(crate) recover: bool,
}

impl ModelArgs {
    pub(crate) fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        overrides.policy.clone_from(&self.policy);
        overrides.step.clone_from(&self.step);
        overrides.activations.clone_from(&self.activations);
        overrides.margin.clone_from(&self.margin);
        overrides.cycle_start.clone_from(&self.cycle_start);
        overrides.recover = self.recover;
        overrides
    }
}

#[derive(Args)]
pub(crate) struct OutArgs {
    /// Also save the result document, as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Resources {
    /// Threads to compute on [default: all cores]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub(crate) jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) memory: MemoryArgs,
}

#[derive(Args)]
pub(crate) struct MemoryArgs {
    /// Stop work that needs more megabytes, with its best so far [default: 3/4 of the machine's
    /// or the cgroup's]
    #[arg(long, value_name = "MB")]
    pub(crate) memory_limit: Option<NonZeroU64>,
}

impl MemoryArgs {
    pub(crate) fn resources(&self) -> pumpsynth::Resources {
        let mut resources = pumpsynth::Resources::default();
        resources.memory_limit = self.memory_limit;
        resources
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mode {
    /// Exhaustive for a small model with up to 100,000 cells, and otherwise pruned
    #[default]
    Auto,
    /// Evaluate every cell
    Exhaustive,
    /// Pass over cells that are proven unable to win; the answer is the same
    Pruned,
}

#[derive(Args)]
pub(crate) struct SearchArgs {
    /// How to search the grid
    #[arg(long, value_enum, default_value_t)]
    search: Mode,
    /// Refine the step until the value is within G of a proven bound over all real L and U
    #[arg(long, value_name = "G", value_parser = gap, allow_negative_numbers = true)]
    gap: Option<Rational>,
    /// Stop once no cell can beat the controller in hand by more than this, such as 1% or 0.5
    #[arg(long, value_name = "T", value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: Option<String>,
    /// Stop after this long with the best so far, and exit with 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

impl SearchArgs {
    pub(crate) fn options(&self) -> Search {
        let mut search = Search::default();
        search.mode = match self.search {
            Mode::Auto => SearchMode::Auto,
            Mode::Exhaustive => SearchMode::Exhaustive,
            Mode::Pruned => SearchMode::Pruned,
        };
        search.gap.clone_from(&self.gap);
        search.tolerance.clone_from(&self.tolerance);
        search.timeout = self.timeout;
        search
    }
}

#[derive(Args)]
pub(crate) struct LocalArgs {
    /// Keep the store here, so that a rerun resumes and a finer step reuses
    #[arg(long, value_name = "DIR")]
    pub(crate) state: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) resources: Resources,
    /// Cells in a unit of work [default: sized by measured cost]
    #[arg(long, value_name = "CELLS")]
    pub(crate) unit_size: Option<NonZeroU64>,
}

impl LocalArgs {
    pub(crate) fn resources(&self) -> pumpsynth::Resources {
        let mut resources = self.resources.memory.resources();
        resources.threads = self.resources.jobs;
        resources.state.clone_from(&self.state);
        resources.unit_size = self.unit_size;
        resources
    }
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) out: OutArgs,
    #[command(flatten)]
    pub(crate) local: LocalArgs,
    /// Write every cell's value as CSV; the search is then exhaustive
    #[arg(long, value_name = "FILE", conflicts_with = "gap")]
    pub(crate) cells: Option<PathBuf>,
    /// Search only part I, from 0, of N; `merge` combines the parts
    #[arg(long, value_name = "I/N", value_parser = shard, requires = "out", conflicts_with = "gap")]
    pub(crate) shard: Option<Shard>,
}

#[derive(Args)]
pub(crate) struct Cell {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    /// The interval's lower end
    #[arg(value_name = "L", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) low: Rational,
    /// The interval's upper end
    #[arg(value_name = "U", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) high: Rational,
    #[command(flatten)]
    pub(crate) out: OutArgs,
    #[command(flatten)]
    pub(crate) memory: MemoryArgs,
}

#[derive(Args)]
pub(crate) struct Merge {
    /// Every part, once each
    #[arg(value_name = "FILE", required = true)]
    pub(crate) parts: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) out: OutArgs,
}

#[derive(Args)]
pub(crate) struct Qe {
    /// The script, or - for standard input
    #[arg(default_value = "-")]
    pub(crate) file: PathBuf,
    /// Print only the script's get-qe and apply; with none, all its assertions without quantifiers
    #[arg(long)]
    pub(crate) eliminate: bool,
    #[command(flatten)]
    pub(crate) memory: MemoryArgs,
}

#[derive(Args)]
pub(crate) struct AtArgs {
    /// Evaluate a problem with parameters at these values
    #[arg(long, value_name = "p=1,q=2")]
    pub(crate) at: Option<String>,
}

#[derive(Args)]
pub(crate) struct Optimize {
    /// The problem, or - for standard input
    #[arg(default_value = "-")]
    pub(crate) file: PathBuf,
    /// The step of the outer variables' grid
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub(crate) step: Option<String>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) at: AtArgs,
    #[command(flatten)]
    pub(crate) out: OutArgs,
    #[command(flatten)]
    pub(crate) local: LocalArgs,
}
