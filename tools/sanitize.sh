#!/usr/bin/env bash
# Builds everything with a sanitizer, in build-SANITIZER, and runs the tests. A report from any
# process fails the run, even if its test passed.
# Usage: sanitize.sh address|thread [CTEST_ARGS]
set -euo pipefail
cd "$(dirname "$0")/.."
build=build-$1 checks=$1
[[ $1 == thread ]] || checks=address,undefined

[[ -f $build/build.ninja ]] || CC=clang-19 CXX=clang++-19 cmake -S . -B "$build" -G Ninja \
  -DBORESIGHT_SANITIZE="$checks" -DBORESIGHT_WERROR=OFF --log-level=WARNING
cmake --build "$build" --parallel "$(nproc)"

reports=$PWD/$build/reports
rm -rf "$reports"
mkdir "$reports"
export ASAN_OPTIONS=log_path=$reports/report
export UBSAN_OPTIONS=log_path=$reports/report:print_stacktrace=1
export TSAN_OPTIONS=log_path=$reports/report:suppressions=$PWD/tools/thread_suppressions.txt

# One of these links a program that has no sanitizer, and the other needs the workers' memory limit.
unfit='Deploy\.library|Library\.TheServersLimitsRefuseClearly'
status=0
ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error \
  --exclude-regex "$unfit" "${@:2}" || status=$?
if [[ -n $(ls "$reports") ]]; then
  grep -h SUMMARY "$reports"/* | sort | uniq -c
  echo "The sanitizer's reports are in $reports" >&2
  status=1
fi
exit "$status"
