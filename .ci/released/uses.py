"""Rust that uses a public item in every way that a user's program could, so that any break fails to compile."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from syntax import Hidden, Json, Syntax, angled, tagged

# Traits that a program cannot name, or that say nothing about an item's use.
UNCHECKED_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin"}


def generic_list(parameters: list[str]) -> str:
    """Generic parameters, lifetimes first."""
    return angled(sorted(parameters, key=lambda parameter: not parameter.startswith("'")))


def is_generated(path: str, impl: Json) -> bool:
    """Whether this is what prost or the compiler gives every message, and so not ours to break."""
    is_ours = impl["span"] is not None and "/out/" not in impl["span"]["filename"]
    return "::v1::" in path and not is_ours


@dataclass
class Uses:
    """Writes the uses of one crate's items."""

    index: Json
    syntax: Syntax

    def items(self, ids: list[int]) -> list[Json]:
        """The items with these ids."""
        return [self.index[str(each)] for each in ids]

    def of(self, path: str, item: Json) -> Iterator[str]:
        """The uses of the item at a public path."""
        kind, content = tagged(item["inner"])
        match kind:
            case "function":
                yield self.call(self.syntax, path, item, [])
            case "constant":
                yield f"const _: {self.syntax.type(content['type'])} = {path};"
            case "type_alias":
                generics = angled(self.syntax.parameters(content["generics"]))
                meaning = self.syntax.type(content["type"])
                yield f"fn same{generics}(value: {path}{generics}) -> {meaning} {{ value }}"
            case "struct" | "enum":
                yield from self.shape(path, item)
                yield from self.impls(path, content["impls"])
            case "trait":
                yield self.implementation(path, content)
                yield from self.impls(path, content["implementations"])
            case _:
                raise ValueError(f"{path} is of the unknown kind {kind}")

    def call(self, syntax: Syntax, path: str, function: Json, outer_parameters: list[str]) -> str:
        """A function with the same signature, which calls this one."""
        content = function["inner"]["function"]
        parameters = outer_parameters + syntax.parameters(content["generics"])
        names = []
        inputs = []
        returning = syntax
        for position, (name, kind) in enumerate(content["sig"]["inputs"]):
            writing = syntax
            if name == "self" and "borrowed_ref" in kind and not kind["borrowed_ref"]["lifetime"]:
                parameters.append("'this")
                writing = returning = replace(syntax, elided="'this")
            names.append(name if name != "self" and name.isidentifier() else "this" + "_" * position)
            inputs.append(f"{names[-1]}: {writing.type(kind)}")
        header = content["header"]
        prefix = "const " * header["is_const"] + "async " * header["is_async"]
        signature = f"{function['name']}{generic_list(parameters)}({', '.join(inputs)})"
        ending = returning.returns(content["sig"]["output"]) + syntax.where(content["generics"])
        body = f"{path}({', '.join(names)})" + ".await" * header["is_async"]
        return f"{prefix}fn {signature}{ending} {{ {body} }}"

    def pattern(self, path: str, item: Json) -> tuple[str, list[str]]:
        """A pattern for a struct or a variant, and checks of its fields' types."""
        kind, content = tagged(tagged(item["inner"])[1]["kind"])
        is_closed = "non_exhaustive" not in item["attrs"]
        if content is None:
            return (path if is_closed else f"{path} {{ .. }}"), []
        ids = content if kind == "tuple" else content["fields"]
        is_closed &= None not in ids if kind == "tuple" else not content["has_stripped_fields"]
        bindings = []
        checks = []
        for field in self.items([each for each in ids if each is not None]):
            name = field["name"]
            variable = name if name.isidentifier() else f"field_{name}"
            bindings.append(name if name == variable else f"{name}: {variable}")
            checks.append(f"let _: &{self.syntax.type(field['inner']['struct_field'])} = {variable};")
        rest = [] if is_closed else [".."]
        return f"{path} {{ {', '.join(bindings + rest)} }}", checks

    def shape(self, path: str, item: Json) -> Iterator[str]:
        """A match on all the fields or variants. It is exhaustive wherever a user's could be."""
        kind, content = tagged(item["inner"])
        parameters = self.syntax.parameters(content["generics"])
        names = [parameter.split(":")[0] for parameter in parameters]
        forms = [(path, item)]
        if kind == "enum":
            forms = [(f"{path}::{variant['name']}", variant) for variant in self.items(content["variants"])]
        arms = []
        for form in forms:
            pattern, checks = self.pattern(*form)
            arms.append(f"{pattern} => {{ {' '.join(checks)} }}")
        if kind == "enum" and "non_exhaustive" in item["attrs"]:
            arms.append("_ => {}")
        yield f"fn shape{angled(parameters)}(value: &{path}{angled(names)}) {{ match value {{ {' '.join(arms)} }} }}"

    def impls(self, path: str, ids: list[int]) -> Iterator[str]:
        """Calls of a type's methods, and claims that it has its traits."""
        traits: dict[tuple[str, str, bool], list[str]] = {}
        for item in self.items(ids):
            block = item["inner"]["impl"]
            if block["blanket_impl"] or block["is_negative"] or is_generated(path, item):
                continue
            if block["trait"] is not None and self.names_hidden(block):
                continue
            subject = self.syntax.type(block["for"])
            parameters = self.syntax.parameters(block["generics"])
            if block["trait"] is None:
                yield from self.members(path, subject, block, parameters)
            elif block["trait"]["path"].split("::")[-1] not in UNCHECKED_TRAITS:
                generics = generic_list(parameters) + "()" + self.syntax.where(block["generics"])
                bound = self.bound(subject, block)
                # Beside `Num`, an operator's chosen `Output` would be ambiguous.
                chooses_types = " = " in bound
                traits.setdefault((generics, subject, chooses_types), []).append(bound)
        for number, ((generics, subject, _), bounds) in enumerate(traits.items()):
            yield self.claim(f"traits_{number}", generics, subject, bounds)

    def names_hidden(self, block: Json) -> bool:
        """Whether a trait's implementation is for a hidden type, or chooses one."""
        try:
            self.bound(self.syntax.type(block["for"]), block)
        except Hidden:
            return True
        return False

    def members(self, path: str, subject: str, block: Json, parameters: list[str]) -> Iterator[str]:
        """The uses of a type's own functions and constants."""
        syntax = replace(self.syntax, replaced={"Self": subject})
        for member in self.items(block["items"]):
            kind, content = tagged(member["inner"])
            if kind == "function":
                yield self.call(syntax, f"{path}::{member['name']}", member, parameters)
            else:
                yield f"const _: {syntax.type(content['type'])} = {path}::{member['name']};"

    def bound(self, subject: str, block: Json) -> str:
        """A trait that a type implements, with the types that it chooses."""
        syntax = replace(self.syntax, replaced={"Self": subject}, elided="'static")
        name = syntax.path(block["trait"])
        chosen = []
        for member in self.items([each for each in block["items"] if str(each) in self.index]):
            if "assoc_type" in member["inner"]:
                chosen.append(f"{member['name']} = {syntax.type(member['inner']['assoc_type']['type'])}")
        if not chosen:
            return name
        return f"{name[:-1]}, {', '.join(chosen)}>" if name.endswith(">") else name + angled(chosen)

    @staticmethod
    def claim(name: str, generics: str, subject: str, bounds: list[str]) -> str:
        """A function that compiles only if `subject` has these traits."""
        joined = " + ".join(bounds)
        lifetimes = sorted(set(re.findall(r"'\w+", joined)) - {"'static"})
        inner = f"fn has{angled([*lifetimes, f'Subject: {joined}'])}() {{}}"
        return f"fn {name}{generics} {{ {inner} has::<{subject}>(); }}"

    def implementation(self, path: str, trait: Json) -> str:
        """A user's implementation of a trait, with all that is required and nothing more."""
        members = []
        for member in self.items(trait["items"]):
            kind, content = tagged(member["inner"])
            if kind == "assoc_type":
                members.append(f"type {member['name']} = ();")
            elif not content["has_body"]:
                inputs = [f"{name}: {self.syntax.type(written)}" for name, written in content["sig"]["inputs"]]
                returns = self.syntax.returns(content["sig"]["output"])
                members.append(f"fn {member['name']}({', '.join(inputs)}){returns} {{ unreachable!() }}")
        return f"struct Own; impl {path} for Own {{ {' '.join(members)} }}"
