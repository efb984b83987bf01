#!/bin/sh
# Builds the native helpers into OUT/linux-ARCH for each architecture that has a compiler.
# Usage: build.sh OUT JDK, after the Java classes, some of which the JVM agent embeds.
set -eu
out=$1 jdk=$2 classes=$1/../agent
cd "$(dirname "$0")"

build() {
  cc=$1 arch=$2 dir=$out/linux-$2
  mkdir -p "$dir"
  if [ -f "$dir/id" ] && [ -z "$(find . "$classes" -type f -newer "$dir/id")" ]; then return; fi
  flags="-std=gnu11 -O2 -s -Wall -Wextra -Werror -D_GNU_SOURCE -U_FORTIFY_SOURCE -nostdlib
    -ffreestanding -fno-stack-protector -fno-tree-loop-distribute-patterns -fvisibility=hidden
    -Wl,-z,noexecstack -Ishared"
  for optional in -fanalyzer -mno-outline-atomics; do
    if "$cc" "$optional" -E -xc /dev/null >/dev/null 2>&1; then flags="$flags $optional"; fi
  done
  # Linking no C library leaves symbols unversioned, so any glibc and musl can satisfy them.
  # Before glibc 2.34, dlsym is in libdl.
  libdl=$("$cc" -print-file-name=libdl.so.2)
  if [ -f "$libdl" ]; then libdl="-Wl,--no-as-needed $libdl"; else libdl=; fi

  "$cc" $flags -static -fno-pie -no-pie -o "$dir/launcher" launcher/*.c shared/*.c
  # Every process loads it, and each segment costs a mapping.
  "$cc" $flags -shared -fPIC -Wl,-z,initfirst,-z,noseparate-code,-z,norelro,-Bsymbolic-functions \
    -o "$dir/observer.so" observer/*.c shared/*.c $libdl
  if [ -f "$jdk/include/jvmti.h" ]; then
    "$cc" $flags -shared -fPIC -isystem "$jdk/include" -isystem "$jdk/include/linux" \
      -Xassembler -I -Xassembler "$classes" -o "$dir/jvm-agent.so" -Iobserver \
      jvm-agent/*.c shared/text.c
    "$cc" $flags -shared -fPIC -isystem "$jdk/include" -isystem "$jdk/include/linux" \
      -Wl,-z,nodelete -o "$dir/fork-hook.so" fork-hook/*.c shared/text.c $libdl
    # The keeper's thread may outlive the class loader that has loaded this.
    "$cc" $flags -shared -fPIC -isystem "$jdk/include" -isystem "$jdk/include/linux" \
      -Wl,-z,nodelete -o "$dir/thread-watch.so" -Ilauncher thread-watch/*.c shared/text.c \
      launcher/traps.c launcher/filter.c launcher/call_table.c
  fi
  cat "$dir/launcher" "$dir"/*.so | sha256sum | cut -c1-16 >"$dir/id"
  echo "Built the launcher and the observer for $arch."
}

host=$(uname -m)
for arch in x86_64 aarch64; do
  if [ "$arch" = "$host" ]; then cc=gcc; else cc=$arch-linux-gnu-gcc; fi
  if echo '#include <linux/seccomp.h>' | "$cc" -E -include stdio.h -xc - >/dev/null 2>&1; then
    build "$cc" "$arch"
  else
    # What an earlier compiler left would not match today's sources.
    rm -rf "$out/linux-$arch"
  fi
done
if [ ! -f "$out/linux-$host/id" ]; then
  echo "No gcc with C headers for $host was found, so this build has no observer:" \
    "variables will be assumed, and isolation ends at the directory level."
fi
