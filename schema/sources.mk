libcore_la_SOURCES += \
	schema/builder.h \
	schema/date.c \
	schema/date.h \
	schema/date_recognise.c \
	schema/edited.c \
	schema/edited.h \
	schema/encoding.c \
	schema/encoding.h \
	schema/field_type.h \
	schema/find.c \
	schema/literal.c \
	schema/literal.h \
	schema/number.c \
	schema/number.h \
	schema/offsets.c \
	schema/picture.c \
	schema/picture.h \
	schema/record_types.c \
	schema/record_types.h \
	schema/references.c \
	schema/schema.c \
	schema/schema.h \
	schema/tree.c \
	schema/types.c \
	schema/values.c
