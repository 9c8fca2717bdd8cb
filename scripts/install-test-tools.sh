#!/bin/sh
# Installs what the tests run: compilers for Fortran and C++, Octave and LaTeX for generated code, and Python's
# packages for that and for the Python package. Quiet when all is there.
set -eu
cd "$(dirname "$0")/.."
has() { command -v "$1" >/dev/null 2>&1; }

packages=
has gfortran || packages="gfortran"
has c++ || packages="$packages g++"
has octave-cli || packages="$packages octave"
has pdflatex || packages="$packages texlive-latex-base"
# shellcheck disable=SC2086 # one word for each package
[ -z "$packages" ] || scripts/install-packages.sh "for the tests of generated code" $packages
scripts/venv.sh sympy numpy scipy pytest nbclient ipykernel mypy
