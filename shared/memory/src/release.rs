//! Giving freed memory back to the system, so that it stops counting against the limit.
//!
//! glibc gives each thread a heap, and shrinks it only down to the last allocation in use. The few
//! small allocations that a thread keeps for reuse are in use in that sense, and they lie anywhere.
//! So a thread that has freed a gigabyte may hold all of it, where no other thread can use it.
//! Those allocations are let go when the thread ends, and the heap shrinks the next time that one
//! of its large allocations is freed.
//!
//! That costs nothing, but one allocation that lives on still keeps all the free pages below it.
//! Those are trimmed when the limit is reached; see `allocator`.

use std::panic::resume_unwind;

/// Large enough that freeing it tidies the heap, and small enough to be taken from the heap.
const LARGE_ALLOCATION: usize = 96 << 10;

/// Does some work on a thread that ends with it, and then gives back the memory that the work has
/// freed.
///
/// # Panics
/// If the work does, or if no thread can be started.
pub fn on_own_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let allocate_then_work = || {
        // This is taken from the new thread's heap, and freed once that thread has ended.
        let allocation = std::hint::black_box(Vec::<u8>::with_capacity(LARGE_ALLOCATION));
        (allocation, work())
    };
    let ended = std::thread::scope(|scope| scope.spawn(allocate_then_work).join());
    let (allocation, result) = ended.unwrap_or_else(|panic| resume_unwind(panic));
    drop(allocation);
    result
}
