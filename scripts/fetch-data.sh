#!/bin/sh
# Puts Nangate45 and MNIST in the user's data folder: from $SCGEN_DATA, else from the folder after
# --from, else by download. SCGEN_OFFLINE=1 forbids the download; SCGEN_MIRROR names a server with
# the same folder layout to use instead. Installed as scgen-fetch-data; BusyBox is enough to run it.
set -eu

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
newline='
'
folders=${SCGEN_DATA:-}
quiet=false
usage='usage: scgen-fetch-data [--from FOLDER] [--quiet]'
while [ $# -gt 0 ]; do
  case $1 in
    --from) folders=$folders$newline${2:?--from needs a folder} && shift ;;
    --quiet) quiet=true ;;
    --help | -h) echo "$usage" && exit ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
  shift
done

# Process ids repeat among machines that share a home folder.
run=$(od -An -N12 -tx1 /dev/urandom | tr -d ' ')
download=''

# Stops the download in progress and removes what it wrote.
clean_up() {
  [ -z "$download" ] || kill "$download" 2>/dev/null || true
  wait
  rm -f "$home"/*/*."$run".part "$home"/*/*/*."$run".part
}
trap clean_up EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 143' TERM

# keep FILE ORIGIN: unpacks FILE, and keeps it as $name if its checksum is $sum.
keep() {
  partial=$home/$name.$run.part
  mkdir -p "${partial%/*}"
  gzip -dc <"$1" >"$partial" 2>/dev/null || cat "$1" >"$partial" || return 1
  case $(sha256sum <"$partial") in
    "$sum"*) mv "$partial" "$home/$name" && return ;;
    *) echo "scgen: $2 has the wrong checksum; ignoring it" >&2 ;;
  esac
  return 1
}

from_folders() {
  while IFS= read -r folder; do
    for file in "$folder/$name" "$folder/$name.gz"; do
      [ -n "$folder" ] && [ -f "$file" ] && keep "$file" "$file" && return
    done
  done <<END
$folders
END
  return 1
}

from_server() {
  [ "${SCGEN_OFFLINE:-0}" = 0 ] || return 1
  [ -z "${SCGEN_MIRROR:-}" ] || url=$SCGEN_MIRROR/$name
  if command -v curl >/dev/null; then
    set -- curl --fail --silent --show-error --location --connect-timeout 10 --speed-time 30
  elif command -v wget >/dev/null; then
    set -- wget -q -O -
  else
    echo "scgen: downloading $url needs curl or wget" >&2
    return 1
  fi
  echo "scgen: downloading $url" >&2
  received=$home/$name.received.$run.part
  mkdir -p "${received%/*}"
  "$@" "$url" </dev/null >"$received" & # only `wait` lets a trap run at once
  download=$!
  status=0
  wait "$download" || status=$?
  download=''
  [ "$status" = 0 ] && keep "$received" "$url"
}

absent=''
while read -r sum name url; do
  [ -z "$name" ] || [ -e "$home/$name" ] || from_folders || from_server || absent="$absent $name"
done <<END
$files
END
if [ -n "$absent" ]; then
  $quiet || echo "scgen: could not get$absent; set SCGEN_DATA to a folder that has them" >&2
  exit 1
fi
