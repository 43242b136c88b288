#!/usr/bin/env bash
# The installed tree and the Debian package, used from outside the checkout.
# shellcheck source=../program/common.sh
source "$(dirname "$0")/../program/common.sh"
build=$(dirname "$YOUDEN")

cpack --config "$build/CPackConfig.cmake" -B "$WORK/packages" >cpack.log || fail "$(cat cpack.log)"
depends=$(dpkg-deb --field packages/youden_*.deb Depends)
for library in liblmdb libzstd libnauty libxxhash libjansson libgmp liblapacke libgomp; do
    [[ $depends == *$library* ]] || fail "the package does not depend on $library: $depends"
done
dpkg-deb --extract packages/youden_*.deb unpacked
same "(11,5) from the package" 79416 "$(unpacked/usr/bin/youden run 11 5 --quiet --json | jq .classes)"

cmake --install "$build" --prefix "$WORK/installed" >/dev/null
cp "$ROOT/docs/example.c" .
cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.18)
project(example C)
find_package(youden 1 REQUIRED)
add_executable(example example.c)
target_link_libraries(example youden::youden)
END
check_example() {
    "$@" >classes.txt
    same "classes found under their numbers" 6 "$(grep -Ec '^class ([0-9]):.* found as \1$' classes.txt)"
}

for prefix in "$WORK/installed" "$WORK/unpacked/usr"; do
    for file in bin/youden share/man/man1/youden.1 share/bash-completion/completions/youden; do
        [ -s "$prefix/$file" ] || fail "$prefix lacks $file"
    done
    libraries=$(dirname "$(find "$prefix" -name libyouden.so)")
    read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs youden)
    cc -std=c11 -Wall -Wextra -Wpedantic -Werror example.c "${flags[@]}" -o example
    LD_LIBRARY_PATH=$libraries check_example ./example
    rm -rf with-cmake
    cmake -B with-cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build with-cmake >/dev/null
    check_example with-cmake/example
done

# The library exports what the umbrella header declares, and nothing else. C++ can include it.
same "exported names" \
    "$(cc -E -P "${flags[0]}" -include youden/youden.h - </dev/null | grep -Eo '\byouden_[a-z_0-9]+\(' |
        tr -d '(' | sort -u)" \
    "$(nm -D --defined-only "$libraries/libyouden.so" | awk '$2 != "A" { sub(/@.*/, ""); print $3 }' | sort)"
for header in "$ROOT"/include/youden/*.h; do
    name=youden/$(basename "$header")
    c++ -fsyntax-only "${flags[0]}" -include "$name" -x c++ /dev/null
    [ "$name" = youden/youden.h ] || grep -Fq "$name" "$ROOT/include/youden/youden.h" ||
        fail "youden.h does not include $name"
done
! grep -rnE '#include "(stages|storage)/' "$ROOT/tools" --include='*.[ch]' ||
    fail "the command reaches past the public interface"
