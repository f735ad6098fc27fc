set(Python_EXECUTABLE ${KILOPOST_PYTHON})
find_package(Python QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(WARNING "${KILOPOST_PYTHON} has no headers (python3-dev), so no kilopost.Simulation")
  return()
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE from_pip
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 REQUIRED CONFIG HINTS ${from_pip})

pybind11_add_module(_kilopost NO_EXTRAS module.cpp)
set_target_properties(_kilopost PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
target_link_libraries(_kilopost PRIVATE kilopost_api)
# Python may have loaded another HDF5, or another fmt.
target_link_options(_kilopost PRIVATE LINKER:--exclude-libs,ALL)
