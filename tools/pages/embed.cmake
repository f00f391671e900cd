# cmake -DOUTPUT= -DNAMES=a,b -P embed.cmake, in tools/web: writes the source of `page`.
string(REPLACE "," ";" NAMES "${NAMES}")
set(code "#include \"tools/pages/pages.h\"\n\nstd::string_view earfield::page(std::string_view name) {\n")
foreach(name ${NAMES})
  file(READ ${name} text)
  string(APPEND code "  if (name == \"${name}\") return R\"earfield(${text})earfield\";\n")
endforeach()
list(JOIN NAMES "\", \"" names)
file(WRITE ${OUTPUT} "${code}  return {};\n}\n\n"
           "std::vector<std::string_view> earfield::page_names() { return {\"${names}\"}; }\n")
