"""Fails if a dependency has a licence that the README does not allow for: the GPL, say, or none."""

import re
import subprocess
import sys

PERMISSIVE = {"MIT", "Apache-2.0", "Apache-2.0 WITH LLVM-exception", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Zlib"}
ALLOWED = PERMISSIVE | {"Unicode-3.0", "MPL-2.0", "MPL-2.0+"}
# The README names these. Symbolica's licence is a file of its own.
EXCEPTIONS = {"rug": "LGPL-3.0+", "gmp-mpfr-sys": "LGPL-3.0+", "symbolica": ""}


def is_allowed(expression: str) -> bool:
    """For an SPDX expression: each part of an AND needs one allowed choice."""
    parts = (re.split(" OR |/", part.strip("()")) for part in expression.split(" AND "))
    return all(any(choice in ALLOWED for choice in choices) for choices in parts)


def licences(*flags: str) -> dict[str, str]:
    command = ["cargo", "tree", "--edges=normal,build", "--prefix=none", "--no-dedupe", "--format={p}|{l}", *flags]
    lines = subprocess.check_output(command, text=True).splitlines()
    return {line.split("|")[0]: line.split("|")[1] for line in lines if line}


def main() -> int:
    faults = [
        f"{package} has the licence `{licence}`"
        for package, licence in licences("--workspace").items()
        if not is_allowed(licence) and EXCEPTIONS.get(package.split()[0]) != licence
    ]
    free = licences("--no-default-features", "--workspace")
    faults += [f"the free build has {package}" for package, licence in free.items() if not licence]
    print("\n".join(faults) or "all licences are allowed")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
