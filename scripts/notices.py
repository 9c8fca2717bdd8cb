"""Prints the licences of the crates that the Python package links, which must go with each copy of it."""

import json
import subprocess
from pathlib import Path

PREFIXES = ("licen", "copying", "copyright", "notice", "unlicense")


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    tree = cargo("tree", "--package=knotary-python", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    holders: dict[str, list[str]] = {}
    for package in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        if package["source"] is None or (package["name"], f"v{package['version']}") not in linked:
            continue
        name = f"{package['name']} {package['version']} ({package['license']})"
        folder = Path(package["manifest_path"]).parent
        files = [path for path in sorted(folder.iterdir()) if path.is_file() and path.name.lower().startswith(PREFIXES)]
        texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]
        for text in texts or [f"Its package has no licence file. Its authors: {', '.join(package['authors'])}"]:
            holders.setdefault(text, []).append(name)
    for text, names in holders.items():
        print("=" * 80, *names, "=" * 80, text, "", sep="\n")


if __name__ == "__main__":
    main()
