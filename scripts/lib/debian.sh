# shellcheck shell=bash
# Getting Debian packages: installed on the host, or only unpacked into the cache.

cache=${V4L2_MPLANE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/v4l2-mplane}
cache=$(realpath -m "$cache")
PATH=$PATH:/usr/sbin:/sbin

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

# 125 keeps a failure of the set-up apart from the exit status of a user's command.
die() {
    say "$@"
    exit 125
}

on_debian() { grep -qsx 'ID=debian' /etc/os-release; }

# need COMMAND:PACKAGE... installs the packages whose command (or absolute path) is missing.
need() {
    local pair missing=() root=()
    for pair; do
        case $pair in
        /*) compgen -G "${pair%%:*}" >/dev/null ;;
        *) command -v "${pair%%:*}" >/dev/null ;;
        esac || missing+=("${pair#*:}")
    done
    ((${#missing[@]})) || return 0
    on_debian || die "missing, by their Debian package names: ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "no sudo; as root, run: apt-get install ${missing[*]}"
        root=(sudo)
    fi
    say "installing ${missing[*]}"
    {
        "${root[@]}" apt-get -q update &&
            "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
                apt-get -qy install --no-install-recommends "${missing[@]}"
    } </dev/null >&2 || die "cannot install ${missing[*]}"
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
        apt-get -q "${options[@]}" update >&2 || die "cannot read Debian's $arch package lists"
        touch "$state/status"
    fi
    "$tool" "${options[@]}" "$@"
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
