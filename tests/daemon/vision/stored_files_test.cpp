#include "daemon/vision/floor/empty_scene.h"
#include "daemon/vision/network/network.h"
#include "tests/support.h"

namespace fitmirror {

TEST(NetworkParser, ReadsWhatItWroteAndRefusesDamage) {
  const TemporaryFolder folder;
  const std::string whole = Network::shipped().to_bytes();
  EXPECT_TRUE(Network::load(folder.write("whole", whole)).to_bytes() == whole);
  const std::string cut = whole.substr(0, whole.size() - 2);
  for (const std::string& damaged : {std::string(), whole.substr(1), cut, cut + "\xff\x7f", whole + "more"})
    EXPECT_THAT(refusal_of([&] { Network::load(folder.write("pose.network", damaged)); }), HasSubstr("pose.network"));
}

RC_GTEST_PROP(CalibrationParser, ReadsOrRefusesAnyDamage, ()) {
  const TemporaryFolder folder;
  const Calibration whole{"kinect", true, 1.2F, 7, 0, {32, 32, 30, 30, 16, 16}, 8, DepthImage(4, 4, 2500)};
  RC_ASSERT(Calibration::load(folder.write("c.json", whole.to_json())).empty_scene == whole.empty_scene);
  const std::string refusal =
      refusal_of([&] { (void)EmptyScene(Calibration::load(folder.write("c.json", mutated(whole.to_json())))); });
  RC_ASSERT(refusal == "accepted" || refusal.find("c.json") != std::string::npos);
}

}  // namespace fitmirror
