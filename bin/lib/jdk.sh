# shellcheck shell=bash
# Finds JDKs, in the places where the tests look for them.

# jdk_feature HOME: prints the feature release of the JDK at HOME, such as 17.
jdk_feature() {
  sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release" 2>/dev/null
}

# find_jdk FEATURE: prints the home of a JDK of that release, and fails if there is none.
find_jdk() {
  local home named=JAVA$1_HOME on_path
  on_path=$(readlink -f "$(command -v javac)") || true
  for home in "${!named:-}" "${JAVA_HOME:-}" "${on_path%/bin/javac}" /usr/lib/jvm/*; do
    if [[ -x $home/bin/javac && $(jdk_feature "$home") == "$1" ]]; then
      printf '%s\n' "$home"
      return
    fi
  done
  return 1
}
