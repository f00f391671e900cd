earfield_layer(text SOURCES text_file.cpp units.cpp words.cpp)
target_link_libraries(earfield_text PUBLIC fmt::fmt)
