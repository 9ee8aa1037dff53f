libcore_la_SOURCES += \
	schema/cp037.c \
	schema/date.c \
	schema/date.h \
	schema/date_recognise.c \
	schema/edited.c \
	schema/edited.h \
	schema/encoding.c \
	schema/encoding.h \
	schema/field_type.h \
	schema/literal.c \
	schema/literal.h \
	schema/number.c \
	schema/number.h \
	schema/record_types.c \
	schema/record_types.h \
	schema/schema.h
