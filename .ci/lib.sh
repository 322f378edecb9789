# Helpers for the steps in setup.d.

# Installed programs are kept in TOOLS between runs; SCRATCH lasts for one run.
TOOLS=${HLEVM_CI_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/hlevm-ci}
SCRATCH=$(mktemp -d)
mkdir -p "$TOOLS"

CLEANUPS=()
at_exit() { CLEANUPS+=("$1"); }
cleanup() {
  for command in "${CLEANUPS[@]}"; do eval "$command" || true; done
  wait
  rm -rf "$SCRATCH"
}
trap cleanup EXIT

# conda_install NAME=VERSION installs a conda-forge package and adds it to the end of PATH.
conda_install() {
  local prefix=$TOOLS/${1//=/-}
  if [ ! -e "$prefix/.installed" ]; then
    command -v micromamba >/dev/null || { echo "installing $1 needs micromamba on PATH" >&2; return 1; }
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$1"
    touch "$prefix/.installed"
  fi
  export PATH=$PATH:$prefix/bin
}

# apt_install NAME installs a Debian package unless it is there.
apt_install() {
  dpkg-query --show --showformat='${Status}' "$1" 2>/dev/null | grep -q 'ok installed' && return
  local sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "$1" >/dev/null
}

# free_port prints a loopback port on which nothing listens.
free_port() {
  local port
  while port=$((20000 + RANDOM % 10000)); (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; do :; done
  echo "$port"
}

# await WHAT COMMAND... waits up to a minute for a command to succeed.
await() {
  local what=$1
  shift
  for _ in $(seq 300); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.2
  done
  echo "$what did not start" >&2
  return 1
}
