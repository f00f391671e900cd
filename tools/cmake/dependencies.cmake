# tools/setup names the Debian package of each.

# For a part that is left out. That is an error if its option is ON, and not AUTO.
function(earfield_lacks option cause)
  if(${option} STREQUAL ON)
    message(FATAL_ERROR "${cause}: run 'tools/setup build'")
  endif()
  message(STATUS "${cause}, and is left out")
endfunction()

find_program(FAUST faust REQUIRED)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_library(ZITA_RESAMPLER zita-resampler REQUIRED)

find_package(PkgConfig REQUIRED)
foreach(module alsa cpp-httplib fftw3f gsl hdf5 jack libconfig++ libebur128 liblo libmpg123 libpng
               libpulse libseccomp openssl opus pugixml qhull_r rtmidi sndfile soxr yaml-cpp)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()

# A copy of FFTW that nothing else in a host can reach. In a shared one, another plug-in could plan
# at the same time, free our plans, give them threads, or change their bits by its wisdom.
find_library(FFTW_ARCHIVE libfftw3f.a HINTS ${fftw3f_LIBDIR})
if(FFTW_ARCHIVE)
  set_property(TARGET PkgConfig::fftw3f PROPERTY INTERFACE_LINK_LIBRARIES ${FFTW_ARCHIVE})
else()
  message(WARNING "There is no libfftw3f.a, so the library and the plug-ins share FFTW with their host")
endif()

if(EARFIELD_TESTS)
  find_package(benchmark REQUIRED)
  find_package(doctest REQUIRED)
  find_library(RAPIDCHECK rapidcheck REQUIRED)
endif()
