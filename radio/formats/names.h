/* What recording programs say in the names of their files. */
#ifndef HFV_RADIO_FORMATS_NAMES_H
#define HFV_RADIO_FORMATS_NAMES_H

#include "radio/options.h"

typedef enum { HFV_NAMED_NEITHER, HFV_NAMED_AUDIO, HFV_NAMED_IQ } hfv_named_content;

/* A number that the name does not give is NaN. */
typedef struct {
    const char *writer; /* The program, or NULL. */
    hfv_format format;
    bool bare; /* The extension is one for samples of any type with no header. */
    hfv_named_content content;
    double frequency_hz; /* The dial of audio, or the centre of IQ. */
    double rate_hz;
    double utc_s;
    bool maybe_local_time;
    bool header_gives_dial; /* In audio, where other writers may give the middle of the band. */
    bool pairs_are_tuners;  /* Four channels are the IQ of two tuners. */
    hfv_sideband sideband;
    const char *lossy; /* Compression that the writer's audio has usually been through. */
} hfv_name_facts;

hfv_name_facts hfv_name_facts_of(const char *path);

#endif
