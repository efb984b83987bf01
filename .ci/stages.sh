# What .ci/run and .ci/release share. Each defines a function stage_NAME for each of its stages.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "$0")/.."
export CI=true LC_ALL=C.UTF-8
export JAVA25_HOME=${JAVA25_HOME:-$(echo /usr/lib/jvm/*-25-*)}

scratch=$(mktemp -d -p /var/tmp)
current='' started=0 durations='' is_built=''

end_stage() {
  [ -z "$current" ] || durations+=$(printf '\n%5d s  %s%s' $((SECONDS - started)) "$current" "${1:-}")
}

finish() {
  if [ $? = 0 ]; then end_stage; else end_stage ' (failed)'; fi
  rm -rf "$scratch"
  printf '\n=== How long each stage took%s\n%5d s  in all\n' "$durations" "$SECONDS"
}
trap finish EXIT

# Usage: run_stages "ALL NAMES" [CHOSEN...]
run_stages() {
  local all=$1 name
  shift
  for name in "$@"; do
    if [[ " $all " != *" $name "* ]]; then
      echo "There is no stage '$name'. The stages are: $all" >&2
      exit 2
    fi
  done
  for name in ${*:-$all}; do
    end_stage
    current=$name started=$SECONDS
    printf '\n=== %s\n' "$name"
    # Failsafe would add to this, and report the failures of an earlier run again.
    rm -f sandbox-maven-plugin/target/failsafe-reports/failsafe-summary.xml
    "stage_$name"
  done
}

install_packages() {
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-upgrade "$@" >/dev/null
}

# Usage: from_conda_forge DIRECTORY PACKAGE...
from_conda_forge() {
  local directory=$1
  shift
  micromamba create -q -y -p "$scratch/$directory" --override-channels -c conda-forge "$@"
}

# Builds the jar and the tests unless an earlier stage has, and gives the stages a repository that holds them.
require_build() {
  if [ -z "$is_built" ]; then
    # Without tests, the invoker would not install the jar. Without a build, it would not write its settings.xml.
    mvn -B -ntp verify -Dspotless.check.skip -Dtest=none -Dit.test=none -Dinvoker.test=env \
      -Dsurefire.failIfNoSpecifiedTests=false -Dfailsafe.failIfNoSpecifiedTests=false
    is_built=yes
  fi
  if [ ! -d "$scratch/repository" ]; then
    cp -R ~/.m2/repository "$scratch"
    cp -R sandbox-maven-plugin/target/it-repository/dev "$scratch/repository"
    # Maven refuses what came from a mirror that the present settings.xml does not name.
    find "$scratch/repository" -name _remote.repositories -delete
  fi
}

# Each runs tests that are built already, and builds nothing.
with_build=(mvn -B -ntp -Pfull -Dmaven.repo.local="$scratch/repository")
core_tests=("${with_build[@]}" -pl sandbox-core surefire:test)
maven_builds=("${with_build[@]}" -pl sandbox-maven-plugin invoker:run@builds failsafe:integration-test failsafe:verify)

# Usage: as_nobody MAVEN_ARGUMENT...
as_nobody() {
  require_build
  if [ ! -d "$scratch/ordinary" ]; then
    mkdir "$scratch/ordinary"
    chmod 755 "$scratch"
    cp -R pom.xml .mvn docs sandbox-* src "$scratch/repository" "$scratch/ordinary"
    chown -Rh nobody "$scratch/ordinary"
  fi
  (cd "$scratch/ordinary" && setpriv --reuid=nobody --regid=nogroup --clear-groups \
    env HOME="$PWD" PATH="$(dirname "$(command -v mvn)"):/usr/bin:/bin" \
    mvn -B -o -Pfull -Dmaven.repo.local="$PWD/repository" "$@")
}

# Usage: on_maven4 IT_CLASSES
on_maven4() {
  require_build
  # Maven 4 would ask every repository that any POM names for its list of prefixes.
  MAVEN_ARGS=-Daether.remoteRepositoryFilter.prefixes=false "${maven_builds[@]}" \
    -Dtest.maven.home="$(sh .ci/maven 4.0.0-rc-5 target/maven)" -Dinvoker.javaHome="$JAVA25_HOME" -Dit.test="$1"
}
