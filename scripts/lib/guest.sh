# shellcheck shell=bash
# Building the pieces of a guest in the cache: kernel, modules and userland.
# shellcheck source=scripts/lib/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

guest_files=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")

# The drivers that board.dtsi and cameras.dtsi give hardware to, and the providers that they wait for.
sensors=(imx219 imx258 imx290 imx296 imx415 ov5640 ov5647 tc358743)
board_modules=(meson-canvas hantro-vpu rockchip-vdec rockchip-rga rockchip-isp1 qcom-camss pisp-be
    mtk_jpeg meson-vdec ge2d imx8-isi mxc-jpeg-encdec ram-i2c "${sensors[@]}" bcm2835-unicam rp1-cfe
    imx-mipi-csis imx7-media-csi dw-mipi-csi2rx rockchip-cif sun6i-csi ram-chips)

# Those that Debian does not build, under drivers/media: whole folders, and single files.
board_folders=(platform/{nxp/imx8-isi,nxp/imx-jpeg,rockchip/rkcif,sunxi/sun6i-csi})
board_files=("${sensors[@]/#/i2c/}" platform/{broadcom/bcm2835-unicam,synopsys/dw-mipi-csi2rx})

# The codecs of codecs.dtsi and the virtual stateless decoder: the folders of their drivers, and their
# modules in load order, followed by the virtual converter.
codec_folders=(test-drivers/visl platform/{mediatek/{vcodec,vpu,jpeg},chips-media/wave5,samsung/s5p-mfc,qcom/venus})
codec_modules=(visl mtk-vcodec-enc mtk-vcodec-dec mtk_jpeg mtk-jpeg-chip wave5-vpu s5p-mfc mfc-firmware
    venus-dec venus-enc vim2m)

# Raise this when the cache's kernels or their source need other contents.
edition=5

# use_series SERIES picks the Debian release that has it. The caller declares `suite` local.
use_series() {
    suite=''
    [[ $1 != newest ]] || suite=trixie-backports
}

# kernel_release ARCH SERIES reads package names, and prints the newest release that has headers.
# Debian's meta-packages cannot say: they come with the signed image, which follows an upload later,
# and until then name a release whose headers are gone.
kernel_release() {
    sed -nE "s/^linux-headers-(${2/newest/[0-9]+}\.[^-]+(-[0-9]+)?-${1/armhf/armmp})$/\1/p" | sort -V | tail -n1 | grep .
}

# kernel_packages RELEASE reads package names, and prints those with its image and modules. Recent
# kernels come in several. The unsigned image is taken, as it arrives with the headers; armhf has no other.
kernel_packages() {
    local names image
    names=$(cat)
    for image in linux-binary{-unsigned,}-"$1" linux-image-"$1"{-unsigned,}; do
        grep -qxF "$image" <<<"$names" || continue
        grep -xF -e "$image" -e "linux-base-$1" -e "linux-modules-$1" <<<"$names"
        return
    done
    return 1
}

# The headers and documentation, and the drivers that Debian does not build. They are GPL, so they
# live in the cache only.
fetch_kernel_source() {
    local folder=$1 suite name package=linux-source-$2 more=()
    use_series "$2"
    need xz:xz-utils
    if [[ $2 == newest ]]; then
        package=$(dependencies "$(host_arch)" linux-source | grep -m1 '^linux-source-')
        more=('*/Documentation/userspace-api/media/*.rst' '*/include/uapi/drm/drm_fourcc.h')
        for name in "${board_folders[@]}" "${board_files[@]}" "${codec_folders[@]}" test-drivers/vim2m; do
            more+=("*/drivers/media/$name*")
        done
    fi
    unpack "$(host_arch)" "$folder/deb" "$package"
    tar -C "$folder" -xf "$folder/deb/usr/src/$package.tar.xz" --strip-components=1 --wildcards \
        '*/test-drivers/vicodec/*' '*/test-drivers/vimc/*' '*/v4l2-core/v4l2-mem2mem.c' \
        '*/include/uapi/linux/'{videodev2.h,'v4l2-*.h',media.h,media-bus-format.h} "${more[@]}"
    rm -r "$folder/deb"
    # What `make headers_install` does to them.
    sed -i -e 's/__user //' -e '/linux\/compiler\.h/d' "$folder"/include/uapi/linux/*.h
}

# kernel_source SERIES prints the folder that has it.
kernel_source() {
    cached "linux-$1-$edition" fetch_kernel_source "$1"
    echo "$cache/linux-$1-$edition"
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

# Each sources_for_DRIVERS FOLDER MEDIA fills a folder with the modules to build, and their Kbuild.
# MEDIA is drivers/media of the kernel's source.
sources_for_virtual() {
    cached loopback fetch_loopback_source
    cp -r "$2"/test-drivers/{vicodec,vimc} "$2/v4l2-core/v4l2-mem2mem.c" "$cache"/loopback/usr/src/*/*.[ch] "$1"
    echo 'obj-m := vicodec/ vimc/ v4l2-mem2mem.o v4l2loopback.o' >"$1/Kbuild"
}

