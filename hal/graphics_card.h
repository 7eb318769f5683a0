#pragma once

// Only one program at a time, a card's DRM master, can put pictures on its screens.

#include <string>
#include <vector>

namespace fitmirror {

/// Words for the other program that has the card's screens, or nothing if they are free or the card cannot be opened.
std::string holder_of_card(int card);

/// The program that is the master in the kernel's tables of clients, such as "modetest (process 412)", or nothing.
std::string master_in(const std::string& clients, int card);

/// The card's connectors that have a screen, in the kernel's order, which is that of SDL's displays.
std::vector<std::string> connectors_in_order(int card);

}  // namespace fitmirror
