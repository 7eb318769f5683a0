#pragma once

#include "sim/body/measurements.h"

namespace fitmirror {

/// The same build at a child's stature, from 1.0 to 1.5 m. It is drawn by eye: the surveys hold adults only.
BodyShape as_child(const BodyShape& adult, float stature);

}  // namespace fitmirror
