// Short simulated visits on a virtual clock, with faults between and within them. It fails if a shopper is not dressed
// in two garments in turn, if memory grows or passes its budget, or if descriptors leak.
// Usage: soak [VISITS [CATALOGUE]]
#include <set>

#include "config/input_error.h"
#include "config/text.h"
#include "daemon/pipeline/event_log.h"
#include "daemon/pipeline/pipeline.h"
#include "daemon/service/metrics.h"
#include "daemon/service/screen.h"
#include "hal/capture/live_sensor.h"
#include "hal/scheduling.h"
#include "sim/shopper/simulated_shopper.h"

namespace fitmirror::bench {
namespace {
enum Fault : std::uint8_t { kOutage, kNoise, kNoColour, kTimeJump, kCaptureCrash, kReload, kLostDisplay, kFaults };
constexpr double kMemoryBudget = 300;  // MB, as is the next.
constexpr double kMaxGrowth = 10;

long open_descriptors() { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); }

Frame film_empty_room() {
  Frame frame;
  SimulatedShopper({.camera = {}, .people = {}}).read(frame);
  return frame;
}

class Soak {
 public:
  explicit Soak(const Settings& settings)
      : shop_(ShopConfig::load(settings)),
        pipeline_(std::make_unique<Pipeline>(shop_, Intrinsics{},
                                             [this](const Event& event) {
                                               full_disk_.write(event);
                                               counters_.count(event);
                                               if (event.kind != Event::Kind::kGarment) return;
                                               ++changes_;
                                               worn_.insert(event.garment->id);
                                             })),
        screen_(settings.display, [this] { return std::vector<Connector>{{0, std::to_string(screens_)}}; }) {}

  /// Returns whether the shopper was dressed, and changed their garment.
  bool visit(std::uint32_t number) {
    constexpr int kFrames = 54, kVisitsPerWholeOne = 25, kFramesPerLook = 7;
    // A brief visit skips most frames, and lets the worker run only once the shopper is ready. Whole ones would take
    // a night, and they alone measure the shopper, drape ahead and dress the idle mannequin.
    whole_ = number % kVisitsPerWholeOne == 0;
    frames_per_look_ = whole_ ? 1 : kFramesPerLook;
    const int fault = random_.below(3 * kFaults), fault_look = random_.below(kFrames * 3 / 4 / frames_per_look_);
    SimulatedShopper shopper(staging_of(number, fault != kNoColour));
    if (number > 0) draw();  // The idle picture, with which the renderer lets go of the last shopper's garments.
    int looks = 0;
    const auto stay_until = [&](const auto& done) {
      while (!done() && shopper.read(frame_) == ReadResult::kFrame) {
        if (looks++ == fault_look) stage(fault);
        pass_frame();
      }
      return done();
    };
    changes_ = 0;
    bool served = stay_until([&] { return changes_ > 0 && (!whole_ || looks >= kFrames); });
    const int first_changes = changes_;
    served = served && stay_until([&] {
               if (changes_ == first_changes) pipeline_->control(another_garment(), screen_.aspect());
               return changes_ > first_changes;
             });
    draw();
    for (frame_ = empty_room_; pipeline_->kiosk().visit();) pass_frame();
    return served && !counters_.metrics({}, pipeline_->timings()).empty();
  }

  [[nodiscard]] std::size_t garments_worn() const { return worn_.size(); }

 private:
  Staging staging_of(std::uint32_t number, bool colour) {
    Staging staging{.camera = {},
                    .people = {simulated_person(number + 1, perform(Script("stand 9")))},
                    .colour = colour,
                    .seed = number,
                    .still_room = true};
    staging.people[0].place = Vec3(random_.uniform(-0.3F, 0.3F), 0, random_.uniform(-3.0F, -2.7F));
    return staging;
  }

  /// By a barcode from anywhere in the catalogue, or else by a swipe.
  WindowInput another_garment() {
    const auto& variants = shop_.garments[random_.below(static_cast<int>(shop_.garments.size()))].stock.variants;
    if (variants.empty() || variants.front().barcode == 0) return {.browse = 1};
    return {.barcode = variants.front().barcode};
  }

