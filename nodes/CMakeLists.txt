file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
earfield_layer(nodes SOURCES ${sources} USES graph hrtf HIDES Eigen3::Eigen)
