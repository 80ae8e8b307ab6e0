cmake_minimum_required(VERSION 3.16)
project(control_loop LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(homotopy REQUIRED)

add_executable(control_loop control_loop.cpp)
target_link_libraries(control_loop homotopy::homotopy)

add_executable(control_loop_static control_loop.cpp)
target_link_libraries(control_loop_static homotopy::static)
