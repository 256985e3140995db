#pragma once

#include <google/protobuf/timestamp.pb.h>

#include "server/store/page.h"
#include "server/store/query.h"

// What the tables have in common.
namespace boresight::server {

google::protobuf::Timestamp ToTimestamp(int64_t time_us);
int64_t NowUs();

// From a query that runs down its column `key`.
template <typename Item, typename Convert>
Page<Item> ReadPage(Query& row, const char* key, const PageRequest& request,
                    const Convert& convert) {
  Page<Item> page;
  int64_t last = 0;
  while (row.Next()) {
    if (page.items.size() == request.size) {
      page.next_below = last;
      break;
    }
    page.items.push_back(convert(row));
    last = row[key].getInt64();
  }
  return page;
}

}  // namespace boresight::server
