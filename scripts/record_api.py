#!/usr/bin/env python3
"""Prints a Rust program that compiles only while this checkout's public API holds.

Run it at a release, and keep what it prints in tests/released. Unlike a comparison of
each crate's item lists, the program follows an item that moves to another crate and is
re-exported, and it notices a changed type. It reads the JSON of Rust 1.95's rustdoc.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

Json = dict[str, Any]

HEADER = """\
//! Uses every public item of release {version}, with its signature, fields, variants and traits.
//! If this does not compile, neither will some program that was written for that release.
//! Made by `scripts/record_api.py`; never edit it.

#![allow(warnings, clippy::all)]
"""

# Traits that the compiler implements and that stable Rust cannot name.
UNSTABLE = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}

PRELUDE = {"Box", "Clone", "Copy", "Option", "Result", "Send", "String", "Sync", "Vec"}


def document() -> list[Json]:
    """Rustdoc's description of each library of the workspace."""
    with tempfile.TemporaryDirectory() as folder:
        # Only rustdoc is told to act as nightly; told so, Cargo would rebuild everything.
        wrapper = Path(folder) / "rustdoc"
        wrapper.write_text(
            '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@" -Zunstable-options '
            "--output-format=json --document-hidden-items\n"
        )
        wrapper.chmod(0o755)
        command = ["cargo", "doc", "--release", "--workspace", "--lib", "--no-deps"]
        subprocess.run(command, env=os.environ | {"RUSTDOC": str(wrapper)}, check=True)
    files = sorted(Path("target/doc").glob("limiar*.json"))
    return [json.loads(file.read_text()) for file in files]


def kind_of(tagged: Json | str) -> tuple[str, Any]:
    """The variant and the content of one of rustdoc's enums."""
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


