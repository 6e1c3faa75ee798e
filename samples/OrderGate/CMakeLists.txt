cmake_minimum_required(VERSION 3.20)
project(OrderGate LANGUAGES CXX)
find_package(FactorCov REQUIRED)

add_executable(gate gate.cpp)
target_link_libraries(gate PRIVATE FactorCov::factorcov)
target_compile_features(gate PRIVATE cxx_std_17)
target_compile_options(gate PRIVATE -Wall -Wextra -Wpedantic -Werror)
