#!/usr/bin/env bash
# Writes build/scgen-VERSION-linux-x86_64.tar.gz and build/scgen-*.whl, which run on any x86-64 Linux.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if (($# > 0)); then
  echo "usage: scripts/bundle.sh" >&2
  exit 2
fi
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"

{
  install_tools "${build_packages[@]}" "${bundle_packages[@]}"
  build scgen
  build scgen_launcher
} >&2 </dev/null
exec /usr/bin/python3 -B "$root/packaging/bundle.py" "$root/build" "$root/build"
