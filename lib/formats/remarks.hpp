#pragma once

#include <string>
#include <vector>

namespace ingot {

/// Something that a reader has to say of a file.
struct Remark {
  std::string text;
  bool doubtful = false;  ///< whether it is a warning, and not only a description
};

using Remarks = std::vector<Remark>;

inline void append(Remarks& remarks, const Remarks& more) {
  remarks.insert(remarks.end(), more.begin(), more.end());
}

}  // namespace ingot
