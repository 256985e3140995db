#!/usr/bin/env bash
# Measures the boresight command as it reads a long recording, uploads its shots and awaits the result.
# A row needs as much free disk as its size.
#
# Usage: recordings.sh [PATTERN], where an extended regular expression picks rows by their names.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tools/scratch_server.sh

pattern=${1:-.}
work=build/bench-recordings

row() {
  [[ $* =~ $pattern ]] || return 0
  local job shots memory_kb user_s system_s elapsed_s
  rm -rf "$work"
  job=$(build/bin/long_recording "$work" "$@")
  start_server "$work/data" --workers 1
  /usr/bin/time -o "$work/time" -f '%M %U %S %e' \
    build/bin/boresight calibrate "$job" >"$work/result" 2>/dev/null
  read -r memory_kb user_s system_s elapsed_s <"$work/time"
  shots=$(grep -c ':/points@' "$work/result")
  printf '| %-9s | %11s | %7d | %5d | %12.1f | %9.1f | %9d |\n' "$1" "$2" \
    "$(du -m "$work/$1" | cut -f1)" "$shots" "$(awk "BEGIN {print $user_s + $system_s}")" \
    "$elapsed_s" $((memory_kb / 1024))
  stop_server
  rm -rf "$work"
}

echo '| Recording | Messages GB | File MB | Shots | Client CPU s | Elapsed s | Client MB |'
echo '|---|---|---|---|---|---|---|'
row plain.bag 0.5
row plain.bag 5
row plain.db3 5
row zstd.mcap 5
