#!/bin/sh
# The guest's part of scripts/test-readme for the camera program, which is the argument. That
# program opens the first camera, so the cameras are removed one by one. The pixel that it prints is
# in a bar of 75% white.
set -eu

# shows WHAT reads the program's lines, of which the last nine must be that colour.
shows() {
    count=$(tail -n 9 | grep -cE '^\[(1(8[89]|9[0-4]), ){2}1(8[89]|9[0-4])\]$' || true)
    [ "$count" = 9 ] || { echo "$1 gave $count of 9 white pixels" && exit 1; }
    echo "the camera program is right on $1"
}

# has DEVICE TEXT
has() { v4l2-ctl -d "$1" -V | grep -q "$2" || { echo "$1 is not at $2" && exit 1; }; }

"$1" | shows 'the webcam in MJPEG'
has /dev/video0 MJPG
echo nosoi=3 gap=4 >/dev/webcam0
"$1" | shows 'the webcam with damaged frames'
echo nosoi=0 gap=0 >/dev/webcam0
# Now the camera refuses its second format, which is MJPEG.
echo noprobe=2 >/dev/webcam0
"$1" | shows 'the webcam in YUYV'
has /dev/video0 YUYV
echo unplug >/dev/webcam0
while [ -e /dev/video0 ]; do sleep 0.1; done

grabber=/dev/$(basename "$(dirname "$(grep -lx vivid-000-vid-cap /sys/class/video4linux/*/name)")")
v4l2-ctl -d "$grabber" -c osd_text_mode=2,dv_timings_signal_mode=4
mode=$(v4l2-ctl -d "$grabber" -L | sed -n 's/^\s*\([0-9]*\): 1280x720p60$/\1/p' | head -n 1)
"$1" | { read -r _ && v4l2-ctl -d "$grabber" -c dv_timings="$mode" && cat; } | shows 'HDMI, across a change of mode'
v4l2-ctl -d "$grabber" --get-dv-timings | grep -q 'Active height: 720'
rmmod vivid
"$1" | shows "vimc's pipeline"