sources_for_board() {
    local name
    for name in test-drivers/{vicodec,vimc} "${board_folders[@]}"; do cp -r "$2/$name" "$1"; done
    for name in "${board_files[@]}"; do cp "$2/$name"*.[ch] "$1"; done
    cp -r "$guest_files"/{ram-i2c.c,ram-chips} "$1"
    {
        printf 'obj-m += %s/\n' vicodec vimc ram-chips "${board_folders[@]##*/}"
        printf 'obj-m += %s.o\n' ram-i2c "${board_files[@]##*/}"
    } >"$1/Kbuild"
}

sources_for_codecs() {
    local name
    for name in test-drivers/vicodec "${codec_folders[@]}"; do cp -r "$2/$name" "$1"; done
    cp "$2/test-drivers/vim2m.c" "$guest_files"/firmware/* "$1"
    # visl's trace points expect to be in the kernel's tree.
    sed -i 's,\.\./\.\./drivers/media/test-drivers/visl,visl,' "$1"/visl/*.h
    echo 'obj-m += vicodec/ visl/ vim2m.o' >>"$1/Kbuild"
}

# Builds the drivers that Debian leaves out, into $tree/outside.
build_modules() {
    local tree=$1 arch=$2 series=$3 drivers=$4 release=$5 headers packages media
    local options=(CONFIG_VIDEO_{VICODEC,VIMC,VISL,IMX8_ISI,IMX8_JPEG,ROCKCHIP_CIF,SUN6I_CSI}"=m")
    need make:make '/usr/lib/*/libelf.so.1:libelf1'
    need_gcc "$arch"
    media=$(kernel_source "$series")/drivers/media
    headers=linux-headers-$release
    packages=$(dependencies "$arch" "$headers")
    unpack "$arch" "$tree" "$headers" "$(grep -m1 -- '-common$' <<<"$packages")"
    unpack "$(host_arch)" "$tree" "$(grep -m1 '^linux-kbuild' <<<"$packages")"
    sed -i "s,/usr/src/,$tree/usr/src/," "$tree/usr/src/$headers/Makefile"

    mkdir "$tree/outside"
    "sources_for_$drivers" "$tree/outside" "$media"
    if [[ $series == newest ]]; then
        adapt_kbuild "$tree"
        # An older compiler than the kernel's own lacks one flag, and makes ftrace tables that crash it.
        options+=("CC=$(gnu_triplet "$arch")-gcc" CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT= CC_FLAGS_FTRACE=)
    fi
    make -s -j"$(nproc)" -C "$tree/usr/src/$headers" "M=$tree/outside" "${options[@]}" \
        "CROSS_COMPILE=$(gnu_triplet "$arch")-" 'KCFLAGS=-O1 -g0' CONFIG_DEBUG_INFO_BTF_MODULES= modules >&2 ||
        die "cannot build the outside modules for $release"
}

