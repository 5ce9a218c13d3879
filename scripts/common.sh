# shellcheck shell=bash
# What the scripts share. Source it from the root of the checkout.

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_UI_LANGUAGE=en

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else command -v sudo >/dev/null && sudo "$@"; fi
}

# install_packages WHAT APT DNF BREW: the last three are each manager's package names.
install_packages() {
  local remedy="Install it with 'apt install $2', 'dnf install $3' or 'brew install $4', and run this again."
  # shellcheck disable=SC2086 # The lists are meant to split.
  if command -v apt-get >/dev/null; then
    echo "$1 is missing. Installing it with: apt-get install $2" >&2
    { as_root apt-get update -qq || true; } >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $2 >/dev/null
  elif command -v dnf >/dev/null; then
    echo "$1 is missing. Installing it with: dnf install $3" >&2
    as_root dnf install -q -y $3 >&2
  elif command -v brew >/dev/null; then
    echo "$1 is missing. Installing it with: brew install $4" >&2
    brew install $4 >&2
  else
    fail "$1 is missing, and there is no apt, dnf or brew. $remedy"
  fi || fail "$1 could not be installed. $remedy"
}

# need PROGRAM APT DNF BREW
need() {
  command -v "$1" >/dev/null || install_packages "$@"
}

# need_python MODULES APT DNF BREW: sets $python to one that has them, which need not be the first on the PATH.
need_python() {
  for _ in before after; do
    for python in /usr/bin/python3 "$(command -v python3 || true)"; do
      "$python" -c "import $1" 2>/dev/null && return
    done
    [ "${installed:-}" != "$1" ] || fail "Python still lacks one of $1."
    install_packages "Python's $1" "${@:2}"
    installed=$1
  done
}

need_povray() {
  command -v "${VSLAMEVAL_POVRAY:-povray}" >/dev/null || install_packages POV-Ray "povray povray-includes" povray povray
}

need_povray_examples() {
  [ -d /usr/share/doc/povray/examples/advanced ] ||
    install_packages "POV-Ray's examples" povray-examples povray-scenes povray
}

need_dotnet() {
  local major
  major=$(dotnet --version 2>/dev/null) || major=0
  [ "${major%%.*}" -ge 10 ] || fail "the .NET 10 SDK is missing. Get it from https://dot.net, and run this again."
}

# quietly NOTE COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  echo "$1" >&2
  output=$("${@:2}" 2>&1) || { echo "$output" >&2; fail "$1 failed."; }
}

build() {
  quietly "Building $1" dotnet build "$1" --configuration Release -nodeReuse:false
}