@dataclass(frozen=True)
class Crate:
    """One crate's description, and how to write its types."""

    data: Json
    # The public path of each item of the workspace, by the path of its definition.
    public: dict[str, str]
    own_type: str = "Self"
    # The name for a lifetime that is left out.
    elided: str = "'_"

    def item(self, key: int) -> Json:
        item: Json = self.data["index"][str(key)]
        return item

    def definition(self, key: int) -> str:
        return "::".join(self.data["paths"][str(key)]["path"])

    def exports(self, module: Json, path: str) -> Iterator[tuple[str, int]]:
        """Each public path under a module, with its item."""
        for key in module["inner"]["module"]["items"]:
            item = self.item(key)
            name = item["name"]
            if use := item["inner"].get("use"):
                assert not use["is_glob"], f"{path} re-exports a glob"
                name, key = use["name"], use["id"]
            yield f"{path}::{name}", key
            target = self.data["index"].get(str(key))
            if target and "module" in target["inner"]:
                yield from self.exports(target, f"{path}::{name}")

    def all_exports(self) -> list[tuple[str, int]]:
        root = self.item(self.data["root"])
        exports = self.exports(root, root["name"].removeprefix("limiar_"))
        return [export for export in exports if self.is_public(export[1])]

    def is_public(self, key: int) -> bool:
        item = self.data["index"].get(str(key))
        inner = item["inner"].get("module", {}) if item else {}
        return not inner.get("is_stripped")

    def path(self, path: Json, constraints: tuple[str, ...] = ()) -> str:
        definition = self.definition(path["id"])
        crate, *inner, name = definition.split("::")
        if crate in ("core", "alloc", "std"):
            depth = 2 if "atomic" in inner else 1
            path_in_std = "::".join(["std", *inner[:depth], name])
            name = (
                name
                if name in PRELUDE and crate != "std" and "fmt" not in inner
                else path_in_std
            )
        else:
            name = self.public.get(definition, f"{crate.removesuffix('_core')}::{name}")
        kind, arguments = kind_of(path["args"] or "none")
        if kind == "parenthesized":
            return name + self.call(arguments["inputs"], arguments["output"])
        parts = [self.argument(one) for one in (arguments or {}).get("args", [])]
        for one in (arguments or {}).get("constraints", []):
            parts.append(f"{one['name']} = {self.argument(one['binding']['equality'])}")
        return name + angled([*parts, *constraints])

    def call(self, inputs: list[Json], output: Json | None) -> str:
        inner = replace(self, elided="'_")
        result = f" -> {inner.type(output)}" if output else ""
        return f"({', '.join(map(inner.type, inputs))}){result}"

    def lifetime(self, name: str | None) -> str:
        return self.elided if name in (None, "'_") else str(name)

    def argument(self, argument: Json) -> str:
        kind, value = kind_of(argument)
        if kind == "const":
            return str(value["expr"])
        return self.lifetime(value) if kind == "lifetime" else self.type(value)

    def bounds(self, bounds: list[Json]) -> str:
        def one(kind: str, bound: Any) -> str:
            if kind == "trait_bound":
                maybe = "?" if bound["modifier"] == "maybe" else ""
                return maybe + self.path(bound["trait"])
            if kind == "use":
                return f"use<{', '.join(kind_of(name)[1] for name in bound)}>"
            return self.lifetime(bound)

        return " + ".join(one(*kind_of(bound)) for bound in bounds)

    def type(self, tagged: Json) -> str:
        kind, it = kind_of(tagged)
        match kind:
            case "resolved_path":
                return self.path(it)
            case "generic" | "primitive":
                return str({"Self": self.own_type, "never": "!"}.get(it, it))
            case "tuple":
                return f"({', '.join(map(self.type, it))}{',' * (len(it) == 1)})"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "borrowed_ref":
                lifetime = f"{self.lifetime(it['lifetime'])} ".replace("'_ ", "")
                return f"&{lifetime}{'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(it)}"
            case "dyn_trait":
                parts = [self.path(one["trait"]) for one in it["traits"]]
                parts += [self.lifetime(it["lifetime"])] if it["lifetime"] else []
                return f"(dyn {' + '.join(parts)})"
            case "function_pointer":
                inputs = [pair[1] for pair in it["sig"]["inputs"]]
                return "fn" + self.call(inputs, it["sig"]["output"])
            case "qualified_path":
                return f"{self.type(it['self_type'])}::{it['name']}"
        raise NotImplementedError(kind)

    def generics(self, generics: Json) -> list[str]:
        """The parameters, with their bounds."""
        parameters = []
        for parameter in generics["params"]:
            name, (kind, it) = parameter["name"], kind_of(parameter["kind"])
            if kind == "const":
                parameters.append(f"const {name}: {self.type(it['type'])}")
            elif not it.get("is_synthetic"):
                bounds = list(it.get("bounds", []))
                for clause in generics["where_predicates"]:
                    if clause["bound_predicate"]["type"] == {"generic": name}:
                        bounds += clause["bound_predicate"]["bounds"]
                text = self.bounds(bounds) or " + ".join(it.get("outlives", []))
                parameters.append(f"{name}: {text}" if text else name)
        return parameters


def check(generics: list[str], rest: str, qualifier: str = "") -> str:
    """A function that only has to compile."""
    ordered = sorted(generics, key=lambda parameter: not parameter.startswith("'"))
    return f"const _: () = {{ {qualifier}fn f{angled(ordered)}{rest} }};"


def signature(crate: Crate, it: Json) -> tuple[list[str], list[str], str]:
    """A function's generics, inputs and result, with the lifetime of `self` named."""
    generics, pairs = crate.generics(it["generics"]), it["sig"]["inputs"]
    inputs, borrower = [crate.type(pair[1]) for pair in pairs], crate
    if pairs and pairs[0][0] == "self" and re.match("&[^']", inputs[0]):
        generics.insert(0, "'this")
        inputs[0], borrower = f"&'this {inputs[0][1:]}", replace(crate, elided="'this")
    output = it["sig"]["output"]
    return generics, inputs, f" -> {borrower.type(output)}" if output else ""


