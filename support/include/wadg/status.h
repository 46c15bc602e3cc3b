/* How every wadg library reports failure. */
#ifndef WADG_STATUS_H
#define WADG_STATUS_H

#if defined(__GNUC__)
#define WADG_API __attribute__((visibility("default")))
#else
#define WADG_API
#endif

typedef enum {
  WADG_OK = 0,
  WADG_ERROR_INPUT = 1,       /* a bad file, script, mesh or argument */
  WADG_ERROR_USAGE = 2,       /* an unknown option, or a value that it does not take */
  WADG_ERROR_MEMORY = 3,      /* out of host or device memory */
  WADG_ERROR_SYSTEM = 4,      /* the operating system refused */
  WADG_ERROR_UNAVAILABLE = 5, /* a compiler, driver or device is missing */
  WADG_ERROR_COMPILE = 6,     /* a kernel did not compile, or exceeds the device's limits */
  WADG_ERROR_DEVICE = 7,      /* a driver call failed */
  WADG_ERROR_NUMERICS = 8     /* a result is wrong or not finite */
} wadg_status;

/* The last argument of every function that can fail. It may be NULL. */
typedef struct {
  char message[2048];
} wadg_error;

/* A named file held in memory. */
typedef struct {
  const char *name;
  const char *text;
} wadg_file;

#endif
