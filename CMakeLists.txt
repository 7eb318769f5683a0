cmake_minimum_required(VERSION 3.25)
project(fitmirror VERSION 0.5.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(FITMIRROR_SANITIZE "" CACHE STRING "Sanitizers, such as thread or address,undefined")
option(BUILD_TESTING "Offer the tests and benchmarks" ON)

# Loops over pixels vectorise only if maths functions need not set errno or raise traps.
add_compile_options(-Wall -Wextra -Werror -fno-math-errno -fno-trapping-math)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 raises these falsely inside std::string (its bug 105329).
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(FITMIRROR_SANITIZE)
  add_compile_options(-fsanitize=${FITMIRROR_SANITIZE} -fno-sanitize-recover=all)
  # GCC raises this falsely on an empty std::optional once a sanitizer is on. The plain build keeps the warning.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${FITMIRROR_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
foreach(library assimp draco egl fontconfig glesv2 lcms2 libcurl libdrm libexif libfreenect libhwy libjpeg libopenni2
                libpng libqrencode libsystemd libusb-1.0 libutf8proc libwebp minizip pugixml raqm SDL2_image tomlplusplus zlib)
  pkg_check_modules(${library} REQUIRED QUIET IMPORTED_TARGET ${library})
endforeach()
# Debian has OpenCV's pkg-config and CMake files only in the package that pulls in all its modules.
find_path(OPENCV_HEADERS opencv2/imgproc.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(OPENCV_CORE opencv_core REQUIRED)
find_library(OPENCV_IMGPROC opencv_imgproc REQUIRED)

# add_part(NAME FOLDER [WITHOUT PATH...] LINKS ...) makes a library of a folder's sources.
# A part sees only its own headers and those of the parts that it links, so an upward include does not compile.
function(add_part name folder)
  cmake_parse_arguments(PARSE_ARGV 2 part "" "" "WITHOUT;LINKS")
  set(headers ${PROJECT_BINARY_DIR}/include/${name})
  file(REMOVE_RECURSE ${headers})
  file(MAKE_DIRECTORY ${headers}/${folder})
  file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*.cpp)
  foreach(path ${part_WITHOUT})
    list(REMOVE_ITEM entries ${folder}/${path})
    list(FILTER sources EXCLUDE REGEX "^${folder}/${path}(/|$)")
  endforeach()
  foreach(entry ${entries})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${entry} ${headers}/${entry} SYMBOLIC)
  endforeach()
  add_library(fitmirror_${name} STATIC ${sources})
  # Highway includes these once for each instruction set. The last brings in X11's macros.
  list(FILTER sources INCLUDE REGEX "/(skinning|distance_constraints|hinges|contacts|kernels|kms_descriptor)\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(fitmirror_${name} PUBLIC ${headers})
  target_link_libraries(fitmirror_${name} ${part_LINKS})
endfunction()

# What runs in the shop.
add_part(config config LINKS PUBLIC fmt::fmt
         PRIVATE PkgConfig::libutf8proc PkgConfig::minizip PkgConfig::pugixml PkgConfig::tomlplusplus)
add_part(hal hal LINKS PUBLIC fitmirror_config PkgConfig::SDL2_image nlohmann_json::nlohmann_json Threads::Threads
         PRIVATE PkgConfig::egl PkgConfig::lcms2 PkgConfig::libdrm PkgConfig::libexif PkgConfig::libfreenect
                 PkgConfig::libjpeg PkgConfig::libopenni2 PkgConfig::libpng
                 PkgConfig::libsystemd PkgConfig::libusb-1.0 PkgConfig::libwebp PkgConfig::zlib)
add_part(sim sim WITHOUT offline
         LINKS PUBLIC fitmirror_hal Eigen3::Eigen PkgConfig::libhwy PRIVATE meshoptimizer::meshoptimizer)
add_part(render render LINKS PUBLIC fitmirror_sim
         PRIVATE PkgConfig::fontconfig PkgConfig::glesv2 PkgConfig::libutf8proc PkgConfig::raqm)
add_part(daemon daemon WITHOUT tools LINKS PUBLIC fitmirror_render PRIVATE PkgConfig::libqrencode)
# Under TSan the network's products would take so long that the sensor seemed to have failed. They share no memory.
set_source_files_properties(daemon/vision/network/kernels.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)

# What runs at a desk.
add_part(offline sim/offline WITHOUT photo
         LINKS PUBLIC fitmirror_sim PRIVATE PkgConfig::assimp PkgConfig::draco meshoptimizer::meshoptimizer)
add_part(tools daemon/tools WITHOUT main.cpp feeds stock training LINKS PUBLIC fitmirror_daemon fitmirror_offline)
add_part(photo sim/offline/photo LINKS PUBLIC fitmirror_sim PRIVATE ${OPENCV_IMGPROC} ${OPENCV_CORE})
target_include_directories(fitmirror_photo SYSTEM PRIVATE ${OPENCV_HEADERS})
add_part(feeds daemon/tools/feeds LINKS PUBLIC fitmirror_offline PRIVATE PkgConfig::pugixml)
add_part(stock daemon/tools/stock WITHOUT main.cpp
         LINKS PUBLIC fitmirror_tools fitmirror_feeds fitmirror_photo PRIVATE PkgConfig::libcurl)
add_part(training daemon/tools/training WITHOUT main.cpp LINKS PUBLIC fitmirror_daemon fitmirror_offline)
set_target_properties(fitmirror_training PROPERTIES EXCLUDE_FROM_ALL ON)

# Each file in render/shaders becomes a constant of render/shader_sources.h: figure.frag is shaders::kFigureFrag.
file(GLOB shaders CONFIGURE_DEPENDS render/shaders/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shaders})
set(shader_constants "")
foreach(shader ${shaders})
  cmake_path(GET shader FILENAME file_name)
  string(REGEX MATCHALL "[a-z0-9]+" words ${file_name})
  set(constant k)
  foreach(word ${words})
    string(SUBSTRING ${word} 0 1 initial)
    string(SUBSTRING ${word} 1 -1 rest)
    string(TOUPPER ${initial} initial)
    string(APPEND constant ${initial}${rest})
  endforeach()
  file(READ ${shader} text)
  string(APPEND shader_constants
         "inline constexpr gl::ShaderSource ${constant}{\"${file_name}\", R\"glsl(${text})glsl\"};\n")
