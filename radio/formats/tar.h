/* As much of the tar format as a SigMF archive needs. */
#ifndef HFV_RADIO_FORMATS_TAR_H
#define HFV_RADIO_FORMATS_TAR_H

#include "radio/io/input.h"

#define HFV_TAR_BLOCK_BYTES 512
#define HFV_TAR_NAME_BYTES 100

typedef struct {
    char name[1024];
    uint64_t size;
} hfv_tar_member;

bool hfv_tar_begins(hfv_input *input);
/* From the end of a member's bytes, or the start, to the next file's bytes. False at the end. */
bool hfv_tar_next(hfv_input *input, hfv_tar_member *member);
/* The block that stands before a file. `name` is cut to HFV_TAR_NAME_BYTES. */
void hfv_tar_header(uint8_t block[HFV_TAR_BLOCK_BYTES], const char *name, uint64_t size);
size_t hfv_tar_padding(uint64_t size);

#endif
