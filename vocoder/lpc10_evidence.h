/* Tells LPC-10 frames, from any encoder, from other payloads. */
#ifndef HFV_VOCODER_LPC10_EVIDENCE_H
#define HFV_VOCODER_LPC10_EVIDENCE_H

/* ln(P(frame | LPC-10) / P(frame | random bits)) for one frame's 54 log-ratios, in the order sent.
 * `previous` is the frame before, or NULL. Add it up over frames: without errors, speech gives at
 * least +0.7 a frame and silence about +15, and random bits give a negative sum that grows by
 * several units a frame. */
float hfv_lpc10_evidence(const float *frame, const float *previous);

#endif
