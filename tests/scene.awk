# Reads the red, green and blue of one pixel from each line, and fails unless the picture is within 3
# of the scene of scripts/lib/ram-chips. The variables `width` and `height` are its size.
BEGIN { split("111 110 011 010 101 100 001 000", bars) }

{
    x = (NR - 1) % width
    row = int((NR - 1) / width) % 26
    bar = bars[int((x - x % 2) * 8 / width) + 1]
    texture[1] = (int(x / 2) + row - row % 2) % 5 * 2
    texture[3] = (int(x / 2) * 3 + int(row / 2)) % 7
    for (channel = 1; channel <= 3; channel++) {
        level = substr(bar, channel, 1) == "1" ? 200 : bar == "000" ? 0 : 24
        error = $channel - (level + texture[channel] + (x * 7 + row * 3) % 11)
        if (error < 0) error = -error
        if (error > worst) worst = error
    }
}

END {
    printf "the picture has %d pixels, and is within %d of the scene\n", NR, worst
    exit NR != width * height || worst > 3
}
