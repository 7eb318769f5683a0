#include "config/files.h"
#include "config/input_error.h"
#include "daemon/commands/commands.h"
#include "daemon/kiosk/looks.h"
#include "daemon/kiosk/painter.h"
#include "hal/display.h"
#include "hal/image_file.h"
#include "render/renderer.h"
#include "sim/motion/clip.h"
#include "sim/motion/script.h"

namespace fitmirror {
namespace {
constexpr int kCellWidth = 280;
constexpr int kCellHeight = 480;
constexpr int kMostColumns = 7;
constexpr float kStep = 1.0F / 60;

/// One body in one size, with plain clothes on the other half.
class Model {
 public:
  Model(const Garment& garment, int size, int colourway, const Body& body)
      : avatar_(body), outfit_(dress(garment, size, body), body) {
    scene_.reserve({}, 0);
    scene_.mirrored = false;
    scene_.surfaces[0] = mannequin_surface();
    for (std::size_t i = 0; i < outfit_.layers().size(); ++i) {
      const Draped& draped = *outfit_.layers()[i].draped;
      const bool is_subject = draped.garment.id == garment.id;
      scene_.surfaces[i + 1].look = look_of(draped);
      scene_.surfaces[i + 1].dye =
          dye_of(draped.garment.colourways[is_subject ? colourway : 0], draped.pattern.has_own_uvs);
      if (is_subject) fit_ = draped.fit;
    }
  }

  template <class Motion>
  void play(double until, Motion pose_at) {
    for (; time_ < until; time_ += kStep) {
      const Pose pose = pose_at(time_, avatar_.body().skeleton);
      place_ = pose.root;
      avatar_.pose(pose);
      outfit_.step(avatar_, kStep);
    }
  }

  /// The worst verdict in words.
  [[nodiscard]] std::string verdict() const {
    const auto zone = std::ranges::max_element(fit_.looseness, {}, [](float x) { return x < 0 ? -2 * x : x; }) -
                      fit_.looseness.begin();
    const Verdict verdict = fit_.verdicts[zone];
    if (verdict == Verdict::kGood || verdict == Verdict::kNotCovered) return "";
    return fmt::format("{} at the {}", kVerdictNames[static_cast<int>(verdict)], kZoneNames[zone]);
  }

  const Scene& scene(const std::string& title, const std::string& caption) {
    aim_studio_camera(place_, 1.82F, scene_);
    scene_.surfaces[0].points = avatar_.positions();
    scene_.surfaces[0].normals = avatar_.normals();
    for (std::size_t i = 0; i < outfit_.layers().size(); ++i) {
      scene_.surfaces[i + 1].points = outfit_.layers()[i].points;
      scene_.surfaces[i + 1].normals = outfit_.layers()[i].normals;
    }
    for (const Side side : kSides) scene_.feet[side] = avatar_.capsules()[of_side(side, kFootCapsule)].a;
    scene_.widgets.clear();
    Painter painter(scene_.widgets);
    painter.text({500, 60}, {940, 66}, Painter::shade(1), "{}", title);
    painter.text({500, 135}, {940, 50}, Painter::shade(0.8F), "{}", caption);
    return scene_;
  }

 private:
  static std::vector<std::shared_ptr<const Draped>> dress(const Garment& garment, int size, const Body& body) {
    std::vector garments{drape(garment, size, body, body)};
    if (garment.category() >= Category::kTops)
      garments.push_back(drape(Garment::basic(Style::kTrousers), 0, body, body));
    if (garment.category() == Category::kBottoms || garment.category() == Category::kCoats) {
      garments.push_back(drape(Garment::basic(Style::kTShirt), 0, body, body));
    }
    return garments;
  }

  Avatar avatar_;
  Outfit outfit_;
  Scene scene_;
  FitReport fit_;
  Vec3 place_ = Vec3::Zero();
  double time_ = 0;
};

class ContactSheet {
 public:
  ContactSheet(int columns, int rows) : image_(columns * kCellWidth, rows * kCellHeight) {}

  void draw(int column, int row, const Scene& scene) {
    renderer_.draw(scene, kCellWidth, kCellHeight);
    const ColourImage cell = Renderer::read_pixels(kCellWidth, kCellHeight);
    for (int y = 0; y < kCellHeight; ++y)
      std::copy_n(cell.row(y), kCellWidth, &image_(column * kCellWidth, row * kCellHeight + y));
  }
  [[nodiscard]] const ColourImage& image() const { return image_; }

 private:
  Display display_{{.fullscreen = false, .width = kCellWidth, .height = kCellHeight, .font = {}},
                   Display::Showing::kNever};
  Renderer renderer_{0, {}};
  ColourImage image_;
};
}  // namespace

void preview_garment(const GarmentOptions& options) {
  const Garment garment = Garment::load(options.source);
  if (options.colourway > std::ssize(garment.colourways)) {
    throw InputError(options.source, fmt::format("has only {} colourways", garment.colourways.size()));
  }
  require_writable(options.out);
  const std::optional<Clip> clip = options.clip.empty() ? std::nullopt : std::optional(Clip::load_bvh(options.clip));
  const std::vector<Body> bodies = sample_bodies(garment);
  const Script standing("stand 2");
  const bool sized = garment.size_count() > 1;
  const int columns = clip ? kMostColumns : (sized ? std::min(kMostColumns, garment.size_count()) : 4);
  ContactSheet sheet(columns, static_cast<int>(bodies.size()));
  for (int row = 0; row < std::ssize(bodies); ++row) {
    const int suggested = suggest_size(garment, bodies[row].shape.metres, Measurements::Zero()).size;
    const int first_size = std::clamp(suggested - columns / 2, 0, std::max(0, garment.size_count() - columns));
    std::optional<Model> model;
    for (int column = 0; column < columns; ++column) {
      const int size = clip || !sized ? suggested : first_size + column;
      if (!clip || !model) model.emplace(garment, size, options.colourway - 1, bodies[row]);
      const double until = clip ? std::min(clip->duration(), 60.0) * (column + 1) / (columns + 1) : 0.7;
      model->play(until, [&](double time, const Skeleton& skeleton) {
        Pose pose = clip ? clip->pose_at(time, skeleton) : standing.act_at(time, skeleton).pose;
        // With one size, the columns show it from all round.
        if (!clip) pose.rotation[kPelvis] = turn_y(sized ? 0.2F : kPi / 3 * static_cast<float>(column));
        return pose;
      });
      const std::string title =
          fmt::format("{}{}", garment.size_label(size), sized && size == suggested ? " (suggested)" : "");
      sheet.draw(column, row, model->scene(title, clip ? fmt::format("{:.1f} s", until) : model->verdict()));
    }
  }
  write_png(options.out, sheet.image());
}

}  // namespace fitmirror
