// The functions that JavaScript sees. native/linux/addon.ts declares their types.
#include <napi.h>

#include "lane.h"
#include "layout.h"
#include "watch.h"

namespace {

using Arguments = const Napi::CallbackInfo&;
using Recording = std::vector<RecordedNode>;

template <typename T>
Napi::Value Wrap(Napi::Env env, std::shared_ptr<T> shared) {
  using Held = std::shared_ptr<T>;
  return Napi::External<Held>::New(env, new Held(std::move(shared)), [](Napi::Env, Held* held) { delete held; });
}

template <typename T>
const std::shared_ptr<T>& Unwrap(Napi::Value value) {
  return *value.As<Napi::External<std::shared_ptr<T>>>().Data();
}

int ToInt(Napi::Value value) { return value.As<Napi::Number>(); }
uint32_t ToUint(Napi::Value value) { return value.As<Napi::Number>(); }
std::string ToString(Napi::Value value) { return value.As<Napi::String>(); }

Bytes ToBytes(Napi::Value value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.Data() + array.ByteLength()};
}

template <typename Convert>
auto ToVector(Napi::Value value, Convert convert) {
  const auto array = value.As<Napi::Array>();
  std::vector<decltype(convert(value))> items;
  items.reserve(array.Length());
  for (uint32_t i = 0; i < array.Length(); i++) items.push_back(convert(array.Get(i)));
  return items;
}

Napi::Value Get(Napi::Value object, const char* key) { return object.As<Napi::Object>().Get(key); }

Ioctl ToIoctl(Napi::Value value) {
  const auto to_pointer = [](Napi::Value item) { return Ioctl::Pointer{ToUint(Get(item, "at")), ToUint(Get(item, "to"))}; };
  Ioctl ioctl{ToUint(Get(value, "request")), ToBytes(Get(value, "bytes")), ToVector(Get(value, "pointers"), to_pointer)};
  const size_t size = ioctl.bytes.size();
  bool fits = _IOC_SIZE(ioctl.request) <= size;
  for (const auto [at, to] : ioctl.pointers) fits &= uint64_t{at} + sizeof(void*) <= size && to <= size;
  if (!fits) throw std::out_of_range("An ioctl reaches past its bytes");
  return ioctl;
}

RecordedNode ToRecordedNode(Napi::Value node) {
  const auto to_read = [](Napi::Value read) {
    return RecordedNode::Read{ToIoctl(Get(read, "ioctl")), {ToInt(Get(read, "result")), ToBytes(Get(read, "bytes"))}};
  };
  return {ToString(Get(node, "path")), ToVector(Get(node, "reads"), to_read)};
}

Napi::Object Describe(Napi::Env env, const Field& field) {
  auto fields = Napi::Array::New(env);
  for (const Field& inner : field.fields) fields.Set(fields.Length(), Describe(env, inner));
  auto object = Napi::Object::New(env);
  object.Set("name", field.name);
  object.Set("kind", field.kind);
  object.Set("offset", field.offset);
  object.Set("size", field.size);
  object.Set("count", field.count);
  object.Set("fields", fields);
  object.Set("request", field.request);
  return object;
}

Napi::Value Layout(Arguments in) {
  const std::string name = ToString(in[0]);
  for (const auto layouts : {MediaLayouts, SubdevLayouts, VideoLayouts, BufferLayouts, TimingLayouts, ControlLayouts}) {
    for (const Field& field : layouts()) {
      if (name == field.name) return Describe(in.Env(), field);
    }
  }
  throw std::invalid_argument("The addon has no layout for " + name);
}

void Submit(Arguments in, Lane::Job job) { Unwrap<Lane>(in[0])->Submit(std::move(job)); }

struct Replay {
  std::shared_ptr<Recording> recording;
  std::vector<int> fds;

  bool Differs() const {
    for (size_t i = 0; i < recording->size(); i++) {
      if (HasChanged(i < fds.size() ? fds[i] : -1, (*recording)[i])) return true;
    }
    return false;
  }
};

Replay ToReplay(Napi::Value replay) {
  return {Unwrap<Recording>(Get(replay, "recording")), ToVector(Get(replay, "fds"), ToInt)};
}

void ReplayAll(Arguments in) {
  Submit(in, [replays = ToVector(in[1], ToReplay)](Lane&) {
    Outcome outcome;
    for (const Replay& replay : replays) outcome.bytes.push_back(replay.Differs());
    return outcome;
  });
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  const auto define = [&](const char* name, auto body) {
    exports.Set(name, Napi::Function::New(env, [body](Arguments in) {
      try {
        return body(in);
      } catch (const Napi::Error&) {
        throw;
      } catch (const std::exception& error) {
        throw Napi::Error::New(in.Env(), error.what());
      }
    }, name));
  };
  define("layout", Layout);
  define("startLane", [](Arguments in) { return Wrap(in.Env(), Lane::Start(Mailbox::Open(in.Env(), in[0]))); });
  define("isBusy", [](Arguments in) { return Napi::Boolean::New(in.Env(), Unwrap<Lane>(in[0])->busy()); });
  define("endLane", [](Arguments in) { Unwrap<Lane>(in[0])->End(); });
  define("open", [](Arguments in) { Submit(in, [path = ToString(in[1])](Lane& lane) { return lane.Open(path); }); });
  define("close", [](Arguments in) { Submit(in, [fd = ToInt(in[1])](Lane& lane) { return lane.Close(fd); }); });
  define("ioctl", [](Arguments in) {
    Submit(in, [fd = ToInt(in[1]), ioctl = ToIoctl(in[2]), wait_ms = ToInt(in[3])](Lane&) {
      return Call(fd, ioctl, wait_ms);
    });
  });
  define("testLock", [](Arguments in) { Submit(in, [fd = ToInt(in[1])](Lane&) { return TestLock(fd); }); });
  define("copyMapped", [](Arguments in) {
    Submit(in, [fd = ToInt(in[1]), offset = ToUint(in[2]), length = ToUint(in[3])](Lane&) {
      return CopyMapped(fd, offset, length);
    });
  });
  define("remember", [](Arguments in) {
    return Wrap(in.Env(), std::make_shared<Recording>(ToVector(in[0], ToRecordedNode)));
  });
  define("replay", ReplayAll);
  define("watchEvent", [](Arguments in) {
    return Wrap(in.Env(), Watch::ForEvent(ToInt(in[0]), Mailbox::Open(in.Env(), in[1])));
  });
  define("watchHotplug", [](Arguments in) { return Wrap(in.Env(), Watch::ForHotplug(Mailbox::Open(in.Env(), in[0]))); });
  define("cancel", [](Arguments in) { Unwrap<Watch>(in[0])->Cancel(); });
  return exports;
}

}  // namespace

NODE_API_MODULE(mediafleet, Init)
