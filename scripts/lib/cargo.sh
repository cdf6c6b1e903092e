# shellcheck shell=bash
# Building the project for a guest. Sourcing this moves to the project's root.
# shellcheck source=scripts/lib/guest.sh
source "$(dirname "${BASH_SOURCE[0]}")/guest.sh"
cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit

command -v cargo >/dev/null || die "cargo is missing: install Rust 1.85 or later"
need cc:gcc
on_debian && need_gcc "$(host_arch)"

# executables SUBCOMMAND ARGUMENT... runs cargo and prints the programs that it built.
executables() {
    cargo "$1" --message-format=json-render-diagnostics "${@:2}" | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p'
}
