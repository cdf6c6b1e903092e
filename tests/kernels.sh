#!/usr/bin/env bash
# The choice of a guest's kernel, from package names that Debian 12 and 13's backports have listed.
set -euo pipefail
# shellcheck source=scripts/lib/guest.sh
source "$(dirname "$(readlink -f "$0")")/../scripts/lib/guest.sh"

# picks ARCH SERIES EXPECTED NAME...
picks() {
    local names release found=nothing
    names=$(printf '%s\n' "${@:4}")
    if release=$(kernel_release "$1" "$2" <<<"$names"); then
        found=$(kernel_packages "$release" <<<"$names" | sort | xargs) || found='no image'
    fi
    [[ $found == "$3" ]] || die "$2 for $1 is '$found', not '$3'"
}

# 6.12.122 is uploaded, and not signed yet.
bookworm=(linux-{image,headers}{,-6.12}-amd64 linux-image-6.12.{100,121}+deb12-amd64
    linux-image-6.12.122+deb12-{,rt-,cloud-}amd64-unsigned linux-headers-6.12.122+deb12-{common,{,rt-,cloud-}amd64}
    linux-image-6.1.0-59-amd64{,-unsigned,-dbg} linux-headers-6.1.0-59-{common,{,rt-}amd64})
picks amd64 6.12 linux-image-6.12.122+deb12-amd64-unsigned "${bookworm[@]}"
picks amd64 6.1 linux-image-6.1.0-59-amd64-unsigned "${bookworm[@]}"
picks amd64 6.6 nothing "${bookworm[@]}"
picks armhf 6.12 linux-image-6.12.122+deb12-armmp linux-{image,headers}-6.12.122+deb12-armmp{,-lpae}
picks armhf 6.12 'no image' linux-headers-6.12.122+deb12-armmp

split=7.3.4+deb13-arm64
picks arm64 newest "linux-base-$split linux-binary-unsigned-$split linux-modules-$split" \
    linux-{base,binary,binary-unsigned,headers,image,modules}-"$split"{,-16k} linux-{image,headers}-arm64
say "passed"
