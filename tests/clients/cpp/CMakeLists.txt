cmake_minimum_required(VERSION 3.16)
project(clients C CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_STANDARD 99)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

find_package(vslameval 0.1 REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS core imgproc video calib3d)

add_executable(stereo_odometry stereo_odometry.cpp)
target_link_libraries(stereo_odometry vslameval::vslameval ${OpenCV_LIBS})

add_executable(exercise_cpp exercise.cpp)
target_link_libraries(exercise_cpp vslameval::vslameval)

add_executable(exercise_c ../c/exercise.c)
target_link_libraries(exercise_c vslameval::vslameval)
