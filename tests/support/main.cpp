#include <gtest/gtest.h>

#include "ingot/ingot.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const ingot::Session session(argc, argv);
  if (session.rank() != 0) {
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
  }
  return RUN_ALL_TESTS();
}
