#!/bin/sh
# Installs what is missing, builds build/scgen and runs it with the given arguments.
# shellcheck shell=bash
if [ -z "${BASH_VERSION:-}" ]; then # a system without bash is told what it lacks too
  sh "$(dirname "$0")/scripts/check-system.sh" >/dev/null && exec bash "$0" "$@"
  exit 1
fi
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"

{
  install_tools "${build_packages[@]}"
  case ${1:-} in
    train) install_packages python3-torch python3-numpy && fetch_data ;;
    estimate | simulate | report | export | sweep | explore | reproduce) fetch_data ;;
    *) SCGEN_OFFLINE=1 fetch_data --quiet ;;
  esac
  build scgen
} >&2 </dev/null
exec "$root/build/scgen" "$@"
