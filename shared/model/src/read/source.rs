//! What a model is read from.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

/// The text of a model, and the flags that override parts of it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Source<'a> {
    /// The model, in TOML.
    pub text: &'a str,
    /// The text of the file that `demand.csv` names; see [`Source::demand_file`].
    pub demand: Option<&'a str>,
    /// The text of the file that `cost.csv` or `cost.prices` names; see [`Source::price_file`].
    pub prices: Option<&'a str>,
    /// The text of the file that `demand.log` names; see [`Source::log_file`].
    pub log: Option<&'a str>,
    /// Where a file is opened whose text is not given. That may be a workbook, or a log of any
    /// length. Without a folder, no file is ever opened.
    pub folder: Option<&'a Path>,
    /// Replaces `grid.step`.
    pub step: Option<&'a str>,
    /// Replaces `pump.activations`.
    pub activations: Option<&'a str>,
    /// Replaces `uncertainty.margin`.
    pub margin: Option<&'a str>,
    /// Replaces `cycle.start`.
    pub cycle_start: Option<&'a str>,
    /// Replaces `control.policy`.
    pub policy: Option<&'a str>,
    /// Numbers for keys such as `tank.max` or `cost.tariff[2].price`, which the text need not have.
    #[doc(hidden)]
    pub settings: &'a [(&'a str, &'a str)],
    /// Files of the folder that are in memory already, and so are not opened.
    #[doc(hidden)]
    pub held: &'a [(PathBuf, Vec<u8>)],
}

impl<'a> Source<'a> {
    /// A model with nothing overridden.
    pub fn new(text: &'a str) -> Source<'a> {
        Source {
            text,
            ..Source::default()
        }
    }

    /// The path in `demand.csv`, which is relative to the model. Reading it is left to the caller,
    /// so that a model sent to a server never makes it open a file.
    pub fn demand_file(&self) -> Option<String> {
        self.file_in("demand", "csv")
    }

    /// The path in `cost.csv` or `cost.prices`, likewise.
    pub fn price_file(&self) -> Option<String> {
        self.file_in("cost", "csv")
            .or_else(|| self.file_in("cost", "prices"))
    }

    /// The path in `demand.log`, likewise.
    pub fn log_file(&self) -> Option<String> {
        self.file_in("demand", "log")
    }

    /// Where one of those paths leads, if there is a [`Source::folder`]. A backslash stands between
    /// folders, as on Windows, unless a file has that very name.
    pub fn path_of(&self, file: &str) -> Option<PathBuf> {
        let as_written = self.folder?.join(file);
        if as_written.exists() {
            return Some(as_written);
        }
        Some(self.folder?.join(file.replace('\\', "/")))
    }

    /// Whether setting a key changes what the model keeps of its files.
    ///
    /// The tank and the pumps never do. A log of levels is read for the plant that made it.
    #[doc(hidden)]
    pub fn bears_on_files(&self, key: &str) -> bool {
        let has_log = self.log_file().is_some();
        let has_prices = self.price_file().is_some();
        match key.split_once('.') {
            Some(("demand", _)) => has_log || has_prices || self.demand_file().is_some(),
            Some(("cost", "start" | "volume" | "peak")) => false,
            // A log is cut at each start that is tried, and those include the tariff's steps.
            Some(("cost", rest)) => has_prices || has_log && rest.ends_with("until"),
            Some(("cycle", _)) => has_log,
            _ => false,
        }
    }

    fn file_in(&self, table: &str, key: &str) -> Option<String> {
        let document = DeTable::parse(self.text).ok()?.into_inner();
        let table = document.get(table)?.get_ref();
        let value = table.get(key)?.get_ref();
        value.as_str().map(str::to_owned)
    }
}
