//! What several commands do first.

use pumpsynth::internal::Memory;
use pumpsynth::{Error, Input, LoadedModel};

use crate::cli::{MemoryArgs, ModelArgs};
use crate::output::{self, notices};

pub(super) fn load_model(args: &ModelArgs) -> Result<LoadedModel, Error> {
    let input = Input::read(&args.model, notices())?;
    pumpsynth::load(&input, &args.overrides(), notices())
}

/// From now on, the process ends if it goes well past its memory limit. The library only stops its
/// work, and some stages cannot be stopped.
pub(super) fn end_far_past_limit(args: &MemoryArgs) {
    Memory::new(args.memory_limit).when_far_past(|error| {
        let exit = output::tell_failure(error.into());
        std::process::exit(exit as i32)
    });
}
