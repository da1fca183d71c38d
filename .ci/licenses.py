"""Prints what cargo-bundle-licenses found as plain text, with each licence once, and adds those of HiGHS."""

import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HEADER = """Third-party licences

qlayer's own licence is in LICENSE. Depending on the system and the features, its binary also holds code from
the Rust crates below and from the solver HiGHS. Their licences follow the list. .ci/licenses writes this file.
"""


def texts_of(library: dict[str, Any]) -> list[str]:
    return [own["text"] for own in library["licenses"] if own["text"] != "NOT FOUND"]


def of_crates(libraries: list[dict[str, Any]]) -> Iterator[tuple[str, str]]:
    apache = next(
        own["text"]
        for library in libraries
        for own in library["licenses"]
        if own["license"] == "Apache-2.0" and "END OF TERMS" in own["text"]
    )
    for library in libraries:
        name = library["package_name"]
        texts = texts_of(library)
        if not texts and library["repository"]:
            # Some crates leave the text to another that comes from the same repository.
            origin = (library["repository"], library["license"])
            same = [other for other in libraries if (other["repository"], other["license"]) == origin]
            texts = [text for other in same for text in texts_of(other)]
        if not texts:
            # This licence names no owner, so its text is the same for every crate that offers it.
            if "Apache-2.0" not in library["license"].split(" OR "):
                sys.exit(f"{name} comes without the text of its licence, {library['license']}")
            texts = [apache]
        yield from ((name, text) for text in texts)


def of_highs() -> Iterator[tuple[str, str]]:
    """The tool does not look into the C++ source that highs-sys holds."""
    metadata = subprocess.check_output(["cargo", "metadata", "--locked", "--all-features", "--format-version=1"])
    (crate,) = (package for package in json.loads(metadata)["packages"] if package["name"] == "highs-sys")
    source = Path(crate["manifest_path"]).parent
    bundled = sorted(source.glob("HiGHS/extern/*/[Ll][Ii][Cc][Ee][Nn]*"))
    for path in [source / "HiGHS/LICENSE.txt", source / "HiGHS/THIRD_PARTY_NOTICES.md", *bundled]:
        yield path.relative_to(source).as_posix(), path.read_text()


def main(crates: str) -> None:
    libraries = json.load(sys.stdin)["third_party_libraries"]
    by_line = {f"- {library['package_name']} {library['package_version']}": library for library in libraries}
    owners: dict[str, list[str]] = defaultdict(list)
    for name, text in [*of_crates([by_line[line] for line in crates.splitlines()]), *of_highs()]:
        owners["\n".join(line.rstrip() for line in text.splitlines()).strip("\n")].append(name)
    print(HEADER, crates, sep="\n")
    for text, names in owners.items():
        print("", "=" * 80, ", ".join(dict.fromkeys(names)), "=" * 80, "", text, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
