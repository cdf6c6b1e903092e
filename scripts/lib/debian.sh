# shellcheck shell=bash
# Getting Debian packages: installed on the host, or only unpacked into the cache.

cache=${V4L2_MPLANE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/v4l2-mplane}
cache=$(realpath -m "$cache")
PATH=$PATH:/usr/sbin:/sbin:$cache/bin

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

# 125 keeps a failure of the set-up apart from the exit status of a user's command.
die() {
    say "$@"
    exit 125
}

on_debian() { grep -qsx 'ID=debian' /etc/os-release; }

# need COMMAND:PACKAGE... gets the packages whose command (or absolute path) is missing. They are
# installed, unless apt would remove or downgrade something to make room.
need() (
    local pair plan missing=() packages root=()
    for pair; do
        case $pair in
        /*) compgen -G "${pair%%:*}" >/dev/null ;;
        *) command -v "${pair%%:*}" >/dev/null ;;
        esac || missing+=("$pair")
    done
    ((${#missing[@]})) || return 0
    # Scripts may run side by side, and apt does not wait for another.
    mkdir -p "$cache"
    exec 8>"$cache/install.lock"
    flock 8
    packages=("${missing[@]#*:}")
    on_debian || die "missing, by their Debian package names: ${packages[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "no sudo; as root, run: apt-get install ${packages[*]}"
        root=(sudo)
    fi
    "${root[@]}" apt-get -q update </dev/null >&2 || die "cannot read the package lists"
    for pair in "${missing[@]}"; do
        # Under -y, apt gives up on a downgrade; --no-remove does the same for a removal.
        plan=(apt-get -qqy -o Dpkg::Use-Pty=0 install --no-install-recommends --no-remove "${pair#*:}")
        if "${plan[@]}" --simulate &>/dev/null; then
            say "installing ${pair#*:}"
            "${root[@]}" env DEBIAN_FRONTEND=noninteractive "${plan[@]}" </dev/null >&2 ||
                die "cannot install ${pair#*:}"
        elif [[ $pair == /* ]]; then
            die "cannot install ${pair#*:} without removing or downgrading another package"
        else
            say "installing ${pair#*:} would remove or downgrade another package, so it is unpacked"
            cached "tool-${pair#*:}" unpack_tool "${pair#*:}"
            mkdir -p "$cache/bin"
            launcher "$cache/tool-${pair#*:}" "/usr/bin/${pair%%:*}" "$cache/bin/${pair%%:*}"
        fi
    done
)

# unpack_tool FOLDER PACKAGE... unpacks packages with all that they need, down to the C library.
unpack_tool() {
    local packages
    mapfile -t packages < <(closure "$(host_arch)" "${@:2}")
    unpack "$(host_arch)" "$1" "${packages[@]}"
}

# launcher FOLDER PROGRAM FILE writes a script that runs a program of unpack_tool's on its own
# libraries. QEMU is told where its modules and firmware are, since it would look beside the loader.
launcher() {
    local triplet libraries loader options=''
    triplet=$(gnu_triplet "$(host_arch)")
    libraries=$1/usr/lib/$triplet
    loader=$(find "$1/lib/$triplet" "$libraries" -maxdepth 1 -name 'ld-linux*' -print -quit 2>/dev/null) || true
    [[ -x $1$2 && -n $loader ]] || die "$1 does not hold $2"
    [[ $2 != */qemu-system-* ]] || options="-L '$1/usr/share/qemu' -L '$1/usr/share/seabios'"
    cat >"$3" <<END
#!/bin/sh
QEMU_MODULE_DIR='$libraries/qemu' exec '$loader' --library-path '$libraries:$1/lib/$triplet' '$1$2' $options "\$@"
END
    chmod +x "$3"
}

host_arch() {
    case $(uname -m) in
    x86_64) echo amd64 ;;
    aarch64) echo arm64 ;;
    armv7l | armv8l) echo armhf ;;
    *) die "no guest is known for a $(uname -m) host; x86_64, aarch64 and armv7 are" ;;
    esac
}

