//! How much memory the process may have, and who says so.

use std::fmt;
use std::num::NonZeroU64;
use std::path::Path;

use crate::cgroup;

/// The bytes in one of the megabytes that users give and see.
pub const MEGABYTE: u64 = 1 << 20;

/// An amount of resident memory. It prints as `the memory limit of 100 MB`, with where a default
/// came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Allowance {
    bytes: u64,
    origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Origin {
    User,
    Machine,
    Cgroup,
    AddressSpace,
}

/// The bytes at which the system would end the process, or refuse it more.
#[derive(Debug, Clone, Copy, Default)]
struct SystemLimits {
    machine: Option<u64>,
    cgroup: Option<u64>,
    address_space: Option<u64>,
}

impl Allowance {
    /// Exactly so many megabytes.
    pub fn of_megabytes(count: u64) -> Allowance {
        Allowance {
            bytes: count.saturating_mul(MEGABYTE),
            origin: Origin::User,
        }
    }

    /// The megabytes that a user asked for, unless the process's cgroup has fewer. Otherwise most
    /// of what the system allows, or `None` if that is not known.
    pub fn for_this_process(megabytes: Option<NonZeroU64>) -> Option<Allowance> {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        let limits = SystemLimits {
            machine: Some(system.total_memory()).filter(|bytes| *bytes > 0),
            cgroup: cgroup::least_limit(Path::new("/")),
            address_space: address_space(),
        };
        Allowance::under(limits, megabytes)
    }

    fn under(limits: SystemLimits, megabytes: Option<NonZeroU64>) -> Option<Allowance> {
        if let Some(count) = megabytes {
            let asked = Allowance::of_megabytes(count.get());
            if limits.cgroup.is_none_or(|cgroup| asked.bytes < cgroup) {
                return Some(asked);
            }
        }
        let quarters = |whole: Option<u64>, count: u64, origin| {
            Some(Allowance {
                bytes: whole? / 4 * count,
                origin,
            })
        };
        let defaults = [
            quarters(limits.machine, 3, Origin::Machine),
            quarters(limits.cgroup, 3, Origin::Cgroup),
            // Threads reserve far more address space than they touch.
            quarters(limits.address_space, 1, Origin::AddressSpace),
        ];
        defaults
            .into_iter()
            .flatten()
            .min_by_key(|allowance| allowance.bytes)
    }

    /// The amount.
    pub fn bytes(self) -> u64 {
        self.bytes
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = match self.origin {
            Origin::User => "",
            Origin::Machine => " (3/4 of the machine's memory)",
            Origin::Cgroup => " (3/4 of what the process's cgroup allows)",
            Origin::AddressSpace => " (1/4 of `ulimit -v`)",
        };
        write!(
            formatter,
            "the memory limit of {} MB{origin}",
            self.bytes / MEGABYTE
        )
    }
}

#[cfg(unix)]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(limits: SystemLimits, megabytes: u64) -> String {
        Allowance::under(limits, NonZeroU64::new(megabytes))
            .unwrap()
            .to_string()
    }

    #[test]
    fn the_least_of_the_systems_limits_gives_the_default() {
        let machine = SystemLimits {
            machine: Some(8000 * MEGABYTE),
            ..SystemLimits::default()
        };
        let contained = SystemLimits {
            cgroup: Some(512 * MEGABYTE),
            ..machine
        };
        let capped = SystemLimits {
            address_space: Some(1024 * MEGABYTE),
            ..contained
        };
        assert_eq!(
            described(machine, 0),
            "the memory limit of 6000 MB (3/4 of the machine's memory)"
        );
        assert_eq!(
            described(contained, 0),
            "the memory limit of 384 MB (3/4 of what the process's cgroup allows)"
        );
        assert_eq!(
            described(capped, 0),
            "the memory limit of 256 MB (1/4 of `ulimit -v`)"
        );
        assert_eq!(Allowance::under(SystemLimits::default(), None), None);
    }

    #[test]
    fn a_users_limit_counts_unless_the_cgroup_would_end_the_process_first() {
        let contained = SystemLimits {
            cgroup: Some(512 * MEGABYTE),
            ..SystemLimits::default()
        };
        assert_eq!(described(contained, 450), "the memory limit of 450 MB");
        assert_eq!(described(contained, 2000), described(contained, 0));
    }
}
