//! Compiles the `.proto` files in Rust alone, so that no `protoc` is needed.
//!
//! A message may gain a field on the wire, but a Rust struct may not: that breaks every literal of
//! it. So the module `v1` is made from `first/`, which never changes. The module `latest` is made
//! from `proto/`, and has types of its own only for the messages that differ.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::PathBuf;

use prost::Message;
use prost_types::{DescriptorProto, FileDescriptorSet};

const PACKAGE: &str = ".pumpsynth.v1";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let first = compile("first", &["jobs", "math", "store", "work"])?;
    let latest = compile("proto", &["admin", "jobs", "math", "store", "work"])?;
    std::fs::write(out.join("descriptors.bin"), latest.encode_to_vec())?;

    let generator = |folder: &str| -> std::io::Result<_> {
        std::fs::create_dir_all(out.join(folder))?;
        let generator = tonic_prost_build::configure().emit_rerun_if_changed(false);
        Ok(generator.out_dir(out.join(folder)))
    };
    let mut reusing = generator("latest")?;
    for name in unchanged_types(&first, &latest) {
        reusing = reusing.extern_path(format!("{PACKAGE}.{name}"), format!("crate::v1::{name}"));
    }
    reusing.compile_fds(latest)?;
    generator("first")?.compile_fds(first)?;
    Ok(())
}

fn compile(folder: &str, names: &[&str]) -> Result<FileDescriptorSet, protox::Error> {
    for name in names {
        println!("cargo::rerun-if-changed={folder}/pumpsynth/v1/{name}.proto");
    }
    let files = names
        .iter()
        .map(|name| format!("pumpsynth/v1/{name}.proto"));
    protox::compile(files, [folder])
}

/// The names of the messages and enums that are the same in both sets, with all that they hold.
fn unchanged_types(first: &FileDescriptorSet, latest: &FileDescriptorSet) -> BTreeSet<String> {
    let mut unchanged = BTreeSet::new();
    let mut candidates = Vec::new();
    for file in &latest.file {
        let Some(before) = first.file.iter().find(|old| old.name == file.name) else {
            continue;
        };
        for listed in &file.enum_type {
            if before.enum_type.contains(listed) {
                unchanged.insert(listed.name().to_string());
            }
        }
        let messages = file.message_type.iter();
        candidates.extend(messages.filter(|message| before.message_type.contains(message)));
    }
    // Each round admits the messages that hold only themselves and what is already admitted.
    for _ in 0..candidates.len() {
        for message in &candidates {
            let is_admitted = |held: &str| held == message.name() || unchanged.contains(held);
            if held_types(message).into_iter().all(is_admitted) {
                unchanged.insert(message.name().to_string());
            }
        }
    }
    unchanged
}

/// The top-level messages and enums that a message's fields refer to.
fn held_types(message: &DescriptorProto) -> Vec<&str> {
    let paths = message
        .field
        .iter()
        .filter_map(|field| field.type_name().strip_prefix(PACKAGE));
    let own = paths.filter_map(|path| path.split('.').nth(1));
    let nested = message.nested_type.iter().flat_map(held_types);
    own.chain(nested).collect()
}
