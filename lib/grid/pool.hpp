// Work storage that is made once, and lent to one borrower at a time.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace ingot {

/// An item of a Pool, which is the borrower's alone while this lives. It arrives holding whatever
/// its last borrower left.
template <class T>
class Loan {
 public:
  Loan(T& item, const char*& holder) : item_(item), holder_(&holder) {}
  Loan(Loan&& other) noexcept
      : item_(other.item_), holder_(std::exchange(other.holder_, nullptr)) {}
  ~Loan() {
    if (holder_ != nullptr) *holder_ = nullptr;
  }
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;

  T& operator*() const { return item_; }
  T* operator->() const { return &item_; }

 private:
  T& item_;
  const char** holder_;
};

template <class T>
class Pool {
 public:
  template <class Make>
  Pool(std::size_t count, Make make) : holders_(count, nullptr) {
    for (std::size_t n = 0; n < count; ++n) items_.push_back(make());
  }

  /// `name` says what the item will hold. With none free, two borrowers would share one: that is a
  /// fault of the program, and the error names them.
  [[nodiscard]] Loan<T> borrow(const char* name) {
    for (std::size_t n = 0; n < items_.size(); ++n) {
      if (holders_[n] != nullptr) continue;
      holders_[n] = name;
      return {items_[n], holders_[n]};
    }
    std::string message = std::string("no work storage is free for '") + name + "'; it holds";
    for (const char* holder : holders_) message += std::string(" '") + holder + "'";
    throw std::logic_error(message);
  }

  /// For clearing them while none is lent.
  [[nodiscard]] std::vector<T>& items() { return items_; }

 private:
  std::vector<T> items_;
  std::vector<const char*> holders_;
};

}  // namespace ingot
