# Source this from bash. It starts a throwaway PostgreSQL on a free loopback port, installing it if need be,
# exports COINTEGRATE_TEST_DATABASE_URL and defines stop_postgres.

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql >/dev/null
fi

postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
postgres_dir=$(mktemp -d /tmp/cointegrate-postgres.XXXXXX)
postgres_port=$(python3 -c 'import socket; s = socket.create_server(("127.0.0.1", 0)); print(s.getsockname()[1])')

# PostgreSQL refuses to run as root.
as_postgres() (
    cd "$postgres_dir"
    if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi
)

stop_postgres() {
    as_postgres "$postgres_bin/pg_ctl" stop --silent --mode immediate --pgdata data || true
    rm -rf "$postgres_dir"
}

if [ "$(id -u)" = 0 ]; then chown postgres "$postgres_dir"; fi
as_postgres "$postgres_bin/initdb" --no-sync --auth trust --username cointegrate --encoding UTF8 --locale C \
    --pgdata data >/dev/null
as_postgres "$postgres_bin/pg_ctl" start --silent --wait --pgdata data --log log \
    --options "-h 127.0.0.1 -p $postgres_port -k $postgres_dir -c fsync=off"

export COINTEGRATE_TEST_DATABASE_URL="postgresql://cointegrate@127.0.0.1:$postgres_port/postgres"
