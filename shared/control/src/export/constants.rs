//! The names that the loops give to the settings, and what their comments say.

use crate::settings::{
    Curve, Guard, Piece, Plan, Policy, Pumps, Sensor, Settings, Table, Timing, Well,
};
use crate::words::HEAD;

/// A constant of the exported code.
pub(super) struct Constant {
    /// In capitals.
    pub(super) name: &'static str,
    pub(super) value: Value,
    pub(super) note: &'static str,
}

/// What a constant holds.
pub(super) enum Value {
    Real(f64),
    Count(usize),
    Flag(bool),
    Flags(Vec<bool>),
    /// One flat array, given as the rows in which it is laid out.
    Reals(Vec<Vec<f64>>),
}

use Value::{Count, Flag, Flags, Real, Reals};

type Entry = (&'static str, Value, &'static str);

/// All that a loop may name.
pub(super) fn constants(settings: &Settings) -> Vec<Constant> {
    let no_limit = Real(settings.no_limit);
    let mut entries = vec![("NO_LIMIT", no_limit, "A value of this size counts as none.")];
    entries.extend(guard(&settings.guard));
    entries.extend(pumps(&settings.pumps));
    entries.extend(timing(&settings.timing));
    entries.extend(sensor(&settings.sensor));
    entries.extend(settings.well.iter().flat_map(well));
    entries.extend(settings.shape.iter().flat_map(shape));
    entries.extend(match &settings.policy {
        Policy::Plan(policy) => plan(policy),
        Policy::Levels(policy) => table(policy, settings),
    });
    let constant = |(name, value, note)| Constant { name, value, note };
    entries.into_iter().map(constant).collect()
}

fn list(values: &[f64]) -> Value {
    Reals(vec![values.to_vec()])
}

#[rustfmt::skip]
fn guard(guard: &Guard) -> Vec<Entry> {
    let low = &guard.low;
    vec![
        ("HAS_GUARD", Flag(guard.is_proved), "If not, the levels act only as a fallback."),
        ("HIGH_LEVEL", Real(guard.high), "Above this all pumps stop."),
        ("RESUME_LEVEL", Real(guard.resume), "Above this there is no room for a run."),
        ("DEADBAND", Real(guard.deadband), "Within this of a start, no rest begins."),
        ("HIGHEST_LOW", Real(low.highest()), "The low level while the clock is in doubt."),
        ("CORNERS", Count(low.times.len()), "How many corners the low level has."),
        ("LOW_TIMES", list(&low.times), "When on the clock they are."),
        ("LOW_LEVELS", list(&low.values), "Below the lines through these, no rest begins."),
        ("RESTED_LEVELS", list(&guard.rested_low.values), "Below these, rested pumps start."),
    ]
}

#[rustfmt::skip]
fn pumps(pumps: &Pumps) -> Vec<Entry> {
    vec![
        ("PUMPS", Count(pumps.count), "How many pumps there are."),
        ("DUTY", Count(pumps.duty), "The most that run together."),
        ("MIN_ON", Real(pumps.min_on), "The shortest run."),
        ("MIN_OFF", Real(pumps.min_off), "The shortest rest."),
        ("LEAST_FLOWS", list(&pumps.least_flows), "The least flow of no pump, of one and so on."),
        ("MOST_FLOWS", list(&pumps.most_flows), "The greatest."),
    ]
}

#[rustfmt::skip]
fn well(well: &Well) -> Vec<Entry> {
    vec![
        ("USUAL_INFLOWS", list(&well.usual_inflow), "The usual inflow, at the same times."),
        ("MEAN_INFLOW", Real(well.mean_inflow), "Its mean."),
    ]
}

#[rustfmt::skip]
fn shape(shape: &Curve) -> Vec<Entry> {
    vec![
        ("SHAPE_ROWS", Count(shape.times.len()), "How many rows the tank's shape has."),
        ("SHAPE_LEVELS", list(&shape.times), "Levels of the water."),
        ("SHAPE_VOLUMES", list(&shape.values), "The volume at each."),
    ]
}

#[rustfmt::skip]
fn timing(timing: &Timing) -> Vec<Entry> {
    vec![
        ("PERIOD", Real(timing.period), "The length of a cycle."),
        ("CYCLE_START", Real(timing.cycle_start), "When on the clock a cycle begins."),
        ("TICK", Real(timing.tick), "The most for the time between calls PLUS a pump's delay."),
        ("SLOWEST_PACE", Real(timing.slowest_pace()), "A step of over twice this is a jump."),
        ("TINY_STEP_BACK", Real(timing.tiny_step_back()), "A clock this far back is waited for."),
        ("SMALL_STEP_BACK", Real(timing.small_step_back()), "Further back counts as forward."),
        ("LONGEST_STAND", Real(timing.longest_stand()), "A clock that stands longer has stopped."),
        ("SLACK", Real(timing.slack()), "Times this close count as equal."),
        ("CLOCK_LIMIT", Real(timing.clock_limit()), "A clock beyond this is bad."),
    ]
}

