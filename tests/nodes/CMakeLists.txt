# The file system of tests/program/three_nodes.py, whose tests are skipped without it.
find_path(FUSE3_INCLUDE_DIR fuse3/fuse_lowlevel.h)
find_library(FUSE3_LIBRARY fuse3)
if(FUSE3_INCLUDE_DIR AND FUSE3_LIBRARY)
  add_executable(shared_mount contents.cpp inodes.cpp locks.cpp main.cpp names.cpp unsynced.cpp)
  set_target_properties(shared_mount PROPERTIES UNITY_BUILD ON)
  target_include_directories(shared_mount SYSTEM PRIVATE ${FUSE3_INCLUDE_DIR})
  target_link_libraries(shared_mount PRIVATE ${FUSE3_LIBRARY})
endif()
