file(GLOB simulation_sources CONFIGURE_DEPENDS simulation/*.cpp)
earfield_layer(simulation SOURCES ${simulation_sources} USES nodes run HIDES TBB::tbb)

file(GLOB program_sources CONFIGURE_DEPENDS program/*.cpp verbs/*.cpp)
add_executable(earfield ${program_sources})
target_link_libraries(earfield PRIVATE earfield_live earfield_simulation CLI11::CLI11
                                       nlohmann_json::nlohmann_json)
set_property(SOURCE program/main.cpp PROPERTY COMPILE_DEFINITIONS
             EARFIELD_VERSION="${PROJECT_VERSION}")

# The program looks for its stock beside itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_BINARY_DIR}/share/earfield SYMBOLIC)

if(EARFIELD_TESTS)
  file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmarks/*.cpp)
  add_executable(earfield-bench ${benchmark_sources})
  target_link_libraries(earfield-bench PRIVATE earfield_live earfield_simulation benchmark::benchmark)
  set_property(SOURCE benchmarks/workloads.cpp PROPERTY COMPILE_DEFINITIONS
               EARFIELD_STOCK_FOLDER="${PROJECT_SOURCE_DIR}/graphs")
endif()
