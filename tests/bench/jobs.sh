#!/usr/bin/env bash
# Times whole jobs, upload included, on a running server, and gives the peak memory of its worker.
# Each row has a fresh server and three scenes, so that no upload is skipped.
#
# Usage: jobs.sh [PATTERN], where an extended regular expression picks rows by their names.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tools/scratch_server.sh

pattern=${1:-.}
work=build/bench
rm -rf "$work"

peak_mb() { awk '/VmHWM/ {print int($2 / 1024)}' "/proc/$1/status"; }

row() {
  [[ $* =~ $pattern ]] || return 0
  local folder=$work/${*// /} seed start times=() worker
  for seed in 1 2 3; do build/bin/boresight-sim "$1" "$folder/$seed" --seed "$seed" "${@:2}" >/dev/null; done
  start_server "$folder/data" --workers 1
  for seed in 1 2 3; do
    start=$(date +%s%N)
    build/bin/boresight calibrate "$folder/$seed/job.yaml" --vehicle "$seed" >/dev/null 2>&1 || (($? == 3))
    times+=($((($(date +%s%N) - start) / 1000000)))
  done
  worker=$(cat /proc/"$server_pid"/task/*/children | xargs -n1 | head -1)
  printf '| %-23s | %9d | %9d | %9d |\n' "$*" "$(printf '%s\n' "${times[@]}" | sort -n | sed -n 2p)" \
    "$(peak_mb "$worker")" "$(peak_mb "$server_pid")"
  stop_server
  rm -rf "$folder"
}

echo '| Job                     | Median ms | Worker MB | Server MB |'
echo '|---|---|---|---|'
row box
row box --shots 10
row van
row van --body
row van --shots 3
row van --shots 10
row van --rigs 3
row board --shots 12
row checkerboard --shots 12
row field
row spots --shots 150
