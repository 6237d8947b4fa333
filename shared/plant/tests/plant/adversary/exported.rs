//! Running the text of an exported `PumpSchedule`.

use super::interpreter::Instance;

/// The function block, and its `Times` as the last call left them.
pub(crate) struct Block {
    instance: Instance,
    pub(crate) times: Vec<f64>,
}

impl Block {
    pub(crate) fn new(source: &str) -> Block {
        Block {
            instance: Instance::new(source, "PumpSchedule"),
            times: Vec::new(),
        }
    }

    /// The times in use, or `None` for a fault.
    pub(crate) fn call(&mut self, volume: f64) -> Option<Vec<f64>> {
        self.instance.call(&[("VOLUME", volume)]);
        self.times = self.instance.get("TIMES").to_vec();
        let count = self.instance.get("COUNT")[0];
        let is_fault = self.instance.get("FAULT") == [1.0];
        assert_eq!(is_fault, count < 0.0);
        (!is_fault).then(|| self.times[..count as usize].to_vec())
    }
}
