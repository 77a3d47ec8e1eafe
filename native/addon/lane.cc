#include "lane.h"

#include <unistd.h>

#include <stdexcept>
#include <utility>

#include "thread.h"

std::shared_ptr<Lane> Lane::Start(std::shared_ptr<Mailbox> mailbox) {
  auto lane = std::make_shared<Lane>();
  StartThread("device-lane", [lane, mailbox] { lane->Serve(*mailbox); });
  return lane;
}

void Lane::Submit(Job job) {
  {
    const std::lock_guard lock(mutex_);
    if (ending_ || busy_.exchange(true)) throw std::logic_error("The lane is busy or has ended");
    job_ = std::move(job);
  }
  wake_.notify_one();
}

void Lane::End() {
  const std::lock_guard lock(mutex_);
  ending_ = true;
  wake_.notify_one();
}

Outcome Lane::Open(const std::string& path) {
  const int fd = OpenNode(path);
  if (fd >= 0) open_.insert(fd);
  return {fd};
}

Outcome Lane::Close(int fd) {
  if (open_.erase(fd)) close(fd);
  return {};
}

Lane::Job Lane::Next() {
  std::unique_lock lock(mutex_);
  wake_.wait(lock, [this] { return job_ || ending_; });
  return std::exchange(job_, nullptr);
}

void Lane::Serve(Mailbox& mailbox) {
  while (const Job job = Next()) {
    Outcome outcome;
    try {
      outcome = job(*this);
    } catch (const std::bad_alloc&) {
      outcome.result = -ENOMEM;
    }
    busy_ = false;
    mailbox.Post(std::move(outcome));
  }
  for (const int fd : open_) close(fd);
}
