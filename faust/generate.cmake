# cmake -DFAUST= -DFAMILY= -DKERNEL= -DOUTPUT= -P generate.cmake
#
# Writes one kernel as a C++ class and marks its loop as free of dependences between iterations.
# Without the mark the rows might alias, and the compiler keeps the wider kernels scalar, with or
# without Faust's own -vec. -inpl reads every input before writing, so an output may be an input.
execute_process(
  COMMAND ${FAUST} -lang cpp -light -nvi -inpl -pn ${KERNEL} -cn ${KERNEL} -scn Kernel ${FAMILY}.dsp
  OUTPUT_VARIABLE code COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "for (int i0 = 0;" "EARFIELD_INDEPENDENT for (int i0 = 0;" marked "${code}")
if(marked STREQUAL code)
  message(FATAL_ERROR "no sample loop found in Faust's code for ${KERNEL}")
endif()
# A kernel on strips becomes a template on the type of a sample, which is then a vector register.
if(FAMILY STREQUAL strips)
  string(REGEX REPLACE "#ifndef FAUSTFLOAT[^#]*#[^#]*#endif" "" marked "${marked}")
  string(REGEX REPLACE "(FAUSTFLOAT|float)([ (*])" "Sample\\2" marked "${marked}")
  string(REGEX REPLACE "\n(static Sample|class) " "\ntemplate <class Sample> \\1 " marked "${marked}")
  string(REGEX REPLACE "std::(max|min|sqrt)(<float>)?" "lanes::\\1" marked "${marked}")
endif()
file(WRITE ${OUTPUT} "${marked}")
