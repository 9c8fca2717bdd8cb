#!/bin/sh
# Installs Python packages into .venv at the root of the repository, unless they are there: venv.sh PACKAGE...
set -eu
cd "$(dirname "$0")/.."
missing=
for package in "$@"; do
    .venv/bin/python -c 'import importlib.metadata as m, sys; m.version(sys.argv[1])' "${package%%[<>=]*}" 2>/dev/null ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

python3 -c 'import ensurepip' 2>/dev/null || scripts/install-packages.sh "for Python's tools" python3 python3-venv
echo "Installing into .venv:$missing" >&2
# shellcheck disable=SC2086 # one word for each package
if ! { python3 -m venv .venv && .venv/bin/python -m pip install --quiet --disable-pip-version-check $missing; }; then
    echo "Cannot install these Python packages:$missing" >&2
    exit 1
fi
