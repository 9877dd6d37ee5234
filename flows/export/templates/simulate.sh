#!/bin/sh
# Runs the testbench; exits with 0 only if it passes.
#   sh simulate.sh icarus|verilator|hierarchical [generic|mapped] [OPTION...]
# "hierarchical" is Verilator with a network's filters compiled once each. OPTIONs, such as
# -DSCGEN_PRELOAD, go to the simulator's compiler. $CXX_OPT is the C++ compiler's optimisation.
set -eu
cd -- "$(dirname -- "$0")"
simulator=${1:-icarus}
netlist=${2:-generic}
shift $(($# < 2 ? $# : 2))
if [ ! -f "$netlist.f" ]; then
  echo "simulate.sh: this export has no netlist '$netlist'" >&2
  exit 2
fi

# Verilator cannot build in a folder whose path has spaces, and this one's may.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# Verilator 5.006 gets some gate-level logic wrong unless its bit-op-tree optimisation is off.
verilate() {
  (cd "$work" && verilator --cc -fno-const-bit-op-tree -Wno-fatal -Wno-lint -Wno-MODDUP "$@" \
    -f "$netlist.f" >log 2>&1) ||
    { tail -n 20 "$work/log" >&2; exit 2; }
}

# Of two modules of one name Verilator takes the first, so those of blocks.f win.
start_verilator() {
  cp ./*.v ./*.f verilator_main.cpp "$work"
  : >"$work/blocks.f"
}

run_verilator() {
  opt=${CXX_OPT:--O0}
  export OBJCACHE="${OBJCACHE-$(command -v ccache || true)}"
  verilate --exe --timing --build -j "${JOBS:-2}" --top-module @testbench@ --prefix Vsimulation \
    -MAKEFLAGS "OPT_FAST=$opt OPT_SLOW=-O0 OPT_GLOBAL=-O0" "$@" "$work"/*.cpp testbench.v -f blocks.f
  "$work/obj_dir/Vsimulation"
}
@if network@

# Verilator's own --hierarchical first elaborates every instance, which takes many gigabytes.
compile_blocks() {
  while read -r block; do
    verilate --lib-create "$block" --top-module "$block" --Mdir "block_$block" "$@" -f blocks.f
    echo "block_$block/$block.sv" >>"$work/blocks.f"
    (cd "$work" && printf '#include "%s"\n' "block_$block"/*.cpp >"block_$block.cpp")
  done <hierarchy.txt
}
@end@

case $simulator in
  icarus)
    iverilog -g2001 -s @testbench@ -o "$work/simulation" "$@" -f "$netlist.f" testbench.v
    vvp -n "$work/simulation"
    ;;
  verilator)
    start_verilator
    run_verilator "$@"
    ;;
@if network@
  hierarchical)
    start_verilator
    if [ "$netlist" = generic ]; then compile_blocks "$@"; fi
    run_verilator "$@"
    ;;
@end@
  *)
    echo "simulate.sh: unknown simulator '$simulator'" >&2
    exit 2
    ;;
esac
