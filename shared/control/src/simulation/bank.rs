//! Which of a simulation's pumps run, and what each has done.

/// What one pump has done.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PumpRecord {
    /// How often it has started.
    pub starts: u64,
    /// The length of its runs.
    pub running_time: f64,
    /// The shortest of those that have ended.
    pub shortest_run: Option<f64>,
    /// When the run in hand began.
    on_since: Option<f64>,
}

/// The records of all the pumps.
#[derive(Debug, Clone)]
pub struct Bank(Vec<PumpRecord>);

impl Bank {
    /// So many pumps, all at rest.
    pub fn new(count: usize) -> Bank {
        Bank(vec![PumpRecord::default(); count])
    }

    /// Notes which pumps run from a time on.
    pub(super) fn note(&mut self, time: f64, is_on: impl Fn(usize) -> bool) {
        for (index, pump) in self.0.iter_mut().enumerate() {
            match (pump.on_since, is_on(index)) {
                (None, true) => {
                    pump.starts += 1;
                    pump.on_since = Some(time);
                }
                (Some(since), false) => {
                    let run = time - since;
                    pump.running_time += run;
                    pump.shortest_run = Some(pump.shortest_run.map_or(run, |least| least.min(run)));
                    pump.on_since = None;
                }
                _ => {}
            }
        }
    }

    /// The records, with the runs in hand counted until a time.
    pub(super) fn records(&self, time: f64) -> Vec<PumpRecord> {
        let so_far = |pump: &PumpRecord| PumpRecord {
            running_time: pump.running_time + pump.on_since.map_or(0.0, |since| time - since),
            ..*pump
        };
        self.0.iter().map(so_far).collect()
    }
}
