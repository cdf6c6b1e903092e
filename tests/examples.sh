#!/bin/sh
# Runs each example in the guest and checks what it says. The argument is their folder.
set -eu
cd "$1"

# expect PATTERN COUNT COMMAND... passes if COMMAND succeeds and prints COUNT matching lines.
expect() {
    pattern=$1 count=$2
    shift 2
    if ! output=$("$@" 2>&1) || [ "$(echo "$output" | grep -c -- "$pattern")" != "$count" ]; then
        printf '%s\nexample %s ... FAILED: expected %s of "%s"\n' "$output" "$*" "$count" "$pattern"
        exit 1
    fi
    echo "example $* ... ok"
}

refuses() { ! "$@"; }

# read_back FORMAT OFFSET... prints bytes of a frame that another process captures from virtual_webcam.
read_back() {
    node=/dev/$(basename "$(dirname /sys/devices/virtual/video4linux/*/max_openers)")
    ./virtual_webcam "$node" 150 "$1" >/dev/null &
    shift
    : >/dev/shm/read-back
    # Capturing fails until the writer has started.
    while [ ! -s /dev/shm/read-back ] && kill -0 $!; do
        v4l2-ctl -d "$node" --stream-mmap=2 --stream-skip=2 --stream-count=1 --stream-to=/dev/shm/read-back >/dev/null 2>&1 || true
    done
    wait $!
    for offset; do od -An -tu1 -j "$offset" -N1 /dev/shm/read-back; done | xargs
}

expect '720 rows of 1280 bytes' 3 ./negotiate_yuv444m
expect '^Cr in memory plane 1: 361 rows' 1 ./negotiate_yuv444m /dev/video2 641x361 YVU444M
expect 'cannot capture Y' 1 refuses ./negotiate_yuv444m /dev/video4
expect 'not a V4L2 device' 1 refuses ./negotiate_yuv444m /dev/null
expect '^usage' 1 refuses ./negotiate_yuv444m 640x
expect '^/dev/video' 13 ./inspect
expect '^  input .*selected' 1 ./inspect /dev/video2
expect '^  [Bb]rightness' 1 ./inspect /dev/video2
expect '^Size *: 1920x1080' 1 ./preferences
expect '^frame' 10 ./capture_tokio
expect '^Saved YUYV 640x360' 1 ./capture_png /dev/shm/frame.png
expect '^FWHT packet' 10 ./camera_to_encoder
# The single-planar webcam.
expect '^Saved YUYV 640x360' 1 ./capture_png /dev/shm/frame.png /dev/video4
expect '^Size *: 1920x1080' 1 ./preferences /dev/video4
expect '^frame' 10 ./capture_tokio /dev/video4
expect '^FWHT packet' 10 ./camera_to_encoder /dev/video4
expect '^Recorded 2 frames' 1 ./record --device /dev/video4 --frames 2 /dev/shm/two.y4m
expect '^inter frame: the same bytes' 5 ./stateless_decode
expect '^Played 90 frames' 1 ./virtual_webcam
# These are 75% red and green in limited-range BT.601. Green's Cb is 72.4.
expect '^65 100 212 112 7[23] 58$' 1 read_back YUYV 0 1 3 400 401 403
expect '^65 100 212 112 7[23] 58$' 1 read_back NV12 0 230400 230401 200 230600 230601
expect '^Transcoded 5 frames' 2 ./transcode
expect '^Captured .* 1280x720' 1 ./pipeline
expect '^Recorded 2 frames' 1 ./record --frames 2 /dev/shm/two.y4m
expect 'nearest known names are NV12' 1 refuses ./record --format NV13 /dev/shm/none.y4m
