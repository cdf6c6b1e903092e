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
expect '^Transcoded 5 frames' 2 ./transcode
expect '^Captured .* 1280x720' 1 ./pipeline
expect '^Recorded 2 frames' 1 ./record --frames 2 /dev/shm/two.y4m
expect 'nearest known names are NV12' 1 refuses ./record --format NV13 /dev/shm/none.y4m
