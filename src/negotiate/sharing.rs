//! Whether a sink can read a source's buffers. There is no I/O here.

use crate::error::join;
use crate::format::{Adjustment, Field, Format, FormatFlags, FormatRequest};
use crate::pixel::PlaneLayout;
use std::fmt::Display;

/// The request that makes a sink read the source's buffers correctly.
pub(super) fn sink_request(source: &Format) -> FormatRequest {
    FormatRequest::new(source.fourcc(), source.width(), source.height())
        .field(source.field())
        .strides(source.true_strides())
        .flags(source.flags() & FormatFlags::PREMUL_ALPHA)
        .colorimetry(source.colorimetry())
}

/// Fails with the reason if the sink would misread the source's buffers.
pub(crate) fn check_shareable(source: &Format, sink: &Format) -> Result<(), String> {
    same_picture(source, sink)?;
    same_offsets(source, sink)
}

/// Checks that the sink accepts the source's picture unchanged, apart from padding.
pub(super) fn same_picture(source: &Format, sink: &Format) -> Result<(), String> {
    let fields = [source.field(), sink.field()];
    if source.fourcc() != sink.fourcc() {
        differ("pixel format", &source.fourcc().for_message(), &sink.fourcc().for_message())
    } else if !sink.size().pads(source.size()) {
        differ("size", &source.size(), &sink.size())
    } else if fields[0] != fields[1] && !fields.contains(&Field::ANY) {
        differ("field order", &source.field(), &sink.field())
    } else {
        Ok(())
    }
}

/// Checks that the sink expects every sample at the offset where the source writes it.
pub(super) fn same_offsets(source: &Format, sink: &Format) -> Result<(), String> {
    let (ours, theirs) = (source.true_strides(), sink.true_strides());
    if source.size() != sink.size() && (ours != theirs || padding_moves_samples(source, sink)) {
        Err(Adjustment::CopyNeeded { size: source.size(), padded: sink.size() }.to_string())
    } else if ours != theirs {
        differ("strides", &join(&ours, "/"), &join(&theirs, "/"))
    } else if let Some([ours, theirs]) = other_chroma_strides(source, sink) {
        differ("chroma stride", &ours, &theirs)
    } else {
        Ok(())
    }
}

/// Returns the two chroma strides if they differ. If chroma shares a memory plane with luma, only
/// the layout shows its stride.
fn other_chroma_strides(source: &Format, sink: &Format) -> Option<[usize; 2]> {
    let stride = |format: &Format| Some(format.layout().ok()?.planes().get(1)?.stride());
    let (ours, theirs) = (stride(source)?, stride(sink)?);
    (ours != theirs).then_some([ours, theirs])
}

fn padding_moves_samples(source: &Format, sink: &Format) -> bool {
    let (Ok(ours), Ok(theirs)) = (source.layout(), sink.layout()) else { return true };
    let second_field_moves = source.field().is_sequential() && source.height() != sink.height();
    let place = |plane: &PlaneLayout| (plane.memory_plane(), plane.offset(), plane.stride());
    second_field_moves || !ours.planes().iter().map(place).eq(theirs.planes().iter().map(place))
}

fn differ(what: &str, source: &dyn Display, sink: &dyn Display) -> Result<(), String> {
    Err(format!(
        "the devices disagree on the {what}: the source produces {source} and the sink needs {sink}"
    ))
}

/// Lists the planes for which the sink needs a larger buffer than the source's format specifies.
pub(super) fn shortfalls(source: &Format, sink: &Format) -> Vec<Adjustment> {
    let mut list = Vec::new();
    for (plane, (made, wanted)) in source.planes().iter().zip(sink.planes()).enumerate() {
        let (asked, got) = (wanted.size_image(), made.size_image());
        if got < asked {
            list.push(Adjustment::SizeImage { plane, asked, got });
        }
    }
    list
}