def function(crate: Crate, path: str, it: Json, outer: list[str]) -> Iterator[str]:
    generics, inputs, result = signature(crate, it)
    named = [re.split(":", one.removeprefix("const "))[0] for one in generics]
    types = angled([name for name in named if not name.startswith("'")])
    path += f"::{types}" if types else ""
    pointer = f"fn({', '.join(inputs)}){result}"
    if "impl " in pointer or it["header"]["is_const"]:
        names = [f"a{k}" for k in range(len(inputs))]
        head = ", ".join(f"{name}: {type}" for name, type in zip(names, inputs))
        rest = f"({head}){result} {{ {path}({', '.join(names)}) }}"
        yield check(outer + generics, rest, "const " * it["header"]["is_const"])
        return
    if "'this" in generics:
        generics, pointer = generics[1:], f"for<'this> {pointer}"
    if outer or generics:
        yield check(outer + generics, f"() {{ let _: {pointer} = {path}; }}")
    else:
        yield f"const _: {pointer} = {path};"


def member(crate: Crate, path: str, item: Json, outer: list[str]) -> Iterator[str]:
    """A function or a constant."""
    kind, it = kind_of(item["inner"])
    if kind == "function":
        yield from function(crate, path, it, outer)
    else:
        assert kind in ("constant", "assoc_const"), kind
        type = replace(crate, elided="'static").type(it["type"])
        yield check(outer, f"() -> {type} {{ {path} }}", "const ")


def fields(crate: Crate, shape: Json | str) -> tuple[dict[str, str], bool]:
    """The types of the public fields of a struct or variant, and whether those are all."""
    kind, it = kind_of(shape)
    keys = it if kind == "tuple" else it["fields"] if it else []
    items = [crate.item(key) for key in keys if key is not None]
    types = {one["name"]: crate.type(one["inner"]["struct_field"]) for one in items}
    is_stripped = None in keys or (isinstance(it, dict) and it["has_stripped_fields"])
    return types, not is_stripped


def record(crate: Crate, path: str, item: Json, generics: list[str]) -> Iterator[str]:
    """Reads a struct or a variant, and builds it if a user can."""
    shape = kind_of(item["inner"])[1]["kind"]
    types, is_whole = fields(crate, shape)
    is_whole &= "non_exhaustive" not in item["attrs"]
    if is_whole and kind_of(shape)[0] in ("unit", "plain") and not types:
        yield check(generics, f"() -> {crate.own_type} {{ {path} }}")
    elif is_whole or types:
        bound = [f"{name}: a{k}" for k, name in enumerate(types)]
        pattern = ", ".join(bound + [".."] * (not is_whole))
        typed = (f"let _: *const {t} = a{k};" for k, t in enumerate(types.values()))
        body = f"if let {path} {{ {pattern} }} = x {{ {' '.join(typed)} }}"
        yield check(generics, f"(x: &{crate.own_type}) {{ {body} }}")


def data_type(crate: Crate, path: str, item: Json) -> Iterator[str]:
    kind, it = kind_of(item["inner"])
    generics = crate.generics(it["generics"])
    names = [parameter["name"] for parameter in it["generics"]["params"]]
    own = replace(crate, own_type=path + angled(names))
    if kind == "struct":
        yield from record(own, path, item, generics)
    else:
        variants = {f"{path}::{v['name']}": v for v in map(crate.item, it["variants"])}
        for name, variant in variants.items():
            yield from record(own, name, variant, generics)
        if "non_exhaustive" not in item["attrs"]:
            arms = " | ".join(f"{name} {{ .. }}" for name in variants)
            yield check(generics, f"(x: {own.own_type}) {{ let ({arms}) = x; }}")
    yield from implementations(crate, it["impls"])


