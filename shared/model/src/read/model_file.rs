//! The model file as a whole: which tables it has, and in what order they are read and stored.

use std::sync::Arc;

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational, approximate, readable};
use serde_json::{Value, json};

use crate::model::Model;
use crate::model::control::{Policy, default_step};
use crate::model::cycle::Start;
use crate::model::guard::GuardDemand;
use crate::model::uncertainty::Uncertainty;
use crate::model::warnings::Notes;
use crate::read::data_file;
use crate::read::error::{ModelError, Place};
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::tables::demand::{self, StatedDemand};
use crate::read::tables::{control, cost, cycle, grid, guard, pump, tank, uncertainty, units};
use crate::read::varied;

const KEYS: [&str; 11] = [
    "name",
    "units",
    "tank",
    "pump",
    "uncertainty",
    "demand",
    "guard",
    "control",
    "cost",
    "cycle",
    "grid",
];
const LEVELS_NEED_A_GUARD: &str = "levels are only tuned, so they need a guard to keep the tank: \
                                   add `guard.factor`, `guard.surge` or `guard.demand`";
const MINUTES_A_DAY: i32 = 1440;

pub(super) fn read(source: &Source<'_>) -> Result<Model, ModelError> {
    let document = varied::parse(source)?;
    let mut notes = Notes::default();

    // The units come first, because clock times in all other tables are converted to them.
    let mut units = units::read(&Field::root(&document).table(&KEYS)?)?;
    let root = Field::root(&document).in_units(&units).table(&KEYS)?;

    let name = root.read_optional("name", |name| name.text())?;
    let tank_table = root.required("tank")?.table(&tank::KEYS)?;
    let mut tank = tank::read(&tank_table)?;
    let prices = cost::open_file(&root, &units, source)?;
    let policy = control::read_policy(&root, prices.as_ref(), source)?;
    let pump = pump::read(&root, policy, source)?;
    let mut uncertainty = uncertainty::read(&root, &pump, policy, source)?;
    let guard = guard::read(&root)?;
    if policy == Policy::Levels && guard.is_none() {
        return Err(match control::key_for_levels(&root, prices.as_ref()) {
            Some(key) => key.error(format!(
                "needs the policy \"levels\"; {LEVELS_NEED_A_GUARD}"
            )),
            None => Place::Elsewhere.error(LEVELS_NEED_A_GUARD),
        });
    }
    let vessel = data_file::vessel(&tank, &pump.station, &units);
    let stated_demand = StatedDemand::read(&root, &units, vessel, source, &mut notes)?;

    // The demand sets the period, which all other times must lie in.
    let period = &stated_demand.period();
    tank.limits = tank::read_limits(&tank_table, &tank, period)?;
    uncertainty.clock = uncertainty::read_clock(&root, period)?;
    let cost = cost::read(&root, prices, &pump, period, policy, &units, &mut notes)?;
    let mut start = cycle::read(&root, period, source)?;
    let stated_step = control::read_step(&root, period)?;
    let table_step = (policy == Policy::Levels).then(|| {
        // A table takes no reading of its own, so its cycle is the clock's.
        start = Start::At(Rational::zero());
        stated_step.unwrap_or_else(|| default_step(period, &tank, &pump, &cost, &units))
    });

    if let Some(step) = &table_step {
        control::check_least_times(&root, &pump, step)?;
    }

    // A log can be cut into cycles only once their start is known.
    let demand = stated_demand.cut(&start, &cost, guard.is_some(), policy)?;
    if let Some(GuardDemand::Surge(_)) = guard
        && let Some(days) = demand.days.as_ref().filter(|days| days.is_cut)
    {
        return Err(root.required("guard")?.error(format!(
            "has a `surge`, which needs every cycle of the log, but only the last {} can be kept; \
             choose fewer with `demand.from`, or a coarser `demand.resolution`",
            days.dates.len()
        )));
    }
    let step = grid::read(&root, &tank, source)?;

    // A plan's result must stay open to the releases that know no currency.
    if let (Policy::Levels, None, Some(prices)) = (policy, &units.currency, &notes.prices) {
        units.currency = units::currency_in(&prices.column);
    }
    if units.time.is_none() {
        notes.warnings.extend(doubtful_hours(&root, period, source));
    }
    if !demand.bands.is_empty() {
        notes.warnings.extend(unused_rate_errors(&uncertainty));
    }
    let mut model = Model {
        name: name.map(str::to_owned),
        units,
        tank,
        pump,
        uncertainty,
        demand: demand.segments,
        bands: demand.bands.into(),
        peaks: demand.peaks,
        days: demand.days.map(Arc::new),
        log_keys: demand.log_keys,
        guard,
        table_step,
        cost,
        start,
        step,
        pivot: None,
        notes,
    };
    cost::check_peak(&root, &model)?;
    if model.notes.demand.is_some() {
        let [_, drawn, _] = model.drawn_in_cycle();
        model.notes.misfit = model.misfit(approximate(&drawn));
    }
    Ok(model)
}

/// The keys that [`read`] makes the same model of, as a result stores them.
pub(super) fn store(model: &Model) -> Value {
    let mut keys = json!({
        "name": model.name,
        "tank": tank::store(&model.tank),
        "pump": pump::store(&model.pump),
        "uncertainty": uncertainty::store(&model.uncertainty),
        "demand": demand::store(model),
        "grid": grid::store(&model.step),
    });
    let optional_tables = [
        ("units", units::store(&model.units)),
        ("guard", model.guard.as_ref().map(guard::store)),
        ("control", model.table_step.as_ref().map(control::store)),
        ("cost", cost::store(&model.cost, &model.units)),
        ("cycle", cycle::store(&model.start)),
    ];
    for (key, table) in optional_tables {
        if let Some(table) = table {
            keys[key] = table;
        }
    }
    keys
}

/// A warning if times like `"06:30"`, which are hours, meet a day or a week in minutes or seconds.
fn doubtful_hours<'a>(root: &Table<'a>, period: &Rational, source: &Source<'a>) -> Option<String> {
    let mut fields_with_times = ["tank", "demand", "cost", "cycle"]
        .into_iter()
        .filter_map(|key| root.optional(key))
        .chain(root.flag("--cycle-start", source.cycle_start));
    let is_days_in_minutes = (period / Int::from(MINUTES_A_DAY)).is_integer();
    let is_doubtful = is_days_in_minutes && fields_with_times.any(|field| field.has_clock_time());
    is_doubtful.then(|| {
        format!(
            "a time like \"06:30\" is read as 6.5, but the period of {} does not look like hours. \
             If the model counts minutes or seconds, set `units.time` or write its times as \
             numbers",
            readable(period)
        )
    })
}

/// A warning for a model with a band, if it states errors that only segments have.
fn unused_rate_errors(errors: &Uncertainty) -> Option<String> {
    const WARNING: &str = "`uncertainty.demand_rate` and `uncertainty.demand_share` do not widen a \
                           log's band; raise `demand.keep`, or add a guard";
    let has_rate_errors = !errors.demand_rate.is_zero() || !errors.demand_share.is_zero();
    has_rate_errors.then(|| WARNING.to_owned())
}
