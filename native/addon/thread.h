#pragma once
#include <functional>

// Runs `body` on a detached thread with a small stack and no signals. Nobody ever joins it, so a call that hangs
// in the kernel holds up neither the event loop nor the exit. Throws when the system has no thread to give.
void StartThread(const char* name, std::function<void()> body);
