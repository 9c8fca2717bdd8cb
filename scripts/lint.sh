#!/bin/sh
# Formatting, lints and documentation, for all Rust and Python in the repository.
set -eu
cd "$(dirname "$0")/.."
cargo fmt --all --check
cargo clippy --locked --workspace --all-targets -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --locked --workspace --no-deps
cargo fmt --check --manifest-path fuzz/Cargo.toml
CARGO_TARGET_DIR=target cargo clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings

scripts/venv.sh ruff mypy numpy
.venv/bin/ruff check .
.venv/bin/ruff format --check .
.venv/bin/mypy --strict --ignore-missing-imports benches scripts python/knotary
