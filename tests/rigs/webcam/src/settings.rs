//! What kind of camera this is, and which faults it has just now.

use crate::Result;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Model {
    #[default]
    Color,
    Infrared,
    Thermal,
}

#[derive(Default)]
pub struct Settings {
    pub model: Model,
    pub serial: Option<String>,
    pub iso: bool,
    pub rich: bool,
    pub ntsc: u32,
    pub delay: u32,
    /// A unit, selector and request that stall, and the UVC error code that they leave.
    pub stall: Option<([u8; 3], u8)>,
    pub noprobe: u32,
    pub short: u32,
    pub err: u32,
    pub mute: bool,
    pub coarse: u32,
    pub cap: u32,
    pub nodht: bool,
    pub noeoi: bool,
    pub nosoi: u32,
    pub gap: u32,
    pub rows: u16,
    /// The camera sends nothing until its next start.
    pub hang: bool,
    pub night: bool,
    pub refocus: bool,
    pub motor: bool,
    pub unplug: bool,
}

fn number(text: &str) -> Result<u32> {
    Ok(text.strip_prefix("0x").map_or(text.parse(), |hex| u32::from_str_radix(hex, 16))?)
}

impl Settings {
    pub fn change(&mut self, word: &str) -> Result<()> {
        let (name, text) = word.split_once('=').unwrap_or((word, "1"));
        let value = || number(text).map_err(|error| format!("{word}: {error}"));
        match name {
            "serial" => self.serial = Some(text.into()),
            "iso" => self.iso = value()? != 0,
            "rich" => self.rich = value()? != 0,
            "ntsc" => self.ntsc = value()?,
            "delay" => self.delay = value()?,
            "noprobe" => self.noprobe = value()?,
            "short" => self.short = value()?,
            "err" => self.err = value()?,
            "mute" => self.mute = value()? != 0,
            "coarse" => self.coarse = value()?,
            "cap" => self.cap = value()?,
            "nodht" => self.nodht = value()? != 0,
            "noeoi" => self.noeoi = value()? != 0,
            "nosoi" => self.nosoi = value()?,
            "gap" => self.gap = value()?,
            "rows" => self.rows = value()?.try_into()?,
            "hang" => self.hang = value()? != 0,
            "night" => self.night = value()? != 0,
            "refocus" => self.refocus = value()? != 0,
            "motor" => self.motor = value()? != 0,
            "infrared" => self.model = Model::Infrared,
            "thermal" => self.model = Model::Thermal,
            "unplug" => self.unplug = true,
            "stall" => {
                let parts = text.split(':').map(|part| Ok(u8::try_from(number(part)?)?));
                self.stall = match parts.collect::<Result<Vec<_>>>()?[..] {
                    [unit, selector, request, code] => Some(([unit, selector, request], code)),
                    [0] => None,
                    _ => return Err("write stall=UNIT:SELECTOR:REQUEST:CODE or stall=0".into()),
                }
            }
            _ => return Err(format!("there is no setting {name}").into()),
        }
        Ok(())
    }

    pub fn serial(&self) -> &str {
        self.serial.as_deref().unwrap_or("A1B2C3D4")
    }
}
