# shellcheck shell=bash
# Building the pieces of a guest in the cache: kernel, modules and userland.
# shellcheck source=scripts/lib/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

# The meta-package of a kernel series: its own where Debian has one, else the default.
kernel_package() {
    local arch=$1 series=$2 flavour=${1/armhf/armmp} meta image
    for meta in "linux-image-$series-$flavour" "linux-image-$flavour"; do
        image=$(dependencies "$arch" "$meta" 2> >(grep -v "No packages found" >&2) |
            grep -m1 "^linux-image-$series\.") || continue
        echo "$image"
        return
    done
    die "this Debian release has no $series kernel for $arch"
}

# Debian does not build vicodec. Its source is GPL, so it lives in the cache only.
fetch_kernel_source() {
    local folder=$1 series=$2
    need xz:xz-utils
    unpack "$(host_arch)" "$folder/deb" "linux-source-$series"
    tar -C "$folder" -xf "$folder/deb/usr/src/linux-source-$series.tar.xz" --strip-components=1 \
        --wildcards '*/test-drivers/vicodec/*' '*/v4l2-core/v4l2-mem2mem.c' \
        '*/include/uapi/linux/videodev2.h' '*/include/uapi/linux/v4l2-co*.h'
    rm -r "$folder/deb"
    # What `make headers_install` does to them.
    sed -i -e 's/__user //' -e '/linux\/compiler\.h/d' "$folder"/include/uapi/linux/*.h
}

build_vicodec() {
    local tree=$1 arch=$2 series=$3 release=$4 headers packages source=$cache/source-$3
    need make:make '/usr/lib/*/libelf.so.1:libelf1'
    need_gcc "$arch"
    cached "source-$series" fetch_kernel_source "$series"
    headers=linux-headers-$release
    packages=$(dependencies "$arch" "$headers")
    unpack "$arch" "$tree" "$headers" "$(grep -m1 -- '-common$' <<<"$packages")"
    unpack "$(host_arch)" "$tree" "$(grep -m1 '^linux-kbuild' <<<"$packages")"
    sed -i "s, /usr/src/, $tree/usr/src/," "$tree/usr/src/$headers/Makefile"

    mkdir "$tree/vicodec"
    cp "$source"/drivers/media/{test-drivers/vicodec/*.[ch],v4l2-core/v4l2-mem2mem.c} "$tree/vicodec"
    printf '%s\n' 'obj-m := vicodec.o v4l2-mem2mem.o' \
        'vicodec-objs := vicodec-core.o codec-fwht.o codec-v4l2-fwht.o' >"$tree/vicodec/Kbuild"
    make -s -j"$(nproc)" -C "$tree/usr/src/$headers" "M=$tree/vicodec" \
        "CROSS_COMPILE=$(gnu_triplet "$arch")-" CONFIG_DEBUG_INFO_BTF_MODULES= modules >&2 ||
        die "cannot build vicodec for $release"
}

# Leaves vmlinuz, and an initramfs tree of busybox and the modules in load order.
build_kernel() {
    local folder=$1 arch=$2 series=$3 tree=$1/tree image release module count=10
    need depmod:kmod xz:xz-utils
    image=$(kernel_package "$arch" "$series")
    release=${image#linux-image-}
    unpack "$arch" "$tree" "$image" busybox-static
    [[ -d $tree/lib/modules ]] || { mkdir -p "$tree/lib" && mv "$tree/usr/lib/modules" "$tree/lib"; }
    build_vicodec "$tree" "$arch" "$series" "$release"
    # Where Debian ships v4l2-mem2mem for other drivers, "updates" takes precedence.
    install -D -t "$tree/lib/modules/$release/updates" "$tree"/vicodec/*.ko
    depmod -b "$tree" "$release"

    mkdir -p "$folder"/root/{bin,modules}
    cp "$tree/boot/vmlinuz-$release" "$folder/vmlinuz"
    cp "$(find "$tree" -path '*/bin/busybox')" "$folder/root/bin"
    modprobe -C /dev/null -d "$tree" -S "$release" --show-depends -a \
        virtio_pci 9pnet_virtio 9p vivid vicodec |
        awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >"$tree/order"
    while read -r module; do
        count=$((count + 1))
        xz -dcf "$module" >"$folder/root/modules/$count-$(basename "${module%.xz}")"
    done <"$tree/order"
    rm -r "$tree"
}

# What the tests run beside themselves, for a guest that cannot run the host's programs.
build_userland() {
    local folder=$1 arch=$2 packages
    mapfile -t packages < <(closure "$arch" v4l-utils strace)
    unpack "$arch" "$folder" "${packages[@]}"
    [[ -e $folder/lib ]] || ln -s usr/lib "$folder/lib"
}
