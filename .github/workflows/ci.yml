# Checked with actionlint. It has not run on GitHub yet.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    container:
      image: debian:12
      # The tests create user namespaces, and mount /proc in them.
      options: --privileged --init
    steps:
      - name: Install what the checkout and the JDKs need
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates curl git procps openjdk-17-jdk-headless
      - name: Let ordinary users create namespaces
        run: |
          switch=/proc/sys/kernel/apparmor_restrict_unprivileged_userns
          if [ -e "$switch" ]; then echo 0 >"$switch"; fi
      - uses: actions/checkout@v7
      - uses: actions/setup-java@v6
        id: jdk25
        with:
          distribution: temurin
          java-version: "25"
      - name: Run .ci/run
        env:
          JAVA25_HOME: ${{ steps.jdk25.outputs.path }}
        run: |
          git config --global --add safe.directory "$PWD"
          export JAVA_HOME=/usr/lib/jvm/java-17-openjdk-amd64
          PATH="$JAVA_HOME/bin:$PATH" .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2022, macos-14]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          java-version: "17"
      - name: Build, and run the tests that do not need Linux
        run: mvn -B -ntp install
      - name: Try the guarantees of the level seatbelt
        if: runner.os == 'macOS'
        run: mvn -B -ntp -pl sandbox-core surefire:test -Dtest=SeatbeltTest
      - name: Build an example twice
        working-directory: examples/node
        run: |
          mvn -B -ntp verify
          mvn -B -ntp verify
