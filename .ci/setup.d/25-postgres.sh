# PostgreSQL is Debian's. Tests share this server, each in a schema of its own; one
# that restarts a server starts its own from HLEVM_TEST_POSTGRES_BIN.
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql
HLEVM_TEST_POSTGRES_BIN=$(dirname "$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort --version-sort | tail -n 1)")
postgres_port=$(free_port) postgres_password=test-$RANDOM-$RANDOM-password postgres_as=()
export HLEVM_TEST_POSTGRES_BIN HLEVM_TEST_POSTGRES="postgres://hlevm:$postgres_password@127.0.0.1:$postgres_port/postgres?sslmode=disable"

mkdir "$SCRATCH/postgres"
echo "$postgres_password" >"$SCRATCH/postgres/password"
if [ "$(id -u)" = 0 ]; then # PostgreSQL refuses to run as root
  postgres_as=(runuser -u nobody --)
  chmod o+x "$SCRATCH"
  chown -R nobody "$SCRATCH/postgres"
fi
postgres_run() { (cd "$SCRATCH/postgres" && LC_ALL=C "${postgres_as[@]}" "$HLEVM_TEST_POSTGRES_BIN/$1" --pgdata data "${@:2}" >/dev/null); }
postgres_run initdb --username hlevm --pwfile password --auth scram-sha-256 --encoding UTF8 --no-sync
at_exit "postgres_run pg_ctl stop --mode immediate"
postgres_run pg_ctl start --log log --options "-h 127.0.0.1 -p $postgres_port -k '' -c fsync=off -c max_connections=200"
