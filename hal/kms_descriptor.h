#pragma once

struct SDL_Window;

namespace fitmirror {

/// Of the graphics card that the window is on, or -1 under any driver but KMSDRM. It is compiled apart from the rest,
/// as SDL's header for this brings in X11's macros.
int kms_descriptor_of(SDL_Window* window);

}  // namespace fitmirror
