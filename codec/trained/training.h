/* Makes the model of `trained` from the start of a file. */
#ifndef COBZ_CODEC_TRAINED_TRAINING_H
#define COBZ_CODEC_TRAINED_TRAINING_H

#include "codec/method.h"

#define TRAINED_SAMPLE_SIZE ((size_t)8 << 20)

/* Appends what learned_plan_read takes. */
bool learn_model(const struct training *training, struct buffer *model, cobz_error *error);

#endif
