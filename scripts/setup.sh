# shellcheck shell=bash disable=SC2034 # the package lists are for the scripts that source this
# Set-up steps for Debian 12. Each is quick when there is nothing to do, and safe to interrupt.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(dirname "$scripts")

build_packages=(
  g++ make cmake ninja-build ccache bison flex gawk python3 xz-utils curl ca-certificates dpkg-dev file
  libboost-program-options-dev libfmt-dev libgmock-dev libgtest-dev libonnx-dev libprotobuf-dev
  libssl-dev libstb-dev libtomlplusplus-dev libutf8proc-dev libxbyak-dev libeigen3-dev libmetis-dev nlohmann-json3-dev zlib1g-dev
  berkeley-abc opensta-dev tcl8.6-dev qflow-tech-osu018 gnuplot-nox fonts-dejavu-core
)
test_packages=(
  iverilog verilator yosys opensta parallel jq dataset-fashion-mnist libxml2-utils
  texlive-latex-base texlive-latex-recommended
)

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "scgen: this needs root and there is no sudo: $*" >&2
    return 1
  fi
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

# Without the data most commands still work, and say what they lack.
fetch_data() {
  bash "$scripts/fetch-data.sh" --from "$checkout/../shared/data" "$@" || true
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
        # The Yosys source comes from the archive in apt's lists, which container images delete.
        [[ -n $(apt-get indextargets) ]] || as_root apt-get update -qq
        bash "$scripts/build-tools.sh" >/dev/null
      fi
      cmake -S "$checkout" -B "$folder" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "${options[@]}"
    fi
    CCACHE_BASEDIR=$checkout ninja -C "$folder" -j"$(nproc)" "$1" |
      sed -u '/^ninja: \(Entering\|no work\)/d; /Re-checking globbed/d'
  ) 9>"$folder/lock"
}
