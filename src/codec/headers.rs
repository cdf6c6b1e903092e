//! Finding the headers of H.264, HEVC and MPEG-4 by their start codes. Nothing else is parsed.

use crate::format::FourCc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// An SPS, a VPS, or the headers of an MPEG-4 video object layer.
    Sequence,
    /// A PPS.
    PictureParameters,
    /// An access unit delimiter, which must stay first in its packet.
    Delimiter,
    /// An IDR picture, or another random access point of HEVC.
    KeyPicture,
    Picture,
    Other,
}

/// Classifies a unit by the byte after its start code.
fn kind_of(fourcc: FourCc, byte: u8) -> Kind {
    match fourcc {
        FourCc::H264 => match byte & 0x1f {
            1..=4 => Kind::Picture,
            5 => Kind::KeyPicture,
            7 => Kind::Sequence,
            8 => Kind::PictureParameters,
            9 => Kind::Delimiter,
            _ => Kind::Other,
        },
        FourCc::HEVC => match (byte >> 1) & 0x3f {
            16..=21 => Kind::KeyPicture,
            0..=31 => Kind::Picture,
            32 | 33 => Kind::Sequence,
            34 => Kind::PictureParameters,
            35 => Kind::Delimiter,
            _ => Kind::Other,
        },
        _ => match byte {
            0x00..=0x2f | 0xb0 | 0xb5 => Kind::Sequence,
            0xb6 => Kind::Picture,
            _ => Kind::Other,
        },
    }
}

/// The offset and kind of each unit. There are none in a format without start codes.
fn units(fourcc: FourCc, data: &[u8]) -> impl Iterator<Item = (usize, Kind)> + '_ {
    let has_start_codes = matches!(fourcc, FourCc::H264 | FourCc::HEVC | FourCc::MPEG4);
    let searched = if has_start_codes { data } else { &[] };
    searched.windows(4).enumerate().filter(|(_, bytes)| bytes[..3] == [0, 0, 1]).map(
        move |(offset, bytes)| {
            // A start code can have a third zero.
            let start = if data[..offset].ends_with(&[0]) { offset - 1 } else { offset };
            (start, kind_of(fourcc, bytes[3]))
        },
    )
}

/// Whether a decoder that has seen nothing yet certainly cannot use this packet.
pub(super) fn lacks_header(fourcc: FourCc, packet: &[u8]) -> bool {
    // MPEG-4 has a short form without these headers.
    matches!(fourcc, FourCc::H264 | FourCc::HEVC)
        && !units(fourcc, packet).any(|(_, kind)| kind == Kind::Sequence)
}

/// What a packet has before its first picture.
#[derive(Default)]
struct Prefix {
    sequence: Vec<u8>,
    picture_parameters: Vec<u8>,
    /// Where missing headers belong.
    insert_at: usize,
    picture: Option<Kind>,
}

impl Prefix {
    fn read(fourcc: FourCc, data: &[u8]) -> Self {
        let mut prefix = Self::default();
        let mut units = units(fourcc, data).peekable();
        while let Some((start, kind)) = units.next() {
            if matches!(kind, Kind::Picture | Kind::KeyPicture) {
                prefix.picture = Some(kind);
                break;
            }
            let end = units.peek().map_or(data.len(), |&(next, _)| next);
            match kind {
                Kind::Sequence => prefix.sequence.extend(&data[start..end]),
                Kind::PictureParameters => prefix.picture_parameters.extend(&data[start..end]),
                _ => {}
            }
            if matches!(kind, Kind::Delimiter | Kind::Sequence) {
                prefix.insert_at = end;
            }
        }
        prefix
    }
}

/// The latest headers of an encoder's stream.
#[derive(Debug, Default)]
pub(super) struct SavedHeaders {
    sequence: Vec<u8>,
    picture_parameters: Vec<u8>,
    /// They came in a buffer of their own, and have not been in a packet yet.
    are_unsent: bool,
}

