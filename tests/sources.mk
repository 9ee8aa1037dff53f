tests_unit_SOURCES += \
	tests/base/suggestion_test.c \
	tests/cli/usage_test.c \
	tests/codec/bits/bits_test.c \
	tests/codec/columns/notation_test.c \
	tests/codec/cormack/cormack_test.c \
	tests/codec/huffman/huffman_test.c \
	tests/codec/lz78/lz78_test.c \
	tests/codec/pairs/pairs_test.c \
	tests/codec/rans/rans_test.c \
	tests/support/plain_method.c \
	tests/support/plain_method.h \
	tests/support/round_trip.c \
	tests/support/round_trip.h \
	tests/support/scratch.c \
	tests/support/scratch.h \
	tests/support/shell.c \
	tests/support/shell.h
