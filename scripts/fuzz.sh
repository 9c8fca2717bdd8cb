#!/bin/sh
# Fuzzes one target with libFuzzer, on stable Rust, under a 2 GB cap: scripts/fuzz.sh formula|file [SECONDS]
# A finding is saved in fuzz/target/findings, and should become a test.
set -eu
cd "$(dirname "$0")/.."
name=${1:?give a target: formula or file}
host=$(rustc -vV | sed -n 's/^host: //p')
coverage="-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3"
coverage="$coverage -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table"
RUSTFLAGS=$coverage cargo build --release --manifest-path fuzz/Cargo.toml --target "$host"

corpus=fuzz/target/corpus/$name
mkdir -p "$corpus" fuzz/target/findings
if [ "$name" = formula ]; then
    sed -nE "s/^(equation|printed) = ['\"]+(.*[^'\"])['\"]+\$/\2/p" verify/papers/*.toml symbolic/schemes/*.toml |
        split -l 1 - "$corpus/seed"
else
    cp symbolic/schemes/*.toml problem/problems/*.toml verify/papers/starter.toml "$corpus"
    cp tests/data/quintic.toml "$corpus/claims.toml"
    # Each claim of the papers on its own.
    awk -v folder="$corpus" '/^\[\[claim/ { out = folder "/claim" ++count } out { print > out }' verify/papers/amin20??.toml
    for scheme in symbolic/schemes/*.toml; do
        printf '\n[[claim]]\nid = "c"\nof = "1/3"\nprinted = "0.33"\n' >>"$corpus/${scheme##*/}"
    done
fi
exec "fuzz/target/$host/release/$name" "$corpus" -max_total_time="${2:-1200}" -rss_limit_mb=2048 -timeout=20 \
    -max_len=2000 -artifact_prefix=fuzz/target/findings/
