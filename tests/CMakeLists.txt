add_subdirectory(fuzz)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${sources})
target_link_libraries(test_support PUBLIC earfield_library doctest::doctest PkgConfig::liblo ${RAPIDCHECK} ${CMAKE_DL_LIBS})
# Optimising the tests themselves would cost more time than it saves.
target_compile_options(test_support PUBLIC -O0)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_property(SOURCE support/channel_tones.cpp support/signals.cpp support/two_clocks.cpp PROPERTY COMPILE_OPTIONS -O2)
set_property(SOURCE support/files.cpp PROPERTY COMPILE_DEFINITIONS
             EARFIELD_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
             EARFIELD_PROGRAM_FOLDER="${PROJECT_BINARY_DIR}")

foreach(folder faust engine devices hrtf nodes tools)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}-tests ${sources})
  target_link_libraries(${folder}-tests PRIVATE test_support)
  # Files share a unit, to save the compiler and the linter their headers; so each has a namespace.
  set_target_properties(${folder}-tests PROPERTIES UNITY_BUILD ${EARFIELD_UNITY} UNITY_BUILD_BATCH_SIZE 10)
endforeach()
# Tests that play in real time have the machine to themselves.
set(shows "*/live_test.cpp,*/tutorial_test.cpp")
foreach(folder faust engine devices hrtf nodes tools)
  add_test(NAME ${folder} COMMAND ${folder}-tests --source-file-exclude=${shows})
endforeach()
add_test(NAME shows COMMAND tools-tests --source-file=${shows})
set_tests_properties(devices shows PROPERTIES RUN_SERIAL ON)
set_tests_properties(nodes tools PROPERTIES COST 100)
target_link_libraries(engine-tests PRIVATE Eigen3::Eigen PkgConfig::opus)
target_link_libraries(nodes-tests PRIVATE Eigen3::Eigen)
target_link_libraries(tools-tests PRIVATE earfield_cli)
target_link_libraries(devices-tests PRIVATE nlohmann_json::nlohmann_json)
add_dependencies(nodes-tests earfield-faust)
add_dependencies(tools-tests earfield)
add_dependencies(devices-tests earfield)
# These take minutes under the address sanitizer, so they run side by side, the largest first.
if(EARFIELD_SANITIZE MATCHES address)
  file(GLOB sources nodes/*_test.cpp)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    file(SIZE ${source} size)
    add_test(NAME nodes/${name} COMMAND nodes-tests --source-file=*/nodes/${name}.cpp)
    set_property(TEST nodes/${name} PROPERTY COST ${size})
  endforeach()
endif()
if(EARFIELD_SANITIZE STREQUAL thread)
  add_executable(swap-tests engine/player_test.cpp engine/processor_test.cpp)
  target_link_libraries(swap-tests PRIVATE test_support)
  # Those that are left out have one thread, and take minutes here.
  add_test(NAME swaps COMMAND swap-tests "--test-case-exclude=each graph's warm-up*,at any period*")
endif()

add_test(NAME layers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers ${CMAKE_CXX_COMPILER})
add_test(NAME kernel-symbols
         COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=$<TARGET_FILE:earfield_faust>
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/faust/private_symbols.cmake)

if(NOT EARFIELD_SANITIZE)
  add_test(NAME installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed ${PROJECT_BINARY_DIR})
endif()
# Here for the compiler's warnings and the linter; the test above builds it as a user would.
add_library(example OBJECT ${PROJECT_SOURCE_DIR}/tools/library/examples/balance/balance.cpp)
target_link_libraries(example PRIVATE earfield_shared)

file(GLOB web_tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/web/tests/*.test.js)
get_property(has_web GLOBAL PROPERTY EARFIELD_HAS_WEB)
if(NOT has_web)
  list(FILTER web_tests INCLUDE REGEX "/(listening|panel|report|schema)\\.")
endif()
foreach(file ${web_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME web-${name} COMMAND node --test --test-reporter=spec ${file})
  set_property(TEST web-${name} PROPERTY ENVIRONMENT EARFIELD=$<TARGET_FILE:earfield>)
  if(NOT name MATCHES "^(listening|report|schema)$")
    set_property(TEST web-${name} PROPERTY RUN_SERIAL ON)
  endif()
endforeach()
