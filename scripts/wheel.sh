#!/bin/sh
# Builds the wheel into dist/, and beside it the source archive that the LGPL requires whoever passes it on to offer.
set -eu
cd "$(dirname "$0")/.."
scripts/venv.sh "maturin>=1.9.4,<2"
work=$(mktemp -d)
trap 'rm -rf "$work" python/licenses/THIRD-PARTY' EXIT

PYTHONUTF8=1 .venv/bin/python scripts/notices.py >python/licenses/THIRD-PARTY
.venv/bin/maturin build --release --interpreter .venv/bin/python --out "$work/dist"

# The files as they were built, with every crate that they need.
name=$(basename "$work"/dist/*.whl | cut -d- -f1,2)
mkdir -p "$work/$name/.cargo"
tar -cf - --exclude=.git --exclude=target --exclude=dist --exclude=.venv --exclude=wip --exclude='.*_cache' \
    --exclude=__pycache__ . | tar -xf - -C "$work/$name"
(cd "$work/$name" && cargo vendor --locked --respect-source-config vendor >"$work/config.toml" 2>"$work/log") ||
    { cat "$work/log" >&2 && exit 1; }
mv "$work/config.toml" "$work/$name/.cargo"
tar -czf "$work/dist/$name-source.tar.gz" -C "$work" "$name"

mkdir -p dist
mv "$work"/dist/* dist
ls -l dist
