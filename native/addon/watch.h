#pragma once
#include "descriptor.h"
#include "mailbox.h"

// A thread that sleeps in poll(). Each node gets its own, because a driver's poll takes the device's lock and so
// hangs together with a stuck ioctl.
class Watch {
 public:
  // Posts once: 1 for a pending event, 0 when none can come or the watch was cancelled.
  static std::shared_ptr<Watch> ForEvent(int fd, std::shared_ptr<Mailbox> mailbox);
  // Posts whenever a media or V4L2 node comes, goes or gets other permissions, until it is cancelled.
  static std::shared_ptr<Watch> ForHotplug(std::shared_ptr<Mailbox> mailbox);

  Watch();
  void Cancel();

 private:
  const Descriptor cancelled_;
};
