#include "hal/kms_descriptor.h"

#include <SDL_syswm.h>

namespace fitmirror {

int kms_descriptor_of(SDL_Window* window) {
  SDL_SysWMinfo system{};
  SDL_GetVersion(&system.version);
  const bool on_kms = SDL_GetWindowWMInfo(window, &system) == SDL_TRUE && system.subsystem == SDL_SYSWM_KMSDRM;
  return on_kms ? system.info.kmsdrm.drm_fd : -1;
}

}  // namespace fitmirror
