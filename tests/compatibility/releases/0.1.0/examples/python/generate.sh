#!/usr/bin/env bash
# Generates the Python package boresight.v1 from the protos alone.
# Usage: generate.sh [FOLDER [PROTOC_FLAG...]]. The default folder is this script's.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
protos=${BORESIGHT_PROTO_DIR:-$here/../../proto}
out=${1:-$here}

plugin=$(command -v grpc_python_plugin) || {
  echo "There is no grpc_python_plugin. Install protobuf-compiler-grpc." >&2
  exit 1
}
mkdir -p "$out"
protoc -I"$protos" --python_out="$out" --grpc_python_out="$out" "${@:2}" \
  --plugin=protoc-gen-grpc_python="$plugin" "$protos"/boresight/v1/*.proto
touch "$out"/boresight/{,v1/}__init__.py