gnu_triplet() {
    case $1 in
    amd64) echo x86_64-linux-gnu ;;
    i386) echo i686-linux-gnu ;;
    arm64) echo aarch64-linux-gnu ;;
    armhf) echo arm-linux-gnueabihf ;;
    *) echo "$1-linux-gnu" ;;
    esac
}

# need_gcc ARCH installs a C compiler and library for that architecture.
need_gcc() {
    local triplet
    triplet=$(gnu_triplet "$1")
    if [[ $1 == "$(host_arch)" ]]; then
        need "$triplet-gcc:gcc" /usr/include/stdio.h:libc6-dev
    else
        need "$triplet-gcc:gcc-${triplet//_/-}" "/usr/$triplet/include/stdio.h:libc6-dev-$1-cross"
    fi
}

# private_apt ARCH TOOL ARGUMENT... runs apt on package lists of our own, so that the host's
# lists and architectures stay as they are and no root is needed. With $suite set, it reads that
# Debian release from the host's mirror.
private_apt() {
    local arch=$1 tool=$2 mirrors state=$cache/apt/$1${suite-}
    shift 2
    on_debian || die "Debian's $arch packages are missing from $cache, and only Debian can" \
        "fetch them; copy that folder from a Debian machine, or run this in a Debian container"
    local options=(
        -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state/cache"
        -o "APT::Architecture=$arch" -o "APT::Architectures=$arch" -o Acquire::Retries=3
        -o "APT::Sandbox::User=$(id -un)"
    )
    if [[ -n ${suite-} ]]; then
        mkdir -p "$state"
        # shellcheck disable=SC2016 # apt expands this
        mirrors=$(suite='' private_apt "$arch" apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')
        echo "deb ${mirrors%%$'\n'*} $suite main" >"$state/sources.list"
        options+=(-o "Dir::Etc::sourcelist=$state/sources.list" -o Dir::Etc::sourceparts=/dev/null)
    fi
    # Old versions leave the archive, so a list is trusted for an hour.
    if [[ -z $(find "$state/status" -mmin -60 2>/dev/null) ]]; then
        mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
        [[ -e $state/status ]] || touch -d @0 "$state/status"
        flock "$state.lock" apt-get -q "${options[@]}" update >&2 || die "cannot read Debian's $arch package lists"
        touch "$state/status"
    fi
    flock "$state.lock" "$tool" "${options[@]}" "$@"
}

# dependencies ARCH PACKAGE prints the packages that it depends on directly.
dependencies() {
    private_apt "$1" apt-cache depends "$2" | awk '$1 ~ /Depends:$/ { print $2 }'
}

# closure ARCH PACKAGE... prints them and all that they need.
closure() {
    private_apt "$1" apt-get -s install --no-install-recommends "${@:2}" | awk '$1 == "Inst" { print $2 }'
}

# unpack ARCH FOLDER PACKAGE... downloads packages and unpacks them without installing.
unpack() {
    local arch=$1 folder=$2 deb
    shift 2
    mkdir -p "$folder/.debs"
    (cd "$folder/.debs" && private_apt "$arch" apt-get -q download "$@" >&2) ||
        die "cannot download $* for $arch"
    for deb in "$folder"/.debs/*.deb; do dpkg-deb -x "$deb" "$folder"; done
    rm -r "$folder/.debs"
}

# cached NAME FUNCTION ARGUMENT... has FUNCTION fill the folder $cache/NAME, once. FUNCTION
# gets the folder as its first argument. An interrupted run starts again from nothing.
cached() {
    local folder=$cache/$1 name=$1 build=$2
    shift 2
    [[ -e $folder/.done ]] && return
    mkdir -p "$cache"
    (
        flock 9
        [[ -e $folder/.done ]] && exit
        say "preparing $name in $cache (first use only)"
        rm -rf "$folder"
        mkdir "$folder"
        "$build" "$folder" "$@"
        touch "$folder/.done"
    ) 9>"$folder.lock"
}
