#!/bin/sh
# Installs what is missing, builds everything and runs the tests. Arguments go to ctest.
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
  install_tools "${build_packages[@]}" "${test_packages[@]}"
  # shellcheck disable=SC2119 # the arguments are for ctest
  fetch_data
  build all
} >&2 </dev/null
exec ctest --test-dir "$root/build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
