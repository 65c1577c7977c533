/* The eight schemes by which 32 bits describe three spectra (STANAG 4479, Tables 6 to 12). Each
 * codes one or two spectra as projections on the eigenvectors of the log-area ratios, and gives
 * every frame a blend of them. */
#ifndef HFV_VOCODER_LPC800_SPECTRUM_H
#define HFV_VOCODER_LPC800_SPECTRUM_H

#include "vocoder/lpc800/superframe.h"

typedef struct {
    int bits;
    float values[16];
} hfv_lpc800_quantiser;

typedef struct {
    const hfv_lpc800_quantiser *quantisers; /* One for each projection. */
    /* How the second spectrum is sent, if there is one. */
    enum { HFV_LPC800_NO_SECOND, HFV_LPC800_SECOND_WHOLE, HFV_LPC800_SECOND_AS_DIFFERENCE } second;
    float second_shares[HFV_LPC800_FRAMES];
} hfv_lpc800_scheme;

extern const hfv_lpc800_scheme hfv_lpc800_schemes[HFV_LPC800_SCHEMES];

/* Each projection's index in the first and second spectrum. Where the second sends no bits, its
 * index equals the first's. */
typedef struct {
    uint8_t of[2][HFV_LPC_ORDER];
} hfv_lpc800_indexes;

/* The bits that the second spectrum spends on a projection. */
int hfv_lpc800_second_bits(const hfv_lpc800_scheme *scheme, int projection);

uint32_t hfv_lpc800_spectrum_code(const hfv_lpc800_scheme *scheme,
                                  const hfv_lpc800_indexes *indexes);
hfv_lpc800_indexes hfv_lpc800_spectrum_indexes(const hfv_lpc800_scheme *scheme, uint32_t code);

/* What one unit of `projection` adds to log-area ratio `coefficient`. */
float hfv_lpc800_basis(int coefficient, int projection);

/* Sets the log-area ratios of the three frames. */
void hfv_lpc800_read_spectra(const hfv_lpc800_scheme *scheme, const hfv_lpc800_indexes *indexes,
                             hfv_lpc_frame frames[HFV_LPC800_FRAMES]);

#endif
