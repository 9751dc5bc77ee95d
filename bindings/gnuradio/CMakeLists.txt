# gr-polarfec: polarfec's encoders, decoders and blocks for GNU Radio. See docs/gnuradio.md.
cmake_minimum_required(VERSION 3.16)
project(gr-polarfec CXX C)

set(CMAKE_CXX_STANDARD 17)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(GNUInstallDirs)
set(ENABLE_TESTING OFF) # or GNU Radio's package asks for Boost's test library
find_package(polarfec 0.1 REQUIRED)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
find_package(pybind11 REQUIRED)

set(CMAKE_INSTALL_RPATH "${CMAKE_INSTALL_FULL_LIBDIR}")
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

add_library(gnuradio-polarfec SHARED lib/blocks.cc lib/coder.cc lib/fec.cc lib/packet_coder.cc)
set_target_properties(gnuradio-polarfec PROPERTIES SOVERSION 0)
target_include_directories(gnuradio-polarfec PUBLIC include)
target_link_libraries(gnuradio-polarfec PUBLIC polarfec::polarfec gnuradio::gnuradio-fec)

# Python knows it as gnuradio.polarfec.
pybind11_add_module(python MODULE NO_EXTRAS python/module.cc)
set_target_properties(python PROPERTIES OUTPUT_NAME polarfec)
target_compile_options(python PRIVATE -O1)
target_link_libraries(python PRIVATE gnuradio-polarfec)

# Modules share their types only if they agree on pybind11's definitions, and some builds of GNU
# Radio, such as conda-forge's, set their own. Those stand in a macro that we cannot call, since it
# needs gr_modtool's layout.
file(READ "${Gnuradio_DIR}/GrPybind.cmake" gr_pybind)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=[^ )\n]+" gr_pybind_definitions "${gr_pybind}")
target_compile_definitions(python PRIVATE ${gr_pybind_definitions})

install(TARGETS gnuradio-polarfec)
install(TARGETS python DESTINATION "${GR_PYTHON_DIR}/gnuradio")
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY grc/ DESTINATION "${GRC_BLOCKS_DIR}")
install(DIRECTORY examples/ DESTINATION "${GR_PKG_DATA_DIR}/examples/polarfec")

# The tests use the installed module, so install before running ctest.
enable_testing()
get_filename_component(python_dir "${GR_PYTHON_DIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
add_test(NAME flowgraphs COMMAND "${PYTHON_EXECUTABLE}" -B -m unittest discover -v
  -s "${PROJECT_SOURCE_DIR}/tests" -p "qa_*.py")
set_tests_properties(flowgraphs PROPERTIES TIMEOUT 300 ENVIRONMENT
  "PYTHONPATH=${python_dir};GRC_BLOCKS_PATH=${CMAKE_INSTALL_PREFIX}/${GRC_BLOCKS_DIR}")
add_custom_target(bench USES_TERMINAL COMMAND "${CMAKE_COMMAND}" -E env "PYTHONPATH=${python_dir}"
  "${PYTHON_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/benchmark.py")
