#include "base/text.h"
#include "boresight/v1/access_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/services.h"
#include "server/log.h"

namespace boresight::server {
namespace {

class AccessService final : public v1::AccessService::Service {
 public:
  explicit AccessService(Backend backend)
      : backend_(std::move(backend)), tokens_(backend_.store.tokens) {}

  grpc::Status CreateToken(grpc::ServerContext* context, const v1::CreateTokenRequest* request,
                           v1::CreateTokenResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      CheckNewToken(request->token());
      *response = tokens_.Create(request->token(), caller.name);
      LogInfo(caller.name + " made token " + base::Quoted(request->token().name()));
    });
  }

  grpc::Status ListTokens(grpc::ServerContext* context, const v1::ListTokensRequest* request,
                          v1::ListTokensResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller&) {
      FillPage(*request, "tokens", *response, response->mutable_tokens(),
               [&](const PageRequest& page) { return tokens_.List(page); });
    });
  }

  grpc::Status RevokeToken(grpc::ServerContext* context, const v1::RevokeTokenRequest* request,
                           v1::RevokeTokenResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      *response->mutable_token() = tokens_.Revoke(request->name(), caller.name);
      backend_.gate.EndRevokedUploads();
      LogInfo(caller.name + " revoked token " + base::Quoted(request->name()));
    });
  }

 private:
  const Backend backend_;
  Tokens& tokens_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeAccessService(const Backend& backend) {
  return std::make_unique<AccessService>(backend);
}

}  // namespace boresight::server
