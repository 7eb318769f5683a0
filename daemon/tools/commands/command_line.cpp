#include "daemon/tools/commands/command_line.h"

#include <unistd.h>

#include <csignal>

#include "config/input_error.h"
#include "daemon/tools/commands/flags.h"
#include "hal/capture/capture_process.h"
#include "hal/log.h"
#include "sim/shopper/situations.h"

namespace fitmirror {
namespace {
constexpr int kBadInput = 2;
constexpr double kAYear = 365 * 86400.0;

void add_settings(CLI::App& command, std::filesystem::path& file) {
  command.add_option("--settings", file, "Instead of /etc/fitmirror/fitmirror.toml")->type_name("TOML");
}

void add_source(CLI::App& command, SourceOptions& source) {
  command
      .add_option("--source", source.name,
                  "sensor (the default), kinect, openni2, simulated, auto, or a recording's folder or .oni file")
      ->type_name("SOURCE");
  auto* script = command.add_option("--script", source.script,
                                    "What the simulated shopper does, such as \"walk_in, turn, leave\"");
  command.add_option("--clip", source.clip, "A motion for the simulated shopper")->type_name("BVH")->excludes(script);
  command.add_option("--person", source.person, "Picks another simulated body and clothes")
      ->type_name("N")
      ->check(between(0, 1e9));
  command.add_option("--mannequin", source.mannequin, "A scanned body for the simulated shopper")->type_name("DIR");
  const auto one_of = [](const auto& names) {
    return CLI::IsMember(std::vector<std::string>(names.begin(), names.end()));
  };
  command.add_option("--situation", source.situation, "Of the simulated shopper")->check(one_of(kSituationNames));
  command.add_option("--sensor-kind", source.sensor_kind, "That films the simulated shopper")
      ->check(one_of(kSensorKindNames));
}

void add_calibration(CLI::App& command, std::filesystem::path& file) {
  command.add_option("--calibration", file, "What calibrate stored, instead of the setting")
      ->type_name("JSON")
      ->check(CLI::ExistingFile.description(""));
}

/// What `run` and `bench` share.
void add_mirror(CLI::App& command, RunOptions& options) {
  add_source(command, options.source);
  command.add_option("--size", options.size, "Use a window of this size")->type_name("WxH");
  command.add_option("--view", options.view, "Instead of the setting")
      ->transform(CLI::IsMember({"mirror", "avatar"}, CLI::ignore_case));
  command.add_option("--catalogue", options.catalogue, "A folder of garments, instead of the setting")
      ->type_name("DIR");
  add_calibration(command, options.calibration);
  add_settings(command, options.settings);
}

void add_run(CLI::App& app) {
  const auto [command, options] = add_command(app, "run", "Be the mirror", run);
  add_mirror(*command, *options);
  command->add_option("--seconds", options->seconds, "Stop after this long")
      ->type_name("N")
      ->check(between(0.01, kAYear));
  command->add_option("--screenshot", options->screenshot, "Save the last picture")->type_name("PNG");
  command->add_option("--pictures", options->pictures, "Save pictures as the mirror runs")->type_name("DIR");
  command->add_option("--picture-rate", options->pictures_per_second, "How many a second (default 1)")
      ->type_name("N")
      ->check(between(0.01, 30));
  command->add_option("--events", options->events, "Write what happens as JSON Lines")->type_name("FILE");
  command->add_option("--metrics", options->metrics, "Keep health and counts here for node_exporter")
      ->type_name("PROM");
  command->add_option("--garment", options->garment, "The folder name of the garment that is worn first")
      ->type_name("NAME");
  command->add_flag("--virtual-clock", options->virtual_clock, "Take every frame in turn, however long that needs");
  command->add_flag("--unattended", options->unattended, "Lock the console, and take only barcodes from keyboards");
  command->add_flag("--overlay", options->overlay, "Start with the engineer's overlay, which Tab toggles");
}

void add_bench(CLI::App& app) {
  constexpr double kLongestBench = 3600;
  const auto [command, options] = add_command(app, "bench", "Measure the latency against its budgets", run_bench);
  options->run.seconds = 30;
  add_mirror(*command, options->run);
  command->add_option("--seconds", options->run.seconds, "How long (default 30)")
      ->type_name("N")
      ->check(between(0.5, kLongestBench));
  auto* no_draw = command->add_flag("--no-draw", options->no_draw, "Leave out drawing");
  command->add_flag("--json", options->json, "Print JSON instead of tables");
  command->add_option("--save", options->save, "Also write the JSON, for a later --compare")->type_name("JSON");
  command->add_option("--html", options->html, "Write a page with plots")->type_name("HTML");
  auto* trace = command->add_option("--trace", options->trace, "Write a trace for Perfetto")->type_name("JSON");
  command->add_option("--compare", options->compare, "Set an earlier run's JSON beside this one")->type_name("JSON");
  auto* loopback =
      command->add_flag("--loopback", options->loopback, "Flash the screen, and time the flashes in the camera")
          ->excludes(no_draw, trace);
  command->add_flag("--strict", options->strict, "Fail on any budget that is shown")->excludes(loopback);
  command->add_option("--with-loopback", options->loopback_report, "A saved --loopback run, for motion to photon")
      ->type_name("JSON")
      ->excludes(loopback);
  command->add_option("--simulated-delay", options->simulated_delay_ms, "The simulated camera's delay (default 80)")
      ->type_name("MS")
      ->check(between(0, 400))
      ->needs(loopback);
  const auto budget = [&, &bench = *command](const char* flag, double& value, const char* unit) {
    bench.add_option(flag, value, fmt::format("Instead of {}", value))
        ->type_name(unit)
        ->check(between(0, 1e6))
        ->excludes(loopback)
        ->group("Budgets");
  };
  budget("--budget-median", options->median_ms, "MS");
  budget("--budget-p99", options->p99_ms, "MS");
  budget("--budget-missed", options->missed_percent, "PERCENT");
}

void add_calibrate(CLI::App& app) {
  const auto [command, options] = add_command(app, "calibrate", "Store the floor and the empty scene", calibrate);
  add_source(*command, options->source);
  command->add_option("--out", options->out, "Instead of where the mirror looks for it")->type_name("JSON");
  command->add_option("--seconds", options->seconds, "How long to look (default 3)")
      ->type_name("N")
      ->check(between(0.1, 30));
  command->add_option("--wait", options->wait, "Seconds to get out of view first (default 10 with a sensor)")
      ->type_name("N")
      ->check(between(0, 600));
  add_settings(*command, options->settings);
}

void add_doctor(CLI::App& app) {
  const auto [command, options] = add_command(app, "doctor", "Check the installation, and say what to mend", doctor);
  add_source(*command, options->source);
  command->add_flag("--json", options->json, "Print JSON");
  add_settings(*command, options->settings);
}

void add_status_and_reload(CLI::App& app) {
  const auto status = add_command(app, "status", "Say how the running mirror is doing", show_status);
  status.first->add_flag("--json", status.second->json, "Print JSON");
  const auto reload =
      add_command(app, "reload", "Have the running mirror read its settings and garments again", reload_daemon);
  for (const auto& [command, options] : {status, reload})
    command->add_option("--pid", options->pid, "Which, if several run")->type_name("N")->check(between(1, 1e9));
}

void add_analyze(CLI::App& app) {
  const auto [command, options] =
      add_command(app, "analyze", "Print what vision finds in each frame of a recording", analyze);
  command->add_option("recording", options->recording, "A folder with depth.txt, or an .oni file")
      ->type_name("DIR")
      ->required();
  command->add_option("--masks", options->masks, "Write the shopper's mask for each frame")->type_name("DIR");
  command->add_option("--overlay", options->overlay, "Write the joints drawn over the depth for each frame")
      ->type_name("DIR");
  add_calibration(*command, options->calibration);
  add_settings(*command, options->settings);
}

void add_try_on(CLI::App& app) {
  const auto [command, options] = add_command(app, "try-on", "Draw garments on the person in a recording", try_on);
  command->add_option("recording", options->recording, "A folder with depth.txt, or an .oni file")
      ->type_name("DIR")
      ->required();
  command->add_option("--garment", options->garments, "A garment's folder; give it again for each layer")
      ->type_name("DIR")
      ->allow_extra_args(false)
      ->required();
  command->add_option("--size", options->sizes, "Instead of the advised one; once for each garment, in their order")
      ->type_name("LABEL")
      ->allow_extra_args(false);
  command->add_option("--colourway", options->colourways, "Counting from 1; once for each garment, in their order")
      ->type_name("N")
      ->allow_extra_args(false)
      ->check(between(1, 32));
  command->add_option("--out", options->out, "The folder for the pictures")->type_name("DIR")->required();
  command->add_option("--frames", options->frames, "Only these, counting from 0, such as 0,30-60,last")
      ->type_name("LIST");
  command->add_option("--scale", options->scale, "Enlarge the pictures by this much")
      ->type_name("N")
      ->check(between(0.25, 6));
  add_calibration(*command, options->calibration);
  add_settings(*command, options->settings);
}

void add_record(CLI::App& app) {
  const auto [command, options] = add_command(app, "record", "Save frames as a recording", record);
  command->add_option("folder", options->folder, "A new or empty folder, or a new .oni file")
      ->type_name("DIR")
      ->required();
  command->add_option("--seconds", options->seconds, "Stop after this long")
      ->type_name("N")
      ->check(between(0.01, kAYear));
  add_source(*command, options->source);
  add_settings(*command, options->settings);
}

void add_body(CLI::App& app) {
  const auto [command, options] =
      add_command(app, "body", "Complete a set of measurements and make its avatar", make_body);
  command->add_option("--out", options->out, "Write the avatar")->type_name("OBJ");
  command->add_option("--size", options->size, "A ready-to-wear size: XXS to 5XL, or a European number");
  command->add_option("--form", options->form, "Without this, the measurements decide")
      ->transform(CLI::IsMember({"female", "male"}, CLI::ignore_case));
  command->add_option("--tape-tension", options->tape_tension, "Also measure with a tape pulled by this many newtons")
      ->type_name("N")
      ->check(between(0, 50));
  command->add_flag("--json", options->json, "Print JSON, in metres");
  const std::vector<std::string> names = measurement_names();
  options->lengths.resize(names.size());
  for (std::size_t id = 0; id < names.size(); ++id) {
    std::string flags = "--" + names[id];
    std::ranges::replace(flags, '_', '-');
    if (flags != "--" + names[id]) flags += ",--" + names[id];
    command->add_option(flags, options->lengths[id])
        ->type_name("L")
        ->group("Measurements (L is 182, 182cm, 1.82m or 72in)");
  }
}

/// It is beside this one in a build folder, and in libexec when installed.
[[noreturn]] void become_stock_program(int argc, const char* const* argv) {
  std::vector<std::string> words(argv, argv + argc);
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const auto& place : {folder, folder.parent_path() / "libexec/fitmirror"})
    execv((place / "fitmirror-stock").c_str(), arguments.data());
  throw std::runtime_error("libexec/fitmirror/fitmirror-stock cannot be started; reinstall");
}

int dispatch(int argc, const char* const* argv, const StockCommands& stock) {
  const auto is_word = [&](int index, std::string_view word) { return index < argc && argv[index] == word; };
  if (is_word(1, "capture") && argc == 2) return capture_from_freenect();
  if (is_word(1, "capture") && is_word(2, "openni2"))
    return argc == 3 ? capture_from_openni() : capture_from_oni_file(argv[3]);
  CLI::App app("A virtual fitting mirror for shops.", "fitmirror");
  app.set_version_flag("--version", "fitmirror " FITMIRROR_VERSION);
  app.require_subcommand(0, 1);
  for (const auto add : {add_run, add_doctor, add_calibrate, add_status_and_reload, add_bench, add_analyze, add_try_on,
                         add_record, add_body})
    add(app);
  add_garment(app, stock);
  add_catalogue(app, stock);
  add_mannequin(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  } catch (const NeedsStockProgram&) {
    become_stock_program(argc, argv);
  }
  if (app.get_subcommands().empty()) {
    fmt::print(stderr, "{}", app.help());
    return kBadInput;
  }
  if (std::fflush(stdout) != 0) throw std::runtime_error("standard output cannot be written");
  return 0;
}
}  // namespace

int run_command_line(int argc, const char* const* argv, StockCommands stock) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file that may not grow is then an error like any full disk.
  try {
    return dispatch(argc, argv, stock);
  } catch (const InputError& error) {
    log_line(error.what());
    return kBadInput;
  } catch (const std::exception& error) {
    log_line(error.what());
    return 1;
  }
}

}  // namespace fitmirror
