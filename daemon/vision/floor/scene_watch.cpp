#include "daemon/vision/floor/scene_watch.h"

namespace fitmirror {

void SceneWatch::reset(const EmptyScene* stored) {
  stored_ = stored;
  search_.reset();
  checked_ = -1e9;
  doubts_ = misfits_ = 0;
  knocked_ = is_realigned_ = false;
}

void SceneWatch::check(const Frame& frame, const std::optional<Plane>& floor) {
  const bool moved = stored_->has_moved(frame, floor);
  doubts_ = moved != knocked_ ? doubts_ + 1 : 0;
  if (doubts_ >= kChecksToBelieve) std::tie(knocked_, doubts_) = std::pair(moved, 0);
  is_realigned_ = is_realigned_ && moved;
  const bool misfit = is_realigned_ ? realigned_.has_moved(frame, floor) : moved;
  misfits_ = misfit ? std::min(misfits_ + 1, kChecksToBelieve) : 0;
  if (misfit && !search_) begin_search(frame, floor);
}

/// The floor gives the tilt and the drop. The turn is tried degree by degree.
void SceneWatch::begin_search(const Frame& frame, const std::optional<Plane>& floor) {
  constexpr int kLargestTurn = 25;  // Degrees. Beyond it too little of the stored room is left in view.
  Rigid levelled;
  if (const auto& before = stored_->floor(); floor && before)
    levelled = {swing(before->normal, floor->normal).toRotationMatrix(),
                floor->normal * (before->distance - floor->distance)};
  const Vec3 up = levelled.rotation * stored_->up();
  Search search{levelled, radians(1)};
  float best = -1e9F;
  for (int turn = -kLargestTurn; turn <= kLargestTurn; ++turn) {
    const Rigid trial =
        Rigid{from_rotation_vector(up * radians(static_cast<float>(turn))).toRotationMatrix()} * levelled;
    if (const float fit = stored_->fit(frame, trial); fit > best)
      std::tie(best, search.now_from_stored) = std::pair(fit, trial);
  }
  search_ = search;
}

void SceneWatch::continue_search(const Frame& frame, Search& search) {
  constexpr float kFinestReach = radians(0.06F);
  constexpr float kShrinking = 0.75F;
  constexpr float kRoomDistance = 3;  // Metres. A shift is tried that moves the room about as far as a turn does.
  const float before = stored_->fit(frame, search.now_from_stored);
  float best = before;
  for (int axis = 0; axis < 3; ++axis) {
    for (const float reach : {search.reach, -search.reach}) {
      const Mat3 turn = from_rotation_vector(reach * Vec3::Unit(axis)).toRotationMatrix();
      const Vec3 room(0, 0, kRoomDistance);
      // The last goes round the room, which undoes a turn that was really a shift.
      for (const Rigid& step : {Rigid{turn}, Rigid{Mat3::Identity(), reach * kRoomDistance * Vec3::Unit(axis)},
                                Rigid{turn, room - turn * room}}) {
        const Rigid trial = step * search.now_from_stored;
        if (const float fit = stored_->fit(frame, trial); fit > best)
          std::tie(best, search.now_from_stored) = std::pair(fit, trial);
      }
    }
  }
  search.reach *= kShrinking;
  if (search.reach > kFinestReach) return;
  if (best > stored_->fit(frame, {})) {
    realigned_.assign_moved(*stored_, search.now_from_stored);
    is_realigned_ = true;
  }
  search_.reset();
}

void SceneWatch::update(const Frame& frame, const std::optional<Plane>& floor) {
  constexpr double kSecondsBetweenChecks = 0.5;
  if (stored_ == nullptr) return;
  if (std::abs(frame.time - checked_) >= kSecondsBetweenChecks) {
    checked_ = frame.time;
    check(frame, floor);
  } else if (search_) {
    continue_search(frame, *search_);
  }
}

}  // namespace fitmirror
