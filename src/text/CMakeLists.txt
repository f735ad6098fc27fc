find_package(Iconv REQUIRED)
kilopost_layer(text MERGED PRIVATE fmt::fmt Iconv::Iconv ${yaml_library})

# The tables lie in the Python package, since pip installs that folder alone.
set(notation_file ${PROJECT_SOURCE_DIR}/postprocess/kilopost/text/notation.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${notation_file})
file(READ ${notation_file} notation)
file(CONFIGURE OUTPUT notation_yaml.inc CONTENT "R\"yaml(@notation@)yaml\"\n" @ONLY)
target_include_directories(kilopost_text PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
