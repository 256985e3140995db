#!/usr/bin/env bash
# Runs the libFuzzer targets of a finished fuzzing build, one at a time. Corpora are kept between runs.
# Usage: fuzz.sh BUILD_FOLDER [SECONDS [TARGET]]
set -euo pipefail
build=$1 seconds=${2:-60} wanted=${3:-}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || { echo "SECONDS must be a positive whole number." >&2; exit 2; }
mkdir -p "$build"/{corpus,findings,logs}

# A target's name is that of its corpus and its log.
known=$(for program in "$build"/bin/fuzz_*; do "$program"; done)
repeated=$(sort <<<"$known" | uniq -d)
[[ -z $repeated ]] || { echo "Two targets have the name $repeated. Rename one." >&2; exit 2; }

ran=0 failed=0
for program in "$build"/bin/fuzz_*; do
  for target in $("$program"); do
    [[ -z $wanted || $target == "$wanted" ]] || continue
    ran=$((ran + 1))
    log=$build/logs/$target.log
    if BORESIGHT_FUZZ_TARGET=$target BORESIGHT_FUZZ_CORPUS=$build/corpus/$target \
      "$program" -max_total_time="$seconds" -timeout=10 -rss_limit_mb=2048 \
      -artifact_prefix="$build/findings/$target-" "$build/corpus/$target" >"$log" 2>&1; then
      printf '%-20s ok: %s\n' "$target" "$(tail -n 1 "$log")"
    else
      failed=$((failed + 1))
      tail -n 60 "$log"
      printf '%-20s FAILED. Repeat it with: BORESIGHT_FUZZ_TARGET=%s %s %s\n' "$target" "$target" \
        "$program" "$(sed -n 's/.*Test unit written to //p' "$log")"
    fi
  done
done
((ran)) || { echo "There is no target '$wanted'. The targets are: ${known//$'\n'/ }" >&2; exit 2; }
((failed == 0))
