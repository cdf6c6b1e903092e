//! Safe calls with a `v4l2_subdev_routing`.

use super::{Failure, SUBDEV_G_ROUTING};
use crate::sys::{self, v4l2_subdev_route, v4l2_subdev_routing};
use std::os::fd::BorrowedFd;

/// The maximum number of routes that the kernel accepts.
const ROUTE_LIMIT: usize = 256;

/// Returns the sink pad and source pad of each active route.
pub(crate) fn active_routes(fd: BorrowedFd<'_>) -> Result<Vec<(u32, u32)>, Failure> {
    let mut routes = vec![v4l2_subdev_route::default(); ROUTE_LIMIT];
    let mut raw = v4l2_subdev_routing {
        which: sys::SUBDEV_FORMAT_ACTIVE,
        len_routes: ROUTE_LIMIT as u32,
        routes: routes.as_mut_ptr().expose_provenance() as u64,
        ..Default::default()
    };
    // SAFETY: `routes` has `len_routes` elements. They consist of integers, so any bytes that the
    // kernel writes are valid.
    unsafe { SUBDEV_G_ROUTING.call_unchecked(fd, &mut raw) }?;
    // Entries that the kernel did not write are zero, and therefore not active.
    routes.retain(|route| route.flags & sys::SUBDEV_ROUTE_FL_ACTIVE != 0);
    Ok(routes.iter().map(|route| (route.sink_pad, route.source_pad)).collect())
}
