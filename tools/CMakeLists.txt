add_compile_definitions(EARFIELD_VERSION="${PROJECT_VERSION}")

file(GLOB simulation_sources CONFIGURE_DEPENDS simulation/*.cpp)
earfield_layer(simulation SOURCES ${simulation_sources} USES nodes run HIDES TBB::tbb)

file(GLOB metrics_sources CONFIGURE_DEPENDS metrics/*.cpp)
earfield_layer(metrics SOURCES ${metrics_sources} USES dsp space text HIDES Eigen3::Eigen)

file(GLOB inspection_sources CONFIGURE_DEPENDS inspection/*.cpp)
earfield_layer(inspection SOURCES ${inspection_sources} USES metrics nodes HIDES Eigen3::Eigen)

file(GLOB assets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/assets assets/*/*)
list(JOIN assets "," asset_names)
list(TRANSFORM assets PREPEND assets/)
add_custom_command(
  OUTPUT assets.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/assets.cpp -DNAMES=${asset_names}
          -P embed.cmake
  DEPENDS ${assets} assets/embed.cmake
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/assets)
earfield_layer(assets SOURCES assets.cpp)

file(GLOB ablation_sources CONFIGURE_DEPENDS ablation/*.cpp)
earfield_layer(ablation SOURCES ${ablation_sources} USES metrics simulation
               HIDES earfield_assets nlohmann_json::nlohmann_json)

file(GLOB panel_sources CONFIGURE_DEPENDS panel/*.cpp)
earfield_layer(panel SOURCES ${panel_sources} USES live
               HIDES earfield_assets nlohmann_json::nlohmann_json PkgConfig::cpp-httplib)

file(GLOB program_sources CONFIGURE_DEPENDS program/*.cpp verbs/*.cpp)
add_executable(earfield ${program_sources})
target_link_libraries(earfield PRIVATE earfield_ablation earfield_inspection earfield_panel CLI11::CLI11
                                       nlohmann_json::nlohmann_json)


# The program looks for its stock beside itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_BINARY_DIR}/share/earfield SYMBOLIC)

if(EARFIELD_TESTS)
  file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmarks/*.cpp)
  add_executable(earfield-bench ${benchmark_sources})
  target_link_libraries(earfield-bench PRIVATE earfield_live earfield_simulation benchmark::benchmark)
  find_library(ZITA_CONVOLVER zita-convolver)
  if(ZITA_CONVOLVER)
    target_link_libraries(earfield-bench PRIVATE ${ZITA_CONVOLVER})
    set_property(SOURCE benchmarks/zita.cpp PROPERTY COMPILE_DEFINITIONS EARFIELD_HAS_ZITA)
  endif()
  set_property(SOURCE benchmarks/workloads.cpp PROPERTY COMPILE_DEFINITIONS
               EARFIELD_STOCK_FOLDER="${PROJECT_SOURCE_DIR}/graphs")
endif()
