#!/bin/sh
# Installs system packages, and says so: install-packages.sh PURPOSE PACKAGE...
set -eu
purpose=$1
shift
has() { command -v "$1" >/dev/null 2>&1; }

sudo=
if [ "$(id -u)" -ne 0 ] && has sudo; then sudo=sudo; fi

echo "Installing, $purpose: $*" >&2
if has apt-get; then
    $sudo apt-get update -qq &&
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null && exit 0
elif has dnf; then
    $sudo dnf install -y -q "$@" && exit 0
elif has pacman; then
    $sudo pacman -S --needed --noconfirm "$@" && exit 0
elif has brew; then
    brew install "$@" && exit 0
fi
echo "Cannot install them here. Install these packages (the names are Debian's), then try again: $*" >&2
exit 1
