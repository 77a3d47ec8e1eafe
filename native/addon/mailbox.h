#pragma once
#include <node_api.h>

#include <memory>
#include <mutex>

#include "calls.h"

// Carries outcomes from any thread to one JavaScript function: (result, bytes, monotonicNs).
// It never keeps the process alive, and drops what arrives after JavaScript has ended.
class Mailbox {
 public:
  static std::shared_ptr<Mailbox> Open(napi_env env, napi_value callback);
  ~Mailbox();
  void Post(Outcome outcome);

 private:
  // Node destroys the function when it shuts down, however many threads still hold it.
  struct Line {
    std::mutex mutex;
    napi_threadsafe_function function = nullptr;
  };
  const std::shared_ptr<Line> line_ = std::make_shared<Line>();
};
