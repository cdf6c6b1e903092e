# shellcheck shell=bash
# A Rust toolchain for other targets, from Debian's packages, so that rustup is not needed.
# shellcheck source=scripts/lib/cargo.sh
source "$(dirname "${BASH_SOURCE[0]}")/cargo.sh"

build_rust() {
    local folder=$1 host arch suffix=-web packages
    host=$(host_arch)
    # Debian 12 has its recent compiler under another name.
    private_apt "$host" apt-cache show rustc-web &>/dev/null || suffix=''
    mapfile -t packages < <(closure "$host" "rustc$suffix" |
        grep -E '^(rustc|libstd-rust|libllvm|libz3|libedit|libxml2)')
    unpack "$host" "$folder" "${packages[@]}" "rust$suffix-src"
    for arch in amd64 arm64 armhf i386; do unpack "$arch" "$folder" "libstd-rust$suffix-dev"; done
    cat >"$folder/rustc" <<END
#!/bin/sh
LD_LIBRARY_PATH='$folder/usr/lib/$(gnu_triplet "$host"):$folder/usr/lib' exec '$folder/usr/bin/rustc' --sysroot '$folder/usr' "\$@"
END
    chmod +x "$folder/rustc"
}

# Debian 13 has Rust 1.85, the oldest that the crate supports. It runs on its own C library.
build_oldest_rust() {
    local folder=$1 suite=trixie host libraries packages
    host=$(host_arch)
    libraries=$folder/usr/lib/$(gnu_triplet "$host")
    mapfile -t packages < <(closure "$host" rustc | grep -E '^(rustc|lib|zlib)')
    unpack "$host" "$folder" "${packages[@]}"
    cat >"$folder/rustc" <<END
#!/bin/sh
exec '$(compgen -G "$libraries/ld-linux*")' --library-path '$libraries' '$folder/usr/bin/rustc' --sysroot '$folder/usr' "\$@"
END
    chmod +x "$folder/rustc"
}

# use_target RUST_TARGET DEBIAN_ARCH sets up cargo for a target. Call it in a subshell.
use_target() {
    local gcc name=${1//-/_}
    cached rust build_rust
    need_gcc "$2"
    gcc=$(gnu_triplet "$2")-gcc
    export RUSTC=$cache/rust/rustc CARGO_BUILD_TARGET=$1 CARGO_TARGET_DIR=target/cross \
        "CC_$name=$gcc" "CARGO_TARGET_${name^^}_LINKER=$gcc" \
        "CARGO_TARGET_${name^^}_RUSTFLAGS=-C target-feature=+crt-static"
}

# test_programs TEST... builds those of tests/ after use_target, and prints their paths.
test_programs() (
    local name=${CARGO_BUILD_TARGET//-/_}
    local flags=CARGO_TARGET_${name^^}_RUSTFLAGS
    export "$flags=${!flags} --cfg tests_only"
    executables test --no-run --all-features "${@/#/--test=}"
)

# in_guest 'GUEST_OPTION...' 'SKIPPED_TEST...' PROGRAM... runs test programs in one guest. Three
# tests would take most of the time under emulation, and run only on the host's architecture.
in_guest() {
    local guest skipped
    read -ra guest <<<"$1"
    read -ra skipped <<<"$2 properties:: every_format_agrees_with_v4l2_ctl nothing_leaks_in_500_cycles"
    # shellcheck disable=SC2016 # the guest's shell expands these
    scripts/vivid "${guest[@]}" --timeout 1500 sh -ec \
        'uname -mr; for program; do "$program" --include-ignored --test-threads=1 -q $0; done' \
        "${skipped[*]/#/--skip }" "${@:3}"
}
