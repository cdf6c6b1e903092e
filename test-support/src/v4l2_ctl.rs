//! Compares a node's controls with what `v4l2-ctl` reports.

use std::process::Command;
use v4l2_mplane::*;

/// Parses the numbers of an array, which `v4l2-ctl` prints with one row on each line.
fn array(path: &str, name: &str) -> Vec<i64> {
    let output = Command::new("v4l2-ctl").args(["-d", path, "-C", name]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let rows = text.lines().map(|row| row.split_once(": ").expect(row).1);
    rows.flat_map(|row| row.split(',')).map(|number| number.trim().parse().expect(number)).collect()
}

/// Compares every control of the node at `path`, and returns the number of controls.
pub fn compare_controls(
    path: &str,
    controls: &Controls,
    read: impl Fn(ControlId) -> Result<ControlValue>,
) -> usize {
    let output =
        Command::new("v4l2-ctl").args(["-d", path, "--list-ctrls-menus"]).output().unwrap();
    let listing = String::from_utf8(output.stdout).unwrap();
    let mut lines =
        listing.lines().filter(|line| line.starts_with([' ', '\t']) || line.contains(" 0x"));
    let mut count = 0;
    while let Some(line) = lines.next() {
        let (name, id) = line.trim().split_once(" 0x").expect(line);
        let control = controls.get(u32::from_str_radix(&id[..8], 16).unwrap().into()).expect(line);
        assert_eq!(controls.find(name).map(Control::name), Some(control.name()), "{line}");
        let field =
            |key: &str| Some(line.split_once(&format!(" {key}="))?.1.split(' ').next().unwrap());
        let number = |key| {
            let text = field(key)?;
            text.strip_prefix("0x")
                .map_or(text.parse().ok(), |hex| i64::from_str_radix(hex, 16).ok())
        };
        let ours =
            [control.minimum(), control.maximum(), control.step() as i64, control.default_value()];
        // Which of these fields `v4l2-ctl` prints depends on the type.
        let printed = match control.kind() {
            ControlKind::BOOLEAN => "default",
            ControlKind::MENU | ControlKind::INTEGER_MENU => "min max default",
            ControlKind::BITMASK => "max default",
            ControlKind::STRING => "min max step",
            ControlKind::INTEGER
            | ControlKind::INTEGER64
            | ControlKind::U8
            | ControlKind::U16
            | ControlKind::U32 => "min max step default",
            _ => "",
        };
        for (key, ours) in ["min", "max", "step", "default"].into_iter().zip(ours) {
            assert_eq!(number(key), printed.contains(key).then_some(ours), "{key} in {line}");
        }
        for (word, flag) in [
            ("read-only", ControlFlags::READ_ONLY),
            ("write-only", ControlFlags::WRITE_ONLY),
            ("inactive", ControlFlags::INACTIVE),
            ("has-payload", ControlFlags::HAS_PAYLOAD),
            ("modify-layout", ControlFlags::MODIFY_LAYOUT),
        ] {
            assert_eq!(line.contains(word), control.flags().contains(flag), "{word} in {line}");
        }
        let dimensions: String =
            control.dimensions().iter().map(|length| format!("[{length}]")).collect();
        assert_eq!(field("dims").unwrap_or(""), dimensions, "{line}");
        if !control.flags().contains(ControlFlags::WRITE_ONLY) {
            match read(control.id()).expect(line) {
                _ if control.flags().contains(ControlFlags::VOLATILE) => {}
                ControlValue::Integer(value) => {
                    // `v4l2-ctl` prints a mask whose top bit is set as a negative number.
                    let printed = number("value").expect(line);
                    assert!(
                        printed == value || printed == i64::from(value as i32),
                        "{value} in {line}"
                    );
                }
                ControlValue::Text(text) => {
                    assert!(line.contains(&format!("value='{text}'")), "{line}")
                }
                // The version in Debian 12 cannot print signed arrays.
                ControlValue::Array(_)
                    if [ControlKind::INTEGER, ControlKind::INTEGER64].contains(&control.kind()) => {
                }
                // `v4l2-ctl` prints a dynamic array at its full length, with arbitrary values after
                // its end.
                ControlValue::Array(values)
                    if control.flags().contains(ControlFlags::DYNAMIC_ARRAY) =>
                {
                    assert!(!values.is_empty() && array(path, name).starts_with(&values), "{line}")
                }
                ControlValue::Array(values) => assert_eq!(values, array(path, name), "{line}"),
                _ => {}
            }
        }
        for item in control.menu() {
            let entry = lines.next().unwrap().trim();
            assert!(
                entry.starts_with(format!("{}: {}", item.index(), item.name()).trim()),
                "{entry} for {item:?}"
            );
        }
        count += 1;
    }
    let unreadable = listing.lines().filter(|line| line.starts_with("error ")).count();
    assert_eq!(count + unreadable, controls.iter().len(), "{listing}");
    count
}
