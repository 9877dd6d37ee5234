#!/bin/sh
# Prints 12 or 13, the release of Debian that this is. On any other system, says what is missing.
# check-system.sh [OS_RELEASE_FILE]

VERSION_CODENAME='' DEBIAN_CODENAME='' PRETTY_NAME='an unknown system'
description=${1:-/etc/os-release}
# shellcheck source=/dev/null
[ ! -r "$description" ] || . "$description"
case ${DEBIAN_CODENAME:-$VERSION_CODENAME} in
  bookworm) echo 12 && exit ;;
  trixie) echo 13 && exit ;;
esac

missing=''
for program in bash apt-get dpkg g++ cmake ninja; do
  command -v "$program" >/dev/null || missing="$missing $program,"
done
echo "scgen: building from source needs Debian 12 or 13, and this is $PRETTY_NAME." >&2
echo "scgen: missing:$missing Debian's packages of OpenSTA and ABC, and its source of Yosys." >&2
echo "scgen: use the bundle, which runs on any x86-64 Linux without root. scripts/bundle.sh writes it" \
  "on a Debian machine; see docs/install.md." >&2
exit 1
