#!/usr/bin/env bash
# Calibrates a simulated van through a real server. `./dev demo` builds what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/scratch_server.sh

demo=build/demo
rm -rf "$demo"
echo "Simulating a van with three LiDARs and four cameras..."
job=$(build/bin/boresight-sim van "$demo/captures" --body)
start_server "$demo/data"
build/bin/boresight calibrate "$job" --vehicle demo-van --out "$demo/pictures"
build/bin/boresight show demo-van --json >"$demo/result.json"

echo
build/bin/boresight-sim compare "$demo/captures" "$demo/result.json"
echo
echo "The job file is $job, and its pictures are in $demo/pictures."
