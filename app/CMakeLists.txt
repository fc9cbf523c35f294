add_executable(ingot_program main.cpp command_line.cpp session.cpp
               run.cpp check.cpp cases.cpp table.cpp sweep.cpp python.cpp)
set_target_properties(ingot_program PROPERTIES OUTPUT_NAME ingot UNITY_BUILD ON)
target_include_directories(ingot_program PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ingot_program PRIVATE ingot_objects CLI11::CLI11 nlohmann_json::nlohmann_json)
