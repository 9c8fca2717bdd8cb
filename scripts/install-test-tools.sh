#!/bin/sh
# Installs what the tests of generated code run: a C and a Fortran compiler, Octave, and Python with SymPy.
# SymPy goes into .venv at the root of the repository. Prints nothing when all is there.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

has() { command -v "$1" >/dev/null 2>&1; }
has_sympy() { "$1" -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("sympy"))' 2>/dev/null; }

packages=
has cc || packages="$packages gcc libc6-dev"
has gfortran || packages="$packages gfortran"
has octave-cli || packages="$packages octave"
has python3 || packages="$packages python3"
needs_sympy=
if ! has_sympy "$root/.venv/bin/python" && ! has_sympy python3; then
    needs_sympy=yes
    python3 -c 'import ensurepip' 2>/dev/null || packages="$packages python3-venv"
fi

cannot_install() {
    echo "Cannot install the tools that the tests of generated code need ($1)." >&2
    echo "Install these Debian packages, or their equivalents:$packages" >&2
    exit 1
}

if [ -n "$packages" ]; then
    has apt-get || cannot_install "there is no apt-get"
    sudo=
    if [ "$(id -u)" -ne 0 ]; then
        has sudo || cannot_install "you are not root, and there is no sudo"
        sudo=sudo
    fi
    echo "Installing, for the tests of generated code:$packages" >&2
    $sudo apt-get update -qq || cannot_install "apt-get update failed"
    # shellcheck disable=SC2086 # one word for each package
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null ||
        cannot_install "apt-get install failed"
fi

if [ -n "$needs_sympy" ]; then
    echo "Installing SymPy into .venv" >&2
    if ! { python3 -m venv "$root/.venv" && "$root/.venv/bin/python" -m pip install --quiet 'sympy>=1.12,<2'; }; then
        echo "Cannot install SymPy. Install the Python package sympy, or the Debian package python3-sympy." >&2
        exit 1
    fi
fi
