file(GLOB sources CONFIGURE_DEPENDS *.cpp)
earfield_layer(io
  SOURCES ${sources}
  USES graph
  HIDES Eigen3::Eigen PkgConfig::hdf5 PkgConfig::libconfig++ PkgConfig::liblo PkgConfig::libmpg123
        PkgConfig::opus PkgConfig::pugixml PkgConfig::sndfile ${CMAKE_DL_LIBS})
