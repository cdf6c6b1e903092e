# shellcheck shell=bash
# Building the pieces of a guest in the cache: kernel, modules and userland.
# shellcheck source=scripts/lib/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

# The drivers that scripts/lib/board.dtsi gives hardware to, and the providers that they wait for.
board_modules=(meson-canvas hantro-vpu rockchip-vdec rockchip-rga rockchip-isp1 qcom-camss pisp-be
    mtk_jpeg meson-vdec ge2d imx8-isi mxc-jpeg-encdec)

# use_series SERIES picks the Debian release that has it. The caller declares `suite` local.
use_series() {
    suite=''
    [[ $1 != newest ]] || suite=trixie-backports
}

# The package of a kernel series, through its own meta-package where Debian has one.
kernel_package() {
    local arch=$1 series=$2 flavour=${1/armhf/armmp} meta image
    for meta in "linux-image-$series-$flavour" "linux-image-$flavour"; do
        image=$(dependencies "$arch" "$meta" 2> >(grep -v "No packages found" >&2) |
            grep -m1 "^linux-image-${series/newest/[0-9]*}\.") || continue
        echo "$image"
        return
    done
    die "this Debian release has no $series kernel for $arch"
}

# The headers and documentation, and the drivers that Debian does not build. They are GPL, so they
# live in the cache only.
fetch_kernel_source() {
    local folder=$1 suite package=linux-source-$2 more=()
    use_series "$2"
    need xz:xz-utils
    if [[ $2 == newest ]]; then
        package=$(dependencies "$(host_arch)" linux-source | grep -m1 '^linux-source-')
        more=('*/platform/nxp/imx8-isi/*' '*/platform/nxp/imx-jpeg/*'
            '*/Documentation/userspace-api/media/*.rst' '*/include/uapi/drm/drm_fourcc.h')
    fi
    unpack "$(host_arch)" "$folder/deb" "$package"
    tar -C "$folder" -xf "$folder/deb/usr/src/$package.tar.xz" --strip-components=1 --wildcards \
        '*/test-drivers/vicodec/*' '*/test-drivers/vimc/*' '*/v4l2-core/v4l2-mem2mem.c' \
        '*/include/uapi/linux/'{videodev2.h,'v4l2-*.h',media.h,media-bus-format.h} "${more[@]}"
    rm -r "$folder/deb"
    # What `make headers_install` does to them.
    sed -i -e 's/__user //' -e '/linux\/compiler\.h/d' "$folder"/include/uapi/linux/*.h
}

fetch_loopback_source() { suite=trixie unpack "$(host_arch)" "$1" v4l2loopback-dkms; }

# The newest kernel's build tools want a newer C library than the host may have.
adapt_kbuild() {
    local tree=$1 program
    suite=trixie unpack_tool "$tree" libc6 libelf1t64 libdw1t64
    for program in "$tree"/usr/lib/linux-kbuild-*/scripts/mod/modpost.real-*; do
        mv "$program" "$program.elf"
        launcher "$tree" "${program#"$tree"}.elf" "$program"
    done
}

