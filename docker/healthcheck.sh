#!/bin/sh
# Asks the server in this container whether it can read its store. Nothing secret is sent, and a
# certificate of the user's own need not name localhost, so the certificate is not checked.
set -eu
address=${BORESIGHT_HTTP:-:8080}
# A server with tls-client-ca answers nobody without a certificate.
[ -z "${BORESIGHT_CERT:-}" ] || set -- --cert "$BORESIGHT_CERT" --key "$BORESIGHT_KEY"
exec curl --fail --silent --show-error --insecure --noproxy '*' --max-time 4 "$@" \
  "https://127.0.0.1:${address##*:}/healthz"
