# shellcheck shell=bash
# Debian 12's archive, from Debian 12 or 13 and without touching the machine's own apt sources.

# from_debian12 deb|deb-src ARGUMENT...: runs apt-get on that kind of index, in the current folder.
# The archive is the one that the machine uses, or $SCGEN_DEBIAN_MIRROR.
from_debian12() {
  local kind=$1 apt=$PWD/apt mirrors mirror codename
  shift
  mirrors=${SCGEN_DEBIAN_MIRROR:-$(for codename in bookworm trixie; do
    # shellcheck disable=SC2016 # apt expands this field itself
    apt-get indextargets --format '$(REPO_URI)' 'Identifier: Packages' 'Origin: Debian' "Codename: $codename"
  done | sort -u)}
  if [[ -z $mirrors ]]; then
    echo "scgen: apt knows no Debian archive; run 'apt-get update' and try again" >&2
    return 1
  fi
  mkdir -p "$apt/lists/partial" "$apt/parts"
  for mirror in $mirrors; do
    echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main"
  done >"$apt/sources.list"
  local options=(-qq -o "Dir::Etc::SourceList=$apt/sources.list" -o "Dir::Etc::SourceParts=$apt/parts"
    -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt" -o "APT::Sandbox::User=$(id -un)"
    -o Acquire::Languages=none)
  apt-get "${options[@]}" update || true # one mirror of several is enough
  if ! apt-get "${options[@]}" "$@"; then
    echo "scgen: cannot get files of Debian 12; set SCGEN_DEBIAN_MIRROR to an archive that has it" >&2
    return 1
  fi
  rm -rf "$apt"
}
