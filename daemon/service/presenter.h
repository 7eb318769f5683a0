#pragma once

#include "daemon/pipeline/threads.h"
#include "daemon/service/quality_ladder.h"
#include "daemon/service/screen.h"

namespace fitmirror {

/// Passes the keyboard, the mouse and the screen's shape to the pipeline. Returns false if the user has asked to quit.
bool pass_on_input(Screen& screen, Pipeline& pipeline);

/// The drawing stage: puts the newest scene on the screen, at the best quality that keeps up the rate.
class Presenter {
 public:
  Presenter(Screen& screen, Pipeline& pipeline, PipelineThreads& threads);

  /// Shows one picture, or waits a moment for a scene or a screen. `drawn` may read the picture before it is shown.
  void turn(const std::function<void()>& drawn = nullptr);

 private:
  /// Starts again from the top on a screen of another size.
  const Rung& current_rung();

  Screen& screen_;
  Pipeline& pipeline_;
  PipelineThreads& threads_;
  std::vector<Rung> ladder_;
  QualityGovernor governor_{0};
  double shown_ = 0;  ///< When the last picture was.
  double arrival_ = 0;
};

}  // namespace fitmirror
