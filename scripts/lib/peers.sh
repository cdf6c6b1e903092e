# shellcheck shell=bash
# GStreamer and libyuv from Debian 13, as oracles and peers. Debian 12's are wrong for some tiles.

fetch_peers() { suite=trixie unpack_tool "$1" libgstreamer-plugins-base1.0-0 libyuv0; }

# with_peers PROGRAM ARGUMENT... runs a program of ours on their libraries.
with_peers() {
    local libraries
    cached peers fetch_peers
    # shellcheck disable=SC2154 # debian.sh sets it
    libraries=$cache/peers/usr/lib/$(gnu_triplet "$(host_arch)")
    GST_REGISTRY_DISABLE=yes "$(compgen -G "$libraries/ld-linux*")" --library-path "$libraries" "$@"
}
