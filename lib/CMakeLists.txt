file(GLOB sources CONFIGURE_DEPENDS */*.cpp */*/*.cpp)
file(GLOB embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ../cases/*.yaml ../cases/*/*.yaml ../cases/shapes/*.stl ../options/*.opts
     ../app/python/ingot/*.py ../app/python/ingot/figures/*.py ../app/python/ingot/figures/*.js)
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(
  OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}" -DOUTPUT=embedded.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded_paths} cmake/embed.cmake
  VERBATIM)

# The program and the tests link these objects directly, so the program is one file that can be
# copied anywhere.
add_library(ingot_objects OBJECT ${sources} embedded.cpp)
set_target_properties(ingot_objects PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(ingot_objects PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ingot_objects
  PUBLIC PkgConfig::PETSC MPI::MPI_CXX HDF5::HDF5 fmt::fmt
  PRIVATE PkgConfig::MUPARSER yaml-cpp::yaml-cpp nlohmann_json::nlohmann_json Iconv::Iconv ZLIB::ZLIB
          ${CMAKE_DL_LIBS})
target_compile_definitions(ingot_objects PRIVATE INGOT_VERSION="${PROJECT_VERSION}")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(ingot_objects PRIVATE -fno-semantic-interposition)
endif()

# Reading headers takes most of a build, so the sources without marked loops are joined, folder by folder.
# Names in anonymous namespaces must therefore be unique.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(ingot_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} marks REGEX "INGOT_SIMD|omp simd")
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    if(NOT marks)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endif()

# Shared, so that its users need to find none of its dependencies.
add_library(ingot SHARED)
add_library(ingot::ingot ALIAS ingot)
target_link_libraries(ingot PRIVATE $<BUILD_INTERFACE:ingot_objects>)
target_include_directories(ingot INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(ingot INTERFACE cxx_std_20)
# The interface only ever grows, so programs linked against the first release must keep finding this
# name. It does not follow the project's version.
set_target_properties(ingot PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0.1)
