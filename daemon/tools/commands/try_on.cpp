#include <map>
#include <ranges>

#include "config/files.h"
#include "config/input_error.h"
#include "config/text.h"
#include "daemon/kiosk/unseen_arms.h"
#include "daemon/picture/retouch.h"
#include "daemon/service/source.h"
#include "daemon/tools/commands/commands.h"
#include "daemon/tools/studio/studio.h"
#include "hal/image_file.h"
#include "hal/log.h"
#include "hal/recording.h"
#include "sim/garment/imported.h"
#include "sim/garment/prints.h"

namespace fitmirror {
namespace {
/// From a list such as "0,30-60,last".
std::vector<bool> frames_wanted(const std::string& list, std::size_t count) {
  std::vector<bool> wanted(count, trimmed(list).empty());
  const auto number = [&](std::string_view text) {
    const std::optional<double> value =
        lower_case(trimmed(text)) == "last" ? static_cast<double>(count - 1) : parse_number(text);
    if (!value || *value < 0 || *value != std::floor(*value))
      throw InputError(fmt::format("--frames: \"{}\" is not a frame; give a list such as 0,30-60,last", text));
    if (*value >= static_cast<double>(count))
      throw InputError(fmt::format("--frames: there is no frame {}; the last is {}", trimmed(text), count - 1));
    return static_cast<long>(*value);
  };
  for (const auto range : std::views::split(trimmed(list), ',')) {
    const std::string_view item(range.begin(), range.end());
    const std::size_t dash = item.find('-', 1);
    const long first = number(item.substr(0, dash));
    const long last = dash == std::string_view::npos ? first : number(item.substr(dash + 1));
    if (last < first) throw InputError(fmt::format("--frames: {} runs backwards", item));
    std::fill(wanted.begin() + first, wanted.begin() + last + 1, true);
  }
  return wanted;
}

/// The garments, and what was chosen of each. A size of -1 is left to the advice.
struct Rail {
  ShopConfig shop;
  Choice choice;
};

Rail load_rail(const TryOnOptions& options, const Settings& settings) {
  if (std::max(options.sizes.size(), options.colourways.size()) > options.garments.size())
    throw InputError("give --size and --colourway at most once for each --garment");
  Rail rail;
  rail.shop.settings = settings;
  for (std::size_t i = 0; i < options.garments.size(); ++i) {
    const std::filesystem::path& folder = options.garments[i];
    Garment garment = Garment::load(folder);
    garment.id = folder.string();  // Two shops' folders may have one name.
    const int colourway = i < options.colourways.size() ? options.colourways[i] - 1 : 0;
    if (colourway >= std::ssize(garment.colourways))
      throw InputError(folder, fmt::format("has only {} colourways", garment.colourways.size()));
    swatch_of(garment.colourways[colourway]);
    if (!garment.mesh.empty()) ImportedMesh::load(garment.mesh);
    for (const Garment& other : rail.shop.garments) {
      const auto [inner, outer] = std::minmax({other.category(), garment.category()});
      if (inner == outer || (inner == Category::kDresses && outer != Category::kCoats))
        throw InputError(
            folder,
            fmt::format("cannot be worn with {}; layer a dress, or a top and bottoms, under one coat", other.id));
    }
    rail.choice.of(garment.category()) = {static_cast<int>(i), colourway,
                                          i < options.sizes.size() ? find_size(garment, folder, options.sizes[i]) : -1};
    rail.choice.focus = garment.category();
    rail.shop.garments.push_back(std::move(garment));
  }
  return rail;
}

/// For a recording with no colour: nearer is lighter.
ColourImage picture_of(const DepthImage& depth) {
  constexpr float kNearest = 500, kFarthest = 6000;  // Millimetres.
  ColourImage picture(depth.width, depth.height);
  std::ranges::transform(depth.pixels, picture.pixels.begin(), [](std::uint16_t millimetres) {
    const auto grey =
        static_cast<std::uint8_t>(millimetres == 0 ? 40 : mix(240.0F, 70.0F, ramp(kNearest, kFarthest, millimetres)));
    return Rgb{grey, grey, grey};
  });
  return picture;
}

/// What must be known of a recording before its pictures are made.
struct RecordingOutline {
  Intrinsics format;
  int colour_width = 0;
  std::size_t frames = 0;
};

RecordingOutline outline_of(const std::filesystem::path& path) {
  const auto recording = open_recording(path, Recording::AtEnd::kStop);
  if (const auto* folder = dynamic_cast<const Recording*>(recording.get()))
    return {folder->format(), folder->colour_width(), folder->frame_count()};
  RecordingOutline outline{recording->format(), recording->format().width};
  for (Frame frame; recording->read(frame) == ReadResult::kFrame; ++outline.frames)
    outline.colour_width = std::max(outline.colour_width, frame.finest_colour().width);
  return outline;
}

/// Calls `see(index, frame, vision, observation)` for each frame, until it returns false.
template <class See>
void watch_recording(const TryOnOptions& options, const Settings& settings, See see) {
  const auto recording = open_recording(options.recording, Recording::AtEnd::kStop);
  const auto vision = std::make_unique<Vision>(settings, recording->format());
  // A recording may be from anywhere, so the system's calibration says nothing about it.
  const auto empty_scene =
      settings.sensor.calibration.empty() ? nullptr : load_empty_scene(settings.sensor, *recording);
  vision->configure(settings, empty_scene.get());
  Frame frame;
  for (std::size_t index = 0; recording->read(frame) == ReadResult::kFrame; ++index) {
    if (frame.colour.empty()) frame.colour = picture_of(frame.depth);
    if (!see(index, frame, *vision, vision->process(frame))) return;
  }
}

/// Dresses whoever is followed, as the mirror does, but from their first frame on.
class Fitting {
 public:
  explicit Fitting(const Rail& rail) : rail_(rail) {}

