#include "server/api/open_streams.h"

#include <grpcpp/server_context.h>

#include <list>
#include <mutex>
#include <string_view>

namespace boresight::server {
namespace {

namespace experimental = grpc::experimental;

constexpr size_t kMostReflectionStreams = 16;

struct OpenStreams {
  // Cancelling a call runs its interceptors, on the same thread.
  std::recursive_mutex mutex;
  std::list<grpc::ServerContextBase*> contexts;  // Oldest first.
};

// It lives no longer than its call's context.
class StreamTracker final : public experimental::Interceptor {
 public:
  StreamTracker(std::shared_ptr<OpenStreams> open, grpc::ServerContextBase* context)
      : open_(std::move(open)), context_(context) {}
  StreamTracker(const StreamTracker&) = delete;
  StreamTracker& operator=(const StreamTracker&) = delete;
  ~StreamTracker() override { Leave(); }

  void Intercept(experimental::InterceptorBatchMethods* batch) override {
    using Hook = experimental::InterceptionHookPoints;
    if (batch->QueryInterceptionHookPoint(Hook::POST_RECV_INITIAL_METADATA)) Enter();
    if (batch->QueryInterceptionHookPoint(Hook::PRE_SEND_STATUS)) Leave();
    batch->Proceed();
  }

 private:
  void Enter() {
    const std::scoped_lock lock(open_->mutex);
    open_->contexts.push_back(context_);
    if (open_->contexts.size() <= kMostReflectionStreams) return;
    grpc::ServerContextBase* oldest = open_->contexts.front();
    open_->contexts.pop_front();
    oldest->TryCancel();
  }

  void Leave() {
    const std::scoped_lock lock(open_->mutex);
    open_->contexts.remove(context_);
  }

  std::shared_ptr<OpenStreams> open_;
  grpc::ServerContextBase* context_;
};

class StreamTrackers final : public experimental::ServerInterceptorFactoryInterface {
 public:
  experimental::Interceptor* CreateServerInterceptor(experimental::ServerRpcInfo* call) override {
    if (call->method() == nullptr ||
        !std::string_view(call->method()).starts_with("/grpc.reflection."))
      return nullptr;
    return new StreamTracker(open_, call->server_context());
  }

 private:
  std::shared_ptr<OpenStreams> open_ = std::make_shared<OpenStreams>();
};

}  // namespace

std::unique_ptr<experimental::ServerInterceptorFactoryInterface> LimitReflectionStreams() {
  return std::make_unique<StreamTrackers>();
}

}  // namespace boresight::server
