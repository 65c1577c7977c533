cmake_minimum_required(VERSION 3.19)
project(hfvoice VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Digital voice for HF radio: STANAG 4197, 4198 and 4479")

option(HFV_LIBRARY_ONLY "Build libhfvoice without the command and what only it needs" OFF)
option(HFV_WERROR "Treat warnings as errors" OFF)
set(HFV_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(HFV_FUZZ "Build the fuzz targets; needs clang and HFV_SANITIZE" OFF)
option(BUILD_TESTING "Build the tests and benchmarks" ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

include(cmake/library.cmake)
if(NOT HFV_LIBRARY_ONLY)
  include(cmake/command.cmake)
endif()
include(cmake/install.cmake)
include(cmake/package.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
