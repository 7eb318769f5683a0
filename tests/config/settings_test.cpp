#include "config/settings.h"

#include "config/texts.h"
#include "tests/support.h"

namespace fitmirror {

TEST(SettingsParser, TheShippedFileStatesTheDefaults) {
  EXPECT_TRUE(load_settings(data_file("fitmirror.toml")) == Settings{});
}

TEST(SettingsParser, ReadsFilesAsWindowsSavesThem) {
  const TemporaryFolder folder;
  const Settings settings =
      load_settings(folder.write("s.toml", utf16_of("[Zone]\r\nNearest = 2\r\n[display]\r\nview = \"Avatar\"\r\n")));
  EXPECT_EQ(settings.zone.nearest, 2);
  EXPECT_EQ(settings.display.view, ViewChoice::kAvatar);
}

TEST(SettingsParser, NamesTheFileLineAndKeyOfABadSetting) {
  const TemporaryFolder folder;
  const auto refusal = [&](const char* text) {
    return refusal_of([&] { load_settings(folder.write("s.toml", text)); });
  };
  EXPECT_THAT(refusal("[sensor]\nheight = 120"), HasSubstr("s.toml:2: sensor.height is 120"));
  EXPECT_THAT(refusal("[sensor]\nheight = nan"), HasSubstr("s.toml:2: sensor.height"));
  EXPECT_THAT(refusal("[sensor]\nheight = \"high\""), HasSubstr("must be a number"));
  EXPECT_THAT(refusal("[sensor]\n\nhieght = 1"), HasSubstr("s.toml:3: sensor.hieght is not a key"));
  EXPECT_THAT(refusal("[display]\nconnector = HDMI-A-1"), HasSubstr("text must be in quotes"));
  EXPECT_THAT(refusal("[sensor]\nrotation = -90"), HasSubstr("must be 0, 90, 180 or 270"));
  EXPECT_THAT(refusal("[zone]\nnearest = 4"), HasSubstr("leaves no zone"));
  EXPECT_THAT(refusal("[display]\nrotation = 45"), HasSubstr("display.rotation"));
  EXPECT_THAT(refusal("[shop]\nlogo = \"none.png\""), HasSubstr("none.png, which is missing"));
  EXPECT_THAT(refusal("[shop]\naccent = \"reddish\""), HasSubstr("shop.accent"));
  EXPECT_THAT(refusal("version = 2"), HasSubstr("upgrade"));
  EXPECT_THAT(refusal("[sensor"), HasSubstr("s.toml:1"));
}

RC_GTEST_PROP(SettingsParser, RefusesOrKeepsInRangeWhateverIsDamaged, ()) {
  const TemporaryFolder folder;
  Settings settings;
  refusal_of([&] {
    settings = load_settings(folder.write("s.toml", mutated(read_file(data_file("fitmirror.toml"), kMebibyte))));
  });
  RC_ASSERT(settings.zone.nearest < settings.zone.farthest && settings.sensor.height > 0 &&
            settings.display.rate >= 10);
}

TEST(SettingsParser, EveryLanguageHasEveryText) {
  for (const char* language : {"en", "de"}) {
    ShopSettings shop;
    shop.language = language;
    EXPECT_EQ(std::ranges::count(load_texts(shop), ""), 0) << language;
  }
}

TEST(SettingsParser, AShopsOwnTextsReplaceOnlyWhatTheyGive) {
  const TemporaryFolder folder;
  ShopSettings shop;
  shop.texts = folder.write("own.toml", "invite = \"Essayez-moi\"");
  EXPECT_EQ(load_texts(shop)[text::kInvite], "Essayez-moi");
  EXPECT_EQ(load_texts(shop)[text::kCoats], "Coats");
}

}  // namespace fitmirror
