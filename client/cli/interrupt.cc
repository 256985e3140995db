#include "client/cli/interrupt.h"

#include <semaphore.h>
#include <unistd.h>

#include <csignal>

namespace boresight::cli {
namespace {

// Posting a semaphore is among the few things that a signal handler may do.
sem_t signalled;

void Handle(void (*handler)(int)) {
  struct sigaction action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

}  // namespace

Interrupt::Interrupt() {
  sem_init(&signalled, 0, 0);
  relay_ = std::thread([this] {
    TEMP_FAILURE_RETRY(sem_wait(&signalled));
    source_.request_stop();
  });
  Handle([](int) { sem_post(&signalled); });
}

Interrupt::~Interrupt() {
  Handle(SIG_DFL);
  sem_post(&signalled);
  relay_.join();
}

}  // namespace boresight::cli
