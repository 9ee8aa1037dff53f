samples_libgenerator_la_SOURCES += \
	samples/generator/draw.c \
	samples/generator/draw.h \
	samples/generator/ebcdic.c \
	samples/generator/ebcdic.h \
	samples/generator/generator.c \
	samples/generator/generator.h \
	samples/generator/loan.c \
	samples/generator/orders.c \
	samples/generator/student.c \
	samples/generator/time_card.c
