// runtime.hpp, with launches that can be captured and replayed as CUDA's graphs are: each keeps
// the values that its arguments had.
#include <vector>

#define cudaLaunchKernel standin_launch_now
#include "runtime.hpp"
#undef cudaLaunchKernel

struct standin_node {
  const void *kernel;
  dim3 blocks, threads;
  size_t shared_bytes;
  std::vector<uint64_t> arguments;
};
using standin_graph = std::vector<standin_node>;
inline standin_graph *standin_capturing;

// For sets in f32, whose scalars all have four bytes.
inline int cudaLaunchKernel(const void *kernel, dim3 blocks, dim3 threads, void **arguments,
                            size_t shared_bytes, cudaStream_t stream) {
  if (!standin_capturing)
    return standin_launch_now(kernel, blocks, threads, arguments, shared_bytes, stream);
  Dl_info found;
  if (!dladdr(kernel, &found)) abort();
  const auto *entry = static_cast<const standin_kernel *>(
      dlsym(RTLD_DEFAULT, (std::string(found.dli_sname) + "_entry").c_str()));
  std::vector<uint64_t> values(entry->argument_count);
  for (size_t i = 0; i < values.size(); i++)
    memcpy(&values[i], arguments[i], entry->pointer_arguments >> i & 1U ? sizeof(void *) : 4);
  standin_capturing->push_back({kernel, blocks, threads, shared_bytes, values});
  return 0;
}

template <typename Work> standin_graph standin_capture(Work work) {
  standin_graph graph;
  standin_capturing = &graph;
  work();
  standin_capturing = nullptr;
  return graph;
}

inline int standin_replay(standin_graph graph) {
  for (standin_node &node : graph) {
    std::vector<void *> addresses;
    for (uint64_t &value : node.arguments) addresses.push_back(&value);
    if (const int status = standin_launch_now(node.kernel, node.blocks, node.threads,
                                              addresses.data(), node.shared_bytes, nullptr))
      return status;
  }
  return 0;
}