#[rustfmt::skip]
fn sensor(sensor: &Sensor) -> Vec<Entry> {
    let demand = &sensor.demand;
    vec![
        ("LEAST_READING", Real(sensor.least_reading), "A reading below this is outside the tank."),
        ("MOST_READING", Real(sensor.most_reading), "So is one above this."),
        ("NOISE", Real(sensor.noise), "How far two readings can differ with no flow."),
        ("MEMORY", Real(sensor.memory), "How far above a reading earlier ones are relied on."),
        ("FASTEST_RISE", Real(sensor.fastest_rise), "A faster rise is impossible."),
        ("FASTEST_FALL", Real(sensor.fastest_fall), "So is a faster fall."),
        ("BRIDGE", Real(sensor.bridge), "After this, an impossible reading is believed."),
        ("LONGEST_STILL", Real(sensor.longest_still), "After this, an unchanged one is frozen."),
        ("MOST_DEMAND", Real(demand.highest()), "The greatest demand at any time."),
        ("DEMAND_ROWS", Count(demand.times.len()), "How many times the next two tables have."),
        ("DEMAND_TIMES", list(&demand.times), "Times on the clock."),
        ("DEMANDS", list(&demand.values), "The greatest demand from each until the next."),
    ]
}

#[rustfmt::skip]
fn table(table: &Table, settings: &Settings) -> Vec<Entry> {
    let format = &table.format;
    let [first, second] = format.plant.map(usize::from);
    vec![
        ("LAPS", Real(table.laps(settings.timing.period)), "How many periods a table covers."),
        ("WORD_COUNT", Count(format.count(settings.pumps.duty)), "How many words a loaded one has."),
        ("WORDS_HEAD", Count(HEAD), "How many come before its levels."),
        ("PLANT_1", Count(first), "Two of those tell this plant from others."),
        ("PLANT_2", Count(second), "The second."),
        ("LOADED_ROWS", Count(format.rows), "How many rows it has."),
        ("ROW_LENGTH", Real(format.row_length), "The length of each."),
        ("WORD_ZERO", Real(format.bottom), "The level for a word of 0."),
        ("WORD_UNIT", Real(format.unit), "What each unit of a word adds."),
        ("NO_START", Real(format.no_start), "The start level for a word of 0."),
        ("TABLE_ROWS", Count(table.times.len()), "How many times the table has."),
        ("TABLE_TIMES", list(&table.times), "When each row begins, and then the table's end."),
        ("START_LEVELS", list(&table.start), "For each row, and each stage in it: start below."),
        ("STOP_LEVELS", list(&table.stop), "Stop above."),
    ]
}

#[rustfmt::skip]
fn plan(plan: &Plan) -> Vec<Entry> {
    let pieces = &plan.pieces;
    let mut borders = vec![pieces[0].from];
    borders.extend(pieces.iter().map(|piece| piece.to));
    let rows = |times: fn(&Piece) -> &Vec<f64>| Reals(pieces.iter().map(times).cloned().collect());
    vec![
        ("FLOW", Real(plan.flow), "The pump's nominal flow."),
        ("FIRST_DEMAND", Real(plan.first_demand), "The nominal demand as a cycle begins."),
        ("MIDDLE", Real(plan.middle), "The middle of the interval."),
        ("PIECES", Count(pieces.len()), "How many ranges of readings there are."),
        ("SWITCHES", Count(pieces[0].times_from.len()), "How many switches each has."),
        ("BORDERS", list(&borders),
            "A piece has the readings above one border, up to and with the next."),
        ("HAS_LAW", Flags(pieces.iter().map(|piece| piece.has_law).collect()),
            "Whether it has a proved law. If not, its times are those of the nearest law."),
        ("TIMES_FROM", rows(|piece| &piece.times_from),
            "Its switches at its lower border: on, off and so on, from the cycle's start. \
             Spare ones are at its end."),
        ("TIMES_TO", rows(|piece| &piece.times_to),
            "The same at its upper border. Between the borders they move in straight lines."),
        ("LEEWAY", Real(plan.leeway), "How far the stated errors can take a reading off course."),
        ("DRAWN_ROWS", Count(plan.least_drawn.times.len()), "The size of the next three tables."),
        ("DRAWN_TIMES", list(&plan.least_drawn.times), "Times since the cycle's start."),
        ("LEAST_DRAWN", list(&plan.least_drawn.values), "The least that is planned to be drawn."),
        ("MOST_DRAWN", list(&plan.most_drawn.values), "The most."),
    ]
}
