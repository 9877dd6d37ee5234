#!/usr/bin/env bash
# check.sh BUILD [--full]: builds this project against an installation of BUILD and runs it, then
# against the sources by FetchContent. Only --full compiles all of scgen again for that.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

configure() {
  cmake -S "$here" -B "$work/$1" -G Ninja -DCMAKE_BUILD_TYPE=None "${@:2}" >/dev/null
}

build_and_run() {
  ninja -C "$work/$1" custom_block
  SCGEN_CACHE=$work/cache "$work/$1/example/custom_block" >"$work/out"
  grep -q 'module squarer' "$work/out"
  grep -q 'Area' "$work/out"
}

cmake --install "$1" --prefix "$work/prefix" >/dev/null
configure found -DCMAKE_PREFIX_PATH="$work/prefix"
build_and_run found

configure fetched -DOWN_FIRST=ON -DSCGEN_GIT_URL=unused -DFETCHCONTENT_SOURCE_DIR_SCGEN="$here/../.."
if [[ ${2:-} == --full ]]; then
  build_and_run fetched
else
  ninja -C "$work/fetched" "$here/own.cc^" _deps/scgen-build/generators/CMakeFiles/scgen_generators.dir/block.cpp.o
fi
