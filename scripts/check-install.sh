#!/bin/sh
# Installs the committed tree in each way that a user may, outside the checkout, and uses each result.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$root" "$work/clone"

# With only FOLDER/bin on the path, so with no Rust and no m4: alone FOLDER COMMAND...
alone() {
    (folder=$1 && shift && mkdir -p "$folder/empty" && cd "$folder/empty" && env -i PATH="$folder/bin" "$@")
}

audits_a_document() {
    cat >"$1/paper.tex" <<'TEX'
We use the fourth-order accurate formula
\[ u''_j = \frac{-u_{j+2} + 12 u_{j+1} - 30 u_j + 12 u_{j-1} - u_{j-2}}{12 h^2}. \]
TEX
    alone "$1" knotary audit ../paper.tex | grep '12 should be 16'
    alone "$1" knotary audit amin2019 --only "section 2" --no-runs | grep -E '^[0-9]+ claims: .* confirmed$'
}

# In a new environment, which has no NumPy, SciPy or SymPy: pip_installs FOLDER ARGUMENT...
pip_installs() {
    folder=$1 && shift
    python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
    audits_a_document "$folder"
    alone "$folder" python -c 'import knotary; print(knotary.audit("../paper.tex").refuted[0].diagnosis)' | grep 'should be 16'
}

echo "From the wheel"
CARGO_TARGET_DIR="$root/target/wheel-check" make --silent -C "$work/clone" wheel
pip_installs "$work/from-wheel" --no-index "$work"/clone/dist/knotary-*-abi3-*.whl
for file in COPYING COPYING.LESSER NOTICE THIRD-PARTY; do
    find "$work/from-wheel" -path "*/knotary-*.dist-info/*/$file" -size +0 | grep -q .
done
tar -tzf "$work"/clone/dist/knotary-*-source.tar.gz | grep -c 'vendor/gmp-mpfr-sys/.*/configure$'

# The rest is about what each way finds and builds, so it shares one build folder and is not optimised.
export CARGO_TARGET_DIR="$root/target/install-check"
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_BUILD_OVERRIDE_OPT_LEVEL=0

echo "With pip, from a git URL"
pip_installs "$work/pip-from-git" "git+file://$work/clone"

echo "With cargo, from the packages"
(cd "$work/clone" && cargo package --quiet --locked --no-verify)
mkdir "$work/packages"
for package in "$CARGO_TARGET_DIR"/package/*.crate; do tar -xzf "$package" -C "$work/packages"; done
for crate in "$work"/packages/*; do [ -s "$crate/LICENSE-MIT" ] && [ -s "$crate/LICENSE-APACHE" ] || exit 1; done
for name in spline-symbolic spline-macros spline-solver spline-problem spline-verify spline-reader; do
    printf 'patch.crates-io.%s.path = "%s"\n' "$name" "$(echo "$work/packages/$name"-[0-9]*)"
done >"$work/patches.toml"
cargo install --quiet --config "$work/patches.toml" --path "$work"/packages/knotary-[0-9]* --root "$work/from-packages"
audits_a_document "$work/from-packages"

echo "With cargo, from a git URL"
cargo install --quiet --locked --git "file://$work/clone" knotary --root "$work/from-git"
audits_a_document "$work/from-git"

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
cargo run --quiet --release --manifest-path "$work/user/Cargo.toml"
