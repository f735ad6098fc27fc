add_library(kilopost_api STATIC results.cpp scenario.cpp simulation.cpp)
add_library(kilopost::kilopost ALIAS kilopost_api)
set_target_properties(kilopost_api PROPERTIES UNITY_BUILD ON EXPORT_NAME kilopost)
target_compile_features(kilopost_api PUBLIC cxx_std_17)
target_include_directories(kilopost_api
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(kilopost_api PRIVATE kilopost_study fmt::fmt)
