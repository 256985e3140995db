#!/usr/bin/env bash
# Writes the fixture of a release's schema, with that release's programs. See README.md.
#
# Usage: make.sh BIN_FOLDER SCHEMA
set -euo pipefail
PATH=$(readlink -f "$1"):$PATH
out=$(dirname "$(readlink -f "$0")")/schema-$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export BORESIGHT_DATA_DIR=$out/data
unset BORESIGHT_SERVER
mkdir "$out"
cd "$work"

boresight-sim pairs . >/dev/null
calibrate() { boresight calibrate "$1" --vehicle van "${@:2}" 2>/dev/null; }
sed 's/translation_m: .*/translation_m: 0.0001/' job.yaml >strict.yaml
sed 's/pairs.txt/empty.txt/' job.yaml >broken.yaml
echo '# No pairs.' >empty.txt

calibrate job.yaml >/dev/null
calibrate strict.yaml >/dev/null || (($? == 3))
calibrate job.yaml --json >"$out/active.json"
calibrate broken.yaml >/dev/null || (($? == 2))
boresight cancel "$(calibrate job.yaml --detach)" >/dev/null
calibrate job.yaml --detach >/dev/null

if (($2 >= 2)); then
  echo 'targets: {crate: {kind: box, size_m: [0.8, 0.6, 0.45]}}' >bay.yaml
  boresight register-station bay.yaml --station bay
  boresight register-vehicle job.yaml --vehicle van
  boresight-server token fixture --role viewer >/dev/null
  boresight revoke-token fixture
fi
rmdir "$out/data/servers"
rm -f "$out/data/reserve"
