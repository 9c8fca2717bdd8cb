#!/bin/sh
# Installs what a build needs besides Rust, and warns of the one long compilation. Quiet when all is there.
set -eu
has() { command -v "$1" >/dev/null 2>&1; }

if ! has cargo; then
    echo "Rust is missing. Install Rust 1.95 or later, with rustup or your system's packages." >&2
    exit 1
fi

packages=
has m4 || packages="m4"
has cc || packages="$packages gcc"
has diff || packages="$packages diffutils"
# shellcheck disable=SC2086 # one word for each package
[ -z "$packages" ] || "$(dirname "$0")/install-packages.sh" "to build GMP" $packages

cache=${GMP_MPFR_SYS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gmp-mpfr-sys}
if [ -z "$(find "$cache" "$HOME/Library/Caches/gmp-mpfr-sys" -name libmpfr.a 2>/dev/null)" ]; then
    echo "GMP and MPFR will now be compiled from source. That takes a few minutes, once; the result is cached." >&2
fi
