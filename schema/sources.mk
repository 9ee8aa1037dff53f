libcore_la_SOURCES += \
	schema/cp037.c \
	schema/date.h \
	schema/encoding.h \
	schema/field_type.h \
	schema/number.h \
	schema/record_types.h \
	schema/schema.h
