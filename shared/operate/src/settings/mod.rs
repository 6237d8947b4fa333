//! A verified controller as the floats that `pumpsynth-control` runs and exports.
//!
//! | File | Job |
//! |---|---|
//! | This one | The timing, the pump, the guard and the policy |
//! | `pieces` | One table of pieces that covers every reading |
//! | `sensor` | What a working sensor can and cannot show, and what a late call does to a reading |

mod pieces;
pub(super) mod sensor;

use num_traits::Zero;
use pumpsynth_control::{
    Guard, Plan, Policy, Pumps, Settings, Table, Timing, WordFormat, checksum,
};
use pumpsynth_model::{Corner, GuardLevels, Model};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational, approximate};

use self::sensor::in_floats;
use crate::controller::Controller;
use crate::levels::LevelController;

/// Beyond any ordinary plant's numbers. Some PLC compilers refuse a literal that a 32-bit float
/// cannot hold.
const HUGE: f64 = 1e30;

impl Controller<'_> {
    /// All that the running controller knows.
    #[doc(hidden)]
    pub fn settings(&self) -> Settings {
        let policy = |no_limit| Policy::Plan(plan(self, no_limit));
        settings(self.model, &fallback_levels(self), policy)
    }
}

impl LevelController<'_> {
    /// All that the running controller knows. The table must cover the clock.
    pub fn settings(&self) -> Settings {
        let plant = self.as_filling(|filling| filling.fingerprint());
        let mut settings = match self.model.station().empties {
            true => self.on_image(Rational::zero(), |image| Settings {
                well: Some(sensor::well(image.model)),
                ..image.settings_for(plant)
            }),
            false => self.settings_for(plant),
        };
        let rows = self.model.shape().map(|shape| shape.rows().iter());
        settings.shape = rows.map(|rows| in_floats(rows.map(|row| (&row.level, &row.volume))));
        settings
    }

    /// The same for pumps that fill a tank, with no conversion of levels.
    pub(crate) fn settings_to_fill(&self) -> Settings {
        self.settings_for(self.fingerprint())
    }

    /// Two words that tell the tables of this plant, which fills a tank, from those of others. Exported
    /// code holds them, so no later release may work them out otherwise.
    pub(crate) fn fingerprint(&self) -> [u16; 2] {
        let LevelController { model, guard, .. } = self;
        let station = model.station();
        let counts = [
            station.duty(),
            station.count,
            model.loaded_rows(),
            model.table_laps(),
        ];
        let mut text = format!(
            "{} {} {counts:?}",
            model.name().unwrap_or(""),
            model.is_well()
        );
        let corners = guard
            .low
            .iter()
            .flat_map(|corner| [&corner.time, &corner.level]);
        for number in corners.chain([&guard.high, &model.tank().min, &model.tank().max]) {
            text += &format!(" {}/{}", number.numer(), number.denom());
        }
        checksum(text.bytes().map(u16::from))
    }

    /// What the words of a table mean to the plant with this fingerprint.
    pub(crate) fn word_format(&self, plant: [u16; 2]) -> WordFormat {
        let model = self.model;
        WordFormat {
            plant,
            rows: model.loaded_rows() * model.table_laps(),
            row_length: approximate(model.period()) / model.loaded_rows() as f64,
            bottom: approximate(&model.tank().min),
            unit: approximate(&model.level_unit()),
            // The tank's minimum stands for no start of the table's own, so noise must not reach it.
            no_start: approximate(&(&model.tank().min - sensor::misreading(model))),
        }
    }

    fn settings_for(&self, plant: [u16; 2]) -> Settings {
        let format = self.word_format(plant);
        let rows = || self.table.iter();
        let ends = rows().map(|row| approximate(&row.until));
        let start_level = |level: &Surd| match level.as_rational() == Some(&self.model.tank().min) {
            true => format.no_start,
            false => level.approximate(),
        };
        let table = Table {
            times: [0.0].into_iter().chain(ends).collect(),
            start: rows().flat_map(|row| &row.start).map(start_level).collect(),
            stop: rows()
                .flat_map(|row| &row.stop)
                .map(Surd::approximate)
                .collect(),
            format,
        };
        settings(self.model, self.guard, |_| Policy::Levels(table))
    }
}

