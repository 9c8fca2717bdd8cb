#!/bin/sh
# Installs the committed tree as a user would, from its packages and from a git URL, and uses each result.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# One build folder for all three checks, so that each dependency is compiled once.
export CARGO_TARGET_DIR="$root/target/install-check"

audits_both_papers() {
    mkdir "$1/empty"
    for paper in amin2019 amin2020; do
        (cd "$1/empty" && "$1/bin/knotary" audit "$paper") | grep -E '^[0-9]+ claims: [0-9]+ refuted, .* confirmed$'
    done
}

echo "From the packages"
git clone --quiet "$root" "$work/clone"
(cd "$work/clone" && cargo package --quiet --locked --workspace --no-verify)
mkdir "$work/packages"
for package in "$CARGO_TARGET_DIR"/package/*.crate; do tar -xzf "$package" -C "$work/packages"; done
for crate in "$work"/packages/*; do [ -s "$crate/LICENSE-MIT" ] && [ -s "$crate/LICENSE-APACHE" ] || exit 1; done
for name in spline-symbolic spline-macros spline-solver spline-problem spline-verify spline-reader; do
    printf 'patch.crates-io.%s.path = "%s"\n' "$name" "$(echo "$work/packages/$name"-[0-9]*)"
done >"$work/patches.toml"
cargo install --quiet --config "$work/patches.toml" --path "$work"/packages/knotary-[0-9]* --root "$work/from-packages"
audits_both_papers "$work/from-packages"

echo "From a git URL"
cargo install --quiet --locked --git "file://$work/clone" knotary --root "$work/from-git"
audits_both_papers "$work/from-git"

echo "A new crate that uses the macros by git URL"
cargo new --quiet --vcs none "$work/user"
echo "spline-macros = { git = \"file://$work/clone\" }" >>"$work/user/Cargo.toml"
cat >"$work/user/src/main.rs" <<'RUST'
fn main() {
    let weights = spline_macros::stencil!("y''[0] = ? y[-1..1]");
    assert_eq!(weights, [1.0, -2.0, 1.0]);
    println!("{weights:?}");
}
RUST
cargo run --quiet --manifest-path "$work/user/Cargo.toml"
