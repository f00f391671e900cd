# renderer.wasm: the engine's own convolver and Faust kernels, for the listener's AudioWorklet.
set(pffft ${modules}/@echogarden/pffft-wasm/src)
# Debian's wasi-libc goes by the target's old name.
set(target --target=wasm32-wasi -Wno-deprecated -msimd128 -mbulk-memory -mnontrapping-fptoint -O3)

# earfield_wasm_object(NAME SOURCE FLAGS...) adds to `objects`.
function(earfield_wasm_object name source)
  add_custom_command(OUTPUT ${name}.o DEPENDS ${source} faust_classes DEPFILE ${name}.d
    COMMAND ${CMAKE_CXX_COMPILER_LAUNCHER} ${EARFIELD_WASM_CXX} ${target} ${ARGN}
            -MD -MF ${name}.d -c ${source} -o ${name}.o
    COMMENT "Compiling ${name} to WebAssembly")
  set(objects ${objects} ${name}.o PARENT_SCOPE)
endfunction()

get_directory_property(warnings COMPILE_OPTIONS)
list(FILTER warnings INCLUDE REGEX "^-W")
list(REMOVE_ITEM warnings -Wno-restrict)
set(cxx -std=c++20 -fno-exceptions -DNDEBUG ${warnings} -I${PROJECT_SOURCE_DIR} -isystem ${pffft})
foreach(source
    engine/dsp/convolver engine/dsp/fractional_delay engine/dsp/limiter engine/space/rotation
    hrtf/hrir_set hrtf/hrir_table hrtf/hrtf_convolver hrtf/sphere_mesh nodes/binaural/propagation
    tools/web/wasm/ear_renderer tools/web/wasm/exports tools/web/wasm/real_fft)
  get_filename_component(name ${source} NAME)
  earfield_wasm_object(${name} ${PROJECT_SOURCE_DIR}/${source}.cpp ${cxx})
endforeach()
earfield_wasm_object(kernels ${PROJECT_SOURCE_DIR}/faust/kernels.cpp ${cxx} -DEARFIELD_SET=simd128
                     -isystem ${PROJECT_BINARY_DIR}/faust/generated -ffinite-math-only
                     -fno-signed-zeros -Wno-pass-failed)
earfield_wasm_object(pffft ${pffft}/pffft.c -x c -w -DNDEBUG -Di386 -I${CMAKE_CURRENT_SOURCE_DIR})

set(exports hrirs prepare input decoder places controls ears process)
list(TRANSFORM exports PREPEND -Wl,--export=)
add_custom_command(OUTPUT ${parts}/renderer.wasm DEPENDS ${objects}
  COMMAND ${EARFIELD_WASM_CXX} ${target} -fno-exceptions -mexec-model=reactor -Wl,--strip-all
          ${exports} ${objects} -o ${parts}/renderer.wasm)
add_custom_target(wasm DEPENDS ${parts}/renderer.wasm)
add_dependencies(earfield wasm)

# For the linter, which reads the native build's commands.
if(EARFIELD_TESTS)
  add_library(wasm_native OBJECT EXCLUDE_FROM_ALL ear_renderer.cpp exports.cpp real_fft.cpp)
  target_include_directories(wasm_native PRIVATE ${PROJECT_SOURCE_DIR})
  target_include_directories(wasm_native SYSTEM PRIVATE ${pffft})
endif()
