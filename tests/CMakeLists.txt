# Not part of the default build, so that `cmake --build` gives the program quickly:
# `cmake --build build --target ingot_checks` builds them, as tests/run.sh does.
add_custom_target(ingot_checks DEPENDS ingot_program ingot)

add_executable(ingot_kernels EXCLUDE_FROM_ALL benchmarks/kernels.cpp)
target_link_libraries(ingot_kernels PRIVATE ingot_objects)
add_dependencies(ingot_checks ingot_kernels)

add_executable(ingot_example EXCLUDE_FROM_ALL ../docs/example/watch.cpp)
target_link_libraries(ingot_example PRIVATE ingot::ingot)
add_dependencies(ingot_checks ingot_example)

find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest was not found, so there are no tests")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp unit/*.cpp verification/*.cpp)
add_executable(ingot_tests EXCLUDE_FROM_ALL ${sources})
target_include_directories(ingot_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(ingot_tests PRIVATE -O1 -Wno-shadow)  # joined files see each other's names
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(ingot_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
endif()
target_link_libraries(ingot_tests PRIVATE ingot_objects GTest::gtest)
add_dependencies(ingot_checks ingot_tests)

# Open MPI as root, with more ranks than cores, and beside other tests. Leaks are not checked, as
# Open MPI has many of its own.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0)

function(add_suite suite)
  foreach(ranks IN LISTS ARGN)
    add_test(NAME ${suite}.ranks${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:ingot_tests>
                     --gtest_filter=${suite}.*)
    set_tests_properties(${suite}.ranks${ranks} PROPERTIES
                         PROCESSORS ${ranks} ENVIRONMENT "${environment}" TIMEOUT 1200
                         FAIL_REGULAR_EXPRESSION "Running 0 tests")
  endforeach()
endfunction()

# Each source holds suites that run alone; those listed here run on several ranks too.
set(parallel Partition Probing Matrices Operators Solvers Invariants Symmetry CutOut Bodies LikeTheBinary Voids Pulling Blur TrueVolumes
    SlowMoulds Grains HeatSources Stirring Eddies)
foreach(source IN LISTS sources)
  file(STRINGS ${source} lines REGEX "^TEST\\(")
  list(TRANSFORM lines REPLACE "^TEST\\(([A-Za-z0-9_]+),.*" "\\1")
  list(APPEND suites ${lines})
endforeach()
list(REMOVE_DUPLICATES suites)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(suite IN LISTS suites)
  if(suite IN_LIST parallel)
    add_suite(${suite} 1 2 3)
  elseif(suite STREQUAL Ranks)
    add_suite(${suite} 2 3 4)
  else()
    add_suite(${suite} 1)
  endif()
endforeach()

set(INGOT_TEST_PYTHON "" CACHE FILEPATH "A Python with h5py and matplotlib, for the command-line tests")
if(NOT INGOT_TEST_PYTHON)
  string(REPLACE ":" ";" folders "$ENV{PATH}")
  foreach(folder IN LISTS folders ITEMS /usr/bin)
    execute_process(COMMAND ${folder}/python3 -c "import h5py, matplotlib"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status STREQUAL 0)
      set(INGOT_TEST_PYTHON ${folder}/python3)
      break()
    endif()
  endforeach()
endif()
if(NOT INGOT_TEST_PYTHON)
  message(WARNING "No Python with h5py and matplotlib was found, so the command-line tests are left out")
  return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ cli. name ${name})
  add_test(NAME ${name} COMMAND ${INGOT_TEST_PYTHON} -B ${script} -v)
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 SKIP_RETURN_CODE 77 ENVIRONMENT
    "${environment};INGOT_BUILD=${PROJECT_BINARY_DIR};INGOT_MPIEXEC=${MPIEXEC_EXECUTABLE};INGOT_SANITIZE=${INGOT_SANITIZE}")
endforeach()
