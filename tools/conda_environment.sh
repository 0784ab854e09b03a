#!/usr/bin/env bash
# Usage: conda_environment.sh FOLDER PACKAGE...
# Builds an environment from conda-forge in the folder, unless it already holds these packages.
set -euo pipefail
folder=$(realpath -m "$1")
shift

if ! command -v micromamba >/dev/null; then
  echo "This needs micromamba, to install from conda-forge: $*" >&2
  echo "Put it on the PATH and run this again. See https://mamba.readthedocs.io for how." >&2
  exit 1
fi
if [[ "$(cat "$folder/installed" 2>/dev/null)" != "$*" ]]; then
  echo "Installing $* in $folder"
  rm -rf "$folder"
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@"
  echo "$*" >"$folder/installed"
fi
