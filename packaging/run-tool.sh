#!/bin/sh
# As run-NAME in a bundle: runs the tool NAME beside it, with none of the host's libraries, fonts or
# locales.
folder=${0%/*}
export FONTCONFIG_FILE="$folder/fonts.conf" LC_ALL=C TZ=UTC
unset FONTCONFIG_SYSROOT GCONV_PATH
# shellcheck disable=SC2016 # the loader expands it
exec "$folder/scgen-loader" --inhibit-cache --library-path '$ORIGIN' "$folder/${0##*/run-}" "$@"
