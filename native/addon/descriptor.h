#pragma once
#include <unistd.h>

// Owns a file descriptor. Closing a device node can block, so one of those must die off the main thread.
class Descriptor {
 public:
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(const Descriptor&) = delete;
  ~Descriptor() {
    if (fd_ >= 0) close(fd_);
  }
  operator int() const { return fd_; }

 private:
  const int fd_;
};
