//! Giving freed memory back to the system, so that it stops counting against the limit.
//!
//! glibc gives each thread a heap, and shrinks it only down to the last allocation in use. The few
//! small allocations that a thread keeps for reuse are in use in that sense, and they lie anywhere.
//! So a thread that has freed a gigabyte may hold all of it, where no other thread can use it.
//! Those allocations are let go when the thread ends, and the heap shrinks the next time that one
//! of its large allocations is freed.
//!
//! That costs nothing, but one allocation that lives on still keeps all the free pages below it.
//! [`trim`] gives those back when the limit is reached. Only glibc needs any of this.

use std::panic::resume_unwind;

pub(crate) use system::{fit_to, trim};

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

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod system {
    use std::ffi::c_int;

    const M_TRIM_THRESHOLD: c_int = -1;
    const M_MMAP_THRESHOLD: c_int = -3;
    /// The free bytes that glibc comes to keep at the end of each heap, unless it is told
    /// otherwise.
    const MOST_KEPT: u64 = 64 << 20;
    /// With less, ordinary work would spend its time in getting pages and giving them back.
    const LEAST_KEPT: u64 = 512 << 10;
    /// Each heap may keep one part in this many of the limit.
    const PARTS: u64 = 128;

    // SAFETY: These are glibc's signatures. Neither takes a pointer, and both lock the heaps that
    // they change.
    #[allow(unsafe_code)]
    unsafe extern "C" {
        safe fn malloc_trim(bytes_to_keep: usize) -> c_int;
        safe fn mallopt(option: c_int, value: c_int) -> c_int;
    }

    /// Gives back the free pages inside every heap. It takes time, and holds up other threads.
    pub(crate) fn trim() {
        malloc_trim(0);
    }

    /// Keeps the free ends of the heaps small beside a limit, because [`trim`] does not reach
    /// those.
    pub(crate) fn fit_to(limit: u64) {
        let kept = (limit / PARTS).max(LEAST_KEPT);
        if kept < MOST_KEPT {
            mallopt(M_TRIM_THRESHOLD, kept as c_int);
            mallopt(M_MMAP_THRESHOLD, kept as c_int / 2);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod system {
    pub(crate) fn trim() {}

    pub(crate) fn fit_to(_limit: u64) {}
}
