# cmake -DFAUST= -DSOURCE= -DKERNEL= -DOUTPUT= -P generate.cmake
#
# Writes one kernel as a C++ class and marks its loop as free of dependences between iterations.
# Without the mark the rows might alias, and the compiler keeps the wider kernels scalar, with or
# without Faust's own -vec. -inpl reads every input before writing, so an output may be an input.
execute_process(
  COMMAND ${FAUST} -lang cpp -light -nvi -inpl -pn ${KERNEL} -cn ${KERNEL} -scn Kernel ${SOURCE}
  OUTPUT_VARIABLE code COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "for (int i0 = 0;" "EARFIELD_INDEPENDENT for (int i0 = 0;" marked "${code}")
if(marked STREQUAL code)
  message(FATAL_ERROR "no sample loop found in Faust's code for ${KERNEL}")
endif()
file(WRITE ${OUTPUT} "${marked}")
