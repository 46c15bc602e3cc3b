/* ---- Memory for a domain ---- */

void *${prefix}_memory_create(size_t bytes, void *program) {
  const size_t size = (bytes / sizeof(cl_int) + 1) * sizeof(cl_int);
  const cl_int zero = 0;
  cl_context context = NULL;
  if (!program || clGetCommandQueueInfo(((built *)program)->queue, CL_QUEUE_CONTEXT, sizeof context, &context, NULL))
    return NULL;
  cl_mem memory = clCreateBuffer(context, CL_MEM_READ_WRITE, size, NULL, NULL);
  if (!memory || !clEnqueueFillBuffer(((built *)program)->queue, memory, &zero, sizeof zero, 0, size, 0, NULL, NULL))
    return memory;
  clReleaseMemObject(memory);
  return NULL;
}

void ${prefix}_memory_destroy(void *memory) {
  if (memory) clReleaseMemObject((cl_mem)memory);
}

int ${prefix}_memory_write(void *memory, size_t offset, size_t bytes, const void *host, void *program) {
  return bytes ? clEnqueueWriteBuffer(((built *)program)->queue, (cl_mem)memory, CL_TRUE, offset, bytes, host, 0, NULL,
      NULL) : 0;
}

int ${prefix}_memory_read(void *memory, size_t offset, size_t bytes, void *host, void *program) {
  return bytes ? clEnqueueReadBuffer(((built *)program)->queue, (cl_mem)memory, CL_TRUE, offset, bytes, host, 0, NULL,
      NULL) : 0;
}
