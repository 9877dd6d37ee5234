#!/usr/bin/env bash
# Builds what Debian does not package: Yosys as a library, and one OpenSTA header.
# Prints the folder that holds them. Safe to interrupt: the next run carries on.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/debian12.sh
source "$here/debian12.sh"
recipe=$(sha256sum <"$here/yosys.mk" | cut -c1-8)
tools=${SCGEN_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/scgen-tools}/yosys-0.23-$recipe
built='built-2' # renaming this mark brings finished folders up to date

# Debian 12's versions on every release, so that Verilog is read and mapped alike.
fetch_sources() {
  from_debian12 deb-src source --tar-only --download-only yosys opensta
  sha256sum --check --quiet <<'SUMS'
ec982a9393b3217deecfbd3cf9a64109b85310a949e46a51cf2e07fba1071aeb  yosys_0.23.orig.tar.gz
0018afff74fb12f963d8a95227552f9b391d4f281f39b68186dff91244c0d701  opensta_0~20191111gitc018cb2+dfsg.orig.tar.xz
SUMS
  mkdir -p yosys opensta
  tar -xf yosys_0.23.orig.tar.gz -C yosys --strip-components=1
  tar -xf opensta_*.orig.tar.xz -C opensta --wildcards --transform 's|.*/||' '*/VertexId.hh'
  rm -f ./*.tar.*
  touch unpacked
}

build_yosys() {
  sed -i 's/ -ggdb / /; s/ -Os$/ -O1/' yosys/Makefile
  # It would not start without /proc, where it looks for files that scgen never uses.
  sed -i 's|log_error("readlink.*|return "/";|' yosys/kernel/yosys.cc
  make -C yosys --no-print-directory -j"$(nproc)" -f Makefile -f "$here/yosys.mk" libyosys.a \
    CONFIG=gcc SMALL=1 GIT_REV=7ce5011c24b ABCEXTERNAL=berkeley-abc PRETTY=1 CXX='g++ -w' \
    ENABLE_TCL=0 ENABLE_READLINE=0 ENABLE_PLUGINS=0 ENABLE_ZLIB=0 ENABLE_COVER=0
  touch "$built"
}

if [[ ! -e $tools/$built ]]; then
  mkdir -p "$tools"
  (
    cd "$tools"
    flock 9
    [[ -e unpacked ]] || { echo "scgen: fetching the Yosys and OpenSTA sources" && fetch_sources; }
    [[ -e $built ]] || { echo "scgen: building Yosys (once, about 3 minutes)" && build_yosys; }
  ) >&2 9>"$tools/lock"
fi
echo "$tools"
