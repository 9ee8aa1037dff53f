tests_fuzz_fuzz_SOURCES += \
	tests/fuzz/block.c \
	tests/fuzz/bucket.c \
	tests/fuzz/copybook.c \
	tests/fuzz/drawn_copybook.c \
	tests/fuzz/drawn_file.h \
	tests/fuzz/drawn_records.c \
	tests/fuzz/file.c \
	tests/fuzz/main.c \
	tests/fuzz/model.c \
	tests/fuzz/query.c \
	tests/fuzz/round_trip.c \
	tests/fuzz/table.c \
	tests/fuzz/target.c \
	tests/fuzz/target.h
