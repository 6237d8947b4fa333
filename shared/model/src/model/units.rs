//! The units in which a model counts, if it names them.

use num_traits::One;
use pumpsynth_logs::Unit;
use pumpsynth_qe::{Int, Rational};

const SECONDS_AN_HOUR: i32 = 3600;
/// What a level may be measured in.
pub(crate) const LEVEL_UNITS: [&str; 6] = ["m", "cm", "mm", "ft", "in", "%"];
/// What a pump's power may be measured in, with the watts in each.
pub(crate) const POWER_UNITS: [(&str, &str); 4] = [
    ("W", "1"),
    ("kW", "1000"),
    ("MW", "1000000"),
    ("hp", "745.7"),
];

/// The model's units. Files are converted to them, and outputs are labelled with them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Units {
    pub(crate) volume: Option<Unit>,
    pub(crate) time: Option<Unit>,
    pub(crate) currency: Option<String>,
    /// One of [`LEVEL_UNITS`].
    pub(crate) level: Option<&'static str>,
    /// One of [`POWER_UNITS`].
    pub(crate) power: Option<(&'static str, &'static str)>,
}

impl Units {
    /// The unit of volume, as the model writes it.
    pub fn volume(&self) -> Option<&str> {
        self.volume.as_ref().map(Unit::name)
    }

    /// The unit of time, likewise.
    pub fn time(&self) -> Option<&str> {
        self.time.as_ref().map(Unit::name)
    }

    /// What prices are in. It is only a label, and a user's text.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// The unit of level. If the model names none, it is that of a volume in cubic metres or feet.
    pub fn level(&self) -> Option<&'static str> {
        let litres = self.volume.as_ref().and_then(Unit::litres);
        let is_volume = |name: &str| Unit::parse(name).is_some_and(|unit| unit.litres() == litres);
        let cubed = [("m3", "m"), ("ft3", "ft")]
            .into_iter()
            .find(|(name, _)| is_volume(name));
        self.level.or(cubed.map(|(_, length)| length))
    }

    /// The unit of a pump's power.
    #[doc(hidden)]
    pub fn power(&self) -> Option<&'static str> {
        self.power.map(|(name, _)| name)
    }

    /// What turns a price for `pump.power` in a unit of time into one as it is written. With a unit
    /// of power that is for an hour, as on a bill.
    pub(crate) fn price_factor(&self) -> Rational {
        self.power.and(self.hour()).unwrap_or_else(Rational::one)
    }

    /// The length of a day. With no unit of time, it is in hours.
    pub(crate) fn day(&self) -> Rational {
        self.hour().unwrap_or_else(Rational::one) * Int::from(24)
    }

    /// The volume over the time, such as `m3/h`, if both are named.
    pub fn rate(&self) -> Option<String> {
        Some(format!("{}/{}", self.volume()?, self.time()?))
    }

    /// How many units of time make an hour, if the unit is named.
    pub fn hour(&self) -> Option<Rational> {
        let seconds = self.time.as_ref()?.seconds()?;
        Some(Rational::from(Int::from(SECONDS_AN_HOUR)) / seconds)
    }
}
