//! The binary in a container that is killed past 512 MB, and is told of no limit.

use std::process::Command;

use crate::assert_oil_pump;
use crate::support::large::{many_prices, many_starts};
use crate::support::{Run, Scratch, example, finish};

const FOUND_LIMIT: &str = "the memory limit of 384 MB (3/4 of what the process's cgroup allows)";

/// The name of an image that holds the binary, its libraries, and some models in `/`.
struct Image(String);

impl Image {
    fn with(models: &[(&str, String)]) -> Image {
        let image = Image(format!("pumpsynth-test-{}:memory", std::process::id()));
        let folder = Scratch::new();
        for (name, text) in models {
            folder.write(name, text);
        }
        let script = r#"set -e
            mkdir -m 1777 tmp
            cp "$0" pumpsynth
            for library in $(ldd pumpsynth | grep -o '/[^ ]*'); do
                install -D "$library" ".$library"
            done
            tar -c . | docker import - "$1""#;
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_pumpsynth"), &image.0];
        finish(
            Command::new("sh")
                .args(arguments)
                .current_dir(folder.path("")),
        )
        .exits(0);
        image
    }

    fn run(&self, line: &str) -> Run {
        let line = format!(
            "run --rm --network none --memory 512m --memory-swap 512m {} /pumpsynth {line}",
            self.0
        );
        finish(Command::new("docker").args(line.split_whitespace()))
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        Command::new("docker").args(["rmi", &self.0]).output().ok();
    }
}

#[test]
#[ignore = "needs Docker"]
fn a_container_is_not_killed_for_its_memory() {
    let models = [
        ("starts", many_starts()),
        ("prices", many_prices()),
        ("oil", example("oil-pump.toml")),
    ];
    let image = Image::with(&models);
    image.run("solve starts").exits(3).says(FOUND_LIMIT);
    image
        .run("solve prices --search exhaustive --jobs 1 --memory-limit 4000")
        .exits(3)
        .prints(FOUND_LIMIT);
    assert_oil_pump(&image.run("solve oil --json").exits(0).json());
}
