"""Writes `tests/released/api`: a program that uses every public item of a release.

    python3 .ci/released/write.py REVISION

It reads rustdoc's JSON in format 57, which Rust 1.95 writes.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from syntax import Json, Syntax, tagged
from uses import Uses

PROJECT = Path(__file__).resolve().parents[2]


def document(revision: str, folder: Path) -> None:
    """Leaves each library's JSON in `target/doc` under `folder`."""
    archive = subprocess.check_output(["git", "archive", revision], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    settings = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Z unstable-options --output-format json"}
    command = ["cargo", "doc", "--locked", "--no-deps", "--workspace", "--lib", "--target-dir", "target"]
    subprocess.run(command, cwd=folder, env=os.environ | settings, check=True)


def public_items(index: Json, module: int, prefix: str) -> Iterator[tuple[str, Json]]:
    """Every path that a user can write, with its item."""
    for item_id in index[str(module)]["inner"]["module"]["items"]:
        item = index[str(item_id)]
        kind, content = tagged(item["inner"])
        if kind == "use":
            # Another crate's item has no entry, and is checked with that crate.
            yield f"{prefix}::{content['name']}", index.get(str(content["id"]))
        elif kind != "module":
            yield f"{prefix}::{item['name']}", item
        elif not item["name"].endswith(("_client", "_server")):
            # tonic's clients and servers follow from `proto/first`, which never changes.
            yield from public_items(index, item_id, f"{prefix}::{item['name']}")


def write(revision: str, json_folder: Path) -> None:
    """Writes one module for each crate, with one module in it for each item."""
    crates = {file.stem: json.loads(file.read_text()) for file in sorted(json_folder.glob("*.json"))}
    items = {name: list(public_items(crate["index"], crate["root"], name)) for name, crate in crates.items()}
    public = {}
    for name, crate in crates.items():
        for path, item in items[name]:
            if item:
                public[tuple(crate["paths"][str(item["id"])]["path"])] = path
    for name, crate in crates.items():
        uses = Uses(crate["index"], Syntax(crate["paths"], public))
        lines = [f"//! Every public item of `{name}` at {revision}. Written by `.ci/released/write.py`."]
        for path, item in items[name]:
            body = "\n".join(uses.of(path, item)) if item else f"use {path};"
            lines.append(f"\nmod {'_'.join(path.split('::')[1:])} {{\n{body}\n}}")
        file = PROJECT / "tests" / "released" / "api" / f"{name.removeprefix('pumpsynth_')}.rs"
        file.write_text("\n".join(lines) + "\n")
        subprocess.run(["rustfmt", "--edition", "2024", file], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        document(sys.argv[1], Path(scratch))
        write(sys.argv[1], Path(scratch) / "target" / "doc")
