#!/usr/bin/env bash
# Installed as boresight-start. Makes whatever credentials are missing, then becomes
# boresight-server with the same arguments. It is the image's entry point and the unit's command.
# docs/deployment.md lists the variables that it reads.
#
# Every file is written beside its place, synced and renamed, so it may be killed at any point.
set -euo pipefail
umask 077

log() {
  local message=${2//\\/\\\\}
  message=${message//\"/\\\"}
  printf '{"time":"%s","level":"%s","message":"%s"}\n' \
    "$(date -u +%FT%T.%3NZ)" "$1" "${message//[[:cntrl:]]/ }" >&2
}

# Status 2 is the server's own for bad settings, after which systemd does not try again.
refuse() {
  log error "$1"
  exit 2
}

# write FILE MODE COMMAND...: replaces the file with the command's output, or else leaves it.
write() {
  rm -f "$1.new"
  if "${@:3}" >"$1.new" && chmod "$2" "$1.new" && sync "$1.new"; then
    mv "$1.new" "$1" && sync "$(dirname "$1")"
  else
    local status=$?
    rm -f "$1.new"
    return "$status"
  fi
}

new_key() { openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256; }

# certificate KEY NAME DAYS [OPTION...], without the extensions that the system's settings add.
certificate() {
  openssl req -config /dev/null -x509 -new -key "$1" -subj "/CN=$2" -days "$3" \
    -addext subjectKeyIdentifier=hash "${@:4}"
}

make_authority() {
  [[ -f $credentials/ca.crt ]] && return
  [[ -f $credentials/ca.key ]] || write "$credentials/ca.key" 600 new_key
  write "$credentials/ca.crt" 644 certificate "$credentials/ca.key" "Boresight authority" 7300 \
    -addext basicConstraints=critical,CA:TRUE,pathlen:0 -addext keyUsage=critical,keyCertSign,cRLSign
  log info "made the authority $credentials/ca.crt"
}

read_hosts() {
  local host hosts
  IFS=$', \t\n' read -rd '' -a hosts <<<"${BORESIGHT_HOSTS:-$HOSTNAME}" || true
  names=DNS:localhost,IP:127.0.0.1,IP:::1
  for host in "${hosts[@]}"; do
    if [[ $host =~ ^[0-9]+(\.[0-9]+){3}$ || $host =~ ^[[:xdigit:]]*:[[:xdigit:]]*:[[:xdigit:]:.]*$ ]]; then
      names+=,IP:$host
    elif [[ $host =~ ^[[:alnum:]_.-]+$ ]]; then
      names+=,DNS:$host
    else
      refuse "BORESIGHT_HOSTS: '$host' is no host name or address. Give those that clients use, without ports."
    fi
  done
}

certificate_is_current() {
  local year_s=$((365 * 86400))
  [[ -f $credentials/server.key && -f $credentials/server.names ]] &&
    [[ $(<"$credentials/server.names") == "$names" ]] &&
    openssl verify -no_check_time -CAfile "$credentials/ca.crt" "$credentials/server.crt" &>/dev/null &&
    openssl x509 -in "$credentials/server.crt" -noout -checkend "$year_s" &>/dev/null
}

make_certificate() {
  certificate_is_current && return
  [[ -f $credentials/ca.key ]] ||
    refuse "The server needs a new certificate, and $credentials/ca.key is missing. Put it back, or set BORESIGHT_TLS_CERT and BORESIGHT_TLS_KEY."
  rm -f "$credentials/server.names" # Written last, it vouches for the key and the certificate.
  [[ -f $credentials/server.key ]] || write "$credentials/server.key" 600 new_key
  write "$credentials/server.crt" 644 certificate "$credentials/server.key" "Boresight server" 3650 \
    -CA "$credentials/ca.crt" -CAkey "$credentials/ca.key" -addext "subjectAltName=$names" \
    -addext basicConstraints=critical,CA:FALSE -addext keyUsage=critical,digitalSignature \
    -addext extendedKeyUsage=serverAuth -addext authorityKeyIdentifier=keyid ||
    refuse "Cannot make a certificate for $names. Check BORESIGHT_HOSTS."
  write "$credentials/server.names" 644 echo "$names"
  log info "made a certificate for $names"
}

# is_given FLAG: among the arguments, or in the file of settings.
is_given() {
  local argument config=${BORESIGHT_CONFIG:-} previous=
  for argument in "${arguments[@]}"; do
    [[ $argument == "--$1" || $argument == "--$1="* ]] && return
    [[ $previous == --config || $argument == --config=* ]] && config=${argument#--config=}
    previous=$argument
  done
  grep -qsE "^([^#]*[{,])?[[:space:]\"']*${1//-/[-_]}[[:space:]\"']*:" "$config"
}

read_tokens() {
  local token
  IFS=$', \t\n' read -rd '' -a tokens <<<"${BORESIGHT_FIRST_TOKENS-operator:operator}" || true
  for token in "${tokens[@]}"; do
    [[ $token =~ ^[[:alnum:]][[:alnum:]_.-]*:(operator|viewer|vehicle)$ ]] ||
      refuse "BORESIGHT_FIRST_TOKENS: '$token' is not NAME:ROLE. The roles are operator, viewer and vehicle."
  done
}

# make_token NAME ROLE. A vehicle's token is for the vehicle of that name.
make_token() {
  local name=$1 file=$credentials/$1.token command=(boresight-server "${arguments[@]}" token --role "$2")
  [[ -s $file ]] && return
  [[ $2 == vehicle ]] && command+=(--vehicle "$1")
  # The store has the name already if the file was deleted, or an earlier start died just here.
  if ! write "$file" 600 "${command[@]}" "$name" 2>/dev/null; then
    name=$1-$(date -u +%Y%m%dT%H%M%S.%3NZ)
    write "$file" 600 "${command[@]}" "$name"
    log warning "the secret of the earlier token $1 is not on file; revoke it if it is not in use"
  fi
  log info "made the token $name, whose secret is in $file"
}

# Each folder is a volume that one other container mounts, so it sees no other secret.
hand_out() {
  local folder=${BORESIGHT_HANDOUTS:-}/$1 authority=${BORESIGHT_CA:-$credentials/ca.crt}
  [[ -n ${BORESIGHT_HANDOUTS:-} && -d $folder ]] || return 0
  write "$folder/token" 600 cat "$credentials/$1.token"
  [[ ! -f $authority ]] || write "$folder/ca.crt" 644 cat "$authority"
}

export BORESIGHT_DATA_DIR=${BORESIGHT_DATA_DIR:-/var/lib/boresight}
arguments=("$@")
case ${1:-} in
-h | --help | --version | [!-]*) exec boresight-server "$@" ;; # It will not serve.
esac

! is_given data-dir ||
  refuse "Set BORESIGHT_DATA_DIR in place of data-dir, so that the credentials stay with the data."
credentials=$BORESIGHT_DATA_DIR/credentials
read_hosts
read_tokens
mkdir -p "$credentials"
exec {lock}<"$credentials"
flock "$lock"

if [[ -z ${BORESIGHT_TLS_CERT:-} ]] && ! is_given tls-cert; then
  make_authority
  make_certificate
  export BORESIGHT_TLS_CERT=$credentials/server.crt BORESIGHT_TLS_KEY=$credentials/server.key
fi
for token in "${tokens[@]}"; do
  make_token "${token%:*}" "${token#*:}"
  hand_out "${token%:*}"
done

exec {lock}<&-
exec boresight-server "$@"
