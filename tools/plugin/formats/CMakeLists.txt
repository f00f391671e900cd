# Each format in each size, as small files that lie in the build's lib as they do when installed.
include(dpf.cmake)

add_library(dpf INTERFACE)
target_include_directories(dpf INTERFACE . ${PROJECT_SOURCE_DIR})
target_include_directories(dpf SYSTEM INTERFACE ${dpf})
string(REPLACE "." "," version ${PROJECT_VERSION})
target_compile_definitions(dpf INTERFACE EARFIELD_VERSION_PARTS=${version})

# For the linter, which would otherwise read it eighteen times.
add_library(plugin_source OBJECT EXCLUDE_FROM_ALL plugin.cpp)
target_link_libraries(plugin_source PRIVATE dpf)
target_compile_definitions(plugin_source PRIVATE EARFIELD_INPUTS=4 DISTRHO_PLUGIN_TARGET_LV2)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)

set(unit ${CMAKE_CURRENT_BINARY_DIR}/unit.cpp)
file(CONFIGURE OUTPUT ${unit} CONTENT "#include <DistrhoPluginMain.cpp>\n#include \"plugin.cpp\"\n")

set(generator ${EARFIELD_DPF}/utils/lv2-ttl-generator/lv2_ttl_generator.c)
add_executable(lv2-ttl-generator ${generator})
set_source_files_properties(${generator} PROPERTIES LANGUAGE CXX COMPILE_OPTIONS "-w;-fpermissive")
target_link_libraries(lv2-ttl-generator PRIVATE ${CMAKE_DL_LIBS})

add_custom_target(plugins ALL)
function(earfield_plugin format inputs folder suffix symbols)
  string(TOLOWER earfield-${inputs}-${format} target)
  add_library(${target} MODULE ${unit})
  add_dependencies(plugins ${target})
  target_link_libraries(${target} PRIVATE dpf earfield_plugin_shared ${CMAKE_DL_LIBS})
  target_compile_definitions(${target} PRIVATE EARFIELD_INPUTS=${inputs} DISTRHO_PLUGIN_TARGET_${format})
  # It only passes calls on, and there are eighteen to compile.
  target_compile_options(${target} PRIVATE -O0)
  target_link_options(${target} PRIVATE LINKER:--version-script=${EARFIELD_DPF}/utils/symbols/${symbols}.version)
  file(RELATIVE_PATH up /lib/${folder} /lib)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME earfield-${inputs} SUFFIX ${suffix}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder}
    BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/${up}")
  install(TARGETS ${target} DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder})
endfunction()

foreach(inputs 2 4 8 16 32 64)
  set(name earfield-${inputs})
  earfield_plugin(CLAP ${inputs} clap/earfield .clap clap)
  earfield_plugin(VST3 ${inputs} vst3/${name}.vst3/Contents/${CMAKE_SYSTEM_PROCESSOR}-linux .so vst3)
  earfield_plugin(LV2 ${inputs} lv2/${name}.lv2 .so lv2-dsp)
  set(bundle ${PROJECT_BINARY_DIR}/lib/lv2/${name}.lv2)
  add_custom_command(TARGET ${name}-lv2 POST_BUILD WORKING_DIRECTORY ${bundle}
    COMMAND lv2-ttl-generator ${bundle}/${name}.so > /dev/null)
  install(FILES ${bundle}/manifest.ttl ${bundle}/${name}.ttl DESTINATION ${CMAKE_INSTALL_LIBDIR}/lv2/${name}.lv2)
endforeach()
