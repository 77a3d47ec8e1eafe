#include "mailbox.h"

#include <stdexcept>

namespace {

void Deliver(napi_env env, napi_value callback, void*, void* data) {
  const std::unique_ptr<Outcome> outcome(static_cast<Outcome*>(data));
  if (!env) return;
  const Bytes& bytes = outcome->bytes;
  napi_value undefined;
  napi_get_undefined(env, &undefined);
  napi_value arguments[] = {undefined, undefined, undefined};
  napi_create_int32(env, outcome->result, &arguments[0]);
  if (!bytes.empty()) napi_create_buffer_copy(env, bytes.size(), bytes.data(), nullptr, &arguments[1]);
  if (outcome->monotonic_ns) napi_create_bigint_uint64(env, outcome->monotonic_ns, &arguments[2]);
  napi_call_function(env, undefined, callback, 3, arguments, nullptr);
}

}  // namespace

std::shared_ptr<Mailbox> Mailbox::Open(napi_env env, napi_value callback) {
  auto mailbox = std::make_shared<Mailbox>();
  auto held = std::make_unique<std::shared_ptr<Line>>(mailbox->line_);
  const auto hang_up = [](napi_env, void* data, void*) {
    const std::unique_ptr<std::shared_ptr<Line>> line(static_cast<std::shared_ptr<Line>*>(data));
    const std::lock_guard lock((*line)->mutex);
    (*line)->function = nullptr;
  };
  napi_value name;
  napi_create_string_utf8(env, "mediafleet", NAPI_AUTO_LENGTH, &name);
  napi_threadsafe_function& function = mailbox->line_->function;
  if (napi_create_threadsafe_function(env, callback, nullptr, name, 0, 1, held.get(), hang_up, nullptr, Deliver,
                                      &function) != napi_ok) {
    throw std::invalid_argument("Expected a callback");
  }
  held.release();
  napi_unref_threadsafe_function(env, function);
  return mailbox;
}

Mailbox::~Mailbox() {
  const std::lock_guard lock(line_->mutex);
  if (line_->function) napi_release_threadsafe_function(line_->function, napi_tsfn_release);
}

void Mailbox::Post(Outcome outcome) {
  auto letter = std::make_unique<Outcome>(std::move(outcome));
  const std::lock_guard lock(line_->mutex);
  if (!line_->function) return;
  if (napi_call_threadsafe_function(line_->function, letter.get(), napi_tsfn_nonblocking) == napi_ok) {
    letter.release();
  } else {
    line_->function = nullptr;  // It is closing, which also counts as our release.
  }
}
