#pragma once

// A sensor that films simulated people in a simulated room, and knows the truth about them.

#include <functional>
#include <vector>

#include "sim/geometry/camera.h"
#include "sim/geometry/lighting.h"
#include "sim/motion/clip.h"
#include "sim/shopper/actor.h"
#include "sim/shopper/kinect_model.h"

namespace fitmirror {

using Performance = std::function<Act(double time, const Skeleton& skeleton)>;

Performance perform(Script script);
Performance perform(Clip clip);

/// Something that goes along with a person and turns as they do, but is not part of their mask.
struct Prop {
  Mesh mesh;
  Rgb colour;
  std::optional<Side> hand;  ///< That it hangs from. With none it is on the floor under their pelvis.
};

/// Someone in the simulated room.
struct SimulatedPerson {
  BodyShape shape;
  OwnClothes clothes;
  Performance performance;
  Vec3 place{0, 0, -2.6F};          ///< Of the performance's origin, in the room's frame.
  std::optional<Body> scanned{};    ///< Instead of the shape.
  std::uint32_t dressing_seed = 1;  ///< Decides how the clothes happen to hang.
  std::vector<Prop> props{};
};

struct Staging {
  Intrinsics camera;
  Mounting mounting{1.25F, radians(7), 0};
  float heading = 0;                    ///< By which the sensor is turned about the vertical.
  std::vector<SimulatedPerson> people;  ///< The first is the shopper, and any others are bystanders.
  bool furnished = true;
  bool colour = true;
  double seconds = 10;
  bool repeat = false;
  std::uint32_t seed = 1;
  SensorQuirks quirks{};
  bool still_room = false;  ///< The room's noise is drawn only once, which makes a frame several times quicker.
  Lighting lighting{};
  Rgb wall{228, 222, 212};
};

/// Seed 0 is a woman of 1.68 m in close-fitting clothes. Other seeds draw a body and clothes at random.
SimulatedPerson simulated_person(std::uint32_t seed, Performance performance);

/// People in a room, as a Kinect would see them at 30 Hz. The same staging always gives the same frames.
class SimulatedShopper final : public Sensor {
 public:
  explicit SimulatedShopper(Staging staging);

  [[nodiscard]] Intrinsics format() const override { return staging_.camera; }
  ReadResult read(Frame& frame) override;

  /// The truth about the shopper in the last frame. Joints are in the camera's frame.
  [[nodiscard]] JointPositions true_joints() const;
  [[nodiscard]] const Act& true_act() const { return shopper_act_; }
  [[nodiscard]] const Body& true_body() const { return actors_.front().body(); }
  [[nodiscard]] const MaskImage& true_mask() const { return mask_; }

 private:
  void draw_room();
  Box draw(const Prop& prop, const Skeleton& skeleton, const Pose& pose);
  Box draw(std::vector<Vec3>& vertices, std::span<const Triangle> triangles, std::span<const Actor::Surface> surfaces,
           bool is_shopper);

  Staging staging_;
  Rigid camera_from_room_;
  KinectModel kinect_;
  std::vector<Actor> actors_;
  Act shopper_act_;
  long frame_ = 0;
  Image<float> inverse_depth_, room_inverse_depth_;
  ColourImage colour_, room_colour_;
  DepthImage room_depth_;
  MaskImage dark_, mask_;
  std::vector<Vec3> vertices_, normals_;
};

}  // namespace fitmirror