# Builds the drivers that Debian leaves out, into $tree/outside.
build_modules() {
    local tree=$1 arch=$2 series=$3 release=$4 headers packages
    local media=$cache/linux-$3/drivers/media options=(CONFIG_VIDEO_VICODEC=m CONFIG_VIDEO_VIMC=m)
    need make:make '/usr/lib/*/libelf.so.1:libelf1'
    need_gcc "$arch"
    cached "linux-$series" fetch_kernel_source "$series"
    headers=linux-headers-$release
    packages=$(dependencies "$arch" "$headers")
    unpack "$arch" "$tree" "$headers" "$(grep -m1 -- '-common$' <<<"$packages")"
    unpack "$(host_arch)" "$tree" "$(grep -m1 '^linux-kbuild' <<<"$packages")"
    sed -i "s,/usr/src/,$tree/usr/src/," "$tree/usr/src/$headers/Makefile"

    mkdir "$tree/outside"
    cp -r "$media"/test-drivers/{vicodec,vimc} "$tree/outside"
    if [[ $series == newest ]]; then
        adapt_kbuild "$tree"
        cp -r "$media"/platform/{nxp/imx8-isi,nxp/imx-jpeg} "$tree/outside"
        echo 'obj-m := vicodec/ vimc/ imx8-isi/ imx-jpeg/' >"$tree/outside/Kbuild"
        # An older compiler than the kernel's own lacks one flag, and makes ftrace tables that crash it.
        options+=(CONFIG_VIDEO_{IMX8_ISI,IMX8_JPEG}"=m" "CC=$(gnu_triplet "$arch")-gcc"
            CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT= CC_FLAGS_FTRACE=)
    else
        cached loopback fetch_loopback_source
        cp "$media/v4l2-core/v4l2-mem2mem.c" "$cache"/loopback/usr/src/*/*.[ch] "$tree/outside"
        echo 'obj-m := vicodec/ vimc/ v4l2-mem2mem.o v4l2loopback.o' >"$tree/outside/Kbuild"
    fi
    make -s -j"$(nproc)" -C "$tree/usr/src/$headers" "M=$tree/outside" "${options[@]}" \
        "CROSS_COMPILE=$(gnu_triplet "$arch")-" CONFIG_DEBUG_INFO_BTF_MODULES= modules >&2 ||
        die "cannot build the outside modules for $release"
}

# Leaves vmlinuz, and an initramfs tree of busybox and the modules in load order.
build_kernel() {
    local folder=$1 arch=$2 series=$3 tree=$1/tree suite image release module count=100 packages
    local modules=(virtio_pci 9pnet_virtio 9p vivid vicodec vimc)
    need depmod:kmod xz:xz-utils
    suite='' unpack "$arch" "$tree" busybox-static
    use_series "$series"
    image=$(kernel_package "$arch" "$series")
    release=${image#linux-image-}
    # In recent kernels the image package is a shell around these.
    mapfile -t packages < <(dependencies "$arch" "$image" | grep -E "^linux-(base|binary|modules)-[0-9]")
    unpack "$arch" "$tree" "$image" "${packages[@]}"
    [[ -d $tree/lib/modules ]] || { mkdir -p "$tree/lib" && mv "$tree/usr/lib/modules" "$tree/lib"; }
    build_modules "$tree" "$arch" "$series" "$release"
    # Where Debian ships v4l2-mem2mem for other drivers, "updates" takes precedence.
    find "$tree/outside" -name '*.ko' -exec install -D -t "$tree/lib/modules/$release/updates" {} +
    depmod -b "$tree" "$release"

    mkdir -p "$folder"/root/{bin,modules}
    cp "$(find "$tree" -type f -name 'vmlinuz*' -print -quit)" "$folder/vmlinuz"
    cp "$(find "$tree" -path '*/bin/busybox')" "$folder/root/bin"
    if [[ $series == newest ]]; then modules+=("${board_modules[@]}"); else modules+=(v4l2loopback); fi
    modprobe -C /dev/null -d "$tree" -S "$release" --show-depends -a "${modules[@]}" |
        awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >"$tree/order"
    while read -r module; do
        count=$((count + 1))
        xz -dcf "$module" >"$folder/root/modules/$count-$(basename "${module%.xz}")"
    done <"$tree/order"
    rm -r "$tree"
}

# board_tree FILE QEMU_COMMAND... writes the machine's own device tree with board.dtsi added.
board_tree() {
    local file=$1 error
    need dtc:device-tree-compiler cpp:cpp
    error=$("${@:2}" -display none -nic none -M "dumpdtb=${file//,/,,}.virt" 2>&1) || die "$error"
    dtc -q -I dtb -O dts "$file.virt" | cat - "$(dirname "${BASH_SOURCE[0]}")/board.dtsi" |
        cpp -P -undef -x assembler-with-cpp | dtc -q -o "$file" -O dtb
}

# What the tests run beside themselves, for a guest that cannot run the host's programs.
build_userland() {
    local folder=$1 arch=$2 suite=trixie packages
    mapfile -t packages < <(closure "$arch" v4l-utils strace)
    unpack "$arch" "$folder" "${packages[@]}"
    [[ -e $folder/lib ]] || ln -s usr/lib "$folder/lib"
}
