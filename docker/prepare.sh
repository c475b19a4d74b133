#!/bin/sh
# Makes the certificates, passwords and access rules that compose.yaml needs. It needs only OpenSSL.
set -eu

usage() {
    cat >&2 <<END
Usage:
  prepare.sh init VESSEL HOST...    everything for a first start; HOST is a name or IP address of this machine
  prepare.sh add VESSEL ROLE NAME   the broker account VESSEL.ROLE.NAME; ROLE is logger, reader or service
  prepare.sh remove ACCOUNT
  prepare.sh certificate HOST...    a new certificate for loggers and browsers, from the same authority
VESSEL is the id in the vessel file. The files go to secrets/ beside this script, or to \$HULLWATCH_SECRETS.
END
    exit 2
}

fail() {
    echo "Error: $1" >&2
    exit 1
}

require_names() {
    for name; do
        case $name in
            '' | [_-]* | *[!A-Za-z0-9_-]*) fail "'$name' must be letters and digits, and then also _ and -" ;;
        esac
    done
}

require_hosts() {
    for host; do
        case $host in
            '' | *[!A-Za-z0-9.:-]*) fail "'$host' is not a host name or an IP address" ;;
        esac
    done
}

quietly() {
    said=$("$@" 2>&1) || fail "$said"
}

# Certificates last as long as a hull, since an expired one stops every logger.
days=10950
new_key="-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"

new_authority() {
    printf '[req]\ndistinguished_name = req\n' >request.cnf
    quietly openssl req -x509 -config request.cnf $new_key -keyout ca.key -out ca.crt \
        -days $days -subj "/CN=Hullwatch authority of $1" -addext basicConstraints=critical,CA:TRUE \
        -addext keyUsage=critical,keyCertSign -addext subjectKeyIdentifier=hash
    rm request.cnf
    chmod 600 ca.key
}

new_certificate() {
    file=$1 names=
    shift
    for host; do
        case $host in
            *:*) names=$names,IP:$host ;;
            *[!0-9.]*) names=$names,DNS:$host ;;
            *) names=$names,IP:$host ;;
        esac
    done
    printf '%s\n' "subjectAltName=${names#,}" extendedKeyUsage=serverAuth authorityKeyIdentifier=keyid >new.cnf
    quietly openssl req $new_key -keyout new.key -out new.csr -subj "/CN=Hullwatch $file"
    quietly openssl x509 -req -in new.csr -CA ca.crt -CAkey ca.key -set_serial "0x$(openssl rand -hex 16)" \
        -days $days -extfile new.cnf -out new.crt
    cat new.key >"$file.key"
    cat new.crt >"$file.crt"
    rm new.cnf new.csr new.key new.crt
}

# Mosquitto's salted SHA-512, which is enough for random passwords. None appears on a command line.
password_line() {
    salt=$(openssl rand -hex 6)
    hash=$(printf %s "$(cat "accounts/$1")$salt" | openssl dgst -sha512 -binary | openssl base64 -A)
    printf '%s:$6$%s$%s\n' "$1" "$(printf %s "$salt" | openssl base64 -A)" "$hash"
}

rules() {
    case $1 in
        *.service.*) writes='status alarms receipts/#' reads='#' ;;
        *.logger.*) writes='samples/# metocean' reads='receipts/# status' ;;
        *) writes='' reads='status alarms' ;;
    esac
    printf '\nuser %s\n' "$1"
    for topic in $writes; do echo "topic write hullwatch/v1/${1%%.*}/$topic"; done
    for topic in $reads; do echo "topic read hullwatch/v1/${1%%.*}/$topic"; done
}

write_broker_files() {
    : >passwords
    echo '# prepare.sh writes this file anew from accounts/.' >acl
    for path in accounts/*.*.*; do
        [ -e "$path" ] || continue
        password_line "${path#*/}" >>passwords
        rules "${path#*/}" >>acl
    done
}

new_account() {
    [ ! -e "accounts/$1" ] || fail "the account $1 exists; to change its password, remove it first"
    openssl rand -hex 24 >"accounts/$1"
    write_broker_files
}

enter_prepared() {
    [ -e "$folder/acl" ] || fail "$folder is not prepared; run 'prepare.sh init' first"
    cd "$folder"
}

export LC_ALL=C
command -v openssl >/dev/null || fail "openssl is not installed"
folder=${HULLWATCH_SECRETS:-$(dirname "$0")/secrets}
# Each container reads its files as a user of its own, so it is the folder that keeps others out.
umask 022
[ $# -ge 2 ] || usage
action=$1
shift
case $action in
    init)
        [ $# -ge 2 ] || usage
        vessel=$1
        shift
        require_names "$vessel"
        require_hosts "$@"
        [ ! -e "$folder/acl" ] || fail "$folder is prepared already; new secrets would lock out what uses the old"
        mkdir -p "$folder/accounts"
        chmod 700 "$folder"
        cd "$folder"
        new_authority "$(printf %.40s "$vessel")"
        new_certificate server "$@"
        new_certificate internal mosquitto localhost 127.0.0.1
        openssl rand -hex 24 >influx_password
        new_account "$vessel.service.main"
        echo "$vessel.service.main" >mqtt_user
        cat "accounts/$vessel.service.main" >mqtt_password
        echo "Prepared $folder. Loggers and browsers must trust its ca.crt."
        ;;
    add)
        [ $# -eq 3 ] || usage
        require_names "$1" "$3"
        case $2 in logger | reader | service) ;; *) usage ;; esac
        enter_prepared
        new_account "$1.$2.$3"
        echo "The user name is $1.$2.$3, and the password is in $folder/accounts/$1.$2.$3"
        echo "If the broker is running: docker compose restart mosquitto"
        ;;
    remove)
        [ $# -eq 1 ] || usage
        enter_prepared
        case $1 in */*) usage ;; esac
        [ -f "accounts/$1" ] || fail "there is no account $1 in $folder/accounts"
        [ "$1" != "$(cat mqtt_user)" ] || fail "$1 is the account that the service uses"
        rm "accounts/$1"
        write_broker_files
        echo "If the broker is running: docker compose restart mosquitto"
        ;;
    certificate)
        require_hosts "$@"
        enter_prepared
        new_certificate server "$@"
        echo "If they are running: docker compose restart mosquitto dashboard"
        ;;
    *) usage ;;
esac
