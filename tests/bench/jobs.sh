#!/usr/bin/env bash
# Times whole jobs, upload included, on a running server, and gives the peak memory of its worker.
# Each row has three scenes, which go to a fresh server without pictures and to another with them,
# so that no upload is skipped.
#
# Usage: jobs.sh [PATTERN], where an extended regular expression picks rows by their names.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tools/scratch_server.sh

pattern=${1:-.}
work=build/bench
rm -rf "$work"

peak_mb() { awk '/VmHWM/ {print int($2 / 1024)}' "/proc/$1/status"; }
workers() { cat /proc/"$server_pid"/task/*/children; }

# Of the server, its workers, and the commands that this script has waited for.
processor_ms() {
  local pid files=()
  for pid in "$server_pid" $(workers); do files+=("/proc/$pid/stat"); done
  awk -v hz="$(getconf CLK_TCK)" 'NR == 1 {ticks += $16 + $17} NR > 1 {ticks += $14 + $15}
    END {print int(1000 * ticks / hz)}' "/proc/$$/stat" "${files[@]}"
}

# measure FOLDER now|later: prints two cells, and leaves the server running.
measure() {
  local seed start before times=()
  start_server "$1/$2" --workers 1
  sleep 0.5 # The worker starts.
  before=$(processor_ms)
  for seed in 1 2 3; do
    start=${EPOCHREALTIME//[!0-9]/}
    build/bin/boresight calibrate "$1/$seed/job.yaml" --vehicle "$seed" --pictures "$2" \
      >/dev/null 2>&1 || (($? == 3))
    times+=($(((${EPOCHREALTIME//[!0-9]/} - start) / 1000)))
  done
  local spent=$(($(processor_ms) - before))
  printf ' %d | %d |' "$(printf '%s\n' "${times[@]}" | sort -n | sed -n 2p)" $((spent / 3))
}

# simulate FOLDER SEED KIND [FLAG...]
simulate() {
  if [[ $3 == lens ]]; then
    build/bin/large_images "$1" "$2"
  else
    build/bin/boresight-sim "$3" "$1" --seed "$2" "${@:4}" >/dev/null
  fi
}

row() {
  [[ $* =~ $pattern ]] || return 0
  local folder=$work/${*// /} seed
  for seed in 1 2 3; do simulate "$folder/$seed" "$seed" "$@"; done
  printf '| %s |' "$*"
  measure "$folder" later
  stop_server
  measure "$folder" now
  printf ' %d | %d |\n' "$(peak_mb "$(workers | xargs -n1 | head -1)")" "$(peak_mb "$server_pid")"
  stop_server
  rm -rf "$folder"
}

echo '| Job | Elapsed ms | Processor ms | With pictures: elapsed ms | Processor ms | Worker MB | Server MB |'
echo '|---|---|---|---|---|---|---|'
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
row surroundings --sensors lidar
row lens