# build_kernel FOLDER ARCH SERIES DRIVERS leaves vmlinuz, and an initramfs tree of busybox and the
# modules in load order. DRIVERS is virtual, board or codecs.
build_kernel() {
    local folder=$1 arch=$2 series=$3 drivers=$4 tree=$1/tree suite names release module count=100 packages
    local modules=(virtio_pci 9pnet_virtio 9p vhci-hcd uvcvideo vivid vicodec)
    need depmod:kmod xz:xz-utils
    suite='' unpack "$arch" "$tree" busybox-static
    use_series "$series"
    names=$(private_apt "$arch" apt-cache pkgnames linux-)
    release=$(kernel_release "$arch" "$series" <<<"$names") || die "this Debian release has no $series kernel for $arch"
    mapfile -t packages < <(kernel_packages "$release" <<<"$names")
    ((${#packages[@]})) || die "Debian has the headers of $release but no image"
    unpack "$arch" "$tree" "${packages[@]}"
    [[ -d $tree/lib/modules ]] || { mkdir -p "$tree/lib" && mv "$tree/usr/lib/modules" "$tree/lib"; }
    build_modules "$tree" "$arch" "$series" "$drivers" "$release"
    # Where Debian ships v4l2-mem2mem for other drivers, "updates" takes precedence.
    find "$tree/outside" -name '*.ko' -exec install -D -t "$tree/lib/modules/$release/updates" {} +
    depmod -b "$tree" "$release"

    mkdir -p "$folder"/root/{bin,modules}
    cp "$(find "$tree" -type f -name 'vmlinuz*' -print -quit)" "$folder/vmlinuz"
    cp "$(find "$tree" -path '*/bin/busybox')" "$folder/root/bin"
    case $drivers in
    virtual) modules+=(vimc v4l2loopback) ;;
    board) modules+=(vimc "${board_modules[@]}") ;;
    codecs)
        modules+=("${codec_modules[@]}")
        # These drivers insist on a firmware file, and the stubs never read it.
        mkdir -p "$folder/root/firmware/cnm"
        printf '%4096s' '' | tee "$folder/root/firmware/s5p-mfc-v8.fw" >"$folder/root/firmware/cnm/wave521c_k3_codec_fw.bin"
        ;;
    esac
    modprobe -C /dev/null -d "$tree" -S "$release" --show-depends -a "${modules[@]}" |
        awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >"$tree/order"
    while read -r module; do
        count=$((count + 1))
        xz -dcf "$module" >"$folder/root/modules/$count-$(basename "${module%.xz}")"
    done <"$tree/order"
    rm -r "$tree"
}

# cameras 'RECEIVER:SENSOR[,SENSOR]...' prints the calls of cameras.dtsi's macros for them.
cameras() {
    local pair name receiver first second wires number=0
    for pair in $1; do
        IFS=:, read -r receiver first second <<<"$pair"
        for name in "$receiver(n," "$first(id," ${second:+"$second(id,"}; do
            grep -qF "#define $name" "$guest_files/cameras.dtsi" ||
                die "'$pair' is no RECEIVER:SENSOR of docs/platforms.md"
        done
        ((number < 10)) || die "there is room for ten receivers"
        case $first in
        imx296) wires=ONE ;;
        ov5640dvp) wires=DVP ;;
        *) wires=TWO ;;
        esac
        echo "$receiver($number, $wires, $([[ -n $second ]] || echo NO_)B)"
        echo "$first(${number}a, $((16 + 2 * number)))" ${second:+"$second(${number}b, $((17 + 2 * number)))"}
        number=$((number + 1))
    done
}

# board_devices CAMERAS prints the device tree source for those cameras, or else for the boards'
# devices and a few cameras.
board_devices() {
    [[ -z $1 ]] || echo '#define ONLY_CAMERAS'
    cat "$guest_files"/{board,cameras}.dtsi
    cameras "${1:-unicam:imx219 cfe:imx296 sun6i:ov5640dvp rkcif:imx415 imx7csi:ov5647}"
}

# device_tree FILE DEVICES QEMU_COMMAND... writes the machine's own device tree with the devices of a
# source file added.
device_tree() {
    local file=$1 error
    need dtc:device-tree-compiler cpp:cpp
    error=$("${@:3}" -display none -nic none -M "dumpdtb=${file//,/,,}.virt" 2>&1) || die "$error"
    dtc -q -I dtb -O dts "$file.virt" | cat - "$2" | cpp -P -undef -x assembler-with-cpp | dtc -q -o "$file" -O dtb
}

# What the tests run beside themselves, for a guest that cannot run the host's programs.
build_userland() {
    local folder=$1 arch=$2 suite=trixie packages
    mapfile -t packages < <(closure "$arch" v4l-utils strace)
    unpack "$arch" "$folder" "${packages[@]}"
    [[ -e $folder/lib ]] || ln -s usr/lib "$folder/lib"
}
