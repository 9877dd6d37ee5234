#!/usr/bin/env bash
# Puts Nangate45 and MNIST in the user's data folder: from $SCGEN_DATA, else from the folder after
# --from, else by download. SCGEN_OFFLINE=1 forbids the download; SCGEN_MIRROR names a server with
# the same folder layout to use instead. Installed as scgen-fetch-data.
set -euo pipefail

# The sha256 of the unpacked file, its place in the data folder, and its source. Nangate45 is
# OpenROAD-flow-scripts' copy. MNIST is by LeCun, Cortes and Burges.
files='
8d540a4d4cf6d09d27c87ad067857a9c0c2eeb023ab7a56e058cd3113db4e9b1 liberty/nangate45/NangateOpenCellLibrary_typical.lib https://raw.githubusercontent.com/The-OpenROAD-Project/OpenROAD-flow-scripts/8c009b0b663703fc3fe2f474eab918b12fffbaf6/flow/platforms/nangate45/lib/NangateOpenCellLibrary_typical.lib
0fa7898d509279e482958e8ce81c8e77db3f2f8254e26661ceb7762c4d494ce7 mnist/t10k-images-idx3-ubyte https://ossci-datasets.s3.amazonaws.com/mnist/t10k-images-idx3-ubyte.gz
ff7bcfd416de33731a308c3f266cc351222c34898ecbeaf847f06e48f7ec33f2 mnist/t10k-labels-idx1-ubyte https://ossci-datasets.s3.amazonaws.com/mnist/t10k-labels-idx1-ubyte.gz
ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db mnist/train-images-idx3-ubyte https://ossci-datasets.s3.amazonaws.com/mnist/train-images-idx3-ubyte.gz
65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5 mnist/train-labels-idx1-ubyte https://ossci-datasets.s3.amazonaws.com/mnist/train-labels-idx1-ubyte.gz
'

home=${XDG_DATA_HOME:-$HOME/.local/share}/scgen
folders=(${SCGEN_DATA:+"$SCGEN_DATA"})
quiet=false
while (($# > 0)); do
  case $1 in
    --from) folders+=("${2:?--from needs a folder}") && shift ;;
    --quiet) quiet=true ;;
    *) echo "usage: scgen-fetch-data [--from FOLDER] [--quiet]" >&2 && exit 2 ;;
  esac
  shift
done

# Process ids repeat among machines that share a home folder.
run=$(od -An -N12 -tx1 /dev/urandom | tr -d ' ')

# Stops the download in progress and removes what it wrote.
clean_up() {
  local job
  for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done
  wait
  rm -f "$home"/*/*."$run".part "$home"/*/*/*."$run".part
}
trap clean_up EXIT
trap 'exit 130' INT

# Runs a command as a process group, which clean_up can stop whole.
stoppably() {
  set -m
  "$@" </dev/null &
  set +m
  wait $!
}

# keep SUM NAME ORIGIN: unpacks stdin, and keeps it as NAME if its checksum is right.
keep() {
  local partial=$home/$2.$run.part
  mkdir -p "$(dirname "$partial")"
  if gzip --decompress --force >"$partial" 2>/dev/null && [[ $(sha256sum <"$partial") == "$1"* ]]; then
    mv "$partial" "$home/$2"
    return
  fi
  [[ ! -s $partial ]] || echo "scgen: $3 has the wrong checksum; ignoring it" >&2
  rm -f "$partial"
  return 1
}

fetch() {
  local sum=$1 name=$2 url=${SCGEN_MIRROR:+$SCGEN_MIRROR/$2} folder file
  for folder in "${folders[@]}"; do
    for file in "$folder/$name" "$folder/$name.gz"; do
      # shellcheck disable=SC2094 # keep only names the file
      [[ -f $file ]] && keep "$sum" "$name" "$file" <"$file" && return
    done
  done
  [[ ${SCGEN_OFFLINE:-0} == 0 ]] || return 1
  url=${url:-$3}
  echo "scgen: downloading $url" >&2
  curl --fail --silent --show-error --location --connect-timeout 10 --speed-time 30 "$url" | keep "$sum" "$name" "$url"
}

absent=()
while read -r sum name url; do
  [[ -z $name || -e $home/$name ]] || stoppably fetch "$sum" "$name" "$url" || absent+=("$name")
done <<<"$files"
if ((${#absent[@]} > 0)); then
  $quiet || echo "scgen: could not get ${absent[*]}; set SCGEN_DATA to a folder that has them" >&2
  exit 1
fi