  /// The first pass: keeps the best that is ever known of each person's body.
  void measure(const Shopper& shopper) {
    const std::optional<BodyEstimate>& estimate = shopper.estimate ? shopper.estimate : shopper.first_guess;
    Shapes& shapes = shapes_[shopper.number];
    if (estimate) shapes = {estimate->outer_shape, estimate->shape, true};
    if (!shapes.measured) shapes = {shopper.rough_shape, shopper.rough_shape};
  }

  void follow(const Shopper& shopper, double time) {
    constexpr float kStep = 1.0F / 60;
    constexpr int kSettlingSteps = 60, kMaxSteps = 30;
    const bool arrived = figure_.dressed() == nullptr || figure_.dressed()->request.wearer != shopper.number;
    if (arrived) dress(shopper);
    const Pose before = pose_;
    follow_sure_bones(pose_, shopper.picture_pose, shopper.confidences);
    const int steps =
        arrived ? kSettlingSteps : std::clamp(static_cast<int>(std::lround((time - time_) / kStep)), 1, kMaxSteps);
    lower_unseen_arms(pose_, shopper.confidences, static_cast<float>(steps) * kStep);
    for (int step = 1; step <= steps; ++step)
      figure_.step(blend(before, pose_, static_cast<float>(step) / static_cast<float>(steps)), kStep, {}, false);
    time_ = time;
  }

  [[nodiscard]] const Figure& figure() const { return figure_; }
  [[nodiscard]] bool found_nobody() const { return shapes_.empty(); }

 private:
  struct Shapes {
    BodyShape seen, body;
    bool measured = false;
  };

  void dress(const Shopper& shopper) {
    const Shapes& shapes = shapes_.at(shopper.number);
    Choice choice = rail_.choice;
    for (Piece& piece : choice.pieces) {
      if (piece.garment < 0) continue;
      const Garment& garment = rail_.shop.garments[piece.garment];
      if (piece.size < 0) piece.size = suggest_size(garment, shapes.body.metres, Measurements::Zero()).size;
      fmt::print("{}: {}\n", garment.name,
                 garment.chart.rows.empty() ? "made to measure" : garment.size_label(piece.size));
    }
    worker_.request({shopper.number, choice, shapes.seen, shapes.body, false, false, &rail_.shop});
    worker_.serve();
    std::shared_ptr<const DressedBody> dressed = worker_.take();
    if (!dressed->outfit) throw std::runtime_error("the garments could not be put on");
    figure_.wear(std::move(dressed));
    pose_ = shopper.pose;
  }

  const Rail& rail_;
  std::map<std::uint32_t, Shapes> shapes_;
  DrapeWorker worker_;
  Figure figure_;
  Pose pose_;
  double time_ = 0;
};
}  // namespace

void try_on(const TryOnOptions& options) {
  constexpr double kLongestSide = 8192;  // What small graphics processors can draw.
  Settings settings = find_settings(options.settings);
  if (!options.calibration.empty()) settings.sensor.calibration = options.calibration;
  const Rail rail = load_rail(options, settings);
  const RecordingOutline recording = outline_of(options.recording);
  const Intrinsics& format = recording.format;
  const double scale = options.scale * recording.colour_width / format.width;
  const std::vector<bool> wanted = frames_wanted(options.frames, recording.frames);
  if (scale * std::max(format.width, format.height) > kLongestSide)
    throw InputError(fmt::format("--scale: the pictures would be more than {} pixels a side", kLongestSide));
  make_folder(options.out);
  Studio studio(static_cast<int>(std::lround(scale * format.width)),
                static_cast<int>(std::lround(scale * format.height)));

  const auto fitting = std::make_unique<Fitting>(rail);
  // A mirror would have seen the room and its light beforehand, so the first pass studies them too.
  const auto picture_maker = std::make_unique<PictureMaker>(format);
  LayeredPicture layers;
  watch_recording(options, settings,
                  [&](std::size_t, const Frame& frame, const Vision& vision, const Observation& seen) {
                    picture_maker->make(frame, vision, seen, settings.display, layers);
                    if (seen.shopper) fitting->measure(*seen.shopper);
                    return true;
                  });
  if (fitting->found_nobody())
    log_line(fmt::format("{}: nobody was found, so the pictures are the camera's own", options.recording.string()));

  Scene scene;
  scene.in_studio = scene.mirrored = false;
  scene.view_centre = Vec2(format.width - 1, format.height - 1) / 2;
  scene.view_height = static_cast<float>(format.height);
  auto pictures_left = std::ranges::count(wanted, true);
  watch_recording(options, settings,
                  [&](std::size_t index, const Frame& frame, const Vision& vision, const Observation& seen) {
                    if (seen.shopper) fitting->follow(*seen.shopper, seen.time);
                    picture_maker->make(frame, vision, seen, settings.display, layers);
                    if (!wanted[index]) return true;
                    scene.camera = seen.camera;
                    scene.camera_from_room = seen.mounting.room_from_camera().inverse();
                    layers.picture.number = index + 1;
                    fitting->figure().show(scene, false, false);
                    scene.figure_opacity = seen.shopper ? 1 : 0;
                    retouch(layers, fitting->figure(), scene);
                    write_png(options.out / fmt::format("{:06}.png", index), studio.shoot(scene));
                    return --pictures_left > 0;
                  });
}

}  // namespace fitmirror
