# The browser's parts, which take other toolchains, lie beside the program's stock.
set(modules ${CMAKE_CURRENT_SOURCE_DIR}/node_modules)
set(parts ${PROJECT_BINARY_DIR}/share/earfield-web)
find_program(EARFIELD_WASM_CXX clang++-22)
if(NOT EARFIELD_WASM_CXX OR NOT EXISTS ${modules}/dashjs)
  if(EARFIELD_WEB STREQUAL ON)
    message(FATAL_ERROR "The browser's parts need clang++-22 and npm's packages: run 'tools/setup web'")
  endif()
  return()
elseif(NOT EARFIELD_WEB)
  return()
endif()
add_subdirectory(wasm)

set(face @mediapipe/face_mesh/face_mesh)
foreach(file
    dashjs/dist/modern/umd/dash.mediaplayer.min.js opus-decoder/dist/opus-decoder.min.js
    ${face}.js ${face}.binarypb ${face}_solution_packed_assets.data
    ${face}_solution_packed_assets_loader.js ${face}_solution_simd_wasm_bin.js
    ${face}_solution_simd_wasm_bin.wasm)
  get_filename_component(name ${file} NAME)
  configure_file(${modules}/${file} ${parts}/${name} COPYONLY NO_SOURCE_PERMISSIONS)
endforeach()

# They are handed on to every listener, so their notices go with them.
string(CONCAT notices "MediaPipe Face Mesh: Copyright Google LLC, Apache 2.0.\n"
                      "opus-decoder: Copyright Ethan Halsall, MIT.\n")
function(earfield_web_notice title file)
  if(EXISTS ${file})
    file(READ ${file} text)
    set(notices "${notices}\n---- ${title}\n\n${text}" PARENT_SCOPE)
  endif()
endfunction()
earfield_web_notice(Earfield ${PROJECT_SOURCE_DIR}/LICENSE)
earfield_web_notice(dash.js ${modules}/dashjs/LICENSE.md)
earfield_web_notice(PFFFT ${modules}/@echogarden/pffft-wasm/COPYING)
earfield_web_notice(Opus /usr/share/doc/libopus-dev/copyright)
earfield_web_notice(wasi-libc /usr/share/doc/wasi-libc/copyright)
earfield_web_notice("MediaPipe and libc++" /usr/share/common-licenses/Apache-2.0)
file(WRITE ${parts}/NOTICES.txt "${notices}")
install(DIRECTORY ${parts} DESTINATION share COMPONENT program)
set_property(GLOBAL PROPERTY EARFIELD_HAS_WEB ON)
