set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With relative paths, one checkout's objects serve another's, and pip's.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

# Declarations use designated initialisers and leave the other fields at their defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  add_compile_options(-Wno-restrict) # GCC 12 sees an overlap in "text" + std::string
endif()
# For folders in which nothing is hot: optimising them further would slow every first build.
set(EARFIELD_COLD_CODE $<$<CONFIG:Release>:-O1>)
if(EARFIELD_WERROR)
  add_compile_options(-Werror)
endif()
if(EARFIELD_SANITIZE)
  # Eigen loads a pair of floats as one double, at a float's alignment; and following a null pointer
  # stops a run without any check.
  add_compile_options(-g1 -fsanitize=${EARFIELD_SANITIZE} -fno-sanitize=alignment,null
                      -fno-sanitize-recover=undefined -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${EARFIELD_SANITIZE})
endif()

if(EARFIELD_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
