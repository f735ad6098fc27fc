# cmake -D layer=FOLDER -D headers=FOLDER -P check_includes.cmake
# Include paths keep a layer from the others' headers, but not a path that climbs out of its folder.
file(GLOB_RECURSE files ${layer}/*.cpp ${layer}/*.hpp ${headers}/*.hpp)
foreach(file IN LISTS files)
  file(STRINGS ${file} climbing REGEX "^ *# *include *[\"<](/|[^\">]*\\.\\./)")
  if(climbing)
    message(SEND_ERROR "${file}: ${climbing} leaves the layer. See docs/architecture.md.")
  endif()
endforeach()
