# shellcheck shell=bash disable=SC2034 # the package lists are for the scripts that source this
# Set-up steps for Debian 12 and 13. Each is quick when there is nothing to do, and safe to interrupt.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(dirname "$scripts")
debian=$(sh "$scripts/check-system.sh") || exit
# shellcheck source=scripts/debian12.sh
source "$scripts/debian12.sh"

build_packages=(
  g++ make cmake ninja-build ccache bison flex gawk python3 xz-utils curl ca-certificates dpkg-dev file
  libboost-program-options-dev libfmt-dev libgmock-dev libgtest-dev libonnx-dev libprotobuf-dev
  libssl-dev libstb-dev libtomlplusplus-dev libutf8proc-dev libxbyak-dev libeigen3-dev libmetis-dev nlohmann-json3-dev zlib1g-dev
  opensta-dev tcl8.6-dev gnuplot-nox fonts-dejavu-core
)
if ((debian == 12)); then
  build_packages+=(berkeley-abc qflow-tech-osu018)
else
  build_packages+=(yosys-abc)
fi
bundle_packages=(python3-wheel)
test_packages=(
  iverilog verilator yosys opensta parallel jq dataset-fashion-mnist libxml2-utils
  texlive-latex-base texlive-latex-recommended
  "${bundle_packages[@]}" busybox-static qemu-user python3-venv python3-pip python3-pandas python3-onnx
)

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "scgen: this needs root and there is no sudo: $*" >&2
    echo "scgen: the bundle needs no root; see docs/install.md" >&2
    return 1
  fi
}

# Files of Debian 12 come from the archive in apt's lists, which container images delete.
update_empty_lists() {
  [[ -n $(apt-get indextargets) ]] || as_root apt-get update -qq
}

install_packages() {
  local missing
  mapfile -t missing < <(comm -23 <(printf '%s\n' "$@" | sort -u) \
    <(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' | sort -u))
  ((${#missing[@]} > 0)) || return 0
  echo "scgen: installing ${missing[*]}"
  local unattended=(env DEBIAN_FRONTEND=noninteractive)
  as_root "${unattended[@]}" dpkg --configure --pending # finishes an interrupted installation
  as_root apt-get update -qq || true                    # a broken third-party source is no reason to stop
  as_root "${unattended[@]}" apt-get install --yes --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
}

# Debian 13 has no package of the OSU library, and Debian 12's needs the whole of qflow. So its files
# go where qflow's own installation puts them.
install_osu_library() {
  local cells=share/qflow/tech/osu018
  [[ ! -e /usr/$cells/osu018_stdcells.lib && ! -e /usr/local/$cells/osu018_stdcells.lib ]] || return 0
  echo "scgen: installing the OSU 0.18 µm library in /usr/local/$cells"
  update_empty_lists
  (
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    cd "$folder" || exit
    from_debian12 deb download qflow-tech-osu018
    dpkg-deb --extract ./*.deb .
    as_root install -D -m 644 -t "/usr/local/$cells" usr/share/doc/*/copyright "usr/$cells"/*.{v,lef,lib}
  )
}

# The packages named, and what is no package on every release.
install_tools() {
  install_packages "$@"
  install_osu_library
}

# Without the data most commands still work, and say what they lack.
fetch_data() {
  sh "$scripts/fetch-data.sh" --from "$checkout/../shared/data" "$@" || true
}

# build TARGET. $SCGEN_CMAKE_OPTIONS holds further options for CMake.
build() {
  local folder=$checkout/build options
  read -ra options <<<"${SCGEN_CMAKE_OPTIONS:-}"
  mkdir -p "$folder"
  (
    flock 9
    if [[ ! -e $folder/build.ninja ]] || ((${#options[@]} > 0)); then
      if [[ ${options[*]} != *SCGEN_ESTIMATE=OFF* ]]; then
        update_empty_lists
        bash "$scripts/build-tools.sh" >/dev/null
      fi
      cmake -S "$checkout" -B "$folder" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "${options[@]}"
    fi
    CCACHE_BASEDIR=$checkout ninja -C "$folder" -j"$(nproc)" "$1" |
      sed -u '/^ninja: \(Entering\|no work\)/d; /Re-checking globbed/d'
  ) 9>"$folder/lock"
}
