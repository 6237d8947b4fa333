//! A wet well as the tank that is its mirror image.
//!
//! Pumps that empty a well against an inflow fill its image against a demand. So one guard, one
//! tuner and one controller serve both, and only what goes in and comes out is mirrored.

use std::borrow::Cow;

use pumpsynth_qe::Rational;

use crate::model::{Limit, Model};

/// The words that differ between a tank and a well.
#[derive(Debug, Clone, Copy)]
pub struct Words {
    /// The side of its level on which a pump starts.
    pub start: &'static str,
    /// The side on which it stops.
    pub stop: &'static str,
    /// What the pumps work against.
    pub demand: &'static str,
    /// What holds the water.
    pub vessel: &'static str,
}

#[doc(hidden)]
impl Model {
    /// Those for this plant.
    pub fn words(&self) -> Words {
        let [start, stop, demand, vessel] = match self.is_well() {
            true => ["above", "below", "inflow", "well"],
            false => ["below", "above", "demand", "tank"],
        };
        Words {
            start,
            stop,
            demand,
            vessel,
        }
    }

    /// Whether this is a well, or the image of one.
    pub fn is_well(&self) -> bool {
        self.pump.station.empties || self.pivot.is_some()
    }

    /// What the volumes of a well and of [`Model::as_filling`] add up to.
    pub fn reflection(&self) -> Rational {
        &self.tank.min + &self.tank.max
    }

    /// The model itself, or for a well its image, which has the same `tank.min` and `tank.max`.
    pub fn as_filling(&self) -> Cow<'_, Model> {
        match self.pump.station.empties {
            true => Cow::Owned(self.image(self.reflection())),
            false => Cow::Borrowed(self),
        }
    }

    /// The tank that holds `pivot` less what this well does.
    pub fn image(&self, pivot: Rational) -> Model {
        let mirrored = |volume: &Rational| &pivot - volume;
        let mut image = self.clone();
        image.tank.min = mirrored(&self.tank.max);
        image.tank.max = mirrored(&self.tank.min);
        for limit in &mut image.tank.limits {
            *limit = limit.mirrored(&pivot);
        }
        image.pump.station = self.pump.station.mirrored();
        image.pivot = Some(pivot);
        image
    }

    /// If this is the image of a well: what a volume here and the true one add up to.
    pub fn pivot(&self) -> Option<&Rational> {
        self.pivot.as_ref()
    }

    /// A volume of this model as its user knows it. It also turns such a volume back.
    pub fn true_volume(&self, volume: &Rational) -> Rational {
        match &self.pivot {
            Some(pivot) => pivot - volume,
            None => volume.clone(),
        }
    }
}

impl Limit {
    pub(crate) fn mirrored(&self, pivot: &Rational) -> Limit {
        Limit {
            min: self.max.as_ref().map(|max| pivot - max),
            max: self.min.as_ref().map(|min| pivot - min),
            ..self.clone()
        }
    }
}