  void draw() {
    while (!screen_.tend()) {
    }
    pipeline_->scenes().take();
    screen_.draw(pipeline_->scenes().current(), whole_ ? Renderer::affordable_quality() : 0);
    Renderer::finish();
  }

  void step() {
    pipeline_->simulate(now_ += Pipeline::kStepPeriod);
    if (whole_ || pipeline_->state() == KioskState::kBrowsing) pipeline_->work();
  }

  /// It ends early when a garment goes on.
  void pass_frame() {
    frame_.arrival = now_;
    frame_.time = now_ + time_offset_;
    pipeline_->see(frame_);
    for (int steps = 2 * frames_per_look_, before = changes_; steps > 0 && changes_ == before; --steps) step();
  }

  void stage(int fault) {
    if (fault == kOutage) {
      for (int steps = 70 + random_.below(100); steps > 0; --steps) step();
    } else if (fault == kNoise) {
      for (std::uint16_t& depth : frame_.depth.pixels) depth = static_cast<std::uint16_t>(random_.below(6000));
    } else if (fault == kTimeJump) {
      time_offset_ += 86400;
    } else if (fault == kCaptureCrash) {
      Frame unused;
      for (const int starts = kinect_.starts(); kinect_.starts() < starts + 2;) kinect_.read(unused);
      kinect_.release();
    } else if (fault == kReload) {
      Settings settings = shop_.settings;
      settings.shop.first_garment = shop_.garments[random_.below(static_cast<int>(shop_.garments.size()))].id;
      pipeline_->reload(std::make_shared<const ShopConfig>(ShopConfig::load(settings)));
    } else if (fault == kLostDisplay) {
      ++screens_;
    }
  }

  ShopConfig shop_;
  EventLog full_disk_{"/dev/full"};
  UsageCounters counters_;
  std::unique_ptr<Pipeline> pipeline_;
  int screens_ = 0;
  Screen screen_;
  LiveSensor kinect_{{"/bin/sh", "-c", "kill -KILL $$"}, {}, {.first_retry = 0.001, .longest_retry = 0.001}};
  Random random_{1};
  Frame frame_;
  const Frame empty_room_ = film_empty_room();
  double now_ = 0, time_offset_ = 0;
  bool whole_ = true;
  int frames_per_look_ = 1, changes_ = 0;
  std::set<std::string> worn_;
};

bool soak(int visits, const std::filesystem::path& catalogue) {
  Settings settings;
  settings.shop.grace_seconds = 0.2F;
  settings.shop.catalogue = catalogue;
  const auto mirror = std::make_unique<Soak>(settings);
  const int batch = std::max(1, visits / 10);
  std::vector<double> peaks;
  std::vector<long> descriptors;
  int dressed = 0;
  for (int visit = 0; visit < visits; ++visit) {
    dressed += mirror->visit(visit) ? 1 : 0;
    if (visit % batch == 0) peaks.push_back(0);
    peaks.back() = std::max(peaks.back(), resident_bytes() / 1e6);
    if (visit % batch != batch - 1) continue;
    descriptors.push_back(open_descriptors());
    fmt::print("{} visits, {} dressed, {} garments worn, at most {:.1f} MB, {} descriptors\n", visit + 1, dressed,
               mirror->garments_worn(), peaks.back(), descriptors.back());
    std::fflush(stdout);
  }
  // The first fifth fills the caches.
  return dressed == visits && std::ranges::max(peaks) < kMemoryBudget &&
         peaks.back() < peaks[peaks.size() / 5] + kMaxGrowth && descriptors.back() <= descriptors.front();
}
}  // namespace
}  // namespace fitmirror::bench

int main(int argc, char** argv) try {
  setenv("SDL_VIDEODRIVER", "offscreen", 0);
  const double visits = argc > 1 ? fitmirror::parse_number(argv[1]).value_or(0) : 1000;
  if (visits < 1) throw std::runtime_error("Usage: soak [VISITS [CATALOGUE]]");
  const bool passed = fitmirror::bench::soak(static_cast<int>(visits), argc > 2 ? argv[2] : "");
  std::puts(passed ? "passed" : "FAILED");
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
