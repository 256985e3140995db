#pragma once

#include <functional>

namespace boresight {

// Calls work(i) for each i below `count`, on a few threads. The caller's is one of them, and takes
// the first. What the lowest i throws is thrown again here. Calls may nest: an inner one uses
// the processors that the outer ones leave idle.
void InParallel(int count, const std::function<void(int)>& work);

}  // namespace boresight
