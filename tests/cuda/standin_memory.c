/* The stand-in's memory. The device's is unreadable except inside the driver's own calls. */
#include "standin_driver.h"

#include <sys/mman.h>

enum { MOST_ALLOCATIONS = 1024 };

static allocation allocations[MOST_ALLOCATIONS], pinned[MOST_ALLOCATIONS];

static allocation *find(allocation *list, uintptr_t address, size_t bytes) {
  for (allocation *each = list; each < list + MOST_ALLOCATIONS; each++)
    if (each->memory.base && address >= (uintptr_t)each->memory.start &&
        address + bytes <= (uintptr_t)each->memory.start + each->memory.bytes)
      return each;
  return NULL;
}

static allocation *add(allocation *list, size_t bytes) {
  allocation *next = list;
  while (next->memory.base) REQUIRE(++next < list + MOST_ALLOCATIONS, NULL);
  *next = (allocation){.memory = standin_map(bytes)};
  return next;
}

static CUresult release(allocation *list, uintptr_t address, int *alive) {
  REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);
  allocation *found = find(list, address, 1);
  REQUIRE(found && (uintptr_t)found->memory.start == address, CUDA_ERROR_INVALID_VALUE);
  standin_unmap(&found->memory);
  --*alive;
  return standin_sticky;
}

allocation *standin_allocation_of(CUdeviceptr address, size_t bytes) {
  return find(allocations, address, bytes);
}

void standin_expose(const allocation *which, bool exposed) {
  mprotect(which->memory.base, which->memory.length, exposed ? PROT_READ | PROT_WRITE : PROT_NONE);
}

CUresult cuMemAlloc_v2(CUdeviceptr *address, size_t bytes) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(bytes, CUDA_ERROR_INVALID_VALUE);
  const allocation *added = add(allocations, bytes);
  REQUIRE(added, CUDA_ERROR_OUT_OF_MEMORY);
  standin_expose(added, false);
  *address = (CUdeviceptr)added->memory.start;
  standin_record.allocations++;
  return CUDA_SUCCESS;
}

CUresult cuMemAllocHost_v2(void **address, size_t bytes) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(bytes, CUDA_ERROR_INVALID_VALUE);
  const allocation *added = add(pinned, bytes);
  REQUIRE(added, CUDA_ERROR_OUT_OF_MEMORY);
  *address = added->memory.start;
  standin_record.pinned++;
  return CUDA_SUCCESS;
}

CUresult cuMemFree_v2(CUdeviceptr address) {
  return release(allocations, address, &standin_record.allocations);
}
CUresult cuMemFreeHost(void *address) {
  return release(pinned, (uintptr_t)address, &standin_record.pinned);
}

/* Copies from `in`, or to `out`, or fills with a byte. A copy beside the launches is one only if
   its memory is pinned. A read must be ordered after the kernels that used the buffer, and any
   copy after its fill. */
static CUresult access_memory(CUdeviceptr address, size_t bytes, const void *in, void *out,
                              int fill, CUstream stream) {
  allocation *used = standin_allocation_of(address, bytes);
  const bool is_beside = standin_is_beside(stream);
  REQUIRE(used && (!is_beside || find(pinned, (uintptr_t)(in ? in : out), bytes)),
          CUDA_ERROR_INVALID_VALUE);
  REQUIRE(!out || used->last.launches <= standin_progress_of(stream)->launches,
          CUDA_ERROR_ILLEGAL_ADDRESS);
  REQUIRE(used->last.fills <= standin_progress_of(stream)->fills, CUDA_ERROR_ILLEGAL_ADDRESS);
  if (!in && !out) used->last.fills = standin_progress_of(stream)->fills = ++standin_done.fills;
  char *device = used->memory.start + (address - (CUdeviceptr)used->memory.start);
  standin_expose(used, true);
  if (in || out)
    memcpy(in ? device : out, in ? in : device, bytes);
  else
    memset(device, fill, bytes);
  standin_expose(used, false);
  if (is_beside && out) standin_deliver_later(out, bytes);
  if (is_beside && in)
    used->last.staged_writes = standin_progress_of(stream)->staged_writes =
        ++standin_done.staged_writes;
  ++*(is_beside ? &standin_record.staged_copies : &standin_record.copies);
  return CUDA_SUCCESS;
}

CUresult cuMemsetD8Async(CUdeviceptr address, unsigned char value, size_t bytes, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, NULL, NULL, value, stream);
}

CUresult cuMemcpyHtoDAsync_v2(CUdeviceptr address, const void *host, size_t bytes,
                              CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, host, NULL, 0, stream);
}

CUresult cuMemcpyDtoHAsync_v2(void *host, CUdeviceptr address, size_t bytes, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, NULL, host, 0, stream);
}
