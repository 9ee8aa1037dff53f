tests_bench_bench_SOURCES += \
	tests/bench/bench.h \
	tests/bench/buckets.c \
	tests/bench/chart.c \
	tests/bench/chart.h \
	tests/bench/contexts.c \
	tests/bench/duel.c \
	tests/bench/duel.h \
	tests/bench/export.c \
	tests/bench/files.c \
	tests/bench/files.h \
	tests/bench/library.c \
	tests/bench/main.c \
	tests/bench/memory.c \
	tests/bench/record_set.c \
	tests/bench/record_set.h \
	tests/bench/records.c \
	tests/bench/sizes.c \
	tests/bench/speed.c \
	tests/bench/table.c \
	tests/bench/table.h \
	tests/bench/threads.c \
	tests/bench/tool.c \
	tests/bench/tool.h