def implementations(crate: Crate, keys: list[int]) -> Iterator[str]:
    traits: dict[tuple[tuple[str, ...], str], list[str]] = defaultdict(list)
    for it in (crate.item(key)["inner"]["impl"] for key in keys):
        if it["blanket_impl"] or it["is_negative"]:
            continue
        own = replace(crate, own_type=replace(crate, elided="'own").type(it["for"]))
        generics, items = own.generics(it["generics"]), map(crate.item, it["items"])
        generics += ["'own"] if "'own" in own.own_type else []
        if not it["trait"]:
            for item in items:
                yield from member(
                    own, f"<{own.own_type}>::{item['name']}", item, generics
                )
        elif it["trait"]["path"].split("::")[-1] not in UNSTABLE:
            types = tuple(
                f"{item['name']} = {own.type(item['inner']['assoc_type']['type'])}"
                for item in items
                if "assoc_type" in item["inner"]
            )
            bound = replace(own, elided="'static").path(it["trait"], types)
            traits[tuple(generics), own.own_type].append(bound)
    for (parameters, type), bounds in traits.items():
        rest = f"(x: {type}) -> impl {' + '.join(sorted(bounds))} {{ x }}"
        yield check(list(parameters), rest)


def trait(crate: Crate, path: str, it: Json) -> Iterator[str]:
    """Calls each method, and implements the trait with only those that were required."""
    methods = []
    for item in map(crate.item, it["items"]):
        name, method = item["name"], item["inner"]["function"]
        yield from function(
            replace(crate, own_type="T"),
            f"<T as {path}>::{name}",
            method,
            [f"T: {path}"],
        )
        if not method["has_body"]:
            generics, inputs, result = signature(crate, method)
            names = [
                pair[0] if pair[0] == "self" else "_"
                for pair in method["sig"]["inputs"]
            ]
            head = ", ".join(f"{name}: {type}" for name, type in zip(names, inputs))
            methods.append(
                f"fn {name}{angled(generics)}({head}){result} {{ loop {{}} }}"
            )
    # The user's type has no trait but those that this one asked for.
    bounds = crate.bounds(it["bounds"])
    yield f"const _: () = {{ struct User<T>(T); impl<T> {path} for User<T> where Self: {bounds} {{ {' '.join(methods)} }} }};"
    if bounds:
        yield check([f"T: {path}"], f"(x: T) -> impl {bounds} {{ x }}")
    if it["is_dyn_compatible"]:
        yield check([], f"(_: &dyn {path}) {{}}")
    yield from implementations(crate, it["implementations"])


def uses(crate: Crate, path: str, key: int) -> Iterator[str]:
    item = crate.data["index"].get(str(key))
    if not item:
        return  # Another crate's, which is checked there.
    kind, it = kind_of(item["inner"])
    if kind in ("struct", "enum"):
        yield from data_type(crate, path, item)
    elif kind == "trait":
        yield from trait(crate, path, it)
    elif kind == "type_alias":
        names = [parameter["name"] for parameter in it["generics"]["params"]]
        rest = f"(x: *const {path}{angled(names)}) -> *const {crate.type(it['type'])} {{ x }}"
        yield check(crate.generics(it["generics"]), rest)
    elif kind != "module":
        yield from member(crate, path, item, [])


def main() -> None:
    public: dict[str, str] = {}
    crates = [Crate(data, public) for data in document()]
    for crate in crates:
        for path, key in crate.all_exports():
            public.setdefault(crate.definition(key), path)
    lines = [HEADER.format(version=crates[0].data["crate_version"])]
    for crate in crates:
        name = crate.item(crate.data["root"])["name"]
        if name != "limiar":
            lines.append(f"use {name} as {name.removeprefix('limiar_')};")
    # Rustfmt would spread each line over several.
    lines.append("\n#[rustfmt::skip]\nconst _: () = {")
    for crate in crates:
        for path, key in crate.all_exports():
            lines.append(f"\nuse limiar::{path.removeprefix('limiar::')} as _;")
            lines.extend(dict.fromkeys(uses(crate, path, key)))
    sys.stdout.write("\n".join([*lines, "};\n"]))


if __name__ == "__main__":
    main()
