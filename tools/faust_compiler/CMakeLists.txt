# earfield-faust, which the engine runs to compile a user's Faust program. It stands beside earfield.
find_program(LLVM_CONFIG NAMES llvm-config-14 llvm-config REQUIRED)
foreach(folder includedir libdir)
  execute_process(COMMAND ${LLVM_CONFIG} --${folder} OUTPUT_VARIABLE llvm_${folder}
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endforeach()
find_library(LLVM_LIBRARY LLVM HINTS ${llvm_libdir} REQUIRED)
find_library(FAUST_LIBRARY faust REQUIRED)

add_executable(earfield-faust confine.cpp harden.cpp main.cpp output_check.cpp vectorise.cpp)
set_target_properties(earfield-faust PROPERTIES UNITY_BUILD ${EARFIELD_UNITY})
target_include_directories(earfield-faust PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(earfield-faust SYSTEM PRIVATE ${CMAKE_SYSROOT}${llvm_includedir})
target_link_libraries(earfield-faust PRIVATE ${FAUST_LIBRARY} ${LLVM_LIBRARY} PkgConfig::libseccomp)
# A sanitizer's shadow memory would not fit within its limit.
target_compile_options(earfield-faust PRIVATE -O1 -fno-sanitize=all)
target_link_options(earfield-faust PRIVATE -fno-sanitize=all)
