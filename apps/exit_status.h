/* What the command returns to the shell. */
#ifndef HFV_APPS_EXIT_STATUS_H
#define HFV_APPS_EXIT_STATUS_H

typedef enum {
    HFV_EXIT_DONE = 0,
    HFV_EXIT_FAILED = 1,   /* A file or a device failed. */
    HFV_EXIT_USAGE = 2,    /* The command line is wrong. */
    HFV_EXIT_NO_SIGNAL = 3 /* Everything was read, and nothing was found. */
} hfv_exit_status;

#endif
