"""Types, bounds and generics from rustdoc's JSON, written as Rust that any crate can compile."""

from dataclasses import dataclass, field
from typing import Any

Json = Any

PRELUDE = {"Box", "Clone", "Copy", "Default", "Eq", "Extend", "Fn", "FnMut", "From", "FromIterator", "Into"}
PRELUDE |= {"IntoIterator", "Iterator", "Option", "Ord", "PartialEq", "PartialOrd", "Send", "Sized", "String"}
PRELUDE |= {"Sync", "TryFrom", "Unpin", "Vec"}

# rustdoc gives the module that defines an item, which is often private. These are public instead.
PUBLIC_MODULES = {
    "CancellationToken": "tokio_util::sync",
    "Channel": "tonic::transport",
    "Connected": "tonic::transport::server",
    "InterceptedService": "tonic::service::interceptor",
    "Interceptor": "tonic::service",
    "ServerTlsConfig": "tonic::transport",
    "Stream": "tokio_stream",
    "Deserialize": "serde",
    "Serialize": "serde",
}


class Hidden(Exception):
    """A type of the workspace that is `#[doc(hidden)]`, and so not promised."""


def outside_path(steps: list[str]) -> str:
    """A public path to an item of another project."""
    crate, module, name = steps[0], steps[1], steps[-1]
    if name in PRELUDE or (module, name) == ("result", "Result"):
        return name
    if name in PUBLIC_MODULES:
        return f"{PUBLIC_MODULES[name]}::{name}"
    if crate in ["core", "alloc", "std"]:
        return f"std::{module}::{name}"
    if crate == "tokio" or module == "transport":
        return f"{crate}::{module}::{name}"
    return f"{crate}::{name}"


def angled(parts: list[str]) -> str:
    """A list of generics, or nothing if it is empty."""
    return f"<{', '.join(parts)}>" if parts else ""


def tagged(value: Json) -> tuple[str, Json]:
    """The variant and the content of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


@dataclass
class Syntax:
    """Writes what one crate's JSON holds."""

    paths: Json
    # The public paths of the workspace's items, by the paths of their definitions.
    public: dict[tuple[str, ...], str]
    # What `Self` and the like stand for.
    replaced: dict[str, str] = field(default_factory=dict)
    # What an elided lifetime stands for.
    elided: str = ""

    def path(self, path: Json) -> str:
        """A named type or trait, with its arguments."""
        if str(path["id"]) not in self.paths:
            raise Hidden(path["path"])
        steps = self.paths[str(path["id"])]["path"]
        if steps[0].startswith("pumpsynth") and tuple(steps) not in self.public:
            raise Hidden(path["path"])
        name = self.public.get(tuple(steps)) or outside_path(steps)
        return name + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        """What follows the name of a type or a trait."""
        if arguments is None:
            return ""
        kind, content = tagged(arguments)
        if kind == "parenthesized":
            inputs = ", ".join(map(self.type, content["inputs"]))
            return f"({inputs}){self.returns(content['output'])}"
        parts = []
        for role, argument in map(tagged, content["args"]):
            parts.append(self.type(argument) if role == "type" else self.lifetime(argument))
        for constraint in content["constraints"]:
            parts.append(f"{constraint['name']} = {self.type(constraint['binding']['equality']['type'])}")
        return angled(parts)

    def lifetime(self, name: str | None) -> str:
        """A lifetime, or what stands for an elided one."""
        if self.elided and name in [None, "'_"]:
            return self.elided
        return name or ""

    def returns(self, output: Json) -> str:
        """A function's arrow and return type, if it has one."""
        return f" -> {self.type(output)}" if output else ""

    def bounds(self, bounds: Json) -> str:
        """Traits and lifetimes, joined by `+`."""
        parts = []
        for kind, bound in map(tagged, bounds):
            if kind == "trait_bound":
                parts.append(self.path(bound["trait"]))
            elif kind == "outlives":
                parts.append(self.lifetime(bound))
            else:
                parts.append(f"use<{', '.join(tagged(captured)[1] for captured in bound)}>")
        return " + ".join(parts)

    def type(self, written: Json) -> str:
        """Any type."""
        kind, content = tagged(written)
        match kind:
            case "resolved_path":
                return self.path(content)
            case "generic" | "primitive":
                return self.replaced.get(content, str(content))
            case "borrowed_ref":
                mutable = "mut " if content["is_mutable"] else ""
                return f"&{self.lifetime(content['lifetime'])} {mutable}{self.type(content['type'])}"
            case "slice":
                return f"[{self.type(content)}]"
            case "array":
                return f"[{self.type(content['type'])}; {content['len']}]"
            case "tuple":
                return f"({''.join(self.type(part) + ', ' for part in content)})"
            case "impl_trait":
                return f"impl {self.bounds(content)}"
            case "dyn_trait":
                traits = [self.path(each["trait"]) for each in content["traits"]]
                return f"dyn {' + '.join(traits)}"
            case "qualified_path":
                return f"{self.type(content['self_type'])}::{content['name']}"
        raise ValueError(f"a type of the kind {kind} cannot be written")

    def parameters(self, generics: Json) -> list[str]:
        """The generic parameters that were written by name, with their bounds."""
        parts = []
        for parameter in generics["params"]:
            kind, content = tagged(parameter["kind"])
            if kind == "lifetime":
                parts.append(parameter["name"])
            elif not content["is_synthetic"]:
                bounds = self.bounds(content["bounds"])
                parts.append(f"{parameter['name']}: {bounds}" if bounds else parameter["name"])
        return parts

    def where(self, generics: Json) -> str:
        """The `where` clause, if there is one."""
        predicates = [predicate["bound_predicate"] for predicate in generics["where_predicates"]]
        parts = [f"{self.type(each['type'])}: {self.bounds(each['bounds'])}" for each in predicates]
        return f" where {', '.join(parts)}" if parts else ""
