# Builds libfactorcov: the loader from C, and beside it an engine for each kind of processor from C#. See docs/c.md.
cmake_minimum_required(VERSION 3.20)
file(STRINGS ../Directory.Build.props version REGEX "<Version>")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(FactorCov VERSION ${version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(runtime linux-x64)
  set(processors x86-64-v4 x86-64-v3 x86-64)
elseif(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  set(runtime linux-arm64)
  set(processors armv8-a)
else()
  message(FATAL_ERROR "libfactorcov builds for Linux on x86-64 or 64-bit Arm.")
endif()
set(FACTORCOV_PROCESSORS ${processors} CACHE STRING "The processors to build an engine for")
find_program(DOTNET dotnet HINTS ENV DOTNET_ROOT)
if(NOT DOTNET)
  message(FATAL_ERROR "Building libfactorcov needs the .NET 10 SDK, and dotnet is not on the path.")
endif()

# The loader's list of functions comes from the header, so the two cannot differ.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/factorcov.h)
file(READ include/factorcov.h header)
string(REGEX MATCHALL "fc_status fc_[a-z_]+\\([^)]*\\)" prototypes "${header}")
foreach(prototype IN LISTS prototypes)
  string(REGEX REPLACE "/\\*[^*]*\\*/|\n" "" prototype "${prototype}")
  string(REGEX MATCH "(fc_[a-z_]+)\\((.*)\\)" prototype "${prototype}")
  set(name "${CMAKE_MATCH_1}")
  set(parameters "${CMAKE_MATCH_2}")
  string(REGEX REPLACE "^void$|[^,]*[ *]" "" arguments "${parameters}")
  string(REGEX MATCH "decision$" decision "${arguments}")
  string(APPEND functions "FUNCTION(${name}, (${parameters}), (${arguments}), ${decision})\n")
endforeach()
file(CONFIGURE OUTPUT functions.inc CONTENT "${functions}")

add_library(factorcov SHARED
  loader/calls.c loader/engine.c loader/error.c loader/hooks.c loader/processor.c loader/room.c)
add_library(FactorCov::factorcov ALIAS factorcov)
set_target_properties(factorcov PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden SOVERSION 1)
target_compile_definitions(factorcov PRIVATE _GNU_SOURCE)
target_compile_options(factorcov PRIVATE -O2 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
target_include_directories(factorcov PRIVATE ${PROJECT_BINARY_DIR} PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(factorcov PRIVATE ${CMAKE_DL_LIBS} -pthread)
target_link_options(factorcov PRIVATE LINKER:-z,nodelete) # A runtime cannot be unloaded, and calls back into this.

# dotnet knows what is out of date, so it is always asked. The engines share their IL, so they are built in turn.
foreach(processor IN LISTS FACTORCOV_PROCESSORS)
  set(engine ${PROJECT_BINARY_DIR}/libfactorcov-${processor}.so)
  list(APPEND engines ${engine})
  list(APPEND commands
    COMMAND ${DOTNET} publish --runtime ${runtime} --artifacts-path ${PROJECT_BINARY_DIR}/dotnet
      --output ${PROJECT_BINARY_DIR}/${processor} --nologo --verbosity quiet
      -p:Processor=${processor} -p:RunAnalyzers=false -p:CppCompilerAndLinker=${CMAKE_C_COMPILER}
    COMMAND ${CMAKE_COMMAND} -E copy_if_different ${PROJECT_BINARY_DIR}/${processor}/FactorCov.Native.so ${engine})
endforeach()
add_custom_target(factorcov_engines ${commands} BYPRODUCTS ${engines} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Compiling the engines" VERBATIM)
add_dependencies(factorcov factorcov_engines)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/FactorCov)
install(TARGETS factorcov EXPORT FactorCov)
install(PROGRAMS ${engines} DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES include/factorcov.h TYPE INCLUDE)
install(EXPORT FactorCov NAMESPACE FactorCov:: FILE FactorCovConfig.cmake DESTINATION ${package})
write_basic_package_version_file(FactorCovConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/FactorCovConfigVersion.cmake DESTINATION ${package})

# Paths are relative to the file itself, so the prefix can be chosen at install, and moved.
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(factorcov.pc.in factorcov.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/factorcov.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
