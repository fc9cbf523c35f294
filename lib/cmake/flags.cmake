include(CheckCXXCompilerFlag)

add_compile_options(-Wall -Wextra -Wshadow)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 gives it falsely for "text" + std::string
endif()
if(INGOT_WERROR)
  add_compile_options(-Werror)
endif()

# These let loops with square roots and selections vectorize. Unlike -ffast-math, they keep NaN and
# the order of sums.
add_compile_options(-fopenmp-simd -fno-math-errno -fno-trapping-math)

if(INGOT_NATIVE)
  foreach(flag -march=native -mprefer-vector-width=512)
    string(MAKE_C_IDENTIFIER "INGOT_HAS${flag}" supported)
    check_cxx_compiler_flag(${flag} ${supported})
    if(${supported})
      add_compile_options(${flag})
    endif()
  endforeach()
endif()

if(INGOT_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
