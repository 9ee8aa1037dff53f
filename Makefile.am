# One Makefile builds everything. Each folder lists its files in a sources.mk.
ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(CORE_CFLAGS) $(TEST_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra $(WERROR) -pthread -fvisibility=hidden
AM_LDFLAGS = -Wl,--as-needed

# A folder named here is copied whole, with whatever was built in it, so those with C files are not.
EXTRA_DIST = .ci .clang-format .clang-tidy .flake8 CONTRIBUTING.md GNUmakefile LICENSE bootstrap \
	MANIFEST.in pyproject.toml setup.py tests/bench/arrow_times.py \
	bindings/python cli/completion cli/manual debian docs parser/grammar.y parser/lexer.l \
	samples/README.md samples/demo samples/records/cards.cob tests/cross tests/fuzz/run \
	tests/include-order tests/samples/records tests/shared-command tests/threads \
	tests/with-postgres $(DATA_FILES)
DATA_FILES = $(patsubst $(srcdir)/%,%,$(filter-out %.o,$(wildcard $(srcdir)/samples/*.cpy \
	$(srcdir)/tests/golden/* $(srcdir)/tests/fuzz/cases)))

dist-hook:
	find '$(distdir)' \( -name __pycache__ -o -name '*.egg-info' -o -name .pytest_cache \
		-o -path '*/bindings/python/build' \) -prune -exec rm -rf {} +

# ---- The library ----
# libcore holds the code with every name in reach, for the command and the tests. libcobz is the
# same code, exporting only the cobz_ names. libbase is the part that the command uses for itself too.

noinst_LTLIBRARIES = libbase.la libcore.la
libbase_la_SOURCES =
libcore_la_LIBADD = libbase.la
libcore_la_SOURCES =
nodist_libcore_la_SOURCES = parser/grammar.c parser/lexer.c
include base/sources.mk
include parser/sources.mk
include schema/sources.mk
include codec/sources.mk

lib_LTLIBRARIES = libcobz.la
include_HEADERS = codec/cobz.h codec/cobz_bucket.h codec/cobz_diff.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = cobz.pc
libcobz_la_SOURCES =
libcobz_la_LIBADD = libcore.la $(CORE_LIBS) -lm
libcobz_la_LDFLAGS = $(AM_LDFLAGS) -version-info 1:0:1 -no-undefined -export-symbols-regex '^cobz_'

CLEANFILES = $(nodist_libcore_la_SOURCES) parser/grammar.h
$(libcore_la_OBJECTS): | parser/grammar.c

parser/grammar.c: parser/grammar.y
	$(AM_V_GEN)$(MKDIR_P) parser && $(BISON) -d -o $@ $<
parser/grammar.h: parser/grammar.c ;
parser/lexer.c: parser/lexer.l
	$(AM_V_GEN)$(MKDIR_P) parser && $(FLEX) -o $@ $<

# ---- The command ----

bin_PROGRAMS = cobz
cobz_SOURCES =
cobz_LDADD = libcore.la $(ON_DEMAND) $(COMMAND_LIBS) -lm
if LOADS_ON_DEMAND
ON_DEMAND = libondemand.la
noinst_LTLIBRARIES += libondemand.la
libondemand_la_SOURCES = cli/on_demand/isal.c cli/on_demand/libm.c cli/on_demand/library.h
endif
include cli/sources.mk

if NATIVE
man1_MANS = cobz.1
endif
CLEANFILES += cobz.1
cobz.1: cli/manual/cobz.1.in cli/manual/commands cobz$(EXEEXT)
	$(AM_V_GEN)$(srcdir)/cli/manual/commands ./cobz$(EXEEXT) >$@.part && \
	sed -e 's|[@]VERSION@|$(VERSION)|; s|[@]docdir@|$(docdir)|' -e '/^[@]COMMANDS@/{r $@.part' \
		-e 'd;}' $(srcdir)/cli/manual/cobz.1.in >$@ && rm $@.part

bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
zshcompletion_DATA = cli/completion/_cobz
doc_DATA = README.md NEWS CONTRIBUTING.md LICENSE

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(bashcompletiondir)' '$(DESTDIR)$(docdir)/docs/format'
	$(INSTALL_DATA) $(srcdir)/cli/completion/cobz.bash '$(DESTDIR)$(bashcompletiondir)/cobz'
	$(INSTALL_DATA) $(srcdir)/docs/*.* '$(DESTDIR)$(docdir)/docs'
	$(INSTALL_DATA) $(srcdir)/docs/format/* '$(DESTDIR)$(docdir)/docs/format'
uninstall-local:
	rm -rf '$(DESTDIR)$(bashcompletiondir)/cobz' '$(DESTDIR)$(docdir)/docs'

# ---- The SQLite extension ----
# It holds its own copy of the library, so that it can be loaded from anywhere.

if SHARED
pkglib_LTLIBRARIES = bindings/sqlite/cobz.la
endif
bindings_sqlite_cobz_la_SOURCES = bindings/sqlite/extension.c bindings/sqlite/extension.h \
	bindings/sqlite/files.c bindings/sqlite/numbers.c bindings/sqlite/pass.c bindings/sqlite/plan.c \
	bindings/sqlite/row_functions.c bindings/sqlite/table.c bindings/sqlite/warnings.c
bindings_sqlite_cobz_la_LIBADD = $(libcobz_la_LIBADD)
bindings_sqlite_cobz_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version -shared \
	-export-symbols-regex '^sqlite3_cobz_init$$'

# ---- Samples ----

noinst_LTLIBRARIES += samples/libgenerator.la
samples_libgenerator_la_SOURCES =
include samples/generator/sources.mk

noinst_PROGRAMS = samples/generate
samples_generate_SOURCES = samples/generator/main.c
samples_generate_LDADD = samples/libgenerator.la libcore.la $(CORE_LIBS) -lm

# ---- Tests and benchmark ----
# Both run in the project's root. ARGS goes to the program.

check_PROGRAMS = tests/unit tests/bench/bench
tests_unit_SOURCES =
tests_unit_LDADD = $(samples_generate_LDADD) $(TEST_LIBS)
include tests/sources.mk

tests_bench_bench_SOURCES =
tests_bench_bench_LDADD = $(samples_generate_LDADD)
include tests/bench/sources.mk

# These two use the library as any other program would.
check_PROGRAMS += samples/records/store samples/records/cards
samples_records_store_SOURCES = samples/records/store.c
samples_records_store_LDADD = libcobz.la
samples_records_cards_SOURCES =
samples_records_cards_LDADD = samples/records/cards.o libcobz.la -lcob
CLEANFILES += samples/records/cards.o

samples/records/cards.o: samples/records/cards.cob
	$(AM_V_GEN)$(MKDIR_P) samples/records && cobc -c -x -fstatic-call -o $@ $<

# The command again, on the shared library, to prove that the public functions are all it needs.
check_PROGRAMS += cobz-shared
cobz_shared_SOURCES = $(cobz_SOURCES)
cobz_shared_LDADD = libcobz.la libbase.la $(CORE_LIBS) -lm
cobz_shared_LDFLAGS = $(AM_LDFLAGS) -no-install

check-shared: cobz$(EXEEXT) cobz-shared$(EXEEXT) samples/generate$(EXEEXT)
	cd $(srcdir) && tests/shared-command '$(abs_builddir)'

check-local: all-am $(check_PROGRAMS) check-shared $(PYTHON_CHECKS)
	cd $(srcdir) && tests/samples/records '$(abs_builddir)'
	cd $(srcdir) && COBZ='$(abs_builddir)/cobz' '$(abs_builddir)/tests/unit' $(ARGS)

# Python loads the shared library, where there is one.
if SHARED
PYTHON_CHECKS = check-python
endif
check-python: libcobz.la cobz$(EXEEXT) samples/generate$(EXEEXT)
	$(srcdir)/bindings/python/check .libs/libcobz.so cobz$(EXEEXT)

bench: cobz$(EXEEXT) libcobz.la tests/bench/bench$(EXEEXT)
	@cd $(srcdir) && '$(abs_builddir)/tests/bench/bench' -x '$(abs_builddir)/cobz' $(ARGS) \
		$(foreach folder,$(CORPUS),$(or $(realpath $(folder)),$(folder)))

cross: cobz$(EXEEXT)
	$(srcdir)/tests/cross .

# The fuzzer needs clang; CONTRIBUTING.md says how to configure for it.
EXTRA_PROGRAMS = tests/fuzz/fuzz
tests_fuzz_fuzz_SOURCES =
tests_fuzz_fuzz_LDADD = $(samples_generate_LDADD)
tests_fuzz_fuzz_LDFLAGS = -fsanitize=fuzzer -Wl,--wrap=zstd_pack
include tests/fuzz/sources.mk

FUZZ_LIMIT = -runs=500 -max_total_time=3
fuzz: tests/fuzz/fuzz$(EXEEXT)
	$(srcdir)/tests/fuzz/run . '$(FUZZ_LIMIT)' $(ARGS)

# ---- Lint ----
# Each C file is a target of its own, so that make -j runs them side by side. The analyzer gets a
# smaller budget for each function than its default, which would take several times as long.

C_FILES = $(sort $(filter-out $(nodist_libcore_la_SOURCES),$(filter %.c %.h,$(SOURCES))))
TIDY_TARGETS = $(addprefix tidy/,$(filter %.c,$(C_FILES)))
TIDY_FLAGS = -std=c11 $(DEFS) -I. -I'$(abs_builddir)' $(AM_CPPFLAGS) $(CPPFLAGS) \
	-Xclang -analyzer-config -Xclang max-nodes=20000
SCRIPTS_TO_CHECK = cli/manual/commands cli/completion/cobz.bash tests/cross tests/threads \
	tests/with-postgres \
	bindings/python/check bindings/python/check-engines bindings/python/check-install \
	tests/fuzz/run tests/include-order tests/shared-command bootstrap \
	.ci/run samples/demo tests/samples/records

lint: lint-python lint-format lint-scripts $(TIDY_TARGETS)
lint-format:
	@cd $(srcdir) && clang-format --dry-run --Werror $(C_FILES)
lint-scripts:
	cd $(srcdir) && shellcheck $(SCRIPTS_TO_CHECK)
lint-python:
	cd $(srcdir) && flake8
	cd $(srcdir)/bindings/python && mypy --cache-dir=/dev/null src
$(TIDY_TARGETS): tidy/%: parser/grammar.c
	@cd $(srcdir) && report=$$(clang-tidy --quiet $* -- $(TIDY_FLAGS) 2>&1) || \
		{ printf '%s\n' "$$report"; exit 1; }

.PHONY: check-python check-shared cross fuzz bench lint lint-format lint-python lint-scripts $(TIDY_TARGETS)
