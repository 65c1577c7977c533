# A libFuzzer program for each file in targets/.
if(NOT CMAKE_C_COMPILER_ID MATCHES Clang OR NOT HFV_SANITIZE)
  message(FATAL_ERROR "HFV_FUZZ needs clang, and sanitizers such as -DHFV_SANITIZE=address,undefined")
endif()

# Tracing comparisons leads the fuzzer through parsers, but would only slow the signal processing.
target_compile_options(hfvoice_command PRIVATE -fsanitize=fuzzer-no-link)
target_compile_options(hfvoice_objects PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)

add_library(fuzz_harness STATIC harness.c)
target_link_libraries(fuzz_harness PUBLIC hfvoice_command)

file(GLOB targets CONFIGURE_DEPENDS targets/*.c)
foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()

add_test(NAME fuzz COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run.sh ${PROJECT_BINARY_DIR} quick)
set_tests_properties(fuzz PROPERTIES TIMEOUT 600)
