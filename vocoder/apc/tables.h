/* APC/SQ's parameters to their codes and back (MIL-STD-188-113, Tables IX to XIII). Amplitudes are
 * in steps of the 12-bit converter. Any code that fits its field decodes. */
#ifndef HFV_VOCODER_APC_TABLES_H
#define HFV_VOCODER_APC_TABLES_H

#include <stdint.h>

enum { HFV_APC_TAU_CODES = 60, HFV_APC_SHORTEST_PERIOD = 20, HFV_APC_LONGEST_PERIOD = 156 };

/* In samples, for codes 1 to 60. The others give 0: no pitch prediction. */
int hfv_apc_decode_tau(uint8_t code);

/* Code 0, which turns pitch prediction off, stands for a gain too small or too large. */
uint8_t hfv_apc_code_alpha(float alpha);
float hfv_apc_decode_alpha(uint8_t code);

uint8_t hfv_apc_code_rc(float rc);
float hfv_apc_decode_rc(uint8_t code);

uint8_t hfv_apc_code_q(float q);
float hfv_apc_decode_q(uint8_t code);

uint8_t hfv_apc_code_segq(float segq);
float hfv_apc_decode_segq(uint8_t code);

#endif
