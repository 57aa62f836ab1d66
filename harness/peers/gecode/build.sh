#!/usr/bin/env bash
# Builds the Gecode peer as OUTPUT, against an installed Gecode or else against Debian's or
# Ubuntu's packages, unpacked in FOLDER without root.
#   build.sh OUTPUT FOLDER
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
output=$1
mkdir -p "$(dirname "$output")" "$2"
folder=$(cd "$2" && pwd)
read -ra cxx <<<"${CXX:-c++}"
read -ra flags <<<"${CXXFLAGS:-} ${LDFLAGS:-}"

give_up() {
    echo "No Gecode peer: $1, then run \`make peer\`." >&2
    exit 1
}

has_gecode() {
    "${cxx[@]}" "${flags[@]}" -E -x c++ - <<<'#include <gecode/support/config.hpp>' >/dev/null 2>&1
}

# Gecode's headers need Boost's, and its libraries MPFR.
unpack() (
    cd "$folder"
    # The system's own package lists may be missing or stale, and only root can renew them.
    mkdir -p lists/partial cache
    apt=(-o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder/cache")
    apt-get "${apt[@]}" update
    library=$(apt-cache "${apt[@]}" depends libgecode-dev | grep -om1 'libgecode[0-9][0-9a-z]*')
    boost=$(apt-cache "${apt[@]}" depends libboost-dev | grep -om1 'libboost[0-9][0-9.]*-dev')
    apt-get "${apt[@]}" download libgecode-dev "$library" "$boost" libmpfr6 || exit
    for package in *.deb; do dpkg-deb --extract "$package" . || exit; done
)

command -v "${cxx[0]}" >/dev/null || give_up "install a C++ compiler and Gecode (Debian: g++ libgecode-dev)"
if [[ ${GECODE:-} == unpack ]] || ! has_gecode; then
    [[ -d $folder/usr/include/gecode ]] || unpack >"$folder/unpack.log" 2>&1 ||
        give_up "install Gecode 6 (Debian: libgecode-dev), or name its folders in CXXFLAGS and LDFLAGS"
    libraries=$(dirname "$(find "$folder" -name libgecodekernel.so)")
    # An old-style rpath also serves the libraries' own dependencies.
    flags+=(-isystem "$folder/usr/include" -L"$libraries" -Xlinker --disable-new-dtags -Xlinker -rpath -Xlinker "$libraries")
fi

# The assembler finds the built-in instances in its working folder.
partial=$(cd "$(dirname "$output")" && pwd)/$(basename "$output").partial
(cd "$here/../../instances" &&
    "${cxx[@]}" -std=c++17 -O3 -DNDEBUG -Wall -Wextra "${flags[@]}" "$here/main.cpp" -o "$partial" \
        -lgecodeminimodel -lgecodesearch -lgecodeint -lgecodeset -lgecodefloat -lgecodekernel -lgecodesupport)
mv "$partial" "$output"
