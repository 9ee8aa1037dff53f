libcore_la_SOURCES += \
	base/buffer.c \
	base/buffer.h \
	base/byte_reader.h \
	base/cpu.c \
	base/cpu.h \
	base/error.c \
	base/error.h \
	base/random.h \
	base/span.h \
	base/suggestion.c \
	base/suggestion.h \
	base/word.h
