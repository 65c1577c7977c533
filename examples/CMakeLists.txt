# A project of its own, which uses an installed libhfvoice.
cmake_minimum_required(VERSION 3.18)
project(hfvoice_examples LANGUAGES C)

find_package(hfvoice 0.1 REQUIRED)

add_executable(send send.c)
target_link_libraries(send PRIVATE hfvoice::hfvoice)

add_executable(receive receive.c)
target_link_libraries(receive PRIVATE hfvoice::static)
