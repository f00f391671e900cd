cmake_minimum_required(VERSION 3.25)
project(Earfield VERSION 0.1.0 LANGUAGES CXX)

option(EARFIELD_TESTS "Build the tests and benchmarks" ON)
option(EARFIELD_UNITY "Compile each folder as one unit" ON)
option(EARFIELD_WERROR "Treat warnings as errors" OFF)
set(EARFIELD_WEB AUTO CACHE STRING "Build the browser's parts: ON, OFF, or AUTO if their tools are there")
set(EARFIELD_PYTHON AUTO CACHE STRING "Build the Python package: ON, OFF, or AUTO if pybind11 is there")
set(EARFIELD_PLUGINS AUTO CACHE STRING "Build the plug-ins: ON, OFF, or AUTO if DPF is there")
set(EARFIELD_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")
set(EARFIELD_DEFAULT_SOFA "/usr/share/libmysofa/default.sofa" CACHE FILEPATH "The default HRTF set")

option(EARFIELD_FUZZ "Build the fuzzers, with Clang" OFF)

# Not by the prefix, which may be chosen only when installing.
set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where libraries go, under the prefix")
set(CMAKE_INSTALL_DOCDIR share/doc/earfield)
include(GNUInstallDirs)
include(tools/cmake/compiler.cmake)
include(tools/cmake/dependencies.cmake)
include(tools/cmake/layers.cmake)

# In the order of the layers: each uses only those before it.
add_subdirectory(faust)
add_subdirectory(engine)
add_subdirectory(hrtf)
add_subdirectory(nodes)
add_subdirectory(tools)
include(tools/cmake/package.cmake)
if(EARFIELD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
