//! Recursion as deep as a formula, whatever the size of the thread's stack.

/// The most stack that is used between two calls of [`with_stack`].
const RESERVE_BYTES: usize = 256 * 1024;
/// How much stack is added at a time.
const GROWTH_BYTES: usize = 4 * 1024 * 1024;

/// Makes a recursive call, on a fresh stack if this one is nearly full.
pub(crate) fn with_stack<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RESERVE_BYTES, GROWTH_BYTES, call)
}
