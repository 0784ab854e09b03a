#!/usr/bin/env bash
# Installs whatever the demo and the tests lack on Debian 12 or 13, then makes .venv.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
  qgis python3-qgis python3-venv python3-pandas python3-scipy python3-statsmodels
  python3-shapely python3-pyproj python3-matplotlib fonts-dejavu-core ca-certificates
  tzdata git xvfb xauth postgresql postgis postgresql-postgis
)

# PostGIS for the server is a virtual package, so look at what installed packages provide too.
installed=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | grep '^installed' | tr ', ' '\n\n')
missing=()
for package in "${packages[@]}"; do
  grep -qxF "$package" <<<"$installed" || missing+=("$package")
done
if ((${#missing[@]})); then
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# Only the system's Python sees QGIS, and it need not be the first on the PATH.
wanted=$(/usr/bin/python3 --version; cat requirements-dev.txt)
if [[ "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]]; then
  /usr/bin/python3 -m venv --clear --system-site-packages .venv
  .venv/bin/python -m pip install --quiet -r requirements-dev.txt
  echo "$wanted" >.venv/installed
fi

# The checkout is the package, whatever its folder is called.
mkdir -p .venv/package
ln -sfn ../.. .venv/package/blackspot
