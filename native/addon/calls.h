#pragma once
// The system calls that a lane makes. Each may block for ever.
#include <cstdint>
#include <string>
#include <vector>

using Bytes = std::vector<uint8_t>;

struct Outcome {
  int result = 0;  // Negative for an errno.
  Bytes bytes = {};
  uint64_t monotonic_ns = 0;
};

// An ioctl's struct, followed by whatever it points to.
struct Ioctl {
  struct Pointer {
    uint32_t at, to;
  };
  uint32_t request;
  Bytes bytes;
  std::vector<Pointer> pointers;
};

struct RecordedNode {
  struct Read {
    Ioctl ioctl;
    Outcome outcome;
  };
  std::string path;
  std::vector<Read> reads;
};

int OpenNode(const std::string& path);
// For up to `wait_ms`, a call that answers EAGAIN is repeated whenever a buffer is ready.
Outcome Call(int fd, const Ioctl& ioctl, int wait_ms);
Outcome TestLock(int fd);
Outcome CopyMapped(int fd, uint32_t offset, uint32_t length);
// With a negative `fd` the node is opened for the moment.
bool HasChanged(int fd, const RecordedNode& node);