/// `policy` is given the number that stands for no limit.
fn settings(model: &Model, levels: &GuardLevels, policy: impl FnOnce(f64) -> Policy) -> Settings {
    let timing = Timing {
        period: approximate(model.period()),
        cycle_start: approximate(model.cycle_start()),
        tick: approximate(&model.tick()),
    };
    let sensor = sensor::sensor(model, levels, HUGE);
    let largest = sensor.least_reading.abs().max(sensor.most_reading.abs());
    let no_limit = HUGE.max(2.0 * largest.max(timing.period));
    Settings {
        timing,
        sensor,
        policy: policy(no_limit),
        guard: guard(model, levels, model.guard().is_some()),
        pumps: pumps(model),
        well: None,
        shape: None,
        no_limit,
    }
}

/// The levels that the controller falls back on: its guard's, or else the model's standby levels.
pub(crate) fn fallback_levels(controller: &Controller<'_>) -> GuardLevels {
    match controller.guard {
        Some(levels) => levels.clone(),
        None => controller.model.standby_levels(),
    }
}

pub(super) fn pumps(model: &Model) -> Pumps {
    let station = model.station();
    let flows = Vec::from_iter((0..=station.count).map(|running| model.flows_of(running)));
    Pumps {
        count: station.count,
        duty: station.duty(),
        min_on: approximate(&model.pump().min_on),
        min_off: approximate(&model.pump().min_off),
        least_flows: flows.iter().map(|flow| approximate(&flow.least)).collect(),
        most_flows: flows.iter().map(|flow| approximate(&flow.most)).collect(),
    }
}

/// The guard's levels and its margins.
pub(crate) fn guard(model: &Model, levels: &GuardLevels, is_proved: bool) -> Guard {
    let Margins { deadband, resume } = margins(model, levels);
    let curve = |corners: &[Corner]| in_floats(corners.iter().map(|at| (&at.time, &at.level)));
    Guard {
        is_proved,
        low: curve(&levels.low),
        rested_low: curve(levels.rested_corners()),
        deadband: approximate(&deadband),
        resume: approximate(&resume),
        high: approximate(&levels.high),
    }
}

/// The room that the guard keeps beyond its proof, so that noise switches no pump back and no run is
/// cut short.
pub(super) struct Margins {
    /// Within this of the level at which it would start again, no pump stops.
    pub(super) deadband: Rational,
    /// Above this no policy starts a pump.
    pub(super) resume: Rational,
}

pub(super) fn margins(model: &Model, levels: &GuardLevels) -> Margins {
    let duty = model.station().duty();
    let most_flow = model.flows_of(duty).most;
    // Two readings of one volume can differ by twice the error. A deadband of only that much would
    // let noise switch the pump back after the least true change.
    let noise = &model.uncertainty().volume * Int::from(2);
    let run_on = &most_flow * model.tick();
    let deadband = &noise + &noise + &run_on;
    // Of several pumps, an older one can stop to make room for a newer one's run. And all together
    // may fill the tank in less than a run. So their starts are left to the table.
    let room_for_a_run = match duty {
        1 => &most_flow * &model.pump().min_on + run_on + noise,
        _ => Rational::zero(),
    };
    let resume = &levels.high - room_for_a_run.max(deadband.clone());
    Margins { deadband, resume }
}

fn plan(controller: &Controller<'_>, no_limit: f64) -> Plan {
    let model = controller.model;
    let beyond_interval = sensor::misreading(model) + sensor::late_reading_error(model);
    let [least_drawn, most_drawn] = model.drawn_bounds().map(|drawn| {
        let knots = drawn.0.iter().map(|knot| (&knot.time, &knot.value));
        in_floats(knots)
    });

    // Two readings are compared. Each run may truly be a tick longer or shorter than it was
    // commanded, and the clock may lag by one.
    let most_flow = model.flow_range().most;
    let runs = Int::from(model.pump().activations as u64 + 1);
    let drift = (most_flow * runs + model.greatest_demand()) * model.tick();
    let leeway = &beyond_interval + &beyond_interval + drift;
    Plan {
        pieces: pieces::table(controller, &beyond_interval, no_limit),
        middle: approximate(&((controller.low + controller.high) / Int::from(2))),
        flow: approximate(&model.pump().rate),
        first_demand: approximate(&sensor::first_demand(model)),
        least_drawn,
        most_drawn,
        leeway: approximate(&leeway),
    }
}
