# cmake -DNM= -DLIBRARY= -P private_symbols.cmake
#
# A weak function in a kernel object could be linked in for another instruction set's.
execute_process(COMMAND ${NM} -A -C --defined-only --extern-only ${LIBRARY}
                OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "(kernels|strips)\\.cpp\\.o:[0-9a-f]+ [TW] [^\n]*" functions "${symbols}")
if(functions OR NOT symbols MATCHES "earfield::scalar::table")
  message(FATAL_ERROR "the kernel objects must export their tables alone: ${functions}")
endif()
