file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
earfield_layer(lab
  SOURCES ${sources}
  USES host nodes
  HIDES Eigen3::Eigen nlohmann_json::nlohmann_json PkgConfig::gsl PkgConfig::libebur128
        PkgConfig::libpng TBB::tbb)
