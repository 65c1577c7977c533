# Language level, warnings and code generation for every target.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra $<$<BOOL:${HFV_WERROR}>:-Werror>)
# These let loops over sqrtf() and comparisons vectorise. NaN and infinity keep their meaning.
add_compile_options(-fno-math-errno -fno-trapping-math)
# Complex products without a library call that rescues infinities.
add_compile_options($<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)

# The build type for sanitizers: quick to compile, fast enough for the tests that keep real time.
set(CMAKE_C_FLAGS_CHECKED "-O1 -g1")
if(HFV_SANITIZE)
  add_compile_options(-fsanitize=${HFV_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${HFV_SANITIZE})
endif()

# The product's own source is held to these; tests are not.
set(HFV_STRICT_WARNINGS -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                        -Wcast-qual -Wvla -Wformat=2 -Wundef)

# Collects the C files in and below the given folders.
function(hfv_sources result)
  list(TRANSFORM ARGN APPEND "/*.c")
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${found} PARENT_SCOPE)
endfunction()
