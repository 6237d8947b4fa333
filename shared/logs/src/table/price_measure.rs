//! What the prices are for, and how they become prices for the energy that is asked for.

use std::ops::RangeInclusive;

use num_traits::One;
use pumpsynth_exact::{Int, Rational, approximate, readable, rounded};

use super::Table;
use super::measure::Measure;
use crate::cells::price_unit::{PriceUnit, is_hundredth};
use crate::error::Error;
use crate::wording::quoted;

/// What a kilowatt-hour may cost on average, if its price names no unit. A thousand times the least
/// is more than the most.
const LIKELY_PRICES: RangeInclusive<f64> = 0.004..=3.0;
const WATT_HOURS_IN_MWH: u32 = 1_000_000;

impl Measure {
    /// For a table of which these prices are used.
    pub(crate) fn of_prices<'p>(
        table: &Table<'_>,
        prices: impl Iterator<Item = &'p Rational>,
        rows: usize,
    ) -> Result<Measure, Error> {
        let options = table.options;
        let mut interpretation = table.interpretation(rows);
        let warnings = &mut interpretation.warnings;
        let unit = unit(table, warnings)?;
        let conversion = match &options.watt_hours {
            Some(wanted) => {
                let sizes = Vec::from_iter(prices.map(|price| approximate(price).abs()));
                let mean = sizes.iter().sum::<f64>() / sizes.len().max(1) as f64;
                warnings.extend(unit.as_ref().and_then(|unit| other_currency(table, unit)));
                conversion(table, unit.as_ref(), wanted, mean)?
            }
            None => {
                doubt_megawatts(table, unit.as_ref(), warnings)?;
                Rational::one()
            }
        };
        if !conversion.is_one() {
            let remark = format!("converted by a factor of {}", readable(&conversion));
            interpretation.remarks.push(remark);
        }
        Ok(Measure {
            factor: conversion * options.scale_or_one(),
            interpretation,
        })
    }
}

/// The first that names an energy: in the heading, the cells, the options or the titles. Cents that
/// are named in the heading or the cells count too.
fn unit(table: &Table<'_>, warnings: &mut Vec<String>) -> Result<Option<PriceUnit>, Error> {
    let key = table.options.key("unit");
    let has_energy = |unit: &PriceUnit| unit.watt_hours.is_some() && !unit.is_doubtful;
    let given = table.options.price_unit.as_deref().map(|text| {
        let advice = || Error::new(format!(r#"{key} must be like "EUR/MWh" or "p/kWh""#));
        PriceUnit::within(text)
            .filter(has_energy)
            .ok_or_else(advice)
    });
    let given = given.transpose()?;
    let in_file = [table.heading(), table.unit.unknown()];
    let own = Vec::from_iter(in_file.into_iter().filter_map(PriceUnit::within));
    if let Some(named) = own.iter().find(|unit| has_energy(unit)) {
        let size = |unit: &PriceUnit| (unit.watt_hours, unit.is_hundredth);
        if named.money.is_none() && given.is_some() {
            return Ok(given);
        } else if given.is_some_and(|given| size(&given) != size(named)) {
            warnings.push(format!(
                "the file names the unit of its prices, so {key} was not used"
            ));
        }
        return Ok(Some(named.clone()));
    }
    let titles = table.columns.layout.titles.iter();
    let mut in_titles = titles.filter_map(|title| PriceUnit::within(&title.line.text));
    let fits_own = |unit: &PriceUnit| {
        own.iter()
            .all(|it| !it.is_doubtful && it.is_hundredth == unit.is_hundredth)
    };
    let in_title =
        in_titles.find(|unit| has_energy(unit) && unit.money.is_some() && fits_own(unit));
    Ok(given.or(in_title).or(own.into_iter().next()))
}

/// From the file's unit to the wanted energy and money. `mean` is the size of the file's numbers.
fn conversion(
    table: &Table<'_>,
    unit: Option<&PriceUnit>,
    wanted: &Rational,
    mean: f64,
) -> Result<Rational, Error> {
    let options = table.options;
    let name = quoted(table.heading());
    let ask = |doubt: String| {
        let key = options.key("unit");
        Err(table.error(format!(
            r#"{name} {doubt}; give it in {key}, like "EUR/MWh" or "p/kWh""#
        )))
    };
    if unit.is_some_and(|unit| unit.is_doubtful) {
        return ask("has a unit that is not known".into());
    }
    let in_whole =
        |is_hundredth: bool| Rational::new(1.into(), if is_hundredth { 100 } else { 1 }.into());
    let wanted_money = in_whole(options.currency.as_deref().is_some_and(is_hundredth));
    let money = match unit.filter(|unit| unit.money.is_some()) {
        Some(unit) => in_whole(unit.is_hundredth) / &wanted_money,
        None => Rational::one(),
    };
    let energy = unit.and_then(|unit| unit.watt_hours);
    let factor = energy.map_or_else(Rational::one, |own| wanted / Int::from(own)) * money;

    let scale = options.scale.as_ref();
    if scale.is_some_and(|scale| *scale == factor && !factor.is_one()) {
        return Err(table.error(format!(
            "{name} is converted to `units.power` already, so {} would do that twice; leave it out",
            options.key("scale")
        )));
    }
    let for_kwh = mean * approximate(&(&factor * wanted_money / wanted)) * 1000.0;
    let is_vouched_for = energy.is_some() || scale.is_some() || mean == 0.0;
    if !is_vouched_for && !LIKELY_PRICES.contains(&for_kwh) {
        let price = rounded(for_kwh);
        return ask(format!(
            "names no unit, and as it stands a kilowatt-hour would cost {price}"
        ));
    }
    Ok(factor)
}

/// A warning if the file and the model each name a currency by its code, and those differ.
fn other_currency(table: &Table<'_>, unit: &PriceUnit) -> Option<String> {
    let code = |name: &str| match name {
        "€" => Some("EUR".to_owned()),
        "£" => Some("GBP".to_owned()),
        _ => {
            (name.len() == 3 && name.is_ascii() && !is_hundredth(name)).then(|| name.to_uppercase())
        }
    };
    let own = code(unit.money.as_ref()?)?;
    let wanted = code(table.options.currency.as_ref()?)?;
    (own != wanted && table.options.scale.is_none()).then(|| {
        let key = table.options.key("scale");
        format!("the prices are in {own}, but `units.currency` is {wanted}; give the rate in {key}")
    })
}

/// With no unit of power, prices for a megawatt-hour may be a thousand times too high. In one cycle
/// that only draws a warning, since released models must keep working.
fn doubt_megawatts(
    table: &Table<'_>,
    unit: Option<&PriceUnit>,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let options = table.options;
    if unit.is_none_or(|unit| unit.watt_hours != Some(WATT_HOURS_IN_MWH)) || options.scale.is_some()
    {
        return Ok(());
    }
    let doubt = format!(
        "the prices in {} are for a megawatt-hour. Nothing is converted, so `pump.power` must be in \
         megawatts, unless {} is 0.001; say what it is in with `units.power`, such as \"kW\"",
        quoted(table.heading()),
        options.key("scale")
    );
    if options.is_series {
        return Err(table.error(doubt));
    }
    warnings.push(doubt);
    Ok(())
}
