libcore_la_SOURCES += \
	codec/chunker.h \
	codec/cobz.h \
	codec/container/summary.h \
	codec/context.h \
	codec/framing/framing.h \
	codec/io.h \
	codec/layout/layout.h \
	codec/layout/rows.h \
	codec/method.h \
	codec/options.h \
	codec/pipeline.h \
	codec/survey/diagnosis.h \
	codec/survey/survey.h
