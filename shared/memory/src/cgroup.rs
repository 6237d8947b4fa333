//! The memory limit of the process's own control group, in version 1 or 2.
//!
//! Slurm and systemd put a process in a group deep in the tree, and the limit may be on any group
//! above it. `/proc/self/cgroup` names the group, and `/proc/self/mountinfo` says where its tree is
//! mounted.

use std::fs::read;
use std::path::{Component, Path, PathBuf};

/// Version 1 has no word for "no limit", and shows a number close to 2⁶³.
const UNLIMITED: u64 = 1 << 62;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

/// A tree of groups that can limit memory, or a part of one.
struct Mount {
    version: Version,
    /// The group that is at the mount point.
    top: PathBuf,
    point: PathBuf,
}

/// The least limit, in bytes, of the process's groups and those above them. `root` is that of the
/// file system.
pub(crate) fn least_limit(root: &Path) -> Option<u64> {
    let groups = text(&root.join("proc/self/cgroup"))?;
    let mounts = text(&root.join("proc/self/mountinfo"))?;
    mounts
        .lines()
        .filter_map(parse_mount)
        .filter_map(|mount| least_limit_in(&mount, &groups, root))
        .min()
}

/// The least limit in one tree, from the process's group up to the mount point. `groups` is the
/// text of `/proc/self/cgroup`.
fn least_limit_in(mount: &Mount, groups: &str, root: &Path) -> Option<u64> {
    let mut memberships = groups.lines().filter_map(parse_membership);
    let (_, group) = memberships.find(|(version, _)| *version == mount.version)?;
    let below_top = group.strip_prefix(&mount.top).ok()?;
    // A group outside the process's namespace begins with `..`, and its files cannot be seen.
    if below_top
        .components()
        .any(|part| part == Component::ParentDir)
    {
        return None;
    }
    let point = root.join(mount.point.strip_prefix("/").ok()?);
    below_top
        .ancestors()
        .filter_map(|group| limit_of(&point.join(group), mount.version))
        .min()
}

/// Other mounts may have names that are not UTF-8.
fn text(file: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&read(file).ok()?).into_owned())
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// Reads a line like `4:memory:/slurm/job_7` or `0::/system.slice/a.service`.
fn parse_membership(line: &str) -> Option<(Version, &Path)> {
    let (_, rest) = line.split_once(':')?;
    match rest.split_once(':')? {
        ("", group) => Some((Version::Two, Path::new(group))),
        (controllers, group) => {
            lists_memory(controllers).then_some((Version::One, Path::new(group)))
        }
    }
}

/// Reads a line like `40 36 0:36 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory`.
fn parse_mount(line: &str) -> Option<Mount> {
    let (place, kind) = line.split_once(" - ")?;
    let version = match kind.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => Version::Two,
        ["cgroup", _, options] if lists_memory(options) => Version::One,
        _ => return None,
    };
    let mut paths = place.split(' ').skip(3).map(unescaped);
    Some(Mount {
        version,
        top: paths.next()?,
        point: paths.next()?,
    })
}

/// The kernel writes spaces, tabs, line ends and backslashes in octal.
fn unescaped(path: &str) -> PathBuf {
    path.replace("\\040", " ")
        .replace("\\011", "\t")
        .replace("\\012", "\n")
        .replace("\\134", "\\")
        .into()
}

/// The least limit that the files of one group state.
fn limit_of(folder: &Path, version: Version) -> Option<u64> {
    let limits = match version {
        // Past `memory.high` a process is not ended, but is slowed almost to a halt.
        Version::Two => [
            text(&folder.join("memory.max")),
            text(&folder.join("memory.high")),
        ],
        Version::One => [
            text(&folder.join("memory.limit_in_bytes")),
            inherited_limit(folder),
        ],
    };
    limits
        .iter()
        .flatten()
        .filter_map(|limit| limit.trim().parse().ok())
        .filter(|bytes| *bytes < UNLIMITED)
        .min()
}

