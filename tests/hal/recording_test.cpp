#include "hal/recording.h"

#include "hal/image_file.h"
#include "hal/recording_writer.h"
#include "tests/support.h"

namespace fitmirror {

class RecordingParser : public ::testing::Test {
 protected:
  RecordingParser() {
    frame.camera = {64, 48, 60, 61, 32, 24};
    frame.depth.reset(64, 48);
    frame.colour.reset(64, 48, {200, 100, 50});
    for (std::size_t i = 0; i < frame.depth.pixels.size(); ++i)
      frame.depth.pixels[i] = static_cast<std::uint16_t>(3 * i);
    RecordingWriter writer(folder.path());
    for (const double time : {10.0, 10.04}) {
      frame.time = time;
      writer.write(frame);
    }
  }

  std::string play() {
    return refusal_of([&] {
      Recording recording(folder.path());
      while (recording.read(played) == ReadResult::kFrame) {
      }
    });
  }
  void cut_short(const std::string& name) {
    std::filesystem::resize_file(folder / name, std::filesystem::file_size(folder / name) - 20);
  }

  TemporaryFolder folder;
  Frame frame, played;
};

TEST_F(RecordingParser, PlaysWhatWasWritten) {
  ASSERT_EQ(play(), "accepted");
  EXPECT_EQ(played.camera, frame.camera);
  EXPECT_EQ(played.depth, frame.depth);
  EXPECT_NEAR(played.time, 0.04, 1e-6);
  EXPECT_NEAR(played.colour(9, 9).g, 100, 3);
}

TEST_F(RecordingParser, RepeatsWithTimeGoingOn) {
  Recording recording(folder.path(), Recording::AtEnd::kRepeat);
  for (int i = 0; i < 3; ++i) ASSERT_EQ(recording.read(played), ReadResult::kFrame);
  EXPECT_GT(played.time, 0.05);
}

TEST_F(RecordingParser, ScalesOtherDepthUnits) {
  folder.write("camera.toml", "cx = 32\ncy = 24");
  ASSERT_EQ(play(), "accepted");
  EXPECT_EQ(played.depth.pixels[1000], 3000 / 5);
}

TEST_F(RecordingParser, NamesAMissingFile) {
  std::filesystem::remove(folder / "depth/000001.png");
  EXPECT_THAT(play(), AllOf(HasSubstr("depth.txt:3"), HasSubstr("000001.png is missing")));
}

TEST_F(RecordingParser, NamesFilesThatAreCutShort) {
  cut_short("rgb/000001.jpg");
  EXPECT_THAT(play(), HasSubstr("000001.jpg: is cut short"));
  cut_short("depth/000001.png");
  EXPECT_THAT(play(), AllOf(HasSubstr("000001.png"), HasSubstr("cut short")));
}

TEST_F(RecordingParser, NamesAFileOfTheWrongSizeOrKind) {
  write_png(folder / "depth/000001.png", DepthImage(32, 48));
  EXPECT_THAT(play(), HasSubstr("000001.png: is 32x48"));
  write_png(folder / "depth/000001.png", MaskImage(64, 48));
  EXPECT_THAT(play(), HasSubstr("not 16-bit"));
}

TEST_F(RecordingParser, NamesABadLine) {
  folder.write("depth.txt", "1 depth/000000.png\n0.5 depth/000001.png\n");
  EXPECT_THAT(play(), HasSubstr("depth.txt:2: the time"));
  folder.write("depth.txt", "# nothing\n");
  EXPECT_THAT(play(), HasSubstr("lists no frames"));
}

TEST_F(RecordingParser, IsNeverOverwritten) {
  EXPECT_THAT(refusal_of([&] { const RecordingWriter again(folder.path()); }), HasSubstr("is not empty"));
}

RC_GTEST_FIXTURE_PROP(RecordingParser, GivesWholeFramesOrRefusesWhateverIsDamaged, ()) {
  const auto name = *rc::gen::element<std::string>("depth.txt", "camera.toml", "depth/000001.png", "rgb.txt");
  folder.write(name, mutated(read_file(folder / name, kMebibyte)));
  const std::string result = play();
  RC_ASSERT((result == "accepted" ? played.depth.width == 64 : result.starts_with(folder.path().string())));
}

}  // namespace fitmirror