endforeach()
configure_file(render/shader_sources.h.in generated/render/shader_sources.h @ONLY)
target_include_directories(fitmirror_render PRIVATE ${PROJECT_BINARY_DIR}/generated)

# The kernels keep vectors in structs, which Arm's scalable vectors do not allow. SSSE3 would add nothing to SSE4.
target_compile_definitions(fitmirror_sim PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
# A unity build, as CI makes, parses the big headers only once anyway.
function(precompile_headers target)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <Eigen/Core> <Eigen/Geometry> <fmt/format.h> <filesystem>
                              <random> <span> <vector> <optional> <utility> ${ARGN})
  endif()
endfunction()
foreach(part sim render daemon offline tools stock training)
  precompile_headers(fitmirror_${part})
endforeach()

# The program looks for its data relative to itself, here as when installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
add_custom_target(fitmirror_data
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${PROJECT_BINARY_DIR}/share/fitmirror
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/config/data ${PROJECT_BINARY_DIR}/share/fitmirror)

add_executable(fitmirror daemon/tools/main.cpp)
target_link_libraries(fitmirror PRIVATE fitmirror_tools)
target_compile_definitions(fitmirror_daemon PUBLIC FITMIRROR_VERSION="${PROJECT_VERSION}")
add_executable(fitmirror-stock daemon/tools/stock/main.cpp)
target_link_libraries(fitmirror-stock PRIVATE fitmirror_stock)
add_dependencies(fitmirror fitmirror_data fitmirror-stock)

add_executable(fitmirror_train EXCLUDE_FROM_ALL daemon/tools/training/main.cpp)
target_link_libraries(fitmirror_train PRIVATE fitmirror_training)
add_dependencies(fitmirror_train fitmirror_data)

include(GNUInstallDirs)
install(TARGETS fitmirror)
install(TARGETS fitmirror-stock DESTINATION libexec/fitmirror)
install(DIRECTORY config/data/ DESTINATION ${CMAKE_INSTALL_DATADIR}/fitmirror)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