/// Version 1 also tells of the groups above the mount point, such as a container's pod.
fn inherited_limit(folder: &Path) -> Option<String> {
    let statistics = text(&folder.join("memory.stat"))?;
    statistics
        .lines()
        .find_map(|line| line.strip_prefix("hierarchical_memory_limit "))
        .map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
                           30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 \
                           cgroup2 rw,nsdelegate\n";
    const HYBRID: &str = "37 36 0:33 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                          40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n\
                          46 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n";
    const NO_LIMIT: &str = "9223372036854771712\n";

    /// The limit on a system with these files below `/sys/fs/cgroup`.
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, contents: &str| {
            let file = root.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, contents).unwrap();
        };
        write("proc/self/cgroup", groups);
        write("proc/self/mountinfo", mounts);
        for (name, contents) in files {
            write(&format!("sys/fs/cgroup/{name}"), contents);
        }
        least_limit(root.path())
    }

    #[test]
    fn version_2_takes_the_least_limit_along_the_path() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "5000\n"),
            ("slurm/job_7/step_0/memory.max", "7000\n"),
            ("slurm/job_7/step_0/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "1000\n"),
        ];
        assert_eq!(
            limit("0::/slurm/job_7/step_0/task_0\n", UNIFIED, &files),
            Some(5000)
        );
        assert_eq!(limit("0::/slurm\n", UNIFIED, &files), Some(9000));
        assert_eq!(limit("0::/\n", UNIFIED, &files), None);
    }

    #[test]
    fn systemds_throttle_counts_too() {
        let files = [
            ("a:b.service/memory.max", "8000\n"),
            ("a:b.service/memory.high", "6000\n"),
        ];
        assert_eq!(limit("0::/a:b.service\n", UNIFIED, &files), Some(6000));
    }

    #[test]
    fn version_1_follows_the_memory_controller() {
        let files = [
            ("memory/memory.limit_in_bytes", NO_LIMIT),
            ("memory/slurm/job_7/memory.limit_in_bytes", "5000\n"),
            ("memory/slurm/job_7/step_0/memory.limit_in_bytes", NO_LIMIT),
            ("memory/other/memory.limit_in_bytes", "1000\n"),
        ];
        assert_eq!(
            limit(
                "5:cpu:/other\n4:memory:/slurm/job_7/step_0\n0::/other\n",
                HYBRID,
                &files
            ),
            Some(5000)
        );
        assert_eq!(limit("4:memory:/slurm\n", HYBRID, &files), None);
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_mount_point() {
        assert_eq!(
            limit("0::/\n", UNIFIED, &[("memory.max", "4000\n")]),
            Some(4000)
        );

        let mounts =
            "40 36 0:36 /pod\\0401/app /sys/fs/cgroup/memory ro - cgroup cgroup rw,cpuset,memory\n";
        let files = [
            ("memory/memory.limit_in_bytes", NO_LIMIT),
            (
                "memory/memory.stat",
                "cache 1\nhierarchical_memory_limit 3000\nhierarchical_memsw_limit 2\n",
            ),
        ];
        assert_eq!(
            limit("4:cpuset,memory:/pod 1/app\n", mounts, &files),
            Some(3000)
        );
        assert_eq!(limit("4:cpuset,memory:/elsewhere\n", mounts, &files), None);
    }

    #[test]
    fn what_cannot_be_read_is_no_limit() {
        assert_eq!(least_limit(tempfile::tempdir().unwrap().path()), None);
        assert_eq!(
            limit(
                "nonsense\n0::/a\n",
                "nonsense\n",
                &[("a/memory.max", "1\n")]
            ),
            None
        );
        assert_eq!(
            limit("0::/a\n", UNIFIED, &[("a/memory.max", "a lot\n")]),
            None
        );
        assert_eq!(limit("0::/../a\n", UNIFIED, &[("memory.max", "1\n")]), None);
    }
}
