#pragma once

#include "config/settings.h"
#include "daemon/vision/observation.h"
#include "daemon/vision/pose/frame_features.h"

namespace fitmirror {

/// The quick test, before any solver runs: the network sees a head on shoulders.
bool looks_like_person(const NetworkOutput& network_output);

/// Unless the network is sure of them, the head must be no wider than one with hair or a hood.
bool has_human_head(const FrameFeatures& features);

/// The thorough test: a body of a shopper's size explains what is seen.
bool is_plausible_person(const PoseSolution& solution, const BodyShape& shape);

bool are_knees_in_view(const FrameFeatures& features, const JointPositions& joints);

/// What a shopper should do to be whole in the frame and inside the zone. `before` adds hysteresis.
Guidance guidance_for(const FrameFeatures& features, const JointPositions& joints, const ZoneSettings& zone,
                      Guidance before);

}  // namespace fitmirror
