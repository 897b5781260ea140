"""Fails if the tests would compile a dependency of the program again, because they need more of its features."""

import subprocess
import sys


def packages(edges: str) -> set[str]:
    command = ["cargo", "tree", f"--edges={edges}", "--prefix=none", "--no-dedupe", "--format={p} with {f}"]
    return set(subprocess.check_output(command, text=True).splitlines())


def main() -> int:
    changed = sorted(packages("normal,build") - packages("normal,build,dev"))
    print("\n".join(f"the tests do not reuse {package}" for package in changed) or "the tests reuse every dependency")
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main())
