//! The flags of the commands that take a result.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum, value_parser};
use pumpsynth::{Engine, Error, ExportTarget, Network};
use pumpsynth_plant::{Language, LogOptions, Noise};
use pumpsynth_qe::{Rational, parse_number};

use super::files::LogArgs;

const MAX_CYCLES: u64 = 100_000_000;

#[derive(Args)]
pub(crate) struct ResultArgs {
    /// A result saved by --out or --json, or - for standard input
    pub(crate) result: PathBuf,
}

#[derive(Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) result: ResultArgs,
    /// Exit with 1 unless safety is proved under the errors that the model states, whatever its
    /// margin
    #[arg(long)]
    pub(crate) strict: bool,
}

#[derive(Args)]
pub(crate) struct Generate {
    #[command(flatten)]
    pub(crate) result: ResultArgs,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Schedule {
    #[command(flatten)]
    pub(crate) result: ResultArgs,
    /// The volume read at the start of the cycle
    #[arg(value_name = "V0", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) reading: Rational,
    /// Use the result's recovery laws for a reading outside the interval
    #[arg(long)]
    pub(crate) recover: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Replaying a log")]
pub(crate) struct ReplayArgs {
    /// Run the whole controller, as exported, through this log of demand
    #[arg(long, value_name = "LOG")]
    pub(crate) replay: Option<PathBuf>,
    /// Use the log from this date on [default: from its beginning]
    #[arg(long, value_name = "DATE", requires = "replay")]
    pub(crate) from: Option<String>,
    /// Use the log up to but without this date [default: to its end]
    #[arg(long, value_name = "DATE", requires = "replay")]
    pub(crate) until: Option<String>,
    /// Pay these dated prices, and load a new table each day from what was known then
    #[arg(long, value_name = "FILE", requires = "replay")]
    pub(crate) prices: Option<PathBuf>,
    /// When each day's table is made, with the prices to the end of the next day [default: 14:00]
    #[arg(long, value_name = "HH:MM", requires = "prices")]
    pub(crate) tune_at: Option<String>,
    #[command(flatten)]
    pub(crate) log: LogArgs,
}

impl ReplayArgs {
    pub(crate) fn log_options(&self) -> LogOptions {
        let mut options = self.log.options();
        options.from.clone_from(&self.from);
        options.until.clone_from(&self.until);
        options
    }
}

/// The flags that say how to read a log need one.
fn with_log(flags: ArgGroup) -> ArgGroup {
    flags.requires("replay")
}

#[derive(Args)]
#[command(mut_group("LogArgs", with_log))]
pub(crate) struct Report {
    #[command(flatten)]
    pub(crate) generate: Generate,
    #[command(flatten)]
    pub(crate) replay: ReplayArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum NoiseArg {
    /// No errors
    None,
    /// Each error anywhere within what the model allows
    Random,
    /// Every error as large as the model allows, all pushing the same way
    Worst,
}

impl From<NoiseArg> for Noise {
    fn from(noise: NoiseArg) -> Noise {
        match noise {
            NoiseArg::None => Noise::None,
            NoiseArg::Random => Noise::Random,
            NoiseArg::Worst => Noise::Worst,
        }
    }
}

#[derive(Args)]
#[command(mut_group("LogArgs", with_log))]
pub(crate) struct Simulate {
    #[command(flatten)]
    pub(crate) result: ResultArgs,
    /// How many cycles to run
    #[arg(long, value_name = "N", default_value_t = 1000)]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_CYCLES), conflicts_with = "replay")]
    pub(crate) cycles: u64,
    /// The true volume at the start [default: the middle of the interval, or of the guard's levels]
    #[arg(long, value_name = "V0", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) start: Option<Rational>,
    /// The errors in demand, reading and timing
    #[arg(long, value_enum, default_value = "none", conflicts_with = "replay")]
    pub(crate) noise: NoiseArg,
    /// The same seed gives the same errors
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "replay")]
    pub(crate) seed: u64,
    /// Write every corner of the volume as CSV
    #[arg(long, value_name = "FILE")]
    pub(crate) trace: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) replay: ReplayArgs,
}

#[derive(Args)]
pub(crate) struct Tune {
    #[command(flatten)]
    pub(crate) result: ResultArgs,
    /// Dated prices, read as the model's were [default: the model's tariff]
    #[arg(long, value_name = "FILE")]
    pub(crate) prices: Option<PathBuf>,
    /// The latest log of demand, read as the model's was [default: the days in the result]
    #[arg(long, value_name = "FILE")]
    pub(crate) log: Option<PathBuf>,
    /// The local time from which the table holds, such as "2022-03-01 14:00" [default: now]
    #[arg(long, value_name = "TIME")]
    pub(crate) at: Option<String>,
    /// Replace this file with the table's JSON, whole or not at all, and print only warnings
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum LanguageArg {
    /// C99
    C,
    /// IEC 61131-3 Structured Text
    St,
    /// Python 3
    Python,
    /// The table of levels, for a person or a SCADA
    Csv,
    /// The table and its guard as rules for an EPANET network
    Epanet,
    /// The same for a SWMM network
    Swmm,
}

#[derive(Args)]
pub(crate) struct Export {
    #[command(flatten)]
    pub(crate) generate: Generate,
    /// The language
    #[arg(long, value_enum, ignore_case = true)]
    to: LanguageArg,
    #[command(flatten)]
    network: NetworkArgs,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "For EPANET and SWMM")]
struct NetworkArgs {
    /// The ID of the tank or storage node [default: Tank1, or Well1]
    #[arg(long, value_name = "ID")]
    tank: Option<String>,
    /// The ID of a pump, once for each in the order of starting [default: Pump1, Pump2, ...]
    #[arg(long, value_name = "ID")]
    pump: Vec<String>,
    /// The network's unit of length [default: that of the model's levels]
    #[arg(long, value_name = "UNIT", value_parser = ["m", "ft"])]
    level_unit: Option<String>,
    /// The length of the run, for a table that the engine's clock cannot repeat, such as a week's
    /// in EPANET
    #[arg(long, value_name = "N")]
    days: Option<u32>,
}

impl Export {
    /// `None` for the table as CSV.
    pub(crate) fn target(&self) -> Result<Option<ExportTarget>, Error> {
        let rules = |engine: Engine| {
            let mut network = Network::new(engine);
            network.tank.clone_from(&self.network.tank);
            network.pumps.clone_from(&self.network.pump);
            network.level_unit.clone_from(&self.network.level_unit);
            network.days = self.network.days;
            Ok(Some(network.into()))
        };
        match self.to {
            LanguageArg::Epanet => rules(Engine::Epanet),
            LanguageArg::Swmm => rules(Engine::Swmm),
            _ if self.network != NetworkArgs::default() => Err(Error::bad_input(
                "--tank, --pump, --level-unit and --days are only for --to epanet and --to swmm",
            )),
            LanguageArg::C => Ok(Some(Language::C.into())),
            LanguageArg::St => Ok(Some(Language::StructuredText.into())),
            LanguageArg::Python => Ok(Some(Language::Python.into())),
            LanguageArg::Csv => Ok(None),
        }
    }
}
