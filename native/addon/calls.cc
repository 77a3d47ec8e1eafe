#include "calls.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <ctime>

#include "descriptor.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Structs are packed in little-endian order");

namespace {

constexpr int64_t kNsPerMs = 1'000'000;

int64_t MonotonicNs() {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return int64_t{now.tv_sec} * 1000 * kNsPerMs + now.tv_nsec;
}

// Leaves the answer in `bytes` with its pointers null again, so that equal answers are equal bytes.
int Perform(int fd, const Ioctl& call, Bytes& bytes) {
  bytes = call.bytes;
  for (const auto [at, to] : call.pointers) {
    const uint8_t* target = bytes.data() + to;
    memcpy(&bytes[at], &target, sizeof target);
  }
  const int result = TEMP_FAILURE_RETRY(ioctl(fd, call.request, bytes.data())) < 0 ? -errno : 0;
  for (const auto pointer : call.pointers) memset(&bytes[pointer.at], 0, sizeof(void*));
  return result;
}

}  // namespace

int OpenNode(const std::string& path) {
  const int fd = TEMP_FAILURE_RETRY(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
  return fd < 0 ? -errno : fd;
}

Outcome Call(int fd, const Ioctl& ioctl, int wait_ms) {
  const int64_t end = MonotonicNs() + wait_ms * kNsPerMs;
  // The call comes first: EAGAIN proves that we are streaming, and polling an idle node would start a capture.
  for (bool failed = false;;) {
    Outcome outcome;
    outcome.result = Perform(fd, ioctl, outcome.bytes);
    outcome.monotonic_ns = MonotonicNs();
    const int64_t left = end - outcome.monotonic_ns;
    if (outcome.result != -EAGAIN || left <= 0 || failed) return outcome;
    pollfd node{fd, POLLIN | POLLOUT, 0};
    poll(&node, 1, (left + kNsPerMs - 1) / kNsPerMs);
    failed = node.revents & (POLLERR | POLLHUP | POLLNVAL);
  }
}

Outcome TestLock(int fd) {
  struct flock lock = {};
  lock.l_type = F_WRLCK;
  return {fcntl(fd, F_GETLK, &lock) < 0 ? -errno : lock.l_type != F_UNLCK};
}

Outcome CopyMapped(int fd, uint32_t offset, uint32_t length) {
  if (length == 0) return {};
  Bytes bytes(length);
  void* mapped = mmap(nullptr, length, PROT_READ, MAP_SHARED, fd, offset);
  if (mapped == MAP_FAILED) return {-errno};
  memcpy(bytes.data(), mapped, length);
  munmap(mapped, length);
  return {0, std::move(bytes)};
}

bool HasChanged(int fd, const RecordedNode& node) {
  if (fd < 0) {
    const Descriptor reopened(OpenNode(node.path));
    return reopened < 0 || HasChanged(reopened, node);
  }
  Bytes answer;
  return std::any_of(node.reads.begin(), node.reads.end(), [&](const RecordedNode::Read& read) {
    return Perform(fd, read.ioctl, answer) != read.outcome.result || answer != read.outcome.bytes;
  });
}
