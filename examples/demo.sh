#!/bin/sh
# Installs the plugin into the local repository, and shows both ways to use it, on copies of two examples.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
manifest=$PWD/target/demo/greet.json

# Usage: quietly PATTERN COMMAND... Shows the matching lines, or all of them after a failure.
quietly() {
  pattern=$1
  shift
  "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
  grep -E "$pattern" "$scratch/log" || true
}

# Usage: step TITLE VARIABLES PHASES
step() {
  printf '# %s\n$ %smvn %s\n' "$1" "${2:+$2 }" "$3"
  quietly '] (page|default-test|greet): (executed|up-to-date|from-cache|runs without)' env $2 mvn -B $3
}

echo "Building and installing the plugin..."
quietly 'no observer' mvn -B -Pquick install

cp -R examples/unedited examples/hello "$scratch"
cp -R examples/frontend/.mvn "$scratch/unedited"
echo sandbox.adopt.cache=true >>"$scratch/unedited/.mvn/sandbox.properties"
export MAVEN_SANDBOX_HOME="$scratch/home"
unset CURRENCY

printf '\n== An unedited build, with two files in .mvn\n'
cd "$scratch/unedited"
step "The first build runs a script and a test." "" verify
step "Nothing has changed." "" verify
step "The script reads CURRENCY, and the test reads what it writes." CURRENCY=CHF verify
step "After a clean, the first results come from the cache." "" "clean verify"

printf '\n== A declared step, in a sandbox\n'
cd "$scratch/hello"
step "The first build runs the command." "GREETING=Hello BUILD_NUMBER=1" verify
step "The command sees BUILD_NUMBER, and does not read it." "GREETING=Hello BUILD_NUMBER=2" verify
step "It does read GREETING." "GREETING=Bonjour BUILD_NUMBER=2" verify
step "After a clean, the output comes from the cache." "GREETING=Bonjour BUILD_NUMBER=2" "clean verify"

# Usage: variables true|false. The manifest has one variable to a line.
variables() {
  sed -n 's/.*{"name": "\([^"]*\)".*"consumed": '"$1"'.*/\1/p' "$manifest" | xargs
}

mkdir -p "${manifest%/*}"
cp target/sandbox/greet.json "$manifest"
printf '\nOutput:    %s\n' "$(cat target/greeting.txt)"
echo "Not read:  $(variables false)"
echo "Consumed:  $(variables true)"
echo "Manifest:  $manifest"
