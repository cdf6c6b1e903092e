#!/bin/sh
# The guest's part of scripts/test-recorder. The argument is the recorder.
set -eu

node() { echo "/dev/$(basename "$(dirname "$(grep -lx "$1" /sys/class/video4linux/*/name)")")"; }
webcam=$(node vivid-000-vid-cap) grabber=$(node vivid-001-vid-cap)

v4l2-ctl -d "$webcam" -c osd_text_mode=2,test_pattern=2
for code in YM24 NV12; do
    "$1" --device "$webcam" --format "$code" --size '640 X 360' --rate 30 --frames 3 "$code.y4m"
    v4l2-ctl -d "$webcam" --stream-mmap --stream-count 3 --stream-to "$code.raw"
done
v4l2-ctl -d "$webcam" -c quantization=1
"$1" --device "$webcam" --format i420 --rate 30 --frames 3 full.y4m

# send MODE changes the mode of the simulated HDMI source.
send() {
    index=$(v4l2-ctl -d "$grabber" -L | sed -n "s/^\s*\([0-9]*\): $1\$/\1/p" | head -n 1)
    v4l2-ctl -d "$grabber" -c dv_timings_signal_mode=4
    v4l2-ctl -d "$grabber" -c dv_timings="$index"
}

# grown FILE waits until the recorder has written to it.
grown() {
    for _ in $(seq 300); do
        [ "$(stat -c %s "$1" 2>/dev/null || echo 0)" -lt 2000000 ] || return 0
        sleep 0.1
    done
    echo "nothing was recorded to $1" && exit 1
}

send 1280x720p60
"$1" --device "$grabber" /dev/shm/hdmi.y4m &
grown /dev/shm/hdmi.y4m
send 720x576p50
grown /dev/shm/hdmi.2.y4m
kill $!
for name in hdmi hdmi.2; do head -c 2000000 "/dev/shm/$name.y4m" >"$name.y4m"; done
