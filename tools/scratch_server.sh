# shellcheck shell=bash
# Sourced by scripts that need a server of their own. Run from the repository's root.

# start_server DATA_DIR [FLAG...]: sets BORESIGHT_SERVER and server_pid. The server ends with the script.
start_server() {
  local log=$1.log
  : >"$log" # An earlier one would give its own port.
  build/bin/boresight-server --listen 127.0.0.1:0 --data-dir "$@" 2>"$log" &
  server_pid=$!
  trap stop_server EXIT
  until BORESIGHT_SERVER=$(grep -osm1 '127\.0\.0\.1:[1-9][0-9]*' "$log"); do
    kill -0 "$server_pid" 2>/dev/null || {
      cat "$log" >&2
      return 1
    }
    sleep 0.05
  done
  export BORESIGHT_SERVER
}

stop_server() {
  trap - EXIT
  kill "$server_pid" 2>/dev/null && wait "$server_pid"
}
