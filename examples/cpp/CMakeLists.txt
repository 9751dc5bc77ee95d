# cmake -S . -B build -DCMAKE_PREFIX_PATH=where/polarfec/is/installed && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(uplink CXX)

set(CMAKE_CXX_STANDARD 11)
find_package(polarfec 0.1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(uplink uplink.cpp)
target_link_libraries(uplink PRIVATE polarfec::polarfec Threads::Threads)

# The same program, needing no libpolarfec.so at run time.
add_executable(uplink-static uplink.cpp)
target_link_libraries(uplink-static PRIVATE polarfec::static Threads::Threads)
