"""Builds what may be passed on: the free wheel with all licences, and the source archive that the LGPL asks for.

    python3 python/release.py [--out FOLDER] [--zig]

It needs `maturin` in this Python, and a clone. `python/licenses/NOTICE.txt` tells users what the archive is for.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
THIRD_PARTY = ROOT / "python/licenses/THIRD-PARTY.txt"
LICENCE_FILES = ("licen", "copying", "copyright", "notice", "unlicense")
Crate = dict[str, Any]


def output(*command: str, folder: Path = ROOT) -> str:
    return subprocess.check_output(command, cwd=folder, text=True)


def linked_crates() -> list[Crate]:
    """Cargo's description of each crate of others that is compiled into the module."""
    flags = ["--locked", "--package=resomatch-python", "--edges=normal,no-proc-macro", "--prefix=none"]
    linked = {tuple(line.split()[:2]) for line in output("cargo", "tree", *flags).splitlines()}
    host = output("rustc", "--print=host-tuple").strip()
    flags = ["--locked", "--no-default-features", "--format-version=1", f"--filter-platform={host}"]
    crates = json.loads(output("cargo", "metadata", *flags))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


def is_lgpl(crate: Crate) -> bool:
    return bool(crate["license"].startswith("LGPL"))


def notices(crates: list[Crate]) -> str:
    """Each crate with its licence, and then each different text with the crates that have it."""
    lines = [f"The standard library of {output('rustc', '--version').strip()}: MIT OR Apache-2.0"]
    texts: dict[str, list[str]] = {}
    for crate in crates:
        authors = ", ".join(author.split(" <")[0] for author in crate["authors"])
        lines.append(f"{crate['name']} {crate['version']}: {crate['license']}" + (authors and f"; by {authors}"))
        for file in sorted(Path(crate["manifest_path"]).parent.iterdir()):
            if file.is_file() and file.name.lower().startswith(LICENCE_FILES) and not is_lgpl(crate):
                texts.setdefault(file.read_text(encoding="utf-8").strip(), []).append(crate["name"])
    sections = [f"{'=' * 80}\nOf {', '.join(names)}:\n\n{text}\n" for text, names in texts.items()]
    return "\n".join(["Compiled into resomatch/_native:\n", *lines, "", *sections])


def build_wheel(folder: Path, crates: list[Crate], zig: bool) -> Path:
    THIRD_PARTY.write_text(notices(crates), encoding="utf-8")
    try:
        flags = ["--release", f"--out={folder}", *(["--zig", "--compatibility=manylinux2014"] if zig else [])]
        subprocess.run([sys.executable, "-m", "maturin", "build", *flags], cwd=ROOT, check=True, stdout=sys.stderr)
    finally:
        # A later build of another kind must not take it for its own.
        THIRD_PARTY.unlink()
    (wheel,) = folder.glob("*.whl")
    return wheel


def check_symbols(wheel: Path) -> None:
    """GMP is compiled with this machine's headers. A function that the old glibc lacks would show only at import."""
    module = zipfile.ZipFile(wheel).extract("resomatch/_native.abi3.so", wheel.parent)
    needed = re.findall(r" U (\S+)", output("nm", "--dynamic", module))
    if unknown := [name for name in needed if "@" not in name and not name.lstrip("_").startswith("Py")]:
        raise SystemExit(f"the wheel needs {', '.join(unknown)}, which its glibc lacks; build it on an older Linux")


def build_source(folder: Path, crates: list[Crate], wheel: Path) -> Path:
    """A source distribution in which the libraries under the LGPL are built from `lgpl/`."""
    name = "-".join(wheel.name.split("-")[:2])
    tree = folder / name
    for file in output("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (ROOT / file).is_file():
            (tree / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / file, tree / file)
    (tree / THIRD_PARTY.relative_to(ROOT)).write_text(notices(crates), encoding="utf-8")
    (tree / "PKG-INFO").write_bytes(zipfile.ZipFile(wheel).read(f"{name}.dist-info/METADATA"))
    with (tree / "Cargo.toml").open("a") as manifest:
        manifest.write("\n[patch.crates-io]\n")
        for crate in filter(is_lgpl, crates):
            shutil.copytree(Path(crate["manifest_path"]).parent, tree / "lgpl" / crate["name"])
            manifest.write(f'{crate["name"]} = {{ path = "lgpl/{crate["name"]}" }}\n')
    with (tree / ".cargo/config.toml").open("a") as configuration:
        configuration.write('# A cached build of GMP would hide changes to its source.\nGMP_MPFR_SYS_CACHE = ""\n')
    # Enters the new places in Cargo.lock.
    output("cargo", "tree", "--offline", "--package=resomatch-python", folder=tree)
    return Path(shutil.make_archive(str(tree), "gztar", folder, name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", metavar="FOLDER", help="default: dist")
    parser.add_argument("--zig", action="store_true", help="link for glibc 2.17, with `ziglang` from PyPI")
    options = parser.parse_args()
    crates = linked_crates()
    if any(crate["name"] == "symbolica" for crate in crates):
        raise SystemExit("the module would have Symbolica, which may not be passed on")
    options.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        wheel = build_wheel(Path(work), crates, options.zig)
        check_symbols(wheel)
        for file in (wheel, build_source(Path(work), crates, wheel)):
            print(shutil.move(file, options.out / file.name))


if __name__ == "__main__":
    main()
