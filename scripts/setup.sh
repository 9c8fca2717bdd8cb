#!/bin/sh
# Installs what a build needs besides Rust, and warns of the one long compilation. Quiet when all is there.
set -eu
has() { command -v "$1" >/dev/null 2>&1; }

if ! has cargo; then
    echo "Rust is missing. Install Rust 1.95 or later, with rustup or your system's packages." >&2
    exit 1
fi

packages=
# On macOS `m4` may be a shim that does not run.
echo | m4 >/dev/null 2>&1 || packages="m4"
has cc || packages="$packages gcc"
has diff || packages="$packages diffutils"
# shellcheck disable=SC2086 # one word for each package
[ -z "$packages" ] || "$(dirname "$0")/install-packages.sh" "to build GMP" $packages
if ! echo | m4 >/dev/null 2>&1; then
    echo "m4 does not run. Put a working one first on the PATH; Homebrew's is in \$(brew --prefix m4)/bin." >&2
    exit 1
fi

cache=${GMP_MPFR_SYS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gmp-mpfr-sys}
if [ -z "$(find "$cache" "$HOME/Library/Caches/gmp-mpfr-sys" -name libmpfr.a 2>/dev/null)" ]; then
    case ${CARGO_TARGET_DIR:-$PWD} in *" "*)
        echo "GMP cannot be built in a path with a space. Set CARGO_TARGET_DIR to a folder without one." >&2
        exit 1
        ;;
    esac
    echo "GMP and MPFR will now be compiled from source. That takes a few minutes, once; the result is cached." >&2
fi
