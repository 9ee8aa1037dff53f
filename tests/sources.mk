tests_unit_SOURCES += \
	tests/codec/bits/bits_test.c
