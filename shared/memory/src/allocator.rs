//! Keeping memory that has been freed from staying resident. Only glibc needs this.

pub(crate) use system::{fit_to, trim};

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
