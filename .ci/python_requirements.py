"""Prints what it takes to build and to test the Python package, one requirement a line, without the package itself."""

import tomllib
from pathlib import Path


def main() -> None:
    file = tomllib.loads(Path("pyproject.toml").read_text())
    project = file["project"]
    groups = [file["build-system"]["requires"], project["dependencies"], *project["optional-dependencies"].values()]
    print("\n".join(one for group in groups for one in group if not one.startswith(project["name"])))


if __name__ == "__main__":
    main()
