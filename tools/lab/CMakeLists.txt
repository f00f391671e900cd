file(GLOB sources CONFIGURE_DEPENDS metrics/*.cpp simulation/*.cpp)
earfield_layer(lab
  SOURCES ${sources}
  USES host nodes pages
  HIDES Eigen3::Eigen TBB::tbb)

# What only the program and Python need, and so libearfield does not link.
file(GLOB sources CONFIGURE_DEPENDS ablation/*.cpp inspection/*.cpp listening/*.cpp)
earfield_layer(studies
  SOURCES ${sources}
  USES lab
  HIDES Eigen3::Eigen nlohmann_json::nlohmann_json PkgConfig::gsl PkgConfig::libebur128 PkgConfig::libpng)