impl SavedHeaders {
    /// Copies an encoder's buffer, with the saved headers added if it is a key frame that lacks
    /// them. Also returns whether it is a key frame. A buffer that has only headers is saved for the
    /// next one, and this then returns `None`.
    pub fn complete(
        &mut self,
        fourcc: FourCc,
        data: &[u8],
        is_key: bool,
    ) -> Option<(Vec<u8>, bool)> {
        let prefix = Prefix::read(fourcc, data);
        let (has_sequence, has_parameters) =
            (!prefix.sequence.is_empty(), !prefix.picture_parameters.is_empty());
        if has_sequence {
            self.sequence = prefix.sequence;
        }
        if has_parameters {
            self.picture_parameters = prefix.picture_parameters;
        }
        if prefix.picture.is_none() && (has_sequence || has_parameters) {
            self.are_unsent = true;
            return None;
        }
        let is_key = is_key || prefix.picture == Some(Kind::KeyPicture);
        let needs_headers = prefix.picture.is_some() && (is_key || self.are_unsent);
        self.are_unsent &= !needs_headers;

        let (before, after) = data.split_at(prefix.insert_at);
        let mut packet = Vec::with_capacity(data.len());
        packet.extend(before);
        if needs_headers && !has_sequence {
            packet.extend(&self.sequence);
        }
        if needs_headers && !has_parameters {
            packet.extend(&self.picture_parameters);
        }
        packet.extend(after);
        Some((packet, is_key))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A unit for each first byte, with a payload that tells it from other units of its type.
    fn stream(units: &[(u8, u8)]) -> Vec<u8> {
        units.iter().flat_map(|&(byte, payload)| [0, 0, 0, 1, byte, payload]).collect()
    }

    /// The types are from table 7-1 of H.264 and of H.265, and from table 6-3 of MPEG-4 part 2.
    #[test]
    fn key_frames_get_the_latest_headers() {
        let [sps, new_sps, pps, new_pps] = [(0x67, 2), (0x67, 3), (0x68, 2), (0x68, 3)];
        let [aud, sei, filler, idr, slice, end] = [9, 6, 12, 0x65, 0x41, 11].map(|byte| (byte, 2));
        let h264 = [
            (vec![aud, sps, pps, filler, idr], true, vec![aud, sps, pps, filler, idr], true),
            (vec![aud, slice], false, vec![aud, slice], false),
            (vec![aud, sei, idr], true, vec![aud, sps, pps, sei, idr], true),
            (vec![idr], false, vec![sps, pps, idr], true),
            (vec![new_pps, slice], true, vec![sps, new_pps, slice], true),
            (vec![new_sps], true, vec![], false),
            (vec![pps], false, vec![], false),
            (vec![end], false, vec![end], false),
            (vec![slice], false, vec![new_sps, pps, slice], false),
            (vec![slice], false, vec![slice], false),
            (vec![sps, idr], true, vec![sps, pps, idr], true),
        ];
        let [vps, sps, pps, aud, cra, trail] = [32, 33, 34, 35, 21, 1].map(|kind| (kind << 1, 2));
        let hevc = [
            (vec![vps, sps, pps], false, vec![], false),
            (vec![cra], true, vec![vps, sps, pps, cra], true),
            (vec![trail], false, vec![trail], false),
            (vec![aud, cra], false, vec![aud, vps, sps, pps, cra], true),
        ];
        let [visual, layer, group, plane] = [0xb0, 0x20, 0xb3, 0xb6].map(|byte| (byte, 2));
        let mpeg4 = [
            (vec![visual, layer, plane], true, vec![visual, layer, plane], true),
            (vec![plane], false, vec![plane], false),
            (vec![group, plane], true, vec![visual, layer, group, plane], true),
        ];
        let vp8 = [(vec![visual], true, vec![visual], true)];
        for (fourcc, rows) in [
            (FourCc::H264, &h264[..]),
            (FourCc::HEVC, &hevc),
            (FourCc::MPEG4, &mpeg4),
            (FourCc::VP8, &vp8),
        ] {
            let mut saved = SavedHeaders::default();
            for (buffer, is_flagged, packet, is_key) in rows {
                let found =
                    saved.complete(fourcc, &stream(buffer), *is_flagged).unwrap_or_default();
                assert_eq!(found, (stream(packet), *is_key), "{fourcc}: {buffer:x?}");
            }
        }
    }

    #[test]
    fn any_bytes_are_accepted() {
        let mut random = fastrand::Rng::with_seed(1);
        for fourcc in [FourCc::H264, FourCc::HEVC, FourCc::MPEG4] {
            for _ in 0..20_000 {
                let bytes = [0, 0, 0, 1, 1, 5, 7, 8, 9, 64, 68, 0xb6];
                let data: Vec<_> =
                    (0..random.usize(..24)).map(|_| random.choice(bytes).unwrap()).collect();
                // Without saved headers there is nothing to add.
                let packet = SavedHeaders::default().complete(fourcc, &data, true);
                assert!(packet.is_none_or(|(packet, _)| packet == data), "{data:x?}");
            }
        }
    }
}
