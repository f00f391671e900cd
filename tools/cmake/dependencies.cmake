# tools/setup names the Debian package of each.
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
               libpulse libseccomp openssl opus pugixml qhull_r sndfile soxr yaml-cpp)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()

if(EARFIELD_TESTS)
  find_package(benchmark REQUIRED)
  find_package(doctest REQUIRED)
  find_library(RAPIDCHECK rapidcheck REQUIRED)
endif()
