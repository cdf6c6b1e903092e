//! Turns the target's `linux/videodev2.h` into a macro, `header_value!`, that the library's
//! compile-time asserts consult.
//!
//! No compiled code is run, so this works when cross-compiling. The C compiler writes each value as
//! octal digits into a character array, and the digits are read from the object file.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const INCLUDES: &str = "#include <stddef.h>
#include <sys/time.h>
#include <linux/videodev2.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/magic.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/usb/video.h>
#include <linux/uvcvideo.h>
/* Some versions of v4l2-controls.h use this macro of the kernel's own. */
#ifndef GENMASK
#define GENMASK(high, low) ((2u << (high)) - (1u << (low)))
#endif
";
const MARKER: &str = "@v4l2@";

/// A key of `header_value!`, and the C expression that computes its value.
type Query = (String, String);

macro_rules! layouts {
    ($($name:ident $size:expr, $align:expr => {
        $($field:ident $(as $($c_field:ident).+)? @ $offset:expr, $width:expr;)*
    })*) => {
        vec![$(structure(
            stringify!($name),
            &[$(&[stringify!($field) $(, stringify!($($c_field).+))?]),*],
        )),*]
    };
}

/// Returns the C names that a structure needs, and the queries for its layout. Each entry of
/// `fields` is the Rust name, followed by the C name if that differs.
fn structure(name: &'static str, fields: &[&[&'static str]]) -> (Vec<&'static str>, Vec<Query>) {
    let mut needed = vec![name];
    let mut all = vec![
        (format!("size {name}"), format!("sizeof(struct {name})")),
        (format!("align {name}"), format!("_Alignof(struct {name})")),
    ];
    for names in fields {
        let (field, c_field) = (names[0], names[names.len() - 1]);
        needed.extend(c_field.split('.').map(str::trim));
        all.push((format!("offset {name} {field}"), format!("offsetof(struct {name}, {c_field})")));
        all.push((
            format!("width {name} {field}"),
            format!("sizeof(((struct {name} *)0)->{c_field})"),
        ));
    }
    (needed, all)
}

/// Returns the required C names and the queries for each structure.
fn layout_queries() -> Vec<(Vec<&'static str>, Vec<Query>)> {
    [include!("../src/sys/layouts.rs"), include!("../src/stateless/layouts.rs")].concat()
}

/// Collects the kernel names that appear as string literals in the library's source.
fn quoted_names(folder: &Path, names: &mut BTreeSet<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            quoted_names(&path, names)?;
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let source = fs::read_to_string(&path)?;
            let is_name = |text: &&str| {
                ["V4L2_", "VIDIOC_", "VIDEO_", "DMA_BUF_", "DMA_HEAP_", "MEDIA_", "UVC"]
                    .iter()
                    .any(|start| text.starts_with(start))
                    && text.chars().all(is_identifier)
                    && !text.ends_with('_')
            };
            names.extend(source.split('"').filter(is_name).map(String::from));
        }
    }
    Ok(())
}

fn is_identifier(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn words(text: &str) -> BTreeSet<&str> {
    text.split(|character| !is_identifier(character)).collect()
}

/// The text between a structure's braces.
fn body<'a>(header: &'a str, name: &str) -> &'a str {
    let rest = header.split_once(&format!("struct {name} {{")).map_or("", |(_, rest)| rest);
    let mut depth = 1;
    let is_end = |character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    };
    rest.split(is_end).next().unwrap_or_default()
}

fn compiler(file: &Path) -> cc::Build {
    let mut build = cc::Build::new();
    // The mirror uses the kernel's 64-bit time ABI whatever the C library's default is.
    build.define("_TIME_BITS", "64").define("_FILE_OFFSET_BITS", "64");
    build.flag("-fno-lto").file(file);
    build
}

fn evaluate(file: &Path, queries: &[Query]) -> Result<Vec<u32>> {
    let mut source = format!("{INCLUDES}const char answers[] = {{\n");
    for character in MARKER.chars() {
        write!(source, "'{character}',")?;
    }
    for (_, expression) in queries {
        for digit in (0..11).rev() {
            write!(source, "\n'0' + ((unsigned)({expression}) >> {} & 7),", digit * 3)?;
        }
    }
    fs::write(file, source + "};\n")?;
    let object = fs::read(&compiler(file).try_compile_intermediates()?[0])?;
    let text = String::from_utf8_lossy(&object).into_owned();
    let (_, digits) = text.split_once(MARKER).ok_or("no answers in the object file")?;
    (0..queries.len()).map(|at| Ok(u32::from_str_radix(&digits[at * 11..][..11], 8)?)).collect()
}

pub fn generate() -> Result<()> {
    println!("cargo::rerun-if-changed=src");
    let out: PathBuf = env::var_os("OUT_DIR").ok_or("no OUT_DIR")?.into();
    let file = out.join("header.c");
    fs::write(&file, INCLUDES)?;
    let header = compiler(&file).flag("-dD").try_expand().map_err(|error| {
        format!("a C compiler and linux/videodev2.h for the target are needed: {error}")
    })?;
    let header = String::from_utf8_lossy(&header).into_owned();
    let defined = words(&header);
    // A structure is verified only if this header has every field that the crate's version has.
    let is_known = |needed: &[&str]| {
        let fields =
            if needed.len() > 1 { words(body(&header, needed[0])) } else { BTreeSet::new() };
        defined.contains(needed[0]) && needed[1..].iter().all(|field| fields.contains(field))
    };

    let mut names = BTreeSet::new();
    quoted_names(Path::new("src"), &mut names)?;
    let constants =
        names.iter().map(|name| (vec![name.as_str()], vec![(format!("{name:?}"), name.clone())]));
    let (known, newer): (Vec<_>, Vec<_>) =
        constants.chain(layout_queries()).partition(|(needed, _)| is_known(needed));
    let queries: Vec<_> = known.into_iter().flat_map(|(_, queries)| queries).collect();

    let mut rust = String::from("macro_rules! header_value {\n");
    for ((key, _), value) in queries.iter().zip(evaluate(&file, &queries)?) {
        writeln!(rust, "({key}) => {{ Some({value}) }};")?;
    }
    for (key, _) in newer.iter().flat_map(|(_, queries)| queries) {
        writeln!(rust, "({key}) => {{ None }};")?;
    }
    if !newer.is_empty() {
        let newer: Vec<_> = newer.iter().map(|(needed, _)| needed[0]).collect();
        println!("cargo::warning=not in this header, so not verified: {}", newer.join(" "));
    }
    Ok(fs::write(out.join("header.rs"), rust + "}\n")?)
}
