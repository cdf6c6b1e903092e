//! The picture that the model draws, worked out without the library.

const PARAMETERS: &str = "/sys/module/ram_chips/parameters";

/// The picture repeats after this many rows.
pub const PATTERN_ROWS: usize = 26;

/// The RGB of the scene, in a picture that is `width` pixels wide.
pub fn scene(width: usize, x: usize, y: usize) -> [i32; 3] {
    // White, yellow, cyan, green, magenta, red, blue and black.
    let bar = [0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0][((x & !1) * 8 / width).min(7)];
    let row = y % PATTERN_ROWS;
    let level = |bit: usize| match bar {
        0 => 0,
        _ if bar & bit == 0 => 24,
        _ => 200,
    };
    let grey = (x * 7 + row * 3) % 11;
    let red = level(0b100) + (x / 2 + row / 2 * 2) % 5 * 2;
    let blue = level(0b001) + (x / 2 * 3 + row / 2) % 7;
    [red, level(0b010), blue].map(|value| (value + grey) as i32)
}

/// What the chips did to the scene in the last frame, according to their registers.
pub struct Truth {
    pub bits: u32,
    phase: usize,
    black: i32,
    /// Each has nine coefficients, three offsets for its input and three for its output.
    matrices: Vec<[i32; 15]>,
}

impl Truth {
    pub fn read() -> Self {
        let numbers: Vec<i32> =
            parameter("truth").split_whitespace().map(|word| word.parse().unwrap()).collect();
        Self {
            bits: numbers[0] as u32,
            phase: numbers[1] as usize,
            black: numbers[2],
            matrices: numbers[3..].chunks(15).map(|matrix| matrix.try_into().unwrap()).collect(),
        }
    }

    /// The three 8-bit components of a pixel, as Y'CbCr or RGB.
    pub fn pixel(&self, width: usize, x: usize, y: usize) -> [i32; 3] {
        self.matrices.iter().fold(scene(width, x, y), |input, m| {
            [0, 1, 2].map(|row| {
                let sum: i32 = (0..3).map(|i| m[3 * row + i] * (input[i] + m[9 + i])).sum();
                (((sum + 128) >> 8) + m[12 + row]).clamp(0, 255)
            })
        })
    }

    /// Which of red, green and blue a raw sensor measures at a pixel.
    pub fn channel(&self, x: usize, y: usize) -> usize {
        [0, 1, 1, 2][(y % 2 * 2 + x % 2) ^ self.phase]
    }

    pub fn raw(&self, width: usize, x: usize, y: usize) -> i32 {
        let range = (1 << self.bits) - 1 - self.black;
        self.black + (scene(width, x, y)[self.channel(x, y)] * range + 127) / 255
    }
}

pub fn parameter(name: &str) -> String {
    std::fs::read_to_string(format!("{PARAMETERS}/{name}")).unwrap().trim().into()
}

/// Switches one of the model's boolean parameters on until it is dropped.
pub struct Enabled(String);

impl Enabled {
    pub fn new(name: &str) -> Self {
        let path = format!("{PARAMETERS}/{name}");
        std::fs::write(&path, "1").unwrap();
        Self(path)
    }
}

impl Drop for Enabled {
    fn drop(&mut self) {
        std::fs::write(&self.0, "0").unwrap();
    }
}
