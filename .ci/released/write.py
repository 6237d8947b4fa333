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

# The path at which an item is defined, from its crate on. It may be private.
Definition = tuple[str, ...]

PROJECT = Path(__file__).resolve().parents[2]
API = PROJECT / "tests" / "released" / "api"
# These crates' items are released only by the names that `pumpsynth_plant` gives them.
BEHIND_PLANT = {"pumpsynth_model", "pumpsynth_operate"}
HEADER = """//! Uses of every released item of the libraries, one file for each crate.

#![allow(deprecated, nonstandard_style, unused, clippy::all)]

"""


def document(revision: str, folder: Path) -> None:
    """Leaves each library's JSON in `target/doc` under `folder`."""
    archive = subprocess.check_output(["git", "archive", revision], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    settings = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Z unstable-options --output-format json"}
    command = ["cargo", "doc", "--locked", "--no-deps", "--workspace", "--lib", "--target-dir", "target"]
    subprocess.run(command, cwd=folder, env=os.environ | settings, check=True)


def public_items(crate: Json, module: int, prefix: str) -> Iterator[tuple[str, Definition]]:
    """Every path that a user can write, with where its item is defined."""
    index = crate["index"]
    for item_id in index[str(module)]["inner"]["module"]["items"]:
        item = index[str(item_id)]
        kind, content = tagged(item["inner"])
        if kind == "use":
            yield f"{prefix}::{content['name']}", tuple(crate["paths"][str(content["id"])]["path"])
        elif kind != "module":
            yield f"{prefix}::{item['name']}", tuple(crate["paths"][str(item_id)]["path"])
        elif not item["name"].endswith(("_client", "_server")):
            # tonic's clients and servers follow from `proto/first`, which never changes.
            yield from public_items(crate, item_id, f"{prefix}::{item['name']}")


def write(revision: str, json_folder: Path) -> None:
    """Writes one module for each crate that has public items, with one module in it for each item."""
    crates = {file.stem: json.loads(file.read_text()) for file in sorted(json_folder.glob("*.json"))}
    items = {name: list(public_items(crate, crate["root"], name)) for name, crate in crates.items()}
    items |= {name: [] for name in BEHIND_PLANT}
    public: dict[Definition, str] = {}
    defined: dict[Definition, tuple[Uses, Json]] = {}
    for name, crate in crates.items():
        own = {name, *BEHIND_PLANT} if name == "pumpsynth_plant" else {name}
        public |= {definition: path for path, definition in items[name] if definition[0] in own}
        uses = Uses(crate["index"], Syntax(crate["paths"], public))
        for item_id, entry in crate["paths"].items():
            if item_id in crate["index"]:
                defined[tuple(entry["path"])] = uses, crate["index"][item_id]
    modules = {name: name.removeprefix("pumpsynth_") for name in crates if items[name]}
    for name, module in modules.items():
        lines = [f"//! Every public item of `{name}` at {revision}. Written by `.ci/released/write.py`."]
        for path, definition in items[name]:
            # An item of another crate in the workspace is used in full under this path too.
            uses, item = defined[definition]
            body = "\n".join(uses.of(path, item))
            lines.append(f"\nmod {'_'.join(path.split('::')[1:])} {{\n{body}\n}}")
        (API / f"{module}.rs").write_text("\n".join(lines) + "\n")
    (API / "mod.rs").write_text(HEADER + "".join(f"mod {module};\n" for module in modules.values()))
    subprocess.run(["rustfmt", "--edition", "2024", API / "mod.rs"], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        document(sys.argv[1], Path(scratch))
        write(sys.argv[1], Path(scratch) / "target" / "doc")
