#pragma once

// Takes the floor, the walls and the stored room out of a frame, on a grid of about 320 columns.

#include "daemon/vision/floor/empty_scene.h"
#include "daemon/vision/network/sparse_depth.h"

namespace fitmirror {

/// The pixels from one of the grid's cells to the next.
int grid_stride(const Intrinsics& format);

/// The part of the picture inside the blank rim that registration leaves, which is all of it if there is none.
Box find_inside_of_rim(const DepthImage& depth);

/// Fills `foreground`, whose depth has the grid's size. Leaves out whatever is farther than `farthest` or is part of
/// `empty`, which may be null. Safe in real time.
void keep_foreground(const Frame& frame, const RoomPlanes& planes, const EmptyScene* empty, float farthest,
                     Foreground& foreground);

}  // namespace fitmirror
